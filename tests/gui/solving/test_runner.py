import sys
import threading

import pytest
from PySide6.QtCore import QProcess, Qt, QThread

from core import Status, solve
from core.basics.task import Column
from gui.solving import kernel_loader, worker
from tests.gui.desk import CHAIN, LEFT, endless_solve
from tests.lines import make_line


@pytest.fixture
def searching(desk, qtbot, monkeypatch):
    monkeypatch.setattr(worker, "solve", endless_solve)
    qtbot.mouseClick(desk.bar.button, LEFT)
    qtbot.waitUntil(lambda: desk.pane.summary.cycle_time.text == "13 s")
    return desk


def compile_with(monkeypatch, *command):
    monkeypatch.setattr(kernel_loader, "kernels_ready", lambda: False)
    monkeypatch.setattr(kernel_loader, "compile_command", lambda: list(command))


def test_the_solver_runs_on_another_thread_and_its_balance_is_one_undo_step(desk, monkeypatch):
    threads = []
    monkeypatch.setattr(
        worker, "solve", lambda *a, **k: threads.append(threading.get_ident()) or solve(*a, **k)
    )
    desk.balance()
    assert threads not in ([], [threading.get_ident()])
    assert desk.document.balance.stations == (("1", "2"), ("3", "4"), ("5", "6"))
    desk.document.undo_stack.undo()
    assert desk.document.balance is None
    assert desk.headline == "Not balanced yet"
    assert not desk.pane.summary.chart.points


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


def test_a_line_edited_in_mid_run_gets_an_out_of_date_result(searching):
    searching.document.set_cells("Edit", {("1", Column.TIME): "9"})
    searching.runner.stop()
    searching.wait()
    assert searching.headline == "Out of date"
    searching.document.undo()
    assert searching.document.draft.rows[0].time == "6"
    assert searching.document.balance.cycle_time == 13 and not searching.document.is_stale


def test_a_result_for_an_edit_that_was_undone_does_not_replace_a_sound_balance(desk, monkeypatch):
    desk.balance()
    before = desk.document.balance
    desk.document.set_cells("Edit", {("1", Column.TIME): "9"})
    monkeypatch.setattr(worker, "solve", endless_solve)
    desk.runner.start()
    desk.document.undo()
    desk.runner.stop()
    desk.wait()
    assert desk.document.balance is before
    assert desk.document.undo_stack.redoText() == "Edit"


def test_a_run_for_a_closed_file_never_reaches_the_next(searching, monkeypatch):
    monkeypatch.setattr(worker, "solve", solve)
    searching.open(make_line([2, 2]), stations=2)
    assert not searching.runner.is_running
    searching.balance()
    assert searching.document.balance.loads == (2, 2)
    assert searching.document.undo_stack.count() == 1


def test_a_failure_is_a_message_and_loses_nothing(desk, monkeypatch):
    desk.balance()
    before = desk.document.balance

    def fail(*_, **__):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(worker, "solve", fail)
        desk.balance()
    assert desk.headline == "The solver failed"
    assert "MemoryError" in desk.details
    assert desk.document.balance is before
    desk.balance()
    assert desk.headline == "Proven best"


def test_balance_says_why_it_cannot_run_and_shows_the_cell(desk, qtbot):
    desk.document.set_cells("Edit", {("3", Column.TIME): "soon"})
    with qtbot.waitSignal(desk.document.cell_requested) as request:
        desk.balance()
    assert request.args == [2, Column.TIME]
    assert desk.headline == "Can't balance yet"
    assert "Row 3" in desk.details and "soon" in desk.details
    desk.document.undo_stack.undo()
    assert desk.headline == "Not balanced yet"


def test_a_cell_being_typed_is_committed_first(desk):
    document = desk.document
    document.commit_requested.connect(lambda: document.set_cells("", {("6", Column.TIME): "30"}))
    desk.balance()
    assert document.balance.cycle_time == 30
    assert not document.is_stale


@pytest.mark.parametrize("ending", ["stop", "shutdown"])
def test_the_first_compile_says_so_and_can_be_abandoned(desk, qtbot, monkeypatch, ending):
    compile_with(monkeypatch, sys.executable, "-c", "import time; time.sleep(60)")
    desk.runner.start()
    (child,) = desk.runner.findChildren(QProcess)
    assert child.waitForStarted()
    assert desk.headline == "Preparing the solver…"
    getattr(desk.runner, ending)()
    assert child.state() is QProcess.ProcessState.NotRunning
    assert not desk.runner.is_running
    assert desk.headline == "Not balanced yet"


@pytest.mark.parametrize(
    "command",
    [
        kernel_loader.compile_command(),
        [sys.executable, "-c", "raise SystemExit(1)"],
        ["no-such-python"],
    ],
    ids=["compiles", "fails", "is missing"],
)
def test_a_waiting_run_follows_the_compiler(desk, monkeypatch, caplog, command):
    compile_with(monkeypatch, *command)
    desk.balance()
    assert desk.document.balance.line == CHAIN
    assert ("in a child failed" in caplog.text) == ("prepare()" not in " ".join(command))
