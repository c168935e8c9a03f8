"""Puts the diagram together with its buttons, its menu and a hint."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QPalette, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QToolButton, QVBoxLayout, QWidget

from gui.diagram.canvas import Canvas
from gui.diagram.drawing import image_of
from gui.state.document import Document
from gui.widgets import actions, clipboard, theme
from gui.widgets.fitting import show_what_fits


class DiagramView(QWidget):
    """Wraps the canvas, and keeps its actions and its hint up to date."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = canvas = Canvas(document)
        self.hint = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setMinimumWidth(1)
        self._message, self._is_error, self._are_links_omitted = "", False, False

        add, tr = self._action, self.tr
        self.link_action = add(tr("Link to another task"), ["L"], canvas.start_link)
        self.next_link_action = add(tr("Select the task's next link"), ["Space"], self._next_link)
        add(tr("Select the task's previous link"), ["Shift+Space"], self._previous_link)
        self.delete_action = add(tr("Remove link"), ["Del", "Backspace"], canvas.delete_link)
        self.zoom_out_action = add(tr("Zoom out"), ["-", "Ctrl+-"], canvas.zoom_out)
        self.zoom_in_action = add(tr("Zoom in"), ["+", "=", "Ctrl++", "Ctrl+="], canvas.zoom_in)
        self.fit_action = add(tr("Fit the whole diagram"), ["0", "Ctrl+0"], canvas.fit)
        self.copy_action = add(tr("Copy as a picture"), ["Ctrl+C"], self.copy)
        self.link_action.setCheckable(True)

        self._buttons = [
            self._button(self.link_action, tr("Link to…")),
            self._button(self.delete_action, tr("Remove link")),
            self._button(self.zoom_out_action, "−"),
            self._button(self.zoom_in_action, "+"),
            self._button(self.fit_action, tr("Fit")),
            self._button(self.copy_action, tr("Copy")),
        ]
        buttons = QHBoxLayout()
        buttons.setSpacing(4)
        for button in self._buttons:
            buttons.addWidget(button)
        buttons.insertStretch(2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 2)
        layout.setSpacing(4)
        layout.addLayout(buttons)
        layout.addWidget(canvas, 1)
        layout.addWidget(self.hint)

        self.setAutoFillBackground(True)
        self.setFocusProxy(canvas)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        canvas.customContextMenuRequested.connect(self._show_menu)
        canvas.message_changed.connect(self._show_message)
        canvas.links_omitted.connect(self._on_links_omitted, Qt.ConnectionType.QueuedConnection)
        canvas.zoomed.connect(self._refresh)
        canvas.state_changed.connect(self._refresh)
        theme.changed.connect(self._refresh)
        self._refresh()

    def copy(self) -> None:
        clipboard.copy_image(image_of(self.canvas.scene, self.font()))
        self._show_message(self.tr("The diagram is on the clipboard."), False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        room, metrics = self.width() - 12, self.fontMetrics()
        # Buttons may be hidden, since the menu has the same actions.
        show_what_fits(self._buttons, room, 4)
        # The hint has a fixed height, so that a longer text does not shift the diagram.
        longest = metrics.boundingRect(
            0, 0, room, 0, Qt.TextFlag.TextWordWrap, self._default_hint()
        )
        self.hint.setFixedHeight(max(longest.height(), 2 * metrics.lineSpacing()) + 2)
        super().resizeEvent(event)

    def _next_link(self) -> None:
        self.canvas.select_next_link(1)

    def _previous_link(self) -> None:
        self.canvas.select_next_link(-1)

    def _action(self, text: str, keys: list[str], slot: Callable[[], None]) -> QAction:
        action = actions.action(self, text, slot, *keys)
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.addAction(action)
        return action

    def _button(self, action: QAction, text: str) -> QToolButton:
        action.setIconText(text)
        button = QToolButton()
        button.setDefaultAction(action)
        button.setAccessibleName(action.text())
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setMinimumWidth(28)
        button.clicked.connect(self.canvas.setFocus)
        return button

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([self.link_action, self.next_link_action, self.delete_action])
        menu.addSeparator()
        menu.addActions([self.zoom_in_action, self.zoom_out_action, self.fit_action])
        menu.addSeparator()
        menu.addAction(self.copy_action)
        menu.popup(self.canvas.viewport().mapToGlobal(point))

    def _show_message(self, text: str, is_refusal: bool) -> None:
        self._message, self._is_error = text, is_refusal
        self._refresh()

    def _on_links_omitted(self, is_thinned: bool) -> None:
        self._are_links_omitted = is_thinned
        self._refresh()

    def _refresh(self) -> None:
        highlights, has_tasks = self.canvas.highlights, bool(self.canvas.scene.tasks)
        self.link_action.setEnabled(highlights.cursor is not None)
        self.link_action.setChecked(highlights.source is not None)
        self.next_link_action.setEnabled(highlights.cursor is not None)
        self.delete_action.setEnabled(highlights.link is not None)
        for action in self.zoom_in_action, self.zoom_out_action, self.fit_action, self.copy_action:
            action.setEnabled(has_tasks)
        text, is_bad = (self._message, self._is_error) if self._message else self._hint()
        colours, palette = theme.colours(), self.hint.palette()
        colour = colours.error if is_bad else colours.text if self._message else colours.muted
        palette.setColor(QPalette.ColorRole.WindowText, colour)
        self.hint.setPalette(palette)
        self.hint.setText(text)
        self.canvas.setAccessibleDescription(text)

    def _hint(self) -> tuple[str, bool]:
        highlights, scene = self.canvas.highlights, self.canvas.scene
        if highlights.source is not None:
            source = scene.tasks[highlights.source].id
            if highlights.target is None:
                text = self.tr("Which task comes after {0}? Point to it, or use the arrow keys.")
                return f"{text.format(source)} {self.tr('Esc cancels.')}", False
            if highlights.loop:
                text = self.tr("{0} → {1} would close a loop.")
            elif highlights.pointer is None:
                text = self.tr("Enter links {0} → {1}. Esc cancels.")
            else:
                text = self.tr("Link {0} → {1}")
            return text.format(source, scene.tasks[highlights.target].id), bool(highlights.loop)
        if highlights.link is not None:
            text = self.tr("Link {0} → {1}. Delete removes it.")
            return text.format(*scene.ends(highlights.link)), False
        if highlights.cursor is not None and (problems := scene.problems_of(highlights.cursor)):
            return problems[0], True
        if highlights.cursor is not None and (highlights.selected or self.canvas.hasFocus()):
            keys = self.tr("L starts a link, Space goes through its links, Enter edits it.")
            return f"{self.canvas.describe(highlights.cursor)}\n{keys}", False
        remarks = []
        if self.canvas.is_overview:
            remarks.append(
                self.tr("To read the tasks, double-click a spot, or use the wheel or +.")
            )
        if self._are_links_omitted:
            remarks.append(self.tr("Too many links to draw all. Select a task to see its own."))
        if remarks:
            return "\n".join(remarks), False
        return self._default_hint() if scene.tasks else "", False

    def _default_hint(self) -> str:
        return self.tr(
            "Drag from one task to another to link them; click a link to select it. "
            "The wheel zooms, and dragging the background pans."
        )
