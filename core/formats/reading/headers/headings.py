"""Tells what a header says about its column, and what a label says about its row."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from core.basics.deviation import is_deviation
from core.basics.times import unit_named
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.values import plain
from core.formats.reading.interface import Role


class Topic(Enum):
    ID = auto()
    # "Task" or "Operation" may head ids or names.
    TASK = auto()
    NAME = auto()
    TIME = auto()
    PREDECESSORS = auto()
    SUCCESSORS = auto()
    # These head the two sides of a list of links. "Before" and "After" may also head tasks.
    FROM = auto()
    TO = auto()
    # This is today's station if the cells are station numbers, and else an extra column.
    STATION = auto()
    CURRENT_STATION = auto()
    ALLOWED_STATIONS = auto()
    TOGETHER_WITH = auto()
    APART_FROM = auto()
    MAX_WORKERS = auto()
    TAKE_RATE = auto()
    # This is an extra column, whose numbers are neither the task's time nor its links.
    DEVIATION = auto()
    UNIT = auto()
    # Its cells name models.
    MODEL = auto()


# "A" and "I" also head the sides of a link.
UNKNOWN = (None, Topic.FROM, Topic.TO)
MAY_BE_TIMES = (Topic.TIME, *UNKNOWN)
OF_A_TASK = (Topic.ID, Topic.TASK, Topic.NAME)


class Heading(NamedTuple):
    topic: Topic | None = None
    # Of several time columns, the one of highest rank holds the task time.
    rank: int = 0
    # True means that, beside a task, the column lists earlier tasks, as "From" and "After" do.
    lists_earlier: bool = False


_CLOCK_FORM = re.compile(r"\b(?:(h+):m+(:s+)?|(?:m+|min):(?:s+|sec|sek|seg))\b")
_POINTED_CLOCK = re.compile(r"\b(?:m+|min)[.,](?:ss|sec|sek|seg)\b")
_HUNDREDTHS = re.compile(r"1/100 ?min|0[.,]01 ?min|\bhm\b|centesim|centiemes? de min")


def normalised(text: str) -> str:
    """Return the words of `text`: lower case, no accents, no signs."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=[0-9])", " ", text[:120])
    text = re.sub(r"(?i)#|№|\bn\.? ?[°º]", " no ", text)
    text = re.sub(r"(?<=\w)\((?:s|es|e|en|n)\)", "", text)
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


@lru_cache(maxsize=1 << 12)
def heading(text: str) -> Heading:
    if not text or len(text) > 120 or (text[0].isdigit() and not re.search(r"[^\W\d]{3}", text)):
        return Heading()
    if not (label := normalised(text)):
        return Heading()
    outside = normalised(re.sub(r"[(\[（【].*?[)\]）】]", " ", text)) or label
    if is_deviation(text):
        return Heading(Topic.DEVIATION)
    if words.MAX_WORKERS.found_in(outside):
        return Heading(Topic.MAX_WORKERS)
    if words.TAKE_RATE.found_in(outside):
        return Heading(Topic.TAKE_RATE)
    restriction = None if "predec" in outside else _restriction(outside)
    if topic := restriction or _link(outside) or _link(label):
        if words.COUNT.found_in(label) and topic is not Topic.STATION:
            return Heading()
        is_earlier = words.AFTER.found_in(label) or (
            topic is Topic.FROM and not words.BEFORE.found_in(label)
        )
        return Heading(topic, lists_earlier=is_earlier)
    if time := _time(outside):
        return time
    if topic := _identity(outside):
        in_unit = topic is Topic.TASK and unit_in(text)
        return Heading(Topic.TIME, 1) if in_unit else Heading(topic)
    return Heading(Topic.TIME, 0) if outside != label and unit_in(text) else Heading()


def topics_in(cells: Iterable[str]) -> set[Topic]:
    return {topic for cell in cells if (topic := heading(cell).topic)} - {Topic.MODEL}


def unit_in(text: str) -> str | None:
    """Return the unit of time that a header states."""
    label = plain(text := text[:200])
    if _HUNDREDTHS.search(label):
        return "cmin"
    if _CLOCK_FORM.search(label) or has_pointed_clock(label):
        return None
    label = re.sub(r"(?:/|\bper\b|\bpro\b|\bpor\b) ?(?:h|hr|hour|hora|stunde)\b", "", label)
    # "Time(s)" is seconds, and "Std. time" is not hours, but "Zeit (Std.)" is.
    brackets = " ".join(re.findall(r"[(\[](.*?)[)\]]", label))
    for part in (brackets, plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)), label):
        for word in reversed(re.findall(r"[a-z]+", part)):
            hours = word != "std" or re.search(r"(?:zeit|dauer) (?:in |[(\[])std", label)
            # "Süre (sa)" is hours, but SA may as well be a model or a part.
            hours = hours and (word != "sa" or "(sa)" in text)
            if hours and (unit := unit_named(word)):
                return unit
    is_m = brackets == "m" and words.TIME.found_in(label) and "length" not in label
    return "min" if is_m or re.search(r"\b(?:smv|sam)\b", label) else None


def has_pointed_clock(text: str) -> bool:
    """Tell whether a header says that 1.30 is a minute and 30 seconds."""
    return _POINTED_CLOCK.search(text.lower()) is not None


def clock_in(text: str) -> str | None:
    """Return `m:s` or `h:m`, if a header says how its times are written."""
    form = _CLOCK_FORM.search(text.lower())
    return None if not form else "h:m" if form[1] else "m:s"


def _restriction(label: str) -> Topic | None:
    if words.APART.found_in(label):
        return Topic.APART_FROM
    if words.TOGETHER.found_in(label):
        return Topic.TOGETHER_WITH
    if label in ("allowed", "iststation"):
        return Topic.ALLOWED_STATIONS if label == "allowed" else Topic.CURRENT_STATION
    if not words.STATION.found_in(label) or words.TIME.found_in(label):
        return None
    if words.ALLOWED.found_in(label):
        return Topic.ALLOWED_STATIONS
    if words.CURRENT.found_in(label):
        return Topic.CURRENT_STATION
    rest = words.without(label, words.STATION, words.ID, words.FILLER)
    return Topic.STATION if rest in ("", "is", "assigned") else None


def _link(label: str) -> Topic | None:
    if words.NAMES_EARLIER.found_in(label):
        return Topic.PREDECESSORS
    if words.NAMES_LATER.found_in(label) or words.SUCCESSORS.found_in(label):
        return Topic.SUCCESSORS
    if words.PREDECESSORS.found_in(label) and not re.search(r"\bpre [a-z]", label):
        return None if words.TIME.found_in(label) else Topic.PREDECESSORS
    side = words.ID.removed_from(words.TASK.removed_from(label))
    if side != "de":
        side = words.FILLER.removed_from(side) or side
    for topic, sides in (
        (Topic.FROM, (words.FROM, words.BEFORE)),
        (Topic.TO, (words.TO, words.AFTER)),
    ):
        # "Task A" and "Code de tâche" are no sides of a link.
        is_word = side and (len(side) > 2 or side in (label, "to"))
        if is_word and any(not known.removed_from(side) for known in sides):
            return topic
    return None


def _time(label: str) -> Heading | None:
    named = words.TIME.found_in(label)
    rest = " ".join(word for word in label.split() if not unit_named(word))
    has_unit = rest != label and label != "sn"
    if not (named or has_unit or words.AVERAGE.found_in(label)):
        return None
    if words.NOT_TASK_TIME.found_in(label):
        return Heading()
    if named and re.fullmatch(r"time units?|unidad .*|unite .*", label):
        return Heading(Topic.UNIT)
    compound = re.search(r"\w(?:zeit|dauer)|cycle|\bct\b", words.STANDARD_TIME.removed_from(rest))
    rest = re.sub(r"\b(?:h+|m+|s+)\b", "", rest)
    rest = words.without(rest, words.TIME, words.STANDARD, words.TASK, words.FILLER)
    if not rest and not compound:
        if named:
            return Heading(Topic.TIME, 2 if len(label) <= 2 else 4)
        return Heading(Topic.TIME, 1 if label in ("min", "h", "s") else 3)
    if not words.AVERAGE.removed_from(rest) and not compound:
        return Heading(Topic.TIME, 2)
    return Heading(Topic.TIME, 1) if named else None


def _identity(label: str) -> Topic | None:
    rest = words.without(label, words.TASK, words.ID, words.NAME, words.FILLER)
    if not words.UNIT.removed_from(label):
        return Topic.UNIT
    if rest and not words.MODEL.removed_from(rest) and not re.search(r"\b\w$", label):
        return Topic.MODEL
    if rest not in ("", "short", "long", "serial"):
        return None
    if words.NAME.found_in(label):
        return Topic.NAME
    if words.ID.found_in(label):
        return Topic.ID
    return Topic.TASK if words.TASK.found_in(label) else None


def is_total(label: str, is_likely: bool) -> bool:
    """Tell whether the label is like "Total time", or with `is_likely` also "Total for frame"."""
    text = normalised(label)
    if not (words.TOTAL.found_in(text) or re.search("[Σ∑]", label)):
        return False
    return is_likely or not without_time_words(words.TOTAL.removed_from(text.replace("σ", "")))


def without_time_words(text: str) -> str:
    """Remove the words that any total may have."""
    text = words.without(text, words.TIME, words.TASK, words.STANDARD, words.FILLER)
    usual = ("all", "content", "line", "number", "genel", "general", "geral")
    return " ".join(word for word in text.split() if word not in usual and not unit_named(word))


def names_stations(texts: list[str]) -> bool:
    """Tell whether headings name stations: by that word, or as one word with a count."""
    labels = [normalised(text) for text in texts]
    stems = {re.sub(r" ?[0-9]+\b.*", "#", label) for label in labels}
    is_counted = len(stems) == 1 and min(stems)[1:].endswith("#") and len(set(labels)) > 1
    is_other = any(known.found_in(" ".join(labels)) for known in (words.MODEL, words.SECTION))
    return all(map(words.STATION.found_in, labels)) or (is_counted and not is_other)


def study_factor(label: str) -> Role | None:
    """Tell whether a label is that of a stopwatch study's rating or allowance."""
    text = normalised(label)
    if words.TIME.found_in(words.ALLOWANCE.removed_from(text)):
        return None
    if words.ALLOWANCE.found_in(text):
        return Role.ALLOWANCE
    return Role.RATING if words.RATING.found_in(text) else None
