"""Runs `--self-test`, which drives the real window through its main features."""

import multiprocessing
import os
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QTimer, qInstallMessageHandler
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QDialogButtonBox

import resources
from core import Balance, Goal, Line, Method, Parameters, Person, Task, Team, read_line
from core.basics import languages
from core.basics.options import Options
from core.cli import console
from core.forecast.value import Forecast
from core.formats import writing
from core.formats.project import load_project, save_project
from core.model.draft import Draft
from core.model.flow import Flow
from core.model.scenario import Project, Scenario
from core.solver import kernel_cache
from core.solver.cp_sat import process
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.mixed.trials import Trials
from core.solver.monitor import Monitor
from core.version import VERSION
from gui.charts.load_chart import LoadChart
from gui.charts.progress_chart import ProgressChart
from gui.files.files import REBALANCING_EXAMPLE
from gui.report.contents import Report
from gui.report.printing import write_pdf
from gui.shell import app, language, licences
from gui.shell.help import QuickStart
from gui.shell.window import MainWindow

# This is long enough for a slow computer to compile the kernels.
_TIMEOUT_SECONDS = 600


class SelfTestError(Exception):
    """Reports that a step of the self-test gave a wrong result."""


def expect(holds: object, failure: str) -> None:
    if not holds:
        raise SelfTestError(failure)


class SelfTest:
    """Holds the steps of the self-test, which share one window and run in order."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._window: MainWindow | None = None
        # Errors inside the event loop are collected here, since no exception leaves it.
        self.errors: list[str] = []

    @property
    def window(self) -> MainWindow:
        assert self._window is not None
        return self._window

    def steps(self) -> dict[str, Callable[[], None]]:
        return {
            "the window opens": self._open,
            "each method finds a known best balance": self._balance_known_line,
            "a line with crews and kinds is balanced": self._balance_real_line,
            "a team is balanced, with whole tasks and with shared pieces": self._balance_team,
            "CP-SAT proves the best balance of a team": self._prove_with_cp_sat,
            "a launch order is found, and a line is simulated": self._forecast,
            "the examples are balanced": self._balance_examples,
            "the charts are drawn": self._draw,
            "each file format reads back": self._write_and_read,
            "a child process starts, as for xls files": self._start_child,
            "the guide and the licences are there": self._find_resources,
            "each language is there, and its workbook reads back": self._check_languages,
            "no kernel is compiled once they are ready": self._check_kernels,
        }

    def close(self) -> None:
        if self._window:
            self._window.discard_and_close()
            self._window.deleteLater()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _open(self) -> None:
        app.create_application()
        self._window = MainWindow()
        self.window.runner.failed.connect(lambda *words: self.errors.append(": ".join(words)))
        watchdog = QTimer(self.window, interval=200)
        watchdog.timeout.connect(self._dismiss_dialog)
        watchdog.start()
        self.window.show()
        self._wait_until(self.window.isVisible)

    def _balance_known_line(self) -> None:
        # Two stations share 12.6 s evenly only as A + B and C + D + E.
        times = {"A": "3.15", "B": "3.15", "C": "2.1", "D": "2.1", "E": "2.1"}
        tasks = (Task(i, Decimal(t), ("C",) if i == "A" else ()) for i, t in times.items())
        draft = Draft.of(Line(tuple(tasks), "s"))
        for method in Method:
            for goal in (Goal(stations=2), Goal(cycle_time=Decimal("6.5"))):
                self.window.document.load(Project(draft, Scenario(goal=goal)))
                found = [set(ids) for ids in self._balance(method).stations]
                expect(found == [set("CDE"), set("AB")], f"{method} gave {found}")

    def _balance_real_line(self) -> None:
        # Four people would need 10 s if machines could share a station, and 30 s without crews.
        tasks = (
            Task("A", Decimal(30), max_workers=3, extra=("press",)),
            Task("B", Decimal(4), ("A",), extra=("drill",)),
            Task("C", Decimal(6), ("B",), extra=("saw",)),
        )
        draft = Draft.of(Line(tasks, "s", extra_columns=("machine",)))
        scenario = Scenario(goal=Goal(stations=4), options=Options(max_kinds=(("machine", 1),)))
        self.window.document.load(Project(draft, scenario))
        balance = self._balance(Method.AUTO)
        found = balance.cycle_time, [station.workers for station in balance.view]
        expect(found == (15, [2, 1, 1]), f"the cycle time and the crews are {found}")

    def _balance_team(self) -> None:
        # The slower one does B, and with shared pieces a tenth of A as well.
        tasks = Task("A", Decimal(10)), Task("B", Decimal("3.5"), ("A",))
        team = Team((Person("Operator 01", pace=Decimal(50)), Person("Operator 02")))
        draft = Draft.of(Line(tasks, "s", team=team))
        for options, best in (Options(), 10), (Options(bundle=10), 9):
            scenario = Scenario(goal=Goal(stations=2), options=options)
            self.window.document.load(Project(draft, scenario))
            found = self._balance(Method.AUTO).cycle_time
            expect(found == best, f"the cycle time is {found} instead of {best}")

    def _prove_with_cp_sat(self) -> None:
        # Only A + B against C would give 6 s, and those two must be apart.
        tasks = (
            Task("A", Decimal(3), apart_from=("B",)),
            Task("B", Decimal(3)),
            Task("C", Decimal(6)),
        )
        line = Line(tasks, team=Team((Person("Operator 01"), Person("Operator 02"))))
        monitor, deadline = Monitor(line, Goal(stations=2), 2), time.monotonic() + _TIMEOUT_SECONDS
        state = FloorState(FloorProblem.of(line), monitor, None)
        with process.Session() as session:
            trials = Trials(state, session, lambda: time.monotonic() > deadline)
            trials.whole_line(state.value, effort=10)
        monitor.collect()
        found = monitor.value, monitor.bound
        expect(found == (9, 9), f"the cycle time and its bound are {found}")

    def _forecast(self) -> None:
        tasks = tuple(Task(i, Decimal(10), extra=("14", "6")) for i in "12")
        line, stations = Line(tasks, "s", extra_columns=("A", "B")), (("1",), ("2",))
        # An A needs more help after another A than after a B.
        mixed = line.with_options(Options(mix=(("A", Decimal(5)), ("B", Decimal(5)))))
        conveyor = self._work_out(Balance(mixed, stations), Flow(window=Decimal(13)))
        order = "".join(conveyor.model_names(conveyor.launch)) if conveyor.launch else ""
        expect(len(order) == 10 and "AA" not in order, f"the launch order is {order!r}")
        # With exponential times and no buffer, two equal stations are busy for 2/3 of the time.
        estimate = self._work_out(Balance(line, stations), Flow(variation=Decimal(100))).estimate
        found = estimate.cycle_time.value if estimate else 0
        expect(abs(found - 15) < 0.3, f"the simulated cycle time is {found} instead of 15")

    def _work_out(self, balance: Balance, flow: Flow) -> Forecast:
        results, line = self.window.results, balance.line
        scenario = Scenario(goal=Goal(stations=2), options=line.options, flow=flow, balance=balance)
        self.window.document.load(Project(Draft.of(line), scenario))
        results.tabs.setCurrentWidget(results.output)
        self._wait_until(lambda: self.window.runner.forecaster.is_done)
        if (job := results.output.job) is None or job.refusal:
            raise SelfTestError(job.refusal if job else "the page asks for no forecast")
        return job.forecast

    def _balance_examples(self) -> None:
        # The one with restrictions comes last, and stays for the steps that follow.
        for path in sorted(
            resources.path("examples").iterdir(), key=lambda p: p.stem == REBALANCING_EXAMPLE
        ):
            project = load_project(path)
            goal, options = project.scenario.goal, project.scenario.options
            for method in Method if options == Options() else [Method.AUTO]:
                self.window.document.load(
                    Project(project.draft, Scenario(goal=goal, options=options))
                )
                balance = self._balance(method)
                placed = sorted(balance.station_of)
                expect(placed == sorted(row.id for row in project.draft.rows), "work is missing")

    def _balance(self, method: Method) -> Balance:
        document, runner = self.window.document, self.window.runner
        earlier = document.result
        document.set_parameters(Parameters(method=method, time_limit=1, starts=2))
        runner.start()
        self._wait_until(lambda: not runner.is_running)
        balance, result = document.balance, document.result
        if balance is None or result is None or result is earlier:
            raise SelfTestError(f"{method} gave no balance for {document.draft.name or 'a line'}")
        expect(not balance.violations, f"{method} broke a rule: {balance.violations[:1]}")
        expect(result.cycle_time_bound <= balance.cycle_time, "the bound is above the cycle time")
        return balance

    def _draw(self) -> None:
        results = self.window.results
        loads, progress = results.stations.findChild(LoadChart), results.findChild(ProgressChart)
        for name, chart in (("load", loads), ("progress", progress)):
            if chart is None or chart.placeholder:
                raise SelfTestError(f"the {name} chart shows no data")
            expect(_count_colours(chart.grab().toImage()) > 3, f"the {name} chart is blank")

    def _write_and_read(self) -> None:
        project, stem = self.window.files.project, self._folder / "Línea 3"
        balance = project.scenario.balance
        assert balance is not None
        style = writing.CsvStyle.system()
        writers: dict[str, Callable[[Path], None]] = {
            ".evenline": lambda path: save_project(path, project),
            ".line.csv": lambda path: writing.write_line_csv(path, project.draft, style),
            ".csv": lambda path: writing.write_balance_csv(path, balance, style),
            ".xlsx": lambda path: writing.write_balance_xlsx(
                path, balance, project.scenario.result
            ),
        }
        for suffix, write in writers.items():
            write(path := stem.with_suffix(suffix))
            back = read_line(path)
            is_same = set(back.tasks) == set(balance.line.tasks) and back.unit == balance.line.unit
            expect(is_same, f"{path.name} reads back as another line")
        expect(load_project(stem.with_suffix(".evenline")) == project, "the project has changed")
        write_pdf(path := stem.with_suffix(".pdf"), Report(balance, project.scenario.result))
        pages = path.read_bytes().count(b"/Type /Page\n")
        expect(pages > 0, f"the PDF has {pages} pages")

    def _start_child(self) -> None:
        child = multiprocessing.get_context("spawn").Process(target=os._exit, args=(42,))
        child.daemon = True
        child.start()
        child.join(_TIMEOUT_SECONDS / 10)
        expect(child.exitcode == 42, f"it ended with {child.exitcode}")

    def _find_resources(self) -> None:
        self.window.show_guide()
        expect(self.window.guide and self.window.guide.sections.count(), "the guide is empty")
        expect("LESSER" in "".join(licences.notices().values()), "Qt's licence is missing")
        expect(_count_colours(self.window.windowIcon().pixmap(64).toImage()) > 3, "no icon")

    def _check_languages(self) -> None:
        scenario = self.window.document.scenario
        assert scenario.balance is not None
        for code in reversed(languages.LANGUAGES):
            language.apply(languages.language(code))
            ours = QCoreApplication.translate("SelfTest", "Evenline project")
            qts = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self.window).buttons()[0]
            expect(code == "en" or ours != "Evenline project", f"{code} has no catalogue")
            expect(
                code == "en" or "Cancel" not in qts.text().split("&"), f"Qt does not speak {code}"
            )
            QuickStart(self.window).close()
            path = self._folder / f"{code}.xlsx"
            writing.write_balance_xlsx(path, scenario.balance, scenario.result)
            is_same = read_line(path).tasks == scenario.balance.line.tasks
            expect(is_same, f"a workbook in {code} reads back as another line")

    def _check_kernels(self) -> None:
        history = kernel_cache.history
        expect(kernel_cache.shipped() or not getattr(sys, "frozen", False), "none are shipped")
        # Where no cache can be written, every process has to compile.
        expect(not (history.compiled and history.all_saved), f"compiled: {history.compiled}")

    def _wait_until(self, is_done: Callable[[], bool]) -> None:
        deadline, loop = time.monotonic() + _TIMEOUT_SECONDS, QEventLoop()
        while True:
            QTimer.singleShot(10, loop.quit)
            loop.exec()
            expect(not self.errors, "\n".join(self.errors))
            expect(time.monotonic() < deadline, "it takes too long")
            if is_done():
                return

    def _dismiss_dialog(self) -> None:
        if dialog := QApplication.activeModalWidget():
            self.errors.append(f"a dialog came up: {dialog.property('text') or dialog}")
            dialog.close()


def _count_colours(image: QImage) -> int:
    columns, rows = range(0, image.width(), 2), range(0, image.height(), 2)
    return len({image.pixel(x, y) for x in columns for y in rows})


def run() -> int:
    """Run the self-test in a temporary folder, and return the exit code."""
    console.show(f"Evenline {VERSION} self-test")
    with tempfile.TemporaryDirectory(prefix="evenline-", ignore_cleanup_errors=True) as folder:
        os.environ["EVENLINE_HOME"] = folder
        qInstallMessageHandler(_print_qt_message)
        # At exit pyqtgraph disconnects a signal that it never connected, and PySide 6.8 warns.
        warnings.filterwarnings("ignore", "Failed to disconnect", module="pyqtgraph")
        test = SelfTest(Path(folder))
        sys.excepthook = lambda *error: test.errors.append(
            "".join(traceback.format_exception(*error))
        )
        try:
            return 0 if all(_passes(test, *step) for step in test.steps().items()) else 1
        finally:
            test.close()
            sys.excepthook = sys.__excepthook__
            qInstallMessageHandler(None)


def _print_qt_message(_kind: object, _context: object, message: str) -> None:
    # Off screen, Qt says this at every change of a layout.
    if "propagateSizeHints" not in message:
        console.warn(message)


def _passes(test: SelfTest, title: str, step: Callable[[], None]) -> bool:
    try:
        step()
        expect(not test.errors, "\n".join(test.errors))
    except Exception as error:
        cause = str(error) if isinstance(error, SelfTestError) else traceback.format_exc()
        console.warn(f"FAILED  {title}: {cause}")
        return False
    console.show(f"ok      {title}")
    return True
