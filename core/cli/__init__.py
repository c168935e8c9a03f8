"""Runs the command line. This package imports no Qt."""

from collections.abc import Sequence

from core.basics.languages import language
from core.basics.message import Message, message_of, speak, spoken, translate
from core.cli import console
from core.cli.arguments import parse
from core.cli.commands import Exit, UsageError, run_check, run_solve
from core.cli.forecast import run_sequence, run_simulate
from core.cli.update import run_update
from core.forecast.workload import ForecastError
from core.formats.reading import ReadError
from core.formats.writing import WriteError

__all__ = ["Exit", "main"]

_COMMANDS = {
    "solve": run_solve,
    "sequence": run_sequence,
    "simulate": run_simulate,
    "check": run_check,
    "update": run_update,
}


def main(argv: Sequence[str]) -> int:
    """Run the command in `argv`, which lacks the program's name, and return its exit code."""
    try:
        arguments = parse(argv)
    except SystemExit as stop:
        return Exit.BAD_INPUT if stop.code else Exit.OK
    before = spoken()
    speak(language(arguments.language))
    try:
        return _COMMANDS[arguments.command](arguments)
    except (ReadError, ForecastError) as error:
        for sentence in translate(message_of(error)).splitlines():
            console.warn(f"{arguments.file.name or arguments.file}: {sentence}")
        return Exit.BAD_INPUT
    except (UsageError, WriteError) as error:
        console.complain(message_of(error))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        console.complain(Message("interrupted"))
        return Exit.INTERRUPTED
    finally:
        speak(before)
