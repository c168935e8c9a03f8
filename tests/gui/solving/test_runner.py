import sys
import threading

import pytest
from PySide6.QtCore import QProcess, Qt, QThread

from core import Status, solve
from core.basics.task import Column
from gui.solving import kernel_loader, solver_thread
from tests.gui.harness import CHAIN, LEFT, endless_solve
from tests.lines import make_line


@pytest.fixture
def searching(harness, qtbot, monkeypatch):
    monkeypatch.setattr(solver_thread, "solve", endless_solve)
    qtbot.mouseClick(harness.bar.button, LEFT)
    qtbot.waitUntil(lambda: harness.pane.summary.cycle_time.text == "13 s")
    return harness


def compile_with(monkeypatch, *command):
    monkeypatch.setattr(kernel_loader, "kernels_ready", lambda: False)
    monkeypatch.setattr(kernel_loader, "compile_command", lambda: list(command))


def test_the_solver_runs_on_another_thread_and_its_balance_is_one_undo_step(harness, monkeypatch):
    threads = []
    monkeypatch.setattr(
        solver_thread,
        "solve",
        lambda *a, **k: threads.append(threading.get_ident()) or solve(*a, **k),
    )
    harness.balance()
    assert threads not in ([], [threading.get_ident()])
    assert harness.document.balance.stations == (("1", "2"), ("3", "4"), ("5", "6"))
    harness.document.undo_stack.undo()
    assert harness.document.balance is None
    assert harness.headline == "Not balanced yet"
    assert not harness.pane.summary.chart.points


def test_a_run_streams_to_the_figures_and_both_charts(searching):
    summary = searching.pane.summary
    assert [(point.best, point.bound) for point in summary.chart.points] == [(14, 10), (13, 10)]
    assert searching.chart.balance.loads == (10, 13, 7)
    assert all(view.isVisible() for view in (summary.chart, summary.bar, searching.chart))
    assert searching.headline.startswith("Balancing…")
    assert searching.bar.button.text() == "Stop"
    assert searching.document.balance is None


@pytest.mark.parametrize("how", ["button", "key"])
def test_stop_keeps_the_best(searching, qtbot, how):
    if how == "button":
        qtbot.mouseClick(searching.bar.button, LEFT)
    else:
        qtbot.keyClick(searching, Qt.Key.Key_Escape)
    searching.wait()
    assert searching.document.result.status is Status.STOPPED
    assert searching.document.balance.cycle_time == 13
    assert searching.headline == "At most 30 % above the best possible"
    assert len(searching.pane.summary.chart.points) == 3


def test_shutting_down_in_mid_run_leaves_no_thread(searching, qtbot):
    (thread,) = searching.runner.findChildren(QThread)
    searching.runner.shutdown()
    assert thread.isFinished()
    qtbot.wait(20)
    assert searching.document.balance is None


def test_a_line_edited_in_mid_run_gets_the_result_worked_out_again(searching):
    searching.document.set_cells("Edit", {("1", Column.TIME): "9"})
    searching.runner.stop()
    searching.wait()
    assert searching.document.balance.loads == (13, 13, 7)
    assert "The line has changed since the search." in searching.details
    searching.document.undo()
    assert searching.document.draft.rows[0].time == "6"
    assert searching.document.balance.cycle_time == 13 and not searching.document.is_stale


def test_a_result_for_an_edit_that_was_undone_does_not_replace_a_sound_balance(
    harness, monkeypatch
):
    harness.balance()
    before = harness.document.balance
    harness.document.set_cells("Edit", {("1", Column.TIME): "9"})
    monkeypatch.setattr(solver_thread, "solve", endless_solve)
    harness.runner.start()
    harness.document.undo()
    harness.runner.stop()
    harness.wait()
    assert harness.document.balance is before
    assert harness.document.undo_stack.redoText() == "Edit"


def test_a_run_for_a_closed_file_never_reaches_the_next(searching, monkeypatch):
    monkeypatch.setattr(solver_thread, "solve", solve)
    searching.open(make_line([2, 2]), stations=2)
    assert not searching.runner.is_running
    searching.balance()
    assert searching.document.balance.loads == (2, 2)
    assert searching.document.undo_stack.count() == 1


def test_a_failure_is_a_message_and_loses_nothing(harness, monkeypatch):
    harness.balance()
    before = harness.document.balance

    def fail(*_, **__):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(solver_thread, "solve", fail)
        harness.balance()
    assert harness.headline == "The solver failed"
    assert "MemoryError" in harness.details
    assert harness.document.balance is before
    harness.balance()
    assert harness.headline == "Proven best"


def test_balance_says_why_it_cannot_run_and_shows_the_cell(harness, qtbot):
    harness.document.set_cells("Edit", {("3", Column.TIME): "soon"})
    with qtbot.waitSignal(harness.document.cell_requested) as request:
        harness.balance()
    assert request.args == [2, Column.TIME]
    assert harness.headline == "Can't balance yet"
    assert "Row 3" in harness.details and "soon" in harness.details
    harness.document.undo_stack.undo()
    assert harness.headline == "Not balanced yet"


def test_a_cell_being_typed_is_committed_first(harness):
    document = harness.document
    document.commit_requested.connect(lambda: document.set_cells("", {("6", Column.TIME): "30"}))
    harness.balance()
    assert document.balance.cycle_time == 30
    assert not document.is_stale


@pytest.mark.parametrize("ending", ["stop", "shutdown"])
def test_the_first_compile_says_so_and_can_be_abandoned(harness, qtbot, monkeypatch, ending):
    compile_with(monkeypatch, sys.executable, "-c", "import time; time.sleep(60)")
    harness.runner.start()
    (child,) = harness.runner.findChildren(QProcess)
    assert child.waitForStarted()
    assert harness.headline == "Preparing the solver…"
    getattr(harness.runner, ending)()
    assert child.state() is QProcess.ProcessState.NotRunning
    assert not harness.runner.is_running
    assert harness.headline == "Not balanced yet"


@pytest.mark.parametrize(
    "command",
    [
        kernel_loader.compile_command(),
        [sys.executable, "-c", "raise SystemExit(1)"],
        ["no-such-python"],
    ],
    ids=["compiles", "fails", "is missing"],
)
def test_a_waiting_run_follows_the_compiler(harness, monkeypatch, caplog, command):
    compile_with(monkeypatch, *command)
    harness.balance()
    assert harness.document.balance.line == CHAIN
    assert ("in a child failed" in caplog.text) == ("prepare()" not in " ".join(command))
