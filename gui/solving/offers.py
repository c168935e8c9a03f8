"""Suggests next steps for the line and its balance. Each is a function in `OFFERS`."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from PySide6.QtCore import QCoreApplication

from core import Balance, Goal, Line, Method, Result, Status, Task
from core.basics.limits import MAX_WORKERS
from core.basics.message import Message, Plural, Sentence, brief, listed, translate
from core.basics.options import Options
from core.basics.task import Column
from core.basics.times import amount, parse_time
from core.model.draft import chained, sections
from core.model.remedies import Remedy
from core.model.verdict import judge, named
from core.rules import SETTINGS
from core.rules.kinds import kind_of, names_machines, no_machine_clause, usual_no_machine
from core.rules.layout import FREE
from core.rules.models import is_mark
from core.rules.settings import KeyKind, find_column
from core.rules.station_count import counted
from core.rules.workers import crews_today
from core.solver import require_method
from gui.solving.runner import Runner
from gui.solving.takt_dialog import mix_demand
from gui.state.document import Document

# This many rows are read to decide what a column holds.
_SAMPLE = 200
_USUAL_BUNDLE = 20


@dataclass(frozen=True)
class Offer:
    """Describes a suggestion and what its button does."""

    text: str
    button: str
    # This changes the document in one undo step, or starts a search.
    take: Callable[[], object] | None = None
    # Without `take`, the button opens the options dialog with these options.
    options: Options | None = None
    # If this is set, a search starts after `take`.
    rebalances: bool = False
    # Without `take`, the button opens the takt calculator.
    opens_calculator: bool = False
    # Closing an offer hides those of its kind that have the same subject.
    subject: object = None
    # These sentences follow the text. An offer with no `button` only informs.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class OfferContext:
    """Holds what the functions in `OFFERS` may read."""

    document: Document
    line: Line
    runner: Runner
    # This was the mix's total demand when the present takt was set.
    takt_demand: Decimal | None


def tr(text: str) -> str:
    return QCoreApplication.translate("Offers", text)


def fitting_method(context: OfferContext) -> Offer | None:
    """Lead out of a method that refuses the line. The method stays, if the rule in its way is only
    the one that the window sets unasked."""
    document, line, runner = context.document, context.line, context.runner
    method, in_place = document.parameters.method, replace(line.options, open_or_close=False)
    if method is Method.AUTO or not runner.has_kernels or _takes(method, line):
        return None
    change: dict[str, Any]
    if _takes(method, line.with_options(in_place)):
        text = tr("Filter and Fan cannot close or open stations.")
        button, change = tr("Keep them in place"), {"options": in_place}
    else:
        text, button = tr("Filter and Fan cannot balance this line."), tr("Use Automatic")
        change = {"parameters": replace(document.parameters, method=Method.AUTO)}

    def take() -> None:
        document.change(button, **change)
        runner.start(joins=True)

    return Offer(text, button, take, subject=button)


def outdated_takt(context: OfferContext) -> Offer | None:
    takt, demand = context.document.scenario.takt_time, mix_demand(context.line.options)
    if not takt or not demand or demand == context.takt_demand:
        return None
    text = Message(
        "The demands now add up to {demand}, but the takt is still {takt}.",
        demand=demand,
        takt=amount(takt, context.line.unit),
    )
    return Offer(translate(text), tr("Calculate…"), opens_calculator=True, subject=(takt, demand))


def remedy(rank: int, context: OfferContext) -> Offer | None:
    if rank >= len(remedies := context.runner.alternatives.remedies):
        return None
    found, button = remedies[rank], tr("Make this change")
    take = partial(_apply_remedy, context.document, button, found)
    return Offer(translate(found.text), button, take, rebalances=True, subject=found.text)


def closing_stations(is_urgent: bool, context: OfferContext) -> Offer | None:
    """This is urgent if the question is for another number of people than the line has today."""
    document, line = context.document, context.line
    if line.options.open_or_close or not line.has_current_stations:
        return None
    differs = document.goal.stations != sum(crews_today(line))
    if differs != is_urgent or document.parameters.method is not Method.AUTO:
        return None
    text = tr("Only the last station can close, and a new one can only come after it.")
    button = tr("Let any close or open")
    take = partial(document.set_options, button, replace(line.options, open_or_close=True))
    return Offer(text, button, take, rebalances=True)


def improvements(context: OfferContext) -> Offer | None:
    """A training or a machine is not there yet, so this makes no change."""
    if not (found := context.runner.alternatives.improvements):
        return None
    first, *others = (translate(each.text) for each in found)
    return Offer(first, "", notes=tuple(others))


def bundles(context: OfferContext) -> Offer | None:
    """Offer what a sewing floor usually has, to a team that cannot be kept busy by whole tasks."""
    line, people = context.line, len(context.line.present)
    if not people or line.options.bundle or line.is_u:
        return None
    if line.least_cycle_time * people <= line.least_total_time:
        return None
    options = replace(line.options, bundle=_USUAL_BUNDLE)
    text = tr("Some tasks are too long for one person. Is the work done in bundles?")
    if not line.link_count:
        each = math.ceil(len(line.tasks) / people)
        options = replace(options, layout=FREE, max_tasks=each + 1, reach=5 * each)
        text = tr("Some tasks are too long for one person. Are bundles carried between people?")
    button = tr("Share bundles of {0}").format(_USUAL_BUNDLE)
    take = partial(context.document.set_options, button, options)
    return Offer(text, button, take, rebalances=True)


def order_of_sections(context: OfferContext) -> Offer | None:
    document = context.document
    if not _lacks_links(context.line) or not any(rows[1:] for rows in sections(document.draft)):
        return None

    def chain() -> None:
        document.edit(tr("Chain rows"), reduce(chained, sections(document.draft), document.draft))

    return Offer(
        tr("There are no links. Are the tasks of each section done in the listed order?"),
        tr("Make one chain for each section"),
        chain,
        rebalances=True,
    )


def listed_order(context: OfferContext) -> Offer | None:
    document, line = context.document, context.line
    if not _lacks_links(line) or len(line.tasks) < 3:
        return None
    return Offer(
        tr("There are no links. Are the tasks done in the listed order?"),
        tr("Link them in this order"),
        lambda: document.edit(tr("Chain rows"), chained(document.draft)),
        rebalances=True,
    )


def models(context: OfferContext) -> Offer | None:
    line = context.line
    columns = [name for place, name in _free_columns(line) if _looks_like_a_model(line, place)]
    if line.models or len(columns) < 2:
        return None
    text = Message("Are the columns {names} models of the product?", names=listed(columns, 4))
    options = replace(line.options, mix=tuple((name, Decimal(1)) for name in columns))
    return Offer(translate(text), tr("Enter their demands…"), options=options)


def machine_types(context: OfferContext) -> Offer | None:
    document, line = context.document, context.line
    for place, name in () if line.options.max_kinds else _free_columns(line, but_for="stock"):
        if names_machines(name):
            kinds = {kind_of(task, place) for task in line.tasks} - {""}
            if len(kinds) > 1 and not all(kind[0].isdigit() for kind in kinds):
                by_hand = usual_no_machine(task.cell(place) for task in line.tasks)
                # People who share tasks fill their time at a second machine.
                most, button = (
                    (2, tr("Allow two types a person"))
                    if line.options.bundle
                    else (1, tr("Allow one type a station"))
                )
                options = replace(line.options, max_kinds=((name, most),), no_machine=by_hand)
                text = tr("This table has a column of machine types: {0}.").format(brief(name))
                if by_hand:
                    text += " " + translate(Sentence(no_machine_clause(by_hand)))
                take = partial(document.set_options, button, options)
                return Offer(text, button, take, rebalances=True)
    return None


def share_for_the_takt(context: OfferContext) -> Offer | None:
    document, line = context.document, context.line
    takt, balance = document.scenario.takt_time, _valid_balance(document)
    if not takt or (balance and balance.meets(takt)):
        return None
    over = [task for task, own_time in _task_cycle_times(line, Fraction(takt)) if own_time > takt]
    crews = {task: math.ceil(line.need_of(task) / Fraction(takt)) for task in over}
    text = Plural(
        "Task {names} takes longer than the takt. Let up to {people} people share it?",
        "Tasks {names} take longer than the takt. Let up to {people} people share each?",
        len(over),
        names=listed(task.id for task in over),
        people=max(crews.values(), default=0),
    )
    return _offer_crews(document, text, crews)


def enough_stations(context: OfferContext) -> Offer | None:
    document, line, runner = context.document, context.line, context.runner
    if not (found := runner.alternatives.enough) or not found.balance:
        return None
    size = counted(line, found.balance.people)
    text = Message("The takt can be met with {stations}.", stations=size)
    return _offer_balance(document, text, found.balance, found)


def share_the_slowest(context: OfferContext) -> Offer | None:
    document, line = context.document, context.line
    balance, takt = _valid_balance(document), document.scenario.takt_time
    if not balance or balance.efficiency == 1 or (takt and balance.meets(takt)):
        return None
    cycle_time = balance.exact_cycle_time
    slowest = [
        task for task, own_time in _task_cycle_times(line, cycle_time) if own_time == cycle_time
    ]
    crews = {task: (task.max_workers or line.options.max_workers) + 1 for task in slowest}
    text = Plural(
        "Task {names} alone sets the cycle time. Let {people} people share it?",
        "Tasks {names} each set the cycle time. Let {people} people share each?",
        len(slowest),
        names=named(slowest[0]) if len(slowest) == 1 else listed(task.id for task in slowest),
        people=max(crews.values(), default=0),
    )
    return _offer_crews(document, text, crews)


def fewer_stations(context: OfferContext) -> Offer | None:
    document, line, runner = context.document, context.line, context.runner
    if not (found := runner.alternatives.fewer) or not found.balance or not document.result:
        return None
    size = counted(line, found.balance.people)
    text = Message("The same cycle time is reached with only {stations}.", stations=size)
    # A lower bound on the cycle time with more workers also holds with fewer.
    return _offer_balance(document, text, found.balance, document.result)


def search_longer(context: OfferContext) -> Offer | None:
    document, runner = context.document, context.runner
    balance, result = _valid_balance(document), document.scenario.current_result
    if not (balance and result) or result.status is not Status.TIME_LIMIT:
        return None
    if result.goal != runner.goal or judge(balance, result).proven:
        return None
    seconds = math.ceil(3 * max(round(result.seconds), document.parameters.time_limit))
    text = Message(
        "A better balance may exist. Go on from this one, for up to {time}?",
        time=amount(Decimal(seconds), "s"),
    )
    return Offer(translate(text), tr("Search longer"), partial(runner.start, seconds=seconds))


def fresh_start(context: OfferContext) -> Offer | None:
    document = context.document
    if document.parameters.method is not Method.FILTER_AND_FAN or not document.balance:
        return None
    if fitting_method(context):
        return None
    text = tr("Filter and Fan goes on from this balance. To compare its settings, start afresh.")
    start = context.runner.start_afresh
    return Offer(text, tr("Start afresh"), start, subject=document.parameters)


# Warnings and remedies come first, then changes to the line's meaning, then better balances.
OFFERS: tuple[Callable[[OfferContext], Offer | None], ...] = (
    fitting_method,
    outdated_takt,
    partial(closing_stations, True),
    partial(remedy, 0),
    partial(remedy, 1),
    fresh_start,
    bundles,
    order_of_sections,
    listed_order,
    models,
    machine_types,
    share_for_the_takt,
    enough_stations,
    share_the_slowest,
    fewer_stations,
    improvements,
    search_longer,
    partial(closing_stations, False),
)


def _takes(method: Method, line: Line) -> bool:
    try:
        require_method(line, method)
    except ValueError:
        return False
    return True


def _lacks_links(line: Line) -> bool:
    return not line.link_count and line.options.layout != FREE


def _valid_balance(document: Document) -> Balance | None:
    return None if document.is_stale else document.balance


def _task_cycle_times(line: Line, least: Fraction) -> Iterator[tuple[Task, Fraction]]:
    """Yield each task's cycle time with its largest crew, unless none can reach `least`.

    Named people, and those who share bundles, form no crews.
    """
    if line.team or line.options.bundle:
        return
    if line.least_cycle_time * line.largest_crew >= least:
        for task in line.tasks:
            yield task, line.need_of(task) / (task.max_workers or line.options.max_workers)


def _offer_crews(document: Document, text: str, crews: dict[Task, int]) -> Offer | None:
    """Offer these crews, unless one is too large or the user has limited its task to one worker."""
    if not crews or any(task.max_workers == 1 or k > MAX_WORKERS for task, k in crews.items()):
        return None
    cells = {(task.id, Column.MAX_WORKERS): str(crew) for task, crew in crews.items()}
    button = tr("Let them share")
    take = partial(document.set_cells, button, cells)
    return Offer(translate(text), button, take, rebalances=True)


def _offer_balance(document: Document, text: str, balance: Balance, proof: Result) -> Offer:
    """Offer another balance, with the goal's number of stations changed to match it."""
    goal: Goal = document.goal
    if goal.stations:
        goal = replace(goal, stations=balance.people, max_moves=proof.goal.max_moves)
        proof = replace(proof, goal=goal, balance=balance, lower_bound=proof.cycle_time_bound)
    button = tr("Use that balance")
    take = partial(document.change, button, goal=goal, balance=balance, result=proof)
    return Offer(translate(text), button, take)


def _apply_remedy(document: Document, text: str, found: Remedy) -> None:
    """Change the goal, the options and the cells, and show the remedy's balance, in one step."""
    result, draft = found.result, document.draft
    assert result.balance is not None
    if found.relaxation and found.relaxation.emptied_cells:
        rows, row_of = list(draft.rows), document.checked.rows
        for task_id, column in found.relaxation.emptied_cells:
            row = row_of[result.balance.line.index[task_id]]
            empty: dict[str, Any] = {column.value: ""}
            rows[row] = replace(rows[row], **empty)
        draft = replace(draft, rows=tuple(rows))
    options = result.balance.line.options
    document.change(
        text, draft=draft, goal=result.goal, options=options, balance=result.balance, result=result
    )


def _free_columns(line: Line, but_for: str = "") -> Iterator[tuple[int, str]]:
    """Yield the index and the name of each extra column that no option uses, or only that one."""
    names = (each.name for each in SETTINGS if each.keys is KeyKind.COLUMNS)
    pairs = (getattr(line.options, name) for name in names if name != but_for)
    used = {find_column(line.extra_columns, name) for each in pairs for name, _ in each}
    return (column for column in enumerate(line.extra_columns) if column[0] not in used)


def _looks_like_a_model(line: Line, place: int) -> bool:
    """Tell whether a column mostly holds marks, or times near the tasks' own."""
    cells = [(task, task.cell(place)) for task in line.tasks[:_SAMPLE]]
    filled = [(task, cell) for task, cell in cells if cell.strip(" -–—0")]
    if len(filled) * 3 < len(cells):
        return False
    with suppress(ValueError):
        near = sum(
            is_mark(cell) or task.time / 2 <= parse_time(cell, line.unit) <= task.time * 3 / 2
            for task, cell in filled
        )
        return near >= 0.8 * len(filled)
    return False
