"""Texts for people, as data: English as they stand, and translatable afterwards."""

import gettext
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from typing import Any, Self


@dataclass(frozen=True)
class Language:
    """A catalogue of templates, and how numbers are written."""

    code: str = "en"
    catalogue: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    decimal_mark: str = "."
    group_mark: str = ","


ENGLISH = Language()
_spoken = ENGLISH


def speak(language: Language) -> None:
    """Choose the language of `translate`, for the whole process."""
    global _spoken
    _spoken = language


def spoken() -> Language:
    return _spoken


def translate(text: str) -> str:
    """A message in the chosen language. Any other text comes back as it is."""
    return text.render(_spoken) if isinstance(text, Message) and _spoken != ENGLISH else str(text)


class Message(str):
    """`Message("there is no task {task}", task="7")` is that English text, and keeps its parts.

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
    """`Plural("{count} task", "{count:,} tasks", 3)` picks its template by the count."""

    def __new__(cls, one: str, many: str, count: int, /, **arguments: Any) -> Self:
        return super().__new__(cls, one, _many=many, count=count, **arguments)

    @classmethod
    def _template(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        return language.catalogue.ngettext(template, arguments["_many"], arguments["count"])


class Joined(Message):
    """Texts one after another, each translated on its own."""

    def __new__(cls, parts: Iterable[object], joint: str = " ") -> Self:
        return super().__new__(cls, joint, parts=tuple(parts))

    @classmethod
    def _text(cls, template: str, arguments: dict[str, Any], language: Language) -> str:
        return template.join(format(_argument(part, language)) for part in arguments["parts"])


class Sentence(Message):
    """A clause with a capital and a full stop.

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
    """Such as "a, b and c": the first few items, and how many more there are."""
    texts = [item if isinstance(item, str) else str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [Message("{count:,} more", count=len(texts) - most)]
    if len(texts) < 2:
        return texts[0] if texts else ""
    return Message("{others} and {last}", others=Joined(texts[:-1], ", "), last=texts[-1])


def either(texts: Iterable[str]) -> str:
    """Such as "a or b or c"."""
    return reduce(lambda a, b: Message("{one} or {other}", one=a, other=b), texts)


def brief(text: str, most: int = 60) -> str:
    """Users' text for a message: on one line, and not too long."""
    text = " ".join(text.split(maxsplit=most)[: most + 1])
    return text if len(text) <= most else f"{text[: most - 1]}…"


class AmbiguousError(ValueError):
    """A text has several readings. `readings` has, for each, a text that has only that one."""

    def __init__(self, cause: str, readings: Iterable[str] = ()) -> None:
        super().__init__(cause)
        self.readings = tuple(readings)


def message_of(error: BaseException) -> str:
    """The message that an error was raised with; `str(error)` would lose its template."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], str) else str(error)


@dataclass(frozen=True, slots=True)
class _Number:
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
    return _Number(value, language) if isinstance(value, int | float | Decimal) else value
