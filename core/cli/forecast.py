"""Carries out the commands `sequence` and `simulate`."""

from argparse import Namespace
from dataclasses import fields, replace

from core.basics.goal import Goal
from core.basics.message import Message, message_of, translate
from core.basics.tables import DataTable
from core.basics.times import rounded
from core.cli import as_json, as_text, commands, console, forecast_json
from core.cli.arguments import settings_from
from core.cli.commands import Exit, UsageError
from core.forecast import tables, wording
from core.forecast.setup import Setup
from core.forecast.value import Forecast
from core.formats import writing
from core.formats.json_values import Json
from core.formats.project import SUFFIX, save_project
from core.model.balance import Balance
from core.model.carrying import worked_out
from core.model.flow import Flow
from core.model.line import Line
from core.model.scenario import Project
from core.model.verdict import Verdict
from core.solver.hardware import thread_count


def run_sequence(arguments: Namespace) -> int:
    from core.forecast import steps

    def report(so_far: Forecast) -> None:
        if console.is_watched():
            console.warn(wording.launch_verdict(so_far).headline)

    line, project, rows = _load(arguments)
    if not line.models:
        raise UsageError(Message("the line has no mix of models; give --mix"))
    if project.scenario.flow.window is None:
        raise UsageError(Message("give --window: how long a unit stays at a station"))
    project, setup = _with_balance(arguments, line, project, rows)
    if isinstance(setup, int):
        return setup
    with console.stop_on_interrupt() as stop:
        forecast = steps.sequenced(setup, thread_count(project.parameters), report, stop.is_set)
    verdict = wording.launch_verdict(forecast)
    shown = [tables.launch_list(forecast), tables.station_table(forecast)]
    answer = forecast_json.of_sequence(forecast)
    return _hand_over(arguments, project, Message("Launch list"), shown, verdict, answer)


def run_simulate(arguments: Namespace) -> int:
    from core.forecast import steps

    line, project, rows = _load(arguments)
    is_conveyor = project.scenario.flow.window is not None
    if is_conveyor and (arguments.buffers or arguments.places):
        raise UsageError(Message("a conveyor has no buffers: give --window or --buffer"))
    project, setup = _with_balance(arguments, line, project, rows)
    if isinstance(setup, int):
        return setup
    if not setup.stated and setup.flow.variation is None:
        console.note(Message("no task has a deviation; give --variation, such as 10"))
    forecast = steps.sequenced(setup) if is_conveyor else Forecast(setup)
    forecast = steps.simulated(forecast, arguments.simulated)
    shown = [tables.station_table(forecast)]
    if not is_conveyor:
        forecast = steps.with_bottleneck(forecast)
    if arguments.places:
        forecast = steps.with_plans(forecast, arguments.places)
        shown.append(tables.buffer_table(forecast))
    verdict, answer = wording.output_verdict(forecast), forecast_json.of_simulation(forecast)
    return _hand_over(arguments, project, Message("Output to expect"), shown, verdict, answer)


def _load(arguments: Namespace) -> tuple[Line, Project, tuple[int, ...]]:
    """Return the line, the project with the flags' settings, and the rows of the file."""
    if isinstance(arguments.stations, range):
        raise UsageError(Message("give one number of stations, not a range"))
    if arguments.today and (arguments.stations or arguments.max_moves is not None):
        raise UsageError(Message("--today cannot go with --stations or --max-moves"))
    commands.check_output(arguments, (".csv", ".xlsx", ".json", SUFFIX))
    loaded = commands.load_file(arguments)
    line, project = loaded.sound_line(), worked_out(loaded.project)
    flags = vars(arguments)
    given = {
        each.name: flags[each.name] for each in fields(Flow) if flags.get(each.name) is not None
    }
    if "window" in given:
        given["window"] = rounded(commands.time_from("--window", given["window"], line.unit))
    elif "buffers" in given:
        given["window"] = None
    scenario = replace(project.scenario, flow=replace(project.scenario.flow, **given))
    parameters = commands.parameters_from(arguments, line, project.parameters)
    return line, replace(project, scenario=scenario, parameters=parameters), loaded.row_numbers


def _with_balance(
    arguments: Namespace, line: Line, project: Project, rows: tuple[int, ...]
) -> tuple[Project, Setup | int]:
    """Take today's balance, the project's or a new one. If there is none, give the exit code."""
    scenario, balance = project.scenario, project.scenario.balance
    takt = scenario.takt_time
    if arguments.cycle_time is not None:
        try:
            takt = commands.time_from("--cycle-time", arguments.cycle_time, line.unit)
            takt = Goal(cycle_time=takt).cycle_time
        except ValueError as error:
            raise UsageError(message_of(error)) from None
    if arguments.today:
        if (balance := Balance.today(line)) is None:
            raise UsageError(Message("--today: no task has a current_station"))
    elif (
        balance is None
        or scenario.is_stale(line)
        or arguments.stations
        or arguments.max_moves is not None
        or (arguments.cycle_time and takt and not balance.meets(takt))
        or (settings_from(arguments) and balance.violations)
    ):
        if balance:
            console.note(Message("the flags ask for another balance than the project's"))
        goal = commands.goal_from(arguments, line, project)
        result = commands.balanced(line, goal, project)
        if not result.feasible or (balance := result.balance) is None:
            commands.explain_miss(line, result, project.parameters)
            return project, commands.exit_code([result])
        scenario = replace(scenario, goal=goal, takt=takt, balance=balance, result=result)
    setup = replace(Setup.of(scenario, project.parameters, balance), takt=takt, row_numbers=rows)
    return replace(project, scenario=scenario), setup


def _hand_over(
    arguments: Namespace,
    project: Project,
    heading: str,
    shown: list[DataTable],
    verdict: Verdict,
    answer: Json,
) -> int:
    """Print the answer, and write `--output`. A table file gets the first table."""
    text, path = as_json.dumps(answer), arguments.output
    parts = *map(as_text.of_table, shown), as_text.of_verdict(verdict)
    console.show(text if arguments.json else "\n\n".join(map(translate, parts)))
    suffix = path.suffix.lower() if path else ""
    if suffix == ".json":
        writing.write_atomically(path, f"{text}\n".encode())
    elif suffix == SUFFIX:
        save_project(path, project)
    elif suffix == ".xlsx":
        notes = wording.as_notes(verdict)
        writing.write_table_xlsx(path, heading, project.draft.name or heading, shown[0], notes)
    elif suffix:
        writing.write_table_csv(path, shown[0], commands.csv_style(arguments))
    return Exit.OK
