"""Shows the goal's fields and the Balance button in one row."""

from decimal import Decimal
from enum import IntEnum

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

from core import Goal, Method
from core.basics.limits import MAX_STATIONS, MAX_TASKS
from core.basics.message import message_of, translate
from core.basics.options import Options
from core.basics.times import parse_time, rounded
from core.model.output import ShiftPlan
from core.rules.team import TEAM
from gui.solving.fields import LimitBox, labelled, whole_box
from gui.solving.options_dialog import OptionsDialog
from gui.solving.runner import Runner
from gui.solving.search_dialog import SearchDialog
from gui.solving.takt_dialog import ask_plan, mix_demand
from gui.state.document import DEFAULT_GOAL, Document
from gui.widgets import theme
from gui.widgets.actions import action
from gui.widgets.icons import icon
from gui.widgets.numbers import unit_text
from gui.widgets.typed_numbers import from_field


class GoalKind(IntEnum):
    """Names what a goal asks for. The values are the positions in the goal bar's list."""

    CYCLE_TIME = 0
    STATIONS = 1
    BOTH = 2

    @classmethod
    def of(cls, goal: Goal) -> "GoalKind":
        if goal.cycle_time is None:
            return cls.CYCLE_TIME
        return cls.STATIONS if goal.stations is None else cls.BOTH


class GoalBar(QWidget):
    """Writes each edit of its fields to the document, and shows the document's goal."""

    # The user wants to enter or see the team.
    team_wanted = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._is_syncing = self._counts_people = False
        # This says what is wrong with the typed takt time, and is empty if nothing is.
        self._takt_error = ""
        self._create_fields()
        self._lay_out()
        self.question.currentIndexChanged.connect(self._question_changed)
        for box in (self.stations, self.max_moves):
            box.valueChanged.connect(lambda: self._update_document())
        self.takt.editingFinished.connect(self._update_document)
        self.calculator.clicked.connect(self.calculate_takt)
        self.options.clicked.connect(self.line_options.trigger)
        self.search_button.clicked.connect(self._open_search_dialog)
        self.button.clicked.connect(self._start_or_stop)
        document.replaced.connect(self._reset_stations)
        document.settings_changed.connect(self._show_document)
        document.line_changed.connect(self._line_changed)
        document.commit_requested.connect(self._commit)
        runner.state_changed.connect(self._restyle)
        theme.changed.connect(self._restyle)
        theme.changed.connect(self._draw_icons)
        self._draw_icons()
        for field in (self.stations, self.max_moves, self.takt):
            field.installEventFilter(self)
        self._show_document()
        self._line_changed()

    def open_options(self, options: Options) -> None:
        self._document.commit_edits()
        dialog = OptionsDialog(self._document, options, self)
        dialog.team_wanted.connect(self.team_wanted)
        dialog.open()

    def calculate_takt(self) -> None:
        document, unit = self._document, self._document.draft.unit
        if plan := ask_plan(self, unit, mix_demand(document.options), document.scenario.plan):
            self.takt.setText(theme.time_text(plan.takt(unit or "s")))
            self._update_document(plan=plan)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        """Pass the keys for Undo and Redo to the document, instead of to the focused field."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        key = QKeySequence.StandardKey
        if is_undo_or_redo := event.matches(key.Undo) or event.matches(key.Redo):
            self._commit()
        return is_undo_or_redo and not self._takt_error

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Start balancing when Enter is pressed in any field."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._runner.start()
        else:
            super().keyPressEvent(event)

    def _create_fields(self) -> None:
        self.question = QComboBox()
        self.question.setAccessibleName(self.tr("Question"))
        self.question.addItems([""] * len(GoalKind))
        self.question.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.stations = whole_box(1, MAX_STATIONS, "")
        self.takt = QLineEdit()
        self.takt.setAlignment(Qt.AlignmentFlag.AlignRight)
        texts = "0" * 7, self.tr("optional"), self.tr("needed")
        self.takt.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, texts)) + 12)
        self._unit = QLabel()
        self.calculator = QToolButton()
        self.calculator.setText(self.tr("Calculate…"))
        self.calculator.setToolTip(self.tr("Work out the takt time from demand and shifts"))
        tip = self.tr("The most tasks that may leave today's station. New tasks don't count.")
        self.max_moves = LimitBox(0, MAX_TASKS, self.tr("any"), tip, digits=4)
        self.line_options = action(self, self.tr("L&ine options…"), self._open_own_options)
        self.options, self.search_button = QToolButton(), QToolButton()
        self.search_button.setToolTip(self.tr("The time limit, the method and its settings"))
        self.button = QPushButton()
        labels = self.tr("Stop"), self.tr("Balance", "verb")
        self.button.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, labels)) + 44)

    def _lay_out(self) -> None:
        self.stations_label = QLabel()
        self._stations_group = labelled(self.stations_label, self.stations)
        self._moves_group = labelled(self.tr("Max. moves"), self.max_moves)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 5, 0, 3)
        layout.setSpacing(7)
        self._row = row = (
            self.question,
            self._stations_group,
            labelled(self.tr("Takt"), self.takt, self._unit, self.calculator),
            self._moves_group,
            self.options,
            self.search_button,
            self.button,
        )
        for widget in row:
            layout.addWidget(widget)
        layout.insertStretch(len(row) - 2, 1)
        # The row fits itself to the window, and does not widen it.
        self.setMinimumWidth(1)

    def _fit(self) -> None:
        """Fit the row to its width: first turn buttons into icons, then shorten the questions."""

        def is_too_wide() -> bool:
            for widget in self._row:
                widget.updateGeometry()
            return self.sizeHint().width() > self.width()

        buttons = [self.options, self.calculator, self.search_button]
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        if self._document.parameters.method is not Method.AUTO:
            # This button names the method, which must stay in sight.
            buttons.remove(self.search_button)
        self._label_questions(is_short=False)
        while buttons and is_too_wide():
            buttons.pop().setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        if is_too_wide():
            self._label_questions(is_short=True)

    def _label_questions(self, is_short: bool) -> None:
        """Label the questions. They count people if there is a team, a bundle or a crew."""
        tr, counts_people = self.tr, self._counts_people
        if is_short:
            fewest = tr("Fewest people") if counts_people else tr("Fewest stations")
            questions = tr("Best cycle time"), fewest, tr("Is the takt met?")
        elif counts_people:
            questions = (
                tr("Best cycle time for the people"),
                tr("Fewest people for a takt time"),
                tr("Can the people meet the takt?"),
            )
        else:
            questions = (
                tr("Best cycle time for the stations"),
                tr("Fewest stations for a takt time"),
                tr("Can the stations meet the takt?"),
            )
        for index, text in enumerate(questions):
            self.question.setItemText(index, text)
        self.question.setFixedWidth(self.question.sizeHint().width())

    def _reset_stations(self) -> None:
        """Clear the last file's number from the box, which a question for a takt hides."""
        balance = self._document.balance
        with QSignalBlocker(self.stations):
            self.stations.setValue(balance.people if balance else DEFAULT_GOAL.stations or 1)

    def _show_document(self) -> None:
        if self._is_syncing:
            return
        self._is_syncing = True
        goal, takt = self._document.goal, self._document.scenario.takt_time
        if goal.stations is not None:
            self.stations.setValue(goal.stations)
        self.question.setCurrentIndex(GoalKind.of(goal))
        self.takt.setText(theme.time_text(takt) if takt else "")
        self._takt_error = ""
        self.max_moves.set_limit(goal.max_moves)
        parameters = self._document.parameters
        limit = theme.time_text(Decimal(str(parameters.time_limit)), "s")
        is_default = parameters.method is Method.AUTO
        text = self.tr("Search: {0}…") if is_default else self.tr("Filter and Fan: {0}…")
        self.search_button.setText(text.format(limit))
        self._is_syncing = False
        self._restyle()

    def _update_document(self, *, plan: ShiftPlan | None = None) -> None:
        if self._is_syncing:
            return
        document, question, takt = self._document, self.question.currentIndex(), self._typed_takt()
        if self._takt_error:
            # The document keeps the last valid takt, and the runner refuses to start.
            takt = document.scenario.takt_time
        else:
            self.takt.setText(theme.time_text(takt) if takt else "")
        cycle_time = None if question == GoalKind.CYCLE_TIME else takt
        goal = Goal(
            stations=None if question == GoalKind.STATIONS and takt else self.stations.value(),
            cycle_time=cycle_time,
            max_moves=self.max_moves.limit(),
        )
        plan = plan or document.scenario.plan
        if (goal, takt, plan) != (
            document.goal,
            document.scenario.takt_time,
            document.scenario.plan,
        ):
            self._is_syncing = True
            document.change(self._step_name(goal), goal=goal, takt=takt, plan=plan, merges=True)
            self._is_syncing = False
        self._restyle()

    def _step_name(self, goal: Goal) -> str:
        """Name the undo step after the changed field, so that repeated changes merge."""
        old = self._document.goal
        if GoalKind.of(goal) != GoalKind.of(old):
            return self.tr("Change the question")
        if goal.stations != old.stations:
            return self.tr("Change the size of the line")
        if goal.max_moves != old.max_moves:
            return self.tr("Change the limit on moves")
        return self.tr("Change the takt")

    def _typed_takt(self) -> Decimal | None:
        self._takt_error = ""
        text = self.takt.text().strip()
        if not text:
            if self.question.currentIndex() != GoalKind.CYCLE_TIME:
                self._takt_error = self.tr("This question needs a takt time.")
            return None
        try:
            takt = rounded(parse_time(from_field(text), self._document.draft.unit))
        except ValueError as error:
            self._takt_error = self.tr("Takt: {0}.").format(translate(message_of(error)))
            return None
        if not takt:
            self._takt_error = self.tr("The takt time must be above 0.")
        return takt or None

    def _commit(self) -> None:
        for box in (self.stations, self.max_moves):
            box.interpretText()
        if self.takt.isModified():
            self._update_document()
        if self._takt_error:
            self.takt.setFocus()

    def _question_changed(self) -> None:
        if not self._is_syncing:
            self._update_document()
            if self._takt_error:
                self.takt.setFocus()

    def _line_changed(self) -> None:
        unit = self._document.draft.unit
        self._unit.setText(unit_text(unit))
        self._unit.setVisible(bool(unit))
        tasks = self._document.checked.tasks
        self._moves_group.setVisible(any(task.current_station is not None for task in tasks))
        crews = (self._document.options.max_workers, *(task.max_workers or 1 for task in tasks))
        is_staffed = self._document.draft.team.rows or self._document.options.bundle
        self._counts_people = max(crews) > 1 or bool(is_staffed)
        label, tip = self.tr("Stations"), self.tr("How many stations the line has")
        if self._counts_people:
            label, tip = self.tr("People"), self.tr("How many people work at the line")
        self.stations_label.setText(label)
        self.stations.setAccessibleName(label)
        self.stations.setToolTip(tip)
        self._update_options_button()
        self._update_button_tip()
        self._fit()

    def _update_options_button(self) -> None:
        line = self._document.line
        # The team has a tab of its own.
        rules = [rule for rule in reversed(line.rules) if rule is not TEAM] if line else []
        in_force = [translate(clause) for rule in rules if line for clause in rule.summary(line)]
        text = self.tr("Line options ({0})…") if in_force else self.tr("Line options…")
        self.options.setText(text.format(len(in_force)))
        tip = self.tr("Models, a team, shared tasks, machines, limits at a station, U shape")
        self.options.setToolTip(theme.plain("\n".join(in_force) or tip))

    def _open_own_options(self) -> None:
        self.open_options(self._document.options)

    def _open_search_dialog(self) -> None:
        self._commit()
        self._dialog = SearchDialog(self._document.parameters, self)
        self._dialog.accepted.connect(self._apply_search_dialog)
        self._dialog.open()

    def _apply_search_dialog(self) -> None:
        self._document.set_parameters(self._dialog.parameters())

    def _start_or_stop(self) -> None:
        if self._runner.is_running:
            self._runner.stop()
        else:
            self._runner.start()

    def _update_button_tip(self) -> None:
        problems = self._document.checked.problems
        error = next((problem for problem in problems if not problem.is_warning), None)
        if self._runner.is_running:
            tip = self.tr("Stop, and keep the best balance so far (Esc)")
        elif error or self._takt_error:
            cause = translate(error.describe()) if error else self._takt_error
            tip = self.tr("Can't balance yet. {0}").format(cause)
        else:
            tip = self.tr("Balance the line (F5)")
        self.button.setToolTip(theme.plain(tip))

    def _draw_icons(self) -> None:
        self.calculator.setIcon(icon("divide"))
        self.options.setIcon(icon("sliders"))
        self.search_button.setIcon(icon("hourglass"))

    def _restyle(self) -> None:
        colours, question = theme.colours(), self.question.currentIndex()
        self._runner.input_error = self._takt_error
        self._stations_group.setVisible(question != GoalKind.STATIONS)
        is_optional = question == GoalKind.CYCLE_TIME
        self.takt.setPlaceholderText(self.tr("optional") if is_optional else self.tr("needed"))
        tip = self.tr("The time that demand allows for each unit. The load chart draws it.")
        self.takt.setToolTip(theme.plain(self._takt_error or tip))
        marked = f"QLineEdit {{ border: 2px solid {colours.error.name()}; border-radius: 3px }}"
        self.takt.setStyleSheet(marked if self._takt_error else "")
        is_running = self._runner.is_running
        self.button.setText(self.tr("Stop") if is_running else self.tr("Balance", "verb"))
        fill = colours.muted if is_running else colours.accent
        self.button.setStyleSheet(
            f"QPushButton {{ background: {fill.name()}; color: {theme.text_on(fill).name()};"
            f" font-weight: bold; padding: 4px 12px; border-radius: 5px;"
            f" border: 2px solid {fill.name()}; outline: none }}"
            f"QPushButton:hover {{ background: {fill.lighter(112).name()} }}"
            f"QPushButton:pressed {{ background: {fill.darker(115).name()} }}"
            f"QPushButton:focus {{ border-color: {colours.text.name()} }}"
        )
        self._update_button_tip()
        self._fit()
