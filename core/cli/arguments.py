"""The commands and their flags."""

import argparse
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from core.basics.goal import Method, Parameters
from core.basics.languages import LANGUAGES
from core.basics.limits import MAX_STATIONS
from core.basics.numbers import ambiguous_mark, parse_number, readings
from core.basics.skills import TIMES
from core.cli import console
from core.formats.reading import add_import_flags
from core.model.flow import (
    MAX_LAUNCHED,
    MAX_PLACES,
    MAX_SIMULATED,
    MIN_SIMULATED,
    read_buffers,
    read_variation,
)
from core.rules import SETTINGS
from core.rules.settings import read_whole
from core.version import VERSION

OUTPUT_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t"}
OUTPUT_MARKS = {"point": ".", "comma": ","}

_USAGE = """evenline [FILE]                    open the window
       evenline solve FILE --stations M   balance a line (solve --help says more)
       evenline sequence FILE --window W  order the models of a mix on a conveyor
       evenline simulate FILE --buffer B  simulate the output to expect
       evenline check FILE                show what is read, and what is wrong
       evenline update PROJECT FILE       update a project from its workbook"""
_EXIT_CODES = (
    "Exit codes: 0 done, 2 bad input, 3 proven impossible, 4 undecided in the time. "
    "Ctrl-C stops the search and keeps the best balance."
)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Raises SystemExit after printing help, the version, or what is wrong."""
    # Abbreviations would break whenever a later release adds a flag.
    parser = argparse.ArgumentParser(
        "evenline", _USAGE, "Balances assembly lines.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"Evenline {VERSION}")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    commands = parser.add_subparsers(dest="command", required=True, prog="evenline")

    def add_command(name: str, purpose: str, usage: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, usage=usage, allow_abbrev=False)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument(
            "--language", choices=LANGUAGES, default="en", help="of the texts (en)"
        )
        return command

    usage = "%(prog)s FILE [--stations M] [--cycle-time C] [options]"
    solve = add_command("solve", "balance a line", usage)
    meaning = "then search for what would help, such as a training or one more machine"
    solve.add_argument("--advice", action="store_true", help=meaning)
    usage = "%(prog)s FILE --window W [options]"
    sequence = add_command("sequence", "order the models of a mix on a conveyor", usage)
    _add_conveyor(sequence, "--units")
    usage = "%(prog)s FILE [--buffer B | --window W] [options]"
    simulate = add_command("simulate", "simulate the output to expect", usage)
    _add_simulation(simulate)
    _add_conveyor(simulate, "--launch-units")
    for command in (solve, sequence, simulate):
        _add_goal(command, takes_today=command is not solve)
        _add_search(command)
        _add_output(command)
    check = add_command("check", "show what is read", "%(prog)s FILE [options]")
    for command in (solve, sequence, simulate, check):
        command.epilog = _EXIT_CODES
        command.add_argument("file", type=Path, metavar="FILE", help="a line or a project")
        _add_line(command)
        add_import_flags(command)
    usage = "%(prog)s PROJECT FILE [--output NEW] [options]"
    _add_update(add_command("update", "update a project from its workbook", usage))
    arguments = parser.parse_args(argv)
    if arguments.self_test:
        parser.error("--self-test stands alone")
    return arguments


def _add_update(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit codes: 0 done, 2 bad input or an open question."
    parser.add_argument("project", type=Path, metavar="PROJECT", help="an .evenline file")
    parser.add_argument("file", type=Path, metavar="FILE", help="the workbook as it is now")
    parser.add_argument("--output", type=Path, metavar="NEW", help="write the updated project")
    add = parser.add_argument_group("answers (each change is printed with its KEY)").add_argument
    add("--prefer", choices=("workbook", "project"), help="wins wherever both have changed")
    for flag, is_accepted, meaning in (
        ("--accept", True, "take this change, or confirm this guess; * stands for any text"),
        ("--reject", False, "keep what the project has, or deny this guess"),
    ):
        add(
            flag,
            dest="answers",
            type=partial(_answer, is_accepted),
            action="append",
            default=[],
            metavar="KEY",
            help=meaning,
        )
    add_import_flags(parser)


def _answer(is_accepted: bool, key: str) -> tuple[str, bool]:
    return key, is_accepted


def _add_conveyor(parser: argparse.ArgumentParser, units_flag: str) -> None:
    add = parser.add_argument_group("the conveyor").add_argument
    add("--window", type=_tell_decimals, metavar="W", help="how long a unit stays at a station")
    add(
        units_flag,
        dest="units",
        type=_read_by(read_whole, least=1, most=MAX_LAUNCHED),
        metavar="N",
        help="scale the demands to a launch list of N units",
    )
    add(
        "--pattern",
        dest="prefers_pattern",
        action="store_true",
        default=None,
        help="launch a short repeated pattern, if one is nearly as good",
    )


def _add_simulation(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the simulation").add_argument
    add(
        "--variation",
        type=_read_by(read_variation),
        metavar="PERCENT",
        help="the deviation of tasks that have none, in percent of their time",
    )
    add(
        "--buffer",
        dest="buffers",
        type=_read_by(read_buffers),
        metavar="B",
        help="places between neighbouring stations: one number, or one for each gap (0)",
    )
    add(
        "--places",
        type=_read_by(read_whole, least=1, most=MAX_PLACES),
        metavar="N",
        help="also find where up to N buffer places do most",
    )
    add(
        "--units",
        dest="simulated",
        type=_read_by(read_whole, least=MIN_SIMULATED, most=MAX_SIMULATED),
        metavar="N",
        help="simulate N units after the warm-up (usually 252000)",
    )


def _read_by(read: Callable[..., Any], **limits: int) -> Callable[[str], Any]:
    """Make a flag's type of a function that raises ValueError with the cause."""

    def value_of(text: str) -> Any:
        try:
            value = read(text, **limits)
        except ValueError as error:
            raise argparse.ArgumentTypeError(error) from None
        _tell_decimals(text)
        return value

    return value_of


def _add_goal(parser: argparse.ArgumentParser, takes_today: bool) -> None:
    add = parser.add_argument_group("the question (both: can they be met?)").add_argument
    if takes_today:
        add("--today", action="store_true", help="take the current stations as the balance")
    add(
        "--stations",
        type=_stations,
        metavar="M",
        help="find the least cycle time for M stations; 4-8 does so for each of a range",
    )
    add(
        "--cycle-time",
        type=_tell_decimals,
        metavar="C",
        help="find the fewest stations for a takt: 75, 1:15, 90s",
    )
    add("--max-moves", type=int, metavar="K", help="at most K tasks leave their current station")


def _add_line(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the line").add_argument
    add("--scenario", metavar="NAME", help="take the question and options of a project's scenario")
    add("--in-order", action="store_true", help="each task follows the one above it")
    add("--team", type=Path, default=True, metavar="FILE", help="a skill matrix: who can do what")
    add("--no-team", dest="team", action="store_false", help="leave out the team of a project")
    add(
        "--team-times",
        dest="levels",
        action="store_const",
        const=TIMES,
        help="the matrix holds each person's own times",
    )
    for setting in SETTINGS:
        flag = f"--{setting.name.replace('_', '-')}"
        if setting.is_switch:
            add(flag, action="store_true", default=None, help=setting.meaning)
        elif setting.metavar:
            add(
                flag,
                type=_read_by(setting.read),
                action="extend" if setting.is_list else "store",
                metavar=setting.metavar,
                help=setting.meaning,
            )


def settings_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of Options that the flags give."""
    given = ((setting.name, getattr(arguments, setting.name, None)) for setting in SETTINGS)
    return {name: value for name, value in given if value is not None}


def _tell_decimals(text: str) -> str:
    """In a flag a point is a decimal mark. Say so for a number that looks like 1.200."""
    for piece in text.split(","):
        if ambiguous_mark(number := piece.rpartition("=")[2]) == "." and number.endswith("0"):
            large, small = readings(number)
            console.note(f"{number} is read as {small}, not as {large}.")
    return text


def _add_search(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument_group("the search").add_argument, Parameters()
    add("--time-limit", type=_seconds, metavar="S", help=f"seconds ({usual.time_limit:g})")
    add("--threads", type=int, metavar="T", help="(all cores)")
    add("--seed", type=int, metavar="N", help=f"({usual.seed})")
    add("--method", choices=[method.value for method in Method], help=f"({usual.method})")
    add("--width", type=int, metavar="W", help=f"Filter and Fan: solutions a level ({usual.width})")
    add("--depth", type=int, metavar="D", help=f"Filter and Fan: levels ({usual.depth})")
    add("--starts", type=int, metavar="R", help=f"Filter and Fan: starts ({usual.starts})")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("saving").add_argument
    add("--output", type=Path, metavar="FILE", help="write a .csv, .xlsx, .json or .evenline file")
    add("--output-separator", choices=OUTPUT_SEPARATORS, help="for CSV (the system's)")
    add("--output-decimal-mark", choices=OUTPUT_MARKS, help="for CSV (the system's)")


def _stations(text: str) -> int | range:
    match = re.fullmatch(r"([0-9]{1,9})(?:(?:-|\.\.)([0-9]{1,9}))?", text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MAX_STATIONS:
        raise argparse.ArgumentTypeError(
            f'"{text}" is not a whole number from 1 to {MAX_STATIONS:,}, or a range such as 4-8'
        )
    return range(int(match[1]), int(match[2]) + 1) if match[2] else int(match[1])


def _seconds(text: str) -> float:
    try:
        seconds = parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None
    if seconds is None:
        raise argparse.ArgumentTypeError(f'"{text}" is no time limit: give seconds above 0')
    return float(seconds)
