"""Names the layouts of a line, and defines the free one, in which bundles are carried."""

from collections.abc import Iterable, Iterator

from core.basics.message import Message, brief
from core.basics.task import Task
from core.rules.protocols import LineLike
from core.rules.rule import Rule, Term
from core.rules.settings import Setting

STRAIGHT, U, FREE = "straight", "u", "free"


def _read(text: str) -> str:
    if (layout := text.strip().lower()) not in (STRAIGHT, U, FREE):
        raise ValueError(Message('"{text}" is not straight, u or free', text=brief(text)))
    return layout


class FreeLayout(Rule):
    """Links bind nothing, and those who share a task need not be neighbours."""

    title = Message("carried bundles")
    settings = (
        Setting(
            "layout",
            Message("Shape"),
            Message(
                "In a U, a worker may have tasks on the way in and on the way out. "
                "In a free layout, bundles are carried between people in any order."
            ),
            "straight|u|free",
            _read,
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return line.options.layout == FREE

    def summary(self, line: LineLike) -> Iterator[str]:
        yield Message("bundles are carried between people")

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        yield Term(self, (), line.options.layout == FREE)


FREE_LAYOUT = FreeLayout()
