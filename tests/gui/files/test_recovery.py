import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from core.formats.project import load_project, save_project
from core.model.draft import Draft
from core.model.scenario import Project
from gui.widgets import places

# The real program, with one cell typed. It is given no solver, which it does not need.
TYPIST = """
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
import sys
from gui.shell import app
from gui.solving.runner import Runner

def type_a_cell(runner):
    assert runner.parent().isVisible() and "numba" not in sys.modules
    table = runner.parent().editor.table
    table.go_to(0, 1)
    QTest.keyClick(table, "x")
    table.commit()

Runner.prepare = type_a_cell
app.create_application()
QTimer.singleShot(60_000, QApplication.exit)
app.run()
"""


def copies():
    return list((places.data_folder() / "recovery").glob("*.evenline"))


def test_work_survives_a_killed_process_and_is_not_taken_from_a_live_one(user):
    process = subprocess.Popen([sys.executable, "-c", TYPIST], cwd=Path(__file__).parents[3])
    try:
        user.qtbot.waitUntil(lambda: bool(copies() or process.poll()), timeout=60_000)
        user.window.recovery.offer()
        assert (len(copies()), user.asked) == (1, [])
    finally:
        process.kill()
        process.wait()
    user.will_answer("Not now", "Recover")
    user.qtbot.waitUntil(lambda: user.window.recovery.offer() or bool(user.asked))
    user.window.recovery.offer()
    assert user.cells("name")[:2] == ["x", "Face and ream head tube"]
    assert user.window.windowTitle().startswith("Cargo bike")
    assert user.window.isWindowModified()
    assert len(copies()) == 1
    user.will_answer("Don't save")
    user.window.close()
    assert not list((places.data_folder() / "recovery").iterdir())


def test_the_copy_goes_once_the_work_is_saved(user, tmp_path):
    user.type("A\n")
    assert user.window.recovery.save_now()
    assert len(copies()) == 1
    user.will_choose(tmp_path / "line")
    user.press("Ctrl+S")
    assert not copies()


def test_a_failing_autosave_says_so(user):
    (places.data_folder() / "recovery").write_text("in the way")
    user.type("A\n")
    assert not user.window.recovery.save_now()
    assert "Autosave is not working" in user.window.statusBar().currentMessage()


def crash(user, lock):
    """Leave the window's copy behind as a dead process would, with this in its lock file."""
    assert user.window.recovery.save_now()
    [copy] = copies()
    for suffix in (".evenline", ".origin"):
        shutil.copy(copy.with_suffix(suffix), copy.with_name(f"dead{suffix}"))
    copy.with_name("dead.lock").write_bytes(lock)
    user.window.discard_and_close()
    user.start()


@pytest.mark.parametrize("lock", [b"", b"\0" * 60, b"1\nEvenline\nOTHER-PC\nother-id\nboot\n"])
def test_work_is_offered_whatever_its_dead_lock_says(user, lock):
    user.type("A\n")
    crash(user, lock)
    user.will_answer("Recover")
    user.window.recovery.offer()
    assert user.cells("name") == ["A"]


def test_a_cell_being_typed_is_autosaved_and_stays_open(user, monkeypatch):
    monkeypatch.setattr("gui.files.recovery.DELAY_MS", 1)
    user.type("Fit se")
    user.qtbot.waitUntil(lambda: bool(copies()))
    assert load_project(copies()[0]).draft.rows[0].name == "Fit se"
    user.type("at")
    assert (user.table.editor.text(), user.document.draft.rows) == ("Fit seat", ())
    user.press("Esc")
    assert not copies()


@pytest.mark.parametrize("is_overtaken", [False, True])
def test_recovered_work_still_knows_what_its_file_held(user, tmp_path, is_overtaken):
    user.will_choose(path := tmp_path / "line.evenline")
    user.press("Ctrl+S")
    user.type("A\n")
    crash(user, b"")
    if is_overtaken:
        save_project(path, Project(Draft(name="Theirs")))
    user.will_answer("Recover", *["Cancel"] * is_overtaken)
    user.window.recovery.offer()
    assert user.window.files.save() != is_overtaken
