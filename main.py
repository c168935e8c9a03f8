"""Picks the window, the self-test or the command line."""

import sys
from pathlib import Path


def main() -> int:
    if getattr(sys, "frozen", False):
        # In a bundle, the child process that reads an xls file starts here too.
        from multiprocessing import freeze_support

        freeze_support()
    arguments = sys.argv[1:]
    is_self_test = arguments == ["--self-test"]
    if not is_self_test and _is_command(arguments):
        from core import cli

        return int(cli.main(arguments))

    from gui.shell.system import startup_problem

    if message := startup_problem():
        print(message, file=sys.stderr)
        return 1
    if is_self_test:
        from gui.shell import self_test

        return self_test.run()

    from gui.shell import app

    return app.run(Path(arguments[0]) if arguments else None)


def _is_command(arguments: list[str]) -> bool:
    commands = "solve", "sequence", "simulate", "check"
    return len(arguments) > 1 or any(a in commands or a[:1] == "-" for a in arguments)


if __name__ == "__main__":
    sys.exit(main())
