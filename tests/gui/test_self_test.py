import subprocess
import sys

import resources

ROOT = resources.path("..")


def self_test(sabotage=""):
    program = f"import sys, main; {sabotage}\nsys.exit(main.main())"
    command = [sys.executable, "-c", program, "--self-test"]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, stdin=subprocess.DEVNULL
    )


def test_the_self_test_passes():
    done = self_test()
    assert done.returncode == 0, done.stderr
    assert "ok      each file format reads back" in done.stdout


def test_the_self_test_names_the_step_that_failed():
    done = self_test("import core.solver.run; core.solver.run.Run.result = lambda _: 1 / 0")
    assert done.returncode == 1
    assert "FAILED  each method" in done.stderr and "division by zero" in done.stderr
