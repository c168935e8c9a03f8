"""Reads and writes the cells that list task ids."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from core.basics.message import AmbiguousError, Message, brief, either
from core.basics.text import fold, folded_set, narrow

# These words mean "nothing here", in a column of any kind.
_BLANK_WORDS = folded_set(
    "|-|--|---|–|—|−|/|.|∅|n/a|#n/a|n.a.|na|nan|nil|null|none|nothing|ninguna|"
    "ninguno|nada|keine|kein|keiner|ohne|aucun|aucune|néant|neant|rien|nenhum|nenhuma|nessuno|"
    "nessuna|yok|hiçbiri|hicbiri|_|n.a|n/d|k.a.|entfällt|ø|[]|{}|()|no tiene|no hay|no aplica|"
    "ningún|não tem|nao tem|não há|nao ha|não possui|não se aplica|not applicable|n.d|n.v|keins|"
    "nichts|entfaellt|sans objet|s/o|niente|nessun|yoktur|无|無|没有|なし|無し|없음|ー",
    "|",
)
# These also mean "no other task", unless a task has such an id.
NONE_WORDS = _BLANK_WORDS | folded_set(
    "0|0.0|no|start|end|inicio|início|début|inizio|başlangıç|ende|fin|fim|fine|finish|"
    "öncül yok|öncülü yok",
    "|",
)
_AROUND_A_WORD = "-–—−_.()<> "
_NONE_PHRASE = re.compile(r"(?:no|sin|sem|keine?n?|aucune?|nessuna?) (?:pr[eé]|suc|vorg|nachf)\w+")
_SIGNS = re.compile(r"[|/+&]")
_PADDING = re.compile(r"(?:^|(?<=[^\W\d])[ _-]?)0*(?=[0-9])")
_CONJUNCTIONS = frozenset({"and", "y", "und", "et", "e", "ve"})
# In "b, c e d" the e means "and", even where a task is called e.
_LAST_LETTER = re.compile(r"(, ?\w) [ey] (\w)$")
_DASH = re.compile(r" ?[-–—] ?")
_UP_TO = re.compile(r" ?(?:\.\.\.?|[…~〜]) ?| (?:to|bis|thru|through|a|à) ")
# A task is looked for in at most this many words, or pieces between commas, of a cell.
_MOST_PIECES = 24
# A list of more pieces than this must name its tasks exactly.
_LONGEST_LIST = 500

Reading = tuple[str, ...]


def clean_id(text: str) -> str:
    return " ".join(text.split())


def is_blank(text: str) -> bool:
    """Tell whether `text` is empty, a dash, or a word such as N/A. 0 and End are not blank."""
    text = fold(text.strip())
    return text in _BLANK_WORDS or text.strip(_AROUND_A_WORD) in _BLANK_WORDS


def is_none(text: str) -> bool:
    """Tell whether `text` is a way to write "no task", "no station" or "no time"."""
    text = fold(text.strip())
    bare = text.strip(_AROUND_A_WORD)
    return text in NONE_WORDS or bare in NONE_WORDS or bool(_NONE_PHRASE.fullmatch(bare))


def format_ids(ids: Iterable[str]) -> str:
    """Return the list as a cell that `IdReader` reads back exactly."""
    return "; ".join(ids)


def natural_key(text: str) -> list[tuple[int, str]]:
    """Return a key that sorts 2 before 10, and Z before AA."""
    return [
        (len(part), part)
        for part in re.split("([0-9]+)", re.sub(r"(?<![0-9])0+(?=[0-9])", "", text))
    ]


def _loose(text: str) -> str:
    """Return a key that is equal for `Op 010`, `OP10` and `op-10`, and for `3` and `3.0`."""
    return _PADDING.sub("", fold(narrow(text)).removesuffix(".0"))


class IdReader:
    """Splits cells into ids. It needs the line's ids, as these may hold spaces and commas.

    `aliases` are pairs of another text for a task, such as its name, and its id.
    """

    def __init__(self, ids: Iterable[str], aliases: Iterable[tuple[str, str]] = ()) -> None:
        self._ids = set(ids) - {""}
        self._aliases = aliases

    @cached_property
    def _spellings(self) -> dict[str, str | None]:
        """Return the id for each loose spelling; None where several share it."""
        spellings: dict[str, str | None] = {}
        for pairs in (self._aliases, zip(self._ids, self._ids, strict=True)):
            found: dict[str, str | None] = {}
            for text, task_id in pairs:
                key = _loose(clean_id(text))
                found[key] = task_id if found.get(key, task_id) == task_id else None
            spellings |= found
        spellings.pop("", None)
        return spellings

    @cached_property
    def _most_words(self) -> int:
        # Allow one word more, since a loose spelling may have lost a space.
        return min(_MOST_PIECES, 2 + max((text.count(" ") for text in self._spellings), default=0))

    @cached_property
    def _most_commas(self) -> int:
        return min(_MOST_PIECES, max((text.count(",") for text in self._spellings), default=0))

    @cached_property
    def _are_single_words(self) -> bool:
        return not any(" " in text or "," in text for text in self._ids)

    @cached_property
    def _places(self) -> dict[str, int]:
        # Ids such as 01 and 1 tie in the natural order, and a set's order differs between runs.
        ordered = sorted(sorted(self._ids), key=natural_key)
        return {task_id: place for place, task_id in enumerate(ordered)}

    def __contains__(self, text: str) -> bool:
        return text in self._ids

    def find(self, text: str) -> str | None:
        """Return the id that is `text`, or else the only one that differs from it in style."""
        return text if text in self._ids else self._spellings.get(_loose(text))

    def split(self, text: str) -> tuple[str, ...]:
        """Return each id in `text`, once. Unknown ids come back as written."""
        if (" e " in text or " y " in text) and ";" not in text and text not in self._ids:
            text = _LAST_LETTER.sub(r"\1,\2", text)
        ids = text.replace(";", " ").replace(",", " ").split()
        if self._are_single_words and self._ids.issuperset(ids):
            return tuple(dict.fromkeys(ids))
        ids = []
        for piece in text.replace("\n", ";").split(";"):
            if (piece := piece.strip()) in self._ids:
                ids.append(piece)
            elif piece:
                for part in [piece] if self.find(piece) else narrow(piece).split(";"):
                    ids += self._split_commas(clean_id(part))
        return tuple(dict.fromkeys(ids))

    def resolve(self, text: str, own: str = "") -> Reading:
        """Split `text`, and expand `7-9` too. Raise AmbiguousError where it has two readings.

        `own` is the task whose cell it is, and so is in no reading that fits.
        """
        pieces = self.split(text)
        if self._ids.issuperset(pieces):
            return pieces
        ids: dict[str, None] = {}
        for place, piece in enumerate(pieces):
            readings = [(piece,)] if piece in self._ids else self.joined(piece) or [(piece,)]
            readings = [reading for reading in readings if own not in reading] or readings[:1]
            if len(readings) > 1:
                texts = either(f'"{brief(format_ids(reading), 40)}"' for reading in readings)
                cause = Message(
                    "{text} may stand for {readings}", text=brief(piece), readings=texts
                )
                cells = (format_ids((*ids, *each, *pieces[place + 1 :])) for each in readings)
                raise AmbiguousError(cause, cells)
            ids |= dict.fromkeys(readings[0])
        return tuple(ids)

    def joined(self, text: str) -> list[Reading]:
        """List the readings of `7-9`, which is two tasks or a range, or of `7..9` or `2-6-7`."""
        pieces, ends = _DASH.split(text), _UP_TO.split(text)
        ranges = [self.span(*pair) for pair in (pieces, ends) if len(pair) == 2]
        return self.known([pieces, *ranges])

    def span(self, first: object, last: object) -> list[str]:
        """Return the ids from one to another, by their numbers or letters."""
        start, end = (self.find(str(text).strip()) for text in (first, last))
        if not start or not end:
            return []
        return list(islice(self._places, self._places[start], self._places[end] + 1))

    def known(self, candidates: Iterable[Sequence[object]]) -> list[Reading]:
        """Return those lists that name only different, known tasks, each list once."""
        readings: dict[frozenset[str], Reading] = {}
        for candidate in candidates:
            ids = tuple(filter(None, (self.find(str(text).strip()) for text in candidate)))
            if ids and len(set(ids)) == len(candidate):
                readings.setdefault(frozenset(ids), ids)
        return list(readings.values())

    def _split_commas(self, text: str) -> list[str]:
        pieces, ids, start = text.split(","), [], 0
        if len(pieces) > _LONGEST_LIST:
            return list(filter(None, map(str.strip, pieces)))
        while start < len(pieces):
            for end in range(min(start + self._most_commas + 1, len(pieces)), start, -1):
                if found := self.find(",".join(pieces[start:end]).strip()):
                    ids.append(found)
                    break
            else:
                ids += self._split_signs(pieces[start].strip())
            start = end
        return ids

    def _split_signs(self, text: str) -> list[str]:
        if is_none(text):
            return []
        ids = self._split_words(text)
        if self._ids.issuperset(ids):
            return ids
        pieces = [self._split_words(piece.strip()) for piece in _SIGNS.split(text) if piece.strip()]
        split = [found for piece in pieces for found in piece]
        return ids if self._ids.isdisjoint(split) else split

    def _split_words(self, text: str) -> list[str]:
        words, ids, start, known = text.split(), [], 0, False
        if len(words) > _LONGEST_LIST:
            return [text]
        while start < len(words):
            leads = start < len(words) - 1
            for end in range(min(start + self._most_words, len(words)), start, -1):
                piece = " ".join(words[start:end])
                if leads and self._is_conjunction(piece, start):
                    break
                if found := self.find(piece):
                    ids.append(found)
                    known = True
                    break
            else:
                ids.append(words[start])
            start = end
        return ids if known else [text]

    def _is_conjunction(self, word: str, place: int) -> bool:
        """Tell whether the word means "and". A leading single letter, as in ", C", is an id."""
        return word in _CONJUNCTIONS and word not in self._ids and (place > 0 or len(word) > 1)
