"""Opens and saves the document, and remembers which file it came from."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

import resources
from core import Balance, Goal, Parameters
from core.basics.limits import MAX_STATIONS
from core.basics.message import message_of, translate
from core.formats.plant import read_workbook, with_team_file
from core.formats.project import SUFFIX, load_project, save_project
from core.formats.reading import SUFFIXES, Imported, ImportOptions, ReadError
from core.formats.updating import read_like, source_of
from core.formats.writing import WriteError
from core.model.carrying import with_absent
from core.model.draft import Draft
from core.model.scenario import Project, Scenario
from core.model.update import UpdateError
from gui.editor.team.importing import take_team
from gui.editor.updating import update_document
from gui.files import choosing, recent
from gui.files.origin import Origin, free_name
from gui.importing.dialog import ask_import, tell_reading
from gui.state.document import Document
from gui.state.scenarios import with_closing_stations
from gui.widgets import prompts
from gui.widgets.notice import Notice

FIRST_EXAMPLE = "cargo-bike"
REBALANCING_EXAMPLE = "heat-pump"


class Files(QObject):
    # `origin` or `is_modified` may have changed.
    changed = Signal()
    # This carries a line for the status bar.
    remarked = Signal(str)

    def __init__(self, document: Document, notice: Notice, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._notice, self._window = document, notice, window
        self.origin = Origin(self.tr("New line"))
        # The document held this when it was opened or saved. It is None if no file holds it.
        self._saved: Project | None = self.project
        self._imported: Imported | None = None
        document.changed.connect(self.changed)

    @property
    def project(self) -> Project:
        return self._document.project

    @property
    def is_modified(self) -> bool:
        """Tell whether there is work to lose. Solving an example is none, but a drag is."""
        saved, now = self._saved, self.project
        balance, result = now.scenario.balance, now.scenario.result
        if saved and not self.origin.path and balance == (result and result.balance):
            untried = replace(saved.scenario, options=now.scenario.options)
            now = replace(now, scenario=untried, parameters=saved.parameters)
        return saved != now

    @property
    def stem(self) -> str:
        """Return the name for a file that is made from this one."""
        path = self.origin.path
        return path.stem if path else self._document.draft.name or self.tr("Line")

    @property
    def can_reread(self) -> bool:
        return self._imported is not None

    def new(self) -> None:
        if self.may_discard():
            project = Project(Draft(unit="s"), parameters=self._next_parameters())
            self._adopt(project, Origin(self.tr("New line")))

    def open_example(self, name: str = FIRST_EXAMPLE) -> None:
        if self.may_discard():
            project = load_project(resources.path(f"examples/{name}{SUFFIX}"))
            self._adopt(project, Origin(project.draft.name))

    def choose(self) -> None:
        filters = (
            self.tr("Lines and spreadsheets ({0})").format(_patterns(SUFFIX, *SUFFIXES)),
            self.tr("Evenline projects ({0})").format(_patterns(SUFFIX)),
            self.tr("All files (*)"),
        )
        if path := choosing.file_to_open(self._window, self.tr("Open"), ";;".join(filters)):
            self.open(path)

    def update(self) -> None:
        """Ask for the workbook, and merge its changes into the line. The last one is proposed."""
        self._document.commit_edits()
        source, title = self.project.source, self.tr("Update from workbook")
        last = next(filter(os.path.isfile, source.paths if source else ()), None)
        if not (path := choosing.file_to_open(self._window, title, self._spreadsheets(), last)):
            return
        read = partial(_read, path)
        try:
            imported = read_like(self.project, read, ImportOptions())
            update_document(self._document, self._notice, read, imported, path)
        except ReadError as error:
            self._refuse(path, error)
        except UpdateError as error:
            headline = self.tr("The line cannot be updated from {0}.").format(path.name)
            prompts.warn(self._window, headline, _cause(error))

    def read_team(self) -> None:
        self._document.commit_edits()
        title = self.tr("Read the team")
        if path := choosing.file_to_open(self._window, title, self._spreadsheets()):
            try:
                take_team(self._document, self._notice, partial(with_team_file, path=path))
            except ReadError as error:
                self._refuse(path, error)

    def open(self, path: Path) -> bool:
        """Open a project or import a table."""
        return self.may_discard() and self._open(Path(os.path.abspath(path)))

    def offer_last(self) -> None:
        """Offer the last file without looking for it, since a missing drive answers slowly."""
        if path := next(iter(recent.paths()), None):
            headline = self.tr("Last time you worked on {0}.").format(path.name)
            self._notice.tell(headline, (), self.tr("Open it"), lambda: self.open(path))

    def take_over(self, other: "Files") -> None:
        """Go on with the work of another window."""
        self._adopt(other.project, other.origin, other._imported)
        self._saved = other._saved
        self.changed.emit()

    def reread(self) -> None:
        """Show how the imported file was read, and let the user change it."""
        imported, path = self._imported, self.origin.path
        if imported and path and self.may_discard():
            try:
                self._import(path, imported.options, preview=True)
            except ReadError as error:
                self._refuse(path, error)

    def restore(self, project: Project, origin: Origin) -> None:
        """Take up work that was never saved."""
        self._adopt(project, origin)
        self._saved = None
        self.changed.emit()
        self._notice.tell(self.tr("Your work is back. It is not saved yet."), _notes(project))

    def save(self) -> bool:
        path = self.origin.path
        return self._write(path) if path and self.origin.is_project else self.save_as()

    def save_as(self) -> bool:
        self._document.commit_edits()
        title, kind = self.tr("Save as"), self.tr("Evenline project")
        path = choosing.file_to_write(self._window, title, kind, self.stem, SUFFIX)
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        """Offer to save unsaved work. Return False if the user wants to keep it open."""
        self._document.commit_edits()
        if not self.is_modified:
            return True
        answer = prompts.ask(
            self._window,
            self.tr("Save your work on {0}?").format(self.origin.title),
            self.tr("If you don't, your changes are lost."),
            [self.tr("&Save"), self.tr("&Don't save")],
        )
        return self.save() if answer == 0 else answer is not None

    def _spreadsheets(self) -> str:
        kinds = self.tr("Spreadsheets ({0})").format(_patterns(*SUFFIXES)), self.tr("All files (*)")
        return ";;".join(kinds)

    def _open(self, path: Path) -> bool:
        try:
            if Origin("", path).is_project:
                self._open_project(path)
            elif not self._import(path, ImportOptions(), preview=False):
                return False
        except ReadError as error:
            if not os.path.exists(path):
                recent.forget(path)
            self._refuse(path, error)
            return False
        recent.add(path)
        choosing.remember_folder(path)
        return True

    def _open_project(self, path: Path) -> None:
        with prompts.busy():
            origin, project = Origin.of(path), load_project(path)
            self._adopt(project, origin)
        if project.notes:
            self._notice.tell(self.tr("All tasks were opened."), _notes(project))

    def _import(self, path: Path, options: ImportOptions, preview: bool) -> bool:
        read = partial(_read, path)
        imported: Imported | None = read(options)
        if imported and (imported.questions or preview):
            imported = ask_import(self._window, read, imported, str(path.parent))
        if imported is None:
            return False
        source = source_of(imported, path)
        # With its name given first, the draft is checked only once.
        draft = replace(imported.draft, name=imported.draft.name or path.stem)
        imported = replace(imported, draft=draft)
        goal, parameters = _goal_of_today(imported), self._next_parameters()
        if preview:
            # The same file is read again, so the user's choices for it stay.
            goal, parameters = goal or self._same_stations(), self._document.parameters
        with prompts.busy():
            scenario = Scenario(goal=goal, options=imported.line_options)
            scenario = with_absent(scenario, draft.team, imported.absent or ())
            project = Project(draft, scenario, parameters=parameters, source=source)
            self._adopt(with_closing_stations(project), Origin(path.name, path), imported)
        tell_reading(self._notice, imported, self.reread)
        return True

    def _same_stations(self) -> Goal | None:
        stations = self._document.goal.stations
        return Goal(stations=stations) if stations else None

    def _next_parameters(self) -> Parameters:
        """Keep only the time limit for another line, since the window always shows that."""
        return Parameters(time_limit=self._document.parameters.time_limit)

    def _adopt(self, project: Project, origin: Origin, imported: Imported | None = None) -> None:
        self._notice.hide()
        self._document.load(project, (imported.draft, imported.checked) if imported else None)
        self.origin, self._saved, self._imported = origin, self.project, imported
        self.changed.emit()

    def _write(self, path: Path) -> bool:
        self._document.commit_edits()
        if self.origin.has_changed_at(path):
            answer = self._ask_which_to_keep(path)
            if answer == 0:
                path = free_name(path)
            elif answer != 2:
                if answer == 1:
                    self._open(path)
                return False
        project = self.project
        try:
            with prompts.busy():
                save_project(path, project)
        except WriteError as error:
            prompts.warn(self._window, self.tr("Your work is not saved."), _cause(error))
            return False
        self.origin, self._saved, self._imported = Origin.of(path), project, None
        recent.add(path)
        self._notice.hide()
        self.changed.emit()
        self.remarked.emit(self.tr("Saved {0}").format(path.name))
        return True

    def _ask_which_to_keep(self, path: Path) -> int | None:
        return prompts.ask(
            self._window,
            self.tr("Someone else has saved {0} in the meantime.").format(path.name),
            self.tr(
                "Keep both saves your work beside it, as {0}. Reload gives up your changes, "
                "and Overwrite theirs."
            ).format(free_name(path).name),
            [self.tr("&Keep both"), self.tr("&Reload"), self.tr("&Overwrite")],
        )

    def _refuse(self, path: Path, error: ReadError) -> None:
        prompts.warn(
            self._window, self.tr("{0} cannot be opened.").format(path.name), _cause(error)
        )


def _goal_of_today(imported: Imported) -> Goal | None:
    """Ask for as many people as the line has today, if it has current stations or a team."""
    checked, team = imported.checked, imported.draft.team.head_count(())
    today = [task.current_station or 0 for task in checked.tasks]
    people = max((n for n in today if 0 < n <= MAX_STATIONS), default=None)
    if checked.line and checked.line.has_crews and (balance := Balance.today(checked.line)):
        people = min(balance.people, MAX_STATIONS)
    people = min(filter(None, (people, team)), default=None)
    return Goal(stations=people) if people else None


def _patterns(*suffixes: str) -> str:
    return " ".join(f"*{suffix}" for suffix in suffixes)


def _read(path: Path, options: ImportOptions) -> Imported:
    with prompts.busy():
        return read_workbook(path, options)


def _cause(error: Exception) -> str:
    return translate(message_of(error))


def _notes(project: Project) -> list[str]:
    return list(map(translate, project.notes))
