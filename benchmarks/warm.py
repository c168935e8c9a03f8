"""Run the real command line many times, and load Python and Numba only once. POSIX only.

    with warm_command() as evenline:
        score = run_scoreboard(suite, [*evenline, "solve", "--time-limit", "1"])

`evenline` stands for `python main.py`. It starts warm_client.py, which hands its arguments to
one server process over a socket in a private folder. The server answers one client at a time.
"""

import contextlib
import io
import json
import marshal
import os
import runpy
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator, Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
# Where the suites and scoreboard.py are, unless a script is told otherwise.
SUITES = ROOT.parent / "shared" / "benchmarks"
_TEAM_SUITES = ("team", "sharing", "floor")


@contextlib.contextmanager
def warm_command() -> Iterator[list[str]]:
    """The words that take the place of `python main.py` while the context lasts."""
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        address = os.path.join(folder, "socket")
        listener.bind(address)
        listener.listen()
        command = [sys.executable, __file__, str(listener.fileno())]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()]
        ) as server:
            # With the server as its only owner, a crash there fails the clients at once.
            listener.close()
            try:
                yield [sys.executable, "-I", "-S", str(HERE / "warm_client.py"), address]
            finally:
                server.kill()


def run_scoreboard(suite: Path, command: Sequence[str], *flags: str) -> dict[str, float]:
    """The score that the suite's checker gives. Faults, and scores by kind, are printed."""
    name = "real_lines.py" if has_rules(suite) else "scoreboard.py"
    checker = suite.with_name("team_lines.py" if suite.stem in _TEAM_SUITES else name)
    words = [sys.executable, str(checker), str(suite), *flags]
    done = subprocess.run([*words, "--", *command], stdout=subprocess.PIPE, text=True)
    if not done.stdout:
        raise SystemExit("the scoreboard did not run")
    *cases, score = done.stdout.splitlines()
    for case in cases:
        if "fault=" in case or case.endswith("}"):
            print(case, file=sys.stderr)
    return json.loads(score)


def has_rules(suite: Path) -> bool:
    """Whether its cases come with flags, such as a mix or a U shape."""
    return "flags" in suite.read_text().partition("\n")[0].split(",")


def _serve(listener: socket.socket) -> None:
    sys.path.insert(0, str(ROOT))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        connection, _ = listener.accept()
        # A client that ran out of time has gone before its answer comes.
        with contextlib.suppress(OSError, EOFError), connection, connection.makefile("rb") as file:
            folder, arguments = marshal.loads(file.read())
            os.chdir(folder)
            connection.sendall(marshal.dumps(_run_main(arguments)))


def _end_with_parent() -> None:
    """The pipe closes even when the parent is killed."""
    os.read(0, 1)
    os._exit(0)


def _run_main(arguments: list[str]) -> tuple[object, bytes, bytes]:
    """The exit code, the output and the error output of `python main.py`."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    sys.argv = [str(ROOT / "main.py"), *arguments]
    code: object = 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            runpy.run_path(sys.argv[0], run_name="__main__")
        except SystemExit as end:
            code = int(end.code) if isinstance(end.code, int) else end.code
        except Exception:
            traceback.print_exc()
            code = 1
    return code, out.buffer.getvalue(), err.buffer.getvalue()


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
