"""Defines messages: English texts that keep their parts, so that they can be translated later."""

import gettext
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from typing import Any, Self


@dataclass(frozen=True)
class Language:
    """Holds a language's catalogue of templates, and its marks for numbers."""

    code: str = "en"
    catalogue: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    decimal_mark: str = "."
    group_mark: str = ","
    # The window groups the thousands of a time, in its sentences as in its tables.
    groups_times: bool = False


ENGLISH = Language()
_spoken = ENGLISH


def speak(language: Language) -> None:
    """Choose the language of `translate`, for the whole process."""
    global _spoken
    _spoken = language


def spoken() -> Language:
    return _spoken


def translate(text: str) -> str:
    """Return a message in the chosen language. Any other text comes back as it is."""
    return text.render(_spoken) if isinstance(text, Message) and _spoken != ENGLISH else str(text)


class Message(str):
    """Acts as the English text of a template and its arguments, and keeps both.

    The template is a literal, so that the catalogue can collect it. Arguments that are messages
    are translated too, and numbers are written in the language's way.
    """

    template: str
    arguments: dict[str, Any]

    def __new__(cls, template: str, /, **arguments: Any) -> Self:
        made = super().__new__(cls, cls._text(template, arguments, ENGLISH))
        made.template, made.arguments = template, arguments
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (type(self), str(self)), self.__dict__

    def render(self, language: Language) -> str:
        return self._text(self.template, self.arguments, language)

    @classmethod
    def _template(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        return language.catalogue.gettext(template)

    @classmethod
    def _text(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        values = {name: _argument(value, language) for name, value in arguments.items()}
        return cls._template(template, arguments, language).format_map(values)


class Plural(Message):
    """Picks its template by the count, as in `Plural("{count} task", "{count:,} tasks", 3)`."""

    def __new__(cls, one: str, many: str, count: int, /, **arguments: Any) -> Self:
        return super().__new__(cls, one, _many=many, count=count, **arguments)

    @classmethod
    def _template(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        return language.catalogue.ngettext(template, arguments["_many"], arguments["count"])


class Joined(Message):
    """Joins several texts, each of which is translated on its own."""

    def __new__(cls, parts: Iterable[object], joint: str = " ") -> Self:
        return super().__new__(cls, joint, parts=tuple(parts))

    @classmethod
    def _text(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        return template.join(format(_argument(part, language)) for part in arguments["parts"])


class Grouped(Message):
    """Writes a time's number, with its thousands grouped where the language asks for it."""

    def __new__(cls, number: Decimal) -> Self:
        return super().__new__(cls, "", number=number.normalize())

    @classmethod
    def _text(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        number = _LocalNumber(arguments["number"], language)
        return format(number, ",f" if language.groups_times else "f")


class Sentence(Message):
    """Gives a clause a capital and a full stop.

    An id is never put in capitals, so a clause whose template begins with `{task}` or `{tasks}`
    gets a word before it.
    """

    def __new__(cls, clause: str) -> Self:
        return super().__new__(cls, "", clause=clause)

    @classmethod
    def _text(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        clause = arguments["clause"]
        text, start = format(_argument(clause, language)), ""
        if isinstance(clause, Message) and not isinstance(clause, Joined):
            start = clause._template(clause.template, clause.arguments, language)
        if start.startswith("{task}"):
            return Message("Task {clause}.", clause=text).render(language)
        if start.startswith("{tasks}"):
            return Message("Tasks {clause}.", clause=text).render(language)
        first = "İ" if language.code == "tr" and text[:1] == "i" else text[:1].upper()
        return Message("{clause}.", clause=first + text[1:].rstrip(".。")).render(language)


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join the first few items as in "a, b and c", and say how many more there are."""
    texts = [item if isinstance(item, str) else str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [Message("{count:,} more", count=len(texts) - most)]
    if len(texts) < 2:
        return texts[0] if texts else ""
    return Message("{others} and {last}", others=Joined(texts[:-1], ", "), last=texts[-1])


def either(texts: Iterable[str]) -> str:
    """Join the texts as in "a or b or c"."""
    return reduce(lambda a, b: Message("{one} or {other}", one=a, other=b), texts)


def brief(text: str, most: int = 60) -> str:
    """Shorten a user's text to one line that fits in a message."""
    text = " ".join(text.split(maxsplit=most)[: most + 1])
    return text if len(text) <= most else f"{text[: most - 1]}…"


class AmbiguousError(ValueError):
    """Says that a text has several readings. `readings` holds an unambiguous text for each."""

    def __init__(self, cause: str, readings: Iterable[str] = ()) -> None:
        super().__init__(cause)
        self.readings = tuple(readings)


def message_of(error: BaseException) -> str:
    """Return the message that an error was raised with. `str(error)` would lose its template."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], str) else str(error)


@dataclass(frozen=True, slots=True)
class _LocalNumber:
    value: int | float | Decimal
    language: Language

    def __format__(self, specification: str) -> str:
        marks = {ord("."): self.language.decimal_mark, ord(","): self.language.group_mark}
        if isinstance(self.value, Decimal) and not specification:
            return f"{self.value.normalize():f}".translate(marks)
        return format(self.value, specification).translate(marks)


def _argument(value: object, language: Language) -> object:
    if isinstance(value, Message):
        return value if language is ENGLISH else value.render(language)
    return _LocalNumber(value, language) if isinstance(value, int | float | Decimal) else value
