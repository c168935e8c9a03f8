"""Provides a small window with only the goal bar and the results, and helpers to drive it."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core import Balance, Goal, Parameters, Progress, Result, Status
from core.compiling import prepare
from core.model.draft import Draft
from core.model.result import Objective
from core.model.scenario import Project, Scenario
from gui.results.pane import ResultsPane
from gui.solving.goal_bar import GoalBar
from gui.solving.offer_bar import OfferBar
from gui.solving.runner import Runner
from gui.state.document import Document
from tests.lines import make_line

LEFT = Qt.MouseButton.LeftButton
# On three stations the only best balance is 1 2 | 3 4 | 5 6, at 10 s.
CHAIN = make_line([6, 4, 5, 5, 3, 7], [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)])


def changed(line, **columns):
    """Change the line's tasks. Each keyword is a field of Task, with new values by task id."""
    tasks = [
        replace(
            task, **{name: cells[task.id] for name, cells in columns.items() if task.id in cells}
        )
        for task in line.tasks
    ]
    return replace(line, tasks=tuple(tasks))


def with_columns(line, columns):
    """Give the line extra columns. `columns` maps each name to one cell for each task."""
    rows = zip(*columns.values(), strict=True)
    tasks = [replace(task, extra=row) for task, row in zip(line.tasks, rows, strict=True)]
    return replace(line, tasks=tuple(tasks), extra_columns=tuple(columns))


def at(line, stations):
    return Balance.of(line, {task.id: n for task, n in zip(line.tasks, stations, strict=True)})


def running_today(line, stations):
    ids = [task.id for task in line.tasks]
    return changed(line, current_station=dict(zip(ids, stations, strict=True)))


def result_for(balance, bound, status=Status.TIME_LIMIT, **goal):
    bound = Decimal(bound)
    return Result(
        goal=Goal(**(goal or {"stations": len(balance.stations)})),
        status=status,
        balance=balance,
        lower_bound=bound,
        cycle_time_bound=bound,
        seconds=0.5,
    )


def endless_solve(line, goal, parameters, on_progress, stop, **_):
    """Replace `solve`: improve CHAIN from 14 s to 13 s, and then wait to be stopped."""
    for seconds, stations in ((0.01, (1, 2, 2, 2, 3, 3)), (0.02, (1, 1, 2, 2, 2, 3))):
        balance = at(line, stations)
        on_progress(
            Progress(
                seconds=seconds,
                balance=balance,
                objective=Objective.CYCLE_TIME,
                lower_bound=Decimal(10),
            )
        )
    assert stop.wait(30)
    return result_for(balance, 10, Status.STOPPED)


def point_at(chart, station, time):
    return QPointF(chart.frame().x(station), chart.picture.y(chart.frame(), time)).toPoint()


class Harness(QWidget):
    """Shows the goal bar, the results and the offers for one document."""

    def __init__(self, qtbot):
        super().__init__()
        self.qtbot, self.document = qtbot, Document(parent=self)
        self.runner = Runner(self.document, self)
        self.bar = GoalBar(self.document, self.runner)
        self.pane = ResultsPane(self.document, self.runner)
        self.offers = OfferBar(self.document, self.runner, self)
        self.offers.options_proposed.connect(self.bar.open_options)
        self.offers.calculator_requested.connect(self.bar.calculate_takt)
        self.chart, self.table = self.pane.stations.chart, self.pane.stations.table
        self.addActions(self.pane.menu_actions())
        layout = QVBoxLayout(self)
        layout.addWidget(self.bar)
        layout.addWidget(self.pane, 1)
        layout.addWidget(self.offers)
        self.resize(1090, 600)

    @property
    def headline(self):
        return self.pane.summary.notice.headline

    @property
    def details(self):
        return " ".join(self.pane.summary.notice.notes)

    def open(self, line, takt=None, **goal):
        goal = Goal(**(goal or {"stations": 3}))
        scenario = Scenario(goal=goal, options=line.options, takt=takt)
        self.document.load(Project(Draft.of(line), scenario, parameters=Parameters(threads=1)))

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.runner.is_running, timeout=30_000)
        self.grab()

    def balance(self):
        self.qtbot.mouseClick(self.bar.button, LEFT)
        self.wait()

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        self.qtbot.keyClick(field, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(field, text)

    def task_point(self, view, task_id):
        self.qtbot.wait(1)
        self.grab()
        balance = view.balance
        if view is self.table:
            row = next(row for row, ids in enumerate(view.groups) if task_id in ids)
            return dict(view.chips(row))[task_id].center()
        station = balance.view[balance.station_of[task_id] - 1]
        *below, own = station.task_times[: station.tasks.index(task_id) + 1]
        return point_at(view, station.number, sum(below) + own / 2)

    def station_point(self, view, station):
        if view is self.table:
            return view.visualRect(view.rows.index(station - 1, 0)).center()
        return point_at(view, station, view.picture.ceiling * 1.02)

    def drag(self, view, task_id, station, drop=True):
        self.qtbot.mousePress(view.viewport(), LEFT, pos=self.task_point(view, task_id))
        target = self.station_point(view, station)
        self.qtbot.mouseMove(view.viewport(), target)
        if drop:
            self.qtbot.mouseRelease(view.viewport(), LEFT, pos=target)
        return target


@pytest.fixture
def harness(qtbot):
    prepare()
    harness = Harness(qtbot)
    qtbot.addWidget(harness, before_close_func=lambda harness: harness.runner.shutdown())
    with qtbot.waitActive(harness):
        harness.show()
        harness.activateWindow()
    harness.open(CHAIN)
    return harness
