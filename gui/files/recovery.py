"""Saves unsaved work automatically, and gets it back after a crash.

Each window keeps its unsaved work in a project file of its own, beside a lock that lasts as long
as its process. A file whose lock can be taken was therefore left behind.
"""

import json
import logging
import uuid
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from core.formats.project import SUFFIX, load_project, save_project
from core.formats.reading import ReadError
from core.formats.writing import WriteError, write_atomically
from gui.editor.table import TaskTable
from gui.files.files import Files
from gui.files.origin import Origin
from gui.widgets import places, prompts

DELAY_MS = 2000

_log = logging.getLogger(__name__)


class _RecoveryFile:
    """Holds one window's recovery file, the note of where its work came from, and the lock."""

    def __init__(self, path: Path) -> None:
        self.path, self.note = path, path.with_suffix(".origin")
        self.lock = QLockFile(str(path.with_suffix(".lock")))
        # A lock never grows stale with age, only with the end of its process.
        self.lock.setStaleLockTime(0)

    def take(self) -> bool:
        """Take the lock. Return False while the window that holds it is open.

        Qt calls no lock stale that is empty, as after a power cut, or that names another PC, as
        in a roaming profile. But it cannot remove one that a process holds.
        """
        return self.lock.tryLock(0) or (self.lock.removeStaleLockFile() and self.lock.tryLock(0))

    def origin(self, otherwise: str) -> Origin:
        try:
            title, path, *stamp = json.loads(self.note.read_bytes())
            return Origin(str(title), Path(path) if path else None, "".join(stamp))
        except (OSError, ValueError, TypeError):
            return Origin(otherwise)

    def remove(self) -> None:
        for path in (self.path, self.note):
            with suppress(OSError):
                path.unlink()
        self.lock.unlock()


class Recovery(QObject):
    # This carries a line for the status bar.
    remarked = Signal(str)

    def __init__(self, files: Files, table: TaskTable, window: QWidget) -> None:
        super().__init__(window)
        self._files, self._table, self._window = files, table, window
        self._folder = places.data_folder() / "recovery"
        self._slot = _RecoveryFile(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.save_now)
        self._is_closed = False
        files.changed.connect(self._schedule)
        table.typed.connect(self._schedule)

    def save_now(self) -> bool:
        """Save the recovery file, and tell whether the work is safe now."""
        self._timer.stop()
        if self._is_closed or not self._has_work():
            self._slot.remove()
            return True
        slot, origin = self._slot, self._files.origin
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not slot.lock.isLocked():
                slot.lock.tryLock(0)
            note = [origin.title, str(origin.path or ""), origin.stamp]
            write_atomically(slot.note, json.dumps(note).encode())
            project = replace(self._files.project, draft=self._table.draft_as_typed())
            save_project(slot.path, project)
        except (OSError, WriteError) as error:
            _log.warning("Autosave failed: %s", error)
            self.remarked.emit(self.tr("Autosave is not working. Save your work often."))
            return False
        return True

    def close(self) -> None:
        """Remove the recovery file, once the user has saved the work or given it up."""
        self._is_closed = True
        self.save_now()

    def offer(self) -> None:
        """Ask about each file that was left behind, the latest first, until one is taken up."""
        for written, path in sorted(self._candidates(), reverse=True):
            slot = _RecoveryFile(path)
            if not slot.take():
                continue
            try:
                if path.exists() and self._offer(slot, written):
                    return
            finally:
                slot.lock.unlock()

    def _has_work(self) -> bool:
        return self._table.typing is not None or self._files.is_modified

    def _schedule(self) -> None:
        if not self._has_work():
            if self._slot.lock.isLocked():
                self.save_now()
        elif not self._timer.isActive():
            # Writing a long line holds the window up for a moment, so it is done less often.
            self._timer.start(DELAY_MS + len(self._files.project.draft.rows))

    def _candidates(self) -> list[tuple[float, Path]]:
        found = []
        with suppress(OSError):
            for path in self._folder.glob(f"*{SUFFIX}"):
                with suppress(OSError):
                    found.append((path.stat().st_mtime, path))
        return [each for each in found if each[1] != self._slot.path]

    def _offer(self, slot: _RecoveryFile, written: float) -> bool:
        try:
            project = load_project(slot.path)
        except ReadError as error:
            # Keep the file, since a newer version may have written it.
            _log.warning("%s cannot be recovered: %s", slot.path, error)
            return False
        origin = slot.origin(self.tr("Recovered line"))
        when = QDateTime.fromSecsSinceEpoch(int(written))
        answer = prompts.ask(
            self._window,
            self.tr("Recover your unsaved work on {0}?").format(origin.title),
            self.tr("Evenline did not close properly. It kept a copy on {0}.").format(
                QLocale().toString(when, QLocale.FormatType.ShortFormat)
            ),
            [self.tr("&Recover"), self.tr("&Delete the copy")],
            self.tr("&Not now"),
        )
        if answer == 1:
            slot.remove()
        if answer != 0 or not self._files.may_discard():
            return False
        self._files.restore(project, origin)
        if self.save_now():
            slot.remove()
        return True
