"""Reads the research formats: Scholl's .IN2 and the tagged .alb."""

import re
from collections.abc import Iterable

from core.basics.limits import MAX_TASKS
from core.basics.lists import format_ids
from core.basics.message import Message, brief
from core.formats.reading.cells.values import is_time
from core.formats.reading.interface import Imported, ReadError
from core.formats.reading.sources.decoding import split_lines
from core.model.draft import Draft, Row

# This is a line of the file that is not empty, with its number.
Numbered = tuple[int, str]

_LINK = re.compile(r"(-?[0-9]{1,9})(?:\s*[,;]\s*|\s+)(-?[0-9]{1,9})")
_TASK_TIME = re.compile(r"([0-9]{1,9})(?:\s*[,;:]\s*|\s+|$)(.*)")
_ALB_SECTIONS = ("number of tasks", "task times", "precedence relations")
_ALB_REMARKS = ("cycle time", "number of stations", "order strength")


def is_alb(text: str) -> bool:
    return "<number of tasks>" in text[:2000].lower()


def is_in2(text: str) -> bool:
    starts = re.match(r"\ufeff?\s*[0-9]+[ \t]*[\r\n]+[ \t]*[0-9.]+[ \t]*[\r\n]", text[:200])
    if not starts or re.search(r"[\r\n] *-1 *, *-1", text):
        return bool(starts)
    # Without an end mark, expect as many times as the first row says, and then only links.
    lines = [line for _, line in _numbered(text)]
    count = int(lines[0])
    times, links = lines[1 : count + 1], lines[count + 1 :]
    return bool(links) and all(map(is_time, times)) and all(map(_LINK.fullmatch, links))


def read_in2(text: str) -> Imported:
    """Read the number of tasks, a time for each, links `before,after`, and the end mark `-1,-1`."""
    lines = _numbered(text)
    count = _task_count(lines)
    times, links = lines[1 : count + 1], lines[count + 1 :]
    notes: list[str] = []
    end = next((i for i, (_, line) in enumerate(links) if re.match(r"-1[\s,;]+-1", line)), None)
    found = next((i for i, (_, line) in enumerate(times) if _LINK.fullmatch(line)), len(times))
    _check_count(count, found)
    if end is None:
        notes.append(_no_end_mark("-1,-1"))
    elif links[end + 1 :]:
        notes.append(
            Message("Skipped the text after the end mark in row {row}.", row=links[end][0])
        )
    tasks = [(number, str(task), time) for task, (number, time) in enumerate(times, 1)]
    return _imported(tasks, links[:end], notes)


def read_alb(text: str) -> Imported:
    """Read the sections under tags such as `<task times>`, up to `<end>`."""
    sections: dict[str, list[Numbered]] = {}
    section: list[Numbered] = []
    for number, line in _numbered(text):
        if line.startswith("<") and line.endswith(">"):
            section = sections.setdefault(" ".join(line[1:-1].lower().split()), [])
            if "end" in sections:
                break
        else:
            section.append((number, line))
    for tag in _ALB_SECTIONS[:2]:
        if not sections.get(tag):
            raise ReadError(Message("The section <{tag}> is missing or empty.", tag=tag))
    count, tasks = _task_count(sections["number of tasks"]), []
    for number, line in sections["task times"]:
        if not (match := _TASK_TIME.fullmatch(line)):
            raise ReadError(
                Message(
                    'Row {row}: "{text}" is not a task and its time.', row=number, text=brief(line)
                )
            )
        tasks.append((number, str(int(match[1])), match[2]))
    _check_count(count, len(tasks))
    notes: list[str] = [
        Message("Skipped the section <{tag}>.", tag=brief(tag))
        for tag, lines in sections.items()
        if lines and tag not in _ALB_SECTIONS + _ALB_REMARKS
    ]
    if "end" not in sections:
        notes.append(_no_end_mark("<end>"))
    return _imported(tasks, sections.get("precedence relations", []), notes)


def _no_end_mark(mark: str) -> Message:
    return Message("The end mark {mark} is missing: check that the file is complete.", mark=mark)


def _check_count(count: int, found: int) -> None:
    if count != found:
        raise ReadError(
            Message(
                "The file announces {count:,} tasks but lists {found:,} times.",
                count=count,
                found=found,
            )
        )


def _numbered(text: str) -> list[Numbered]:
    lines = split_lines(text)
    return [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]


def _task_count(lines: list[Numbered]) -> int:
    if not lines:
        raise ReadError(Message("The file is empty: there are no tasks."))
    number, line = lines[0]
    if not re.fullmatch(r"[0-9]{1,18}", line):
        raise ReadError(
            Message('Row {row}: "{text}" is not the number of tasks.', row=number, text=brief(line))
        )
    if int(line) > MAX_TASKS:
        raise ReadError(
            Message(
                "The file announces {count:,} tasks; the limit is {most:,}.",
                count=int(line),
                most=MAX_TASKS,
            )
        )
    return int(line)


def _imported(
    tasks: list[tuple[int, str, str]], links: Iterable[Numbered], notes: list[str]
) -> Imported:
    before: dict[str, dict[str, None]] = {task: {} for _, task, _ in tasks}
    for number, line in links:
        if not (match := _LINK.fullmatch(line)):
            raise ReadError(
                Message(
                    'Row {row}: "{text}" is not a link such as 3,7.', row=number, text=brief(line)
                )
            )
        first, second = str(int(match[1])), str(int(match[2]))
        if second not in before:
            raise ReadError(
                Message(
                    "Row {row}: the link {link} names {task}, which is no task.",
                    row=number,
                    link=brief(line),
                    task=second,
                )
            )
        before[second][first] = None
    rows = tuple(Row(task, "", time, format_ids(before[task])) for _, task, time in tasks)
    return Imported(Draft(rows), tuple(number for number, _, _ in tasks), tuple(notes))
