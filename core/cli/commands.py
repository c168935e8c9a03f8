"""Carries out the commands `solve` and `check`."""

import os
import time
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields, replace
from decimal import Decimal
from enum import IntEnum
from functools import partial

from core import solver
from core.basics.goal import Goal, Method, Parameters
from core.basics.message import Message, message_of
from core.basics.times import amount, parse_time, split_time
from core.cli import as_json, as_text, console
from core.cli.arguments import OUTPUT_MARKS, OUTPUT_SEPARATORS, settings_from
from core.formats import writing
from core.formats.loading import Loaded, load, shortened
from core.formats.paths import same_file
from core.formats.project import SUFFIX, save_project
from core.formats.reading import options_from
from core.model.balance import Balance
from core.model.carrying import worked_out
from core.model.line import Line
from core.model.placing import with_all_placed
from core.model.remedies import Remedy, advice, find_improvements, find_remedies
from core.model.result import Progress, Result
from core.model.scenario import Project
from core.model.verdict import judge
from core.solver.sweeps import require_sweepable, sweep_stations


class Exit(IntEnum):
    OK = 0
    BAD_INPUT = 2
    IMPOSSIBLE = 3
    UNDECIDED = 4
    INTERRUPTED = 130


class UsageError(Exception):
    """The flags do not fit each other, or the file."""


def run_check(arguments: Namespace) -> int:
    loaded = load_file(arguments)
    if arguments.json:
        for piece in as_json.of_file(loaded):
            console.show(piece, end="")
    line = loaded.sound_line()
    if not arguments.json:
        console.show(as_text.of_line(line))
    return Exit.OK


def run_solve(arguments: Namespace) -> int:
    is_range = isinstance(arguments.stations, range)
    check_output(arguments, (".csv", ".json") if is_range else (".csv", ".xlsx", ".json", SUFFIX))
    loaded = load_file(arguments)
    line, project = loaded.sound_line(), loaded.project
    project = replace(project, parameters=parameters_from(arguments, line, project.parameters))
    goal = goal_from(arguments, line, project)
    if is_range:
        return _what_if(arguments, line, worked_out(project))
    return _balance(arguments, line, goal, project)


def load_file(arguments: Namespace) -> Loaded:
    loaded = load(
        arguments.file,
        options_from(arguments),
        settings_from(arguments),
        scenario=arguments.scenario,
        in_order=arguments.in_order,
        team=arguments.team,
    )
    for note in shortened(loaded.notes):
        console.note(note, arguments.file.name)
    return loaded


def parameters_from(arguments: Namespace, line: Line, saved: Parameters) -> Parameters:
    given = {field.name: getattr(arguments, field.name) for field in fields(Parameters)}
    given = {name: value for name, value in given.items() if value is not None}
    try:
        parameters = replace(saved, **given)
    except ValueError as error:
        raise UsageError(message_of(error)) from None
    if given.keys() & {"width", "depth", "starts"} and parameters.method is Method.AUTO:
        console.note(Message("--width, --depth and --starts need --method filter-and-fan"))
    if arguments.peak and not (line.models or line.has_take_rates):
        console.note(Message("--peak limits nothing: the line has no mix of models"))
    solver.before_compiling(
        lambda: console.warn(Message("Compiling the solver for this computer. This happens once."))
    )
    return parameters


def goal_from(arguments: Namespace, line: Line, project: Project) -> Goal:
    """Return what the flags or else the project ask, if the project's method can take the line."""
    try:
        goal = _goal(arguments, line, project.scenario.goal)
        solver.require_method(line, project.parameters.method)
    except ValueError as error:
        raise UsageError(message_of(error)) from None
    return goal


def _goal(arguments: Namespace, line: Line, saved: Goal | None) -> Goal:
    stations, cycle_time, moves = arguments.stations, arguments.cycle_time, arguments.max_moves
    if moves is not None and not line.has_current_stations:
        console.note(Message("--max-moves limits nothing: no task has a current_station"))
    if stations is None and cycle_time is None:
        if saved is None and line.present:
            saved = Goal(stations=len(line.present))
        if saved is None:
            raise UsageError(Message("give --stations, --cycle-time, or both"))
        if arguments.mix and saved.cycle_time:
            kept = amount(saved.cycle_time, line.unit)
            console.note(
                Message("the takt is still the project's {takt}, whatever --mix says", takt=kept)
            )
        return saved if moves is None else replace(saved, max_moves=moves)
    if isinstance(stations, range):
        if cycle_time is not None:
            raise UsageError(Message("a range of stations cannot go with --cycle-time"))
        require_sweepable(stations)
        stations = stations[0]
    takt = None if cycle_time is None else time_from("--cycle-time", cycle_time, line.unit)
    return Goal(stations=stations, cycle_time=takt, max_moves=moves)


def time_from(name: str, text: str, unit: str | None) -> Decimal:
    flag = None
    try:
        flag = "--unit" if split_time(text)[1] and not unit else None
        return parse_time(text, unit)
    except ValueError as error:
        cause = message_of(error)
        cause = Message("{cause} with {flag}", cause=cause, flag=flag) if flag else cause
        raise UsageError(Message("{name}: {cause}", name=name, cause=cause)) from None


def balanced(line: Line, goal: Goal, project: Project) -> Result:
    """Solve from the balance of a project that is `worked_out`. Ctrl-C keeps the best so far."""

    def report(progress: Progress) -> None:
        console.warn(as_text.of_progress(progress, line))

    with console.stop_on_interrupt() as stop:
        on_progress, start = report if console.is_watched() else None, _saved_start(project)
        return solver.solve(line, goal, project.parameters, on_progress, stop, start=start)


def _saved_start(project: Project) -> Balance | None:
    saved = project.scenario.balance if project.parameters.method is Method.AUTO else None
    return saved and with_all_placed(saved)


def _balance(arguments: Namespace, line: Line, goal: Goal, project: Project) -> int:
    project = worked_out(project)
    result = balanced(line, goal, project)
    remedies = _remedies(line, result, project.parameters, is_asked=arguments.advice)
    answer = as_json.dumps(as_json.of_result(result, line, remedies))
    sentences = advice(line, remedies)
    if arguments.json:
        console.show(answer)
    elif result.balance:
        console.show(as_text.of_result(result, result.balance))
        if result.feasible and (sentences or arguments.advice):
            console.show(f"\n{as_text.of_advice(sentences)}")
    if not result.feasible:
        _say_why(line, result, remedies)
    if arguments.output:
        solved = replace(project.scenario, goal=goal, balance=result.balance, result=result)
        _save(arguments, replace(project, scenario=solved), answer, sentences)
    return exit_code([result])


def _what_if(arguments: Namespace, line: Line, project: Project) -> int:
    results, path, parameters = [], arguments.output, project.parameters
    with console.stop_on_interrupt() as stop:
        counts, moves, start = arguments.stations, arguments.max_moves, _saved_start(project)
        for result in sweep_stations(line, counts, parameters, stop, moves, start=start):
            results.append(result)
            if not arguments.json:
                console.show(as_text.of_what_if(results, line))
    answer, saves_json = "", path and path.suffix.lower() == ".json"
    if arguments.json or saves_json:
        answer = as_json.of_results(results, line)
    if arguments.json:
        console.show(answer)
    elif remark := as_text.of_what_if_remarks(results, line):
        console.show(remark)
    if results and not any(result.balance for result in results):
        explain_miss(line, results[-1], parameters)
    if saves_json:
        writing.write_atomically(path, f"{answer}\n".encode())
    elif path:
        writing.write_what_if_csv(path, results, line.unit, csv_style(arguments))
    return exit_code(results)


def explain_miss(line: Line, result: Result, parameters: Parameters) -> None:
    """Say what would help, and why the goal is missed."""
    _say_why(line, result, _remedies(line, result, parameters))


def _remedies(
    line: Line, result: Result, parameters: Parameters, is_asked: bool = False
) -> list[Remedy]:
    """Unasked, search only for an impossible goal, and within what is left of the time limit."""
    found: list[Remedy] = []
    if not is_asked and result.feasible is not False:
        return found
    end = time.monotonic() + parameters.time_limit - result.seconds
    with console.stop_on_interrupt() as stop:
        for find in find_remedies, find_improvements:
            seconds = parameters.time_limit if is_asked else end - time.monotonic()
            if seconds > 0 and not stop.is_set():
                solve = partial(solver.solve, stop=stop)
                found += find(line, result, replace(parameters, time_limit=seconds), solve)
    return found


def _say_why(line: Line, result: Result, remedies: Sequence[Remedy]) -> None:
    verdict = judge(result.balance, result, line=line)
    details = (*advice(line, remedies), *verdict.details)
    console.warn(as_text.of_verdict(replace(verdict, details=details)))


def exit_code(results: Sequence[Result]) -> int:
    verdicts = {result.feasible for result in results}
    if True in verdicts:
        return Exit.OK
    return Exit.IMPOSSIBLE if verdicts == {False} else Exit.UNDECIDED


def check_output(arguments: Namespace, suffixes: Sequence[str]) -> None:
    """Check `--output` before the search, so that a typing error costs no waiting."""
    if (path := arguments.output) is None:
        return
    if path.suffix.lower() not in suffixes:
        raise UsageError(
            Message("--output must end in one of {suffixes}", suffixes=", ".join(suffixes))
        )
    if not os.path.isdir(path.parent):
        raise UsageError(Message("--output: there is no folder {folder}", folder=str(path.parent)))
    if same_file(path, arguments.file) and path.suffix.lower() != SUFFIX:
        raise UsageError(
            Message("--output would overwrite the file that is read; choose another name")
        )


def _save(arguments: Namespace, project: Project, answer: str, helps: Sequence[str]) -> None:
    path, suffix, scenario = arguments.output, arguments.output.suffix.lower(), project.scenario
    if suffix == ".json":
        writing.write_atomically(path, f"{answer}\n".encode())
    elif scenario.balance is None:
        console.complain(Message("{file} was not written, as there is no balance", file=path.name))
    elif suffix == SUFFIX:
        save_project(path, project)
    elif suffix == ".xlsx":
        writing.write_balance_xlsx(
            path,
            scenario.balance,
            scenario.result,
            scenario.takt_time,
            plan=scenario.plan,
            advice=helps,
        )
    else:
        writing.write_balance_csv(path, scenario.balance, csv_style(arguments))


def csv_style(arguments: Namespace) -> writing.CsvStyle:
    style = writing.CsvStyle.system()
    separator = OUTPUT_SEPARATORS.get(arguments.output_separator)
    mark = OUTPUT_MARKS.get(arguments.output_decimal_mark)
    if mark is None:
        mark = "." if separator == "," else style.decimal_mark
    if separator is None:
        separator = ";" if mark == style.separator else style.separator
    return writing.CsvStyle(separator, mark)
