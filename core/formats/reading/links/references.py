"""Restores ids, and lists of them, that a spreadsheet has turned into numbers or dates."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import product

from core.basics.lists import IdReader, Reading, clean_id, natural_key
from core.basics.message import Message, brief
from core.formats.reading.cells.sheet import Cells, NumberCell
from core.formats.reading.cells.values import date_in, whole_numbers
from core.formats.reading.interface import ReadError
from core.formats.reading.log import ReadingLog

_DECIMAL = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})")
_BRACKETS = re.compile(r"""[\[\](){}"']""")
# This matches MS Project's finish-to-start link, whose lag does not affect a balance.
_LINK_TYPE = re.compile(r"(?<=[0-9])(?:FS|FC|EA|FD|TI|FI)\b(?: ?[+-] ?[0-9.]+ ?[^\W\d]*)?")
_TASK_WORD = re.compile(
    r"(?:#|\b(?:tasks?|steps?|ops?|operations?|elements?|tareas?|vorgang|t[aâ]ches?|tarefas?|"
    r"fas[ei]|g[oö]rev|nr|after|nach|apr[eè]s|dopo)[. ]+)(?=\w)",
    re.IGNORECASE,
)


def restored_ids(cells: Cells, places: list[str], lists: Cells, log: ReadingLog) -> Cells:
    """Return the ids as they were typed. `lists` are cells that refer to them."""
    stored = [clean_id(cell) for cell in cells]
    ids = stored.copy()
    for row, cell in enumerate(cells):
        # 1.10 is held as the number 1.1.
        before = _DECIMAL.fullmatch(ids[row - 1]) if row and isinstance(cell, NumberCell) else None
        if before and (following := f"{before[1]}.{int(before[2]) + 1}").rstrip("0") == cell:
            ids[row] = following
    dates = {
        row: d for row, cell in enumerate(cells) if cell[:4].isdecimal() and (d := date_in(cell))
    }
    if dates:
        written = {word for cell in lists for word in re.split(r"[,;\s]+", cell)}
        forms = [
            [
                f"{dates[r][a]}{sign}{dates[r][1 - a]}" if r in dates else text
                for r, text in enumerate(ids)
            ]
            for sign, a in product(".-/", (0, 1))
        ]
        ids = max(
            forms, key=lambda f: (len(written.intersection(f)), f == sorted(f, key=natural_key))
        )
    for row, text in enumerate(ids):
        if text != stored[row]:
            log.note_or_ask(places[row], cells[row], [text])
    return whole_numbers(ids)


def matrix_ids(cells: Cells, places: list[str], reader: IdReader, log: ReadingLog) -> Cells:
    """Return the ids along one edge of a matrix. Refuse one that stands there twice."""
    ids = restored_ids(cells, places, [], log)
    seen: dict[str, str] = {}
    for text, place in zip(ids, places, strict=True):
        if (task := reader.find(text)) and seen.setdefault(task, place) != place:
            raise ReadError(
                Message(
                    "The matrix has task {id} twice: in {cell} and in {other}.",
                    id=brief(task),
                    cell=seen[task],
                    other=place,
                )
            )
    return ids


class References(IdReader):
    """Finds what a cell may list, even after a spreadsheet has changed it."""

    @cached_property
    def _are_letters(self) -> bool:
        return all(len(task_id) < 2 for task_id in self._ids)

    def readings(self, cell: str) -> tuple[list[Reading], bool]:
        """Return each list that the cell may stand for, and whether it had to be repaired."""
        zeros = ("", "0", "00") if isinstance(cell, NumberCell) and "." in cell else ()
        same: list[Reading] = [(cell + more,) for more in zeros if cell + more in self]
        if same:
            return same, same != [(cell,)]
        ids = self.split(cell)
        # A ditto mark must not pass for an empty list in quotes.
        if self._ids.issuperset(ids) or cell == '"':
            return [ids], False
        bare = _LINK_TYPE.sub("", _BRACKETS.sub("", cell)).rstrip(".")
        for text in (clean_id(cell), bare, _TASK_WORD.sub("", bare)):
            found = (whole,) if (whole := self.find(text)) else self.split(text)
            if all(other in self for other in found):
                return [found], False
        if cell == "-1":
            return [()], False
        if dated := self._date(cell):
            return dated, True
        if len(ids) > 200:
            return [ids], False
        options = [[(other,)] if other in self else self._piece(other, cell) for other in ids]
        if not all(options) or sum(len(option) > 1 for option in options) > 3:
            return [ids], False
        lists = [tuple(dict.fromkeys(sum(parts, ()))) for parts in product(*options)]
        return lists, True

    def _piece(self, text: str, cell: str) -> list[Reading]:
        """Return the readings of a piece of a list that is no id."""
        if match := _DECIMAL.fullmatch(text):
            if not match[2].strip("0"):
                return self.known([[match[1]]])
            # Typed with a decimal comma, 3,1 and 3,10 both become 3.1.
            zeros = ("", "0", "00") if text == cell else ("",)
            return self.known([[match[1], match[2] + more] for more in zeros])
        if text.isdecimal():
            # Typed with a thousands comma, 110,120 becomes 110120.
            is_grouped = isinstance(cell, NumberCell) and 3 < len(text) < 19
            return self.known([f"{int(text):,}".split(",")]) if is_grouped else []
        is_letters = text.isalpha() and text.isupper() and len(text) < 9 and self._are_letters
        return self.joined(text) or self.known([text.split("."), list(text) * is_letters])

    def _date(self, cell: str) -> list[Reading]:
        if not (date := date_in(cell)):
            return []
        day, month, year = date
        orders = ((day, month), (month, day))
        if as_id := self.known([[f"{a}{sign}{b}"] for sign in ".-/" for a, b in orders]):
            return as_id
        low, high = sorted((day, month))
        candidates: list[Sequence[object]] = [[low, high], self.span(low, high)]
        if year is not None:
            candidates += [[low, high, year], [month, year] if day == 1 else []]
        return self.known(candidates)
