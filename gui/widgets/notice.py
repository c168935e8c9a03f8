"""Shows a message without a dialog: a badge, a headline, notes and perhaps a button."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.widgets import prompts, theme
from gui.widgets.icons import badge_icon, icon

_MOST_NOTES = 25


class Notice(QFrame):
    """Shows a message in the room that it is given, and scrolls if that is too little.

    With `is_strip` it is one line high, has the rest behind a button, and can be closed.
    """

    def __init__(
        self, parent: QWidget | None = None, *, is_strip: bool = False, as_list: bool = False
    ) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.headline, self.badge = "", "info"
        self.notes: tuple[str, ...] = ()
        self._is_strip, self._as_list = is_strip, as_list
        self._slot: Callable[[], object] | None = None
        self._icon, self.label = QLabel(), QLabel(wordWrap=not is_strip)
        self.more, self.button = QToolButton(self), QToolButton(self)
        self.close_button = QToolButton(self, autoRaise=True)
        self.more.setText(self.tr("Show all"))
        self.close_button.setToolTip(self.tr("Close"))
        self.close_button.setAccessibleName(self.tr("Close this note"))
        self.more.clicked.connect(self._show_all)
        self.button.clicked.connect(self._act)
        self.close_button.clicked.connect(self.hide)
        self.more.hide()
        self.button.hide()
        self.close_button.setVisible(is_strip)
        layout = QHBoxLayout(self)
        if is_strip:
            self.label.setTextFormat(Qt.TextFormat.PlainText)
            self.label.setMinimumWidth(1)
            layout.setContentsMargins(6, 1, 2, 1)
            for part in (self._icon, self.label, self.more, self.button, self.close_button):
                layout.addWidget(part, part is self.label)
            self.hide()
        else:
            layout.setContentsMargins(0, 1, 0, 0)
            layout.addWidget(self._icon, 0, Qt.AlignmentFlag.AlignTop)
            layout.addLayout(self._scrolled(), 1)
        theme.changed.connect(self._restyle)
        self._restyle()

    def tell(
        self,
        headline: str,
        notes: Sequence[str] = (),
        button: str = "",
        slot: Callable[[], object] | None = None,
        *,
        badge: str = "info",
    ) -> None:
        """Show a message. `badge` is "info", "success" or "alert"."""
        said = headline, tuple(notes), badge
        self._slot = slot
        self.button.setText(button)
        self.button.setVisible(slot is not None)
        if self._is_strip:
            self.show()
        if self._is_strip or said != (self.headline, self.notes, self.badge):
            self.headline, self.notes, self.badge = said
            self._restyle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._is_strip:
            self._cut_to_fit()

    def _scrolled(self) -> QVBoxLayout:
        self.label.setTextFormat(Qt.TextFormat.RichText)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(self.label)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        area.viewport().setAutoFillBackground(False)
        self.label.setAutoFillBackground(False)
        column = QVBoxLayout()
        column.setSpacing(1)
        column.addWidget(area, 1)
        column.addWidget(self.button, 0, Qt.AlignmentFlag.AlignLeft)
        return column

    def _first_notes(self) -> list[str]:
        more = len(self.notes) - _MOST_NOTES
        return [*self.notes[:_MOST_NOTES], *[self.tr("… and {0} more.").format(more)] * (more > 0)]

    def _restyle(self) -> None:
        colours, notes = theme.colours(), self._first_notes()
        ink = {"success": colours.success, "alert": colours.error}.get(self.badge)
        self._icon.setPixmap(badge_icon(self.badge, ink or colours.accent).pixmap(16))
        self.setAccessibleName(" ".join((self.headline, *notes)))
        if self._is_strip:
            tint = theme.blend(colours.accent, colours.base, 0.14).name()
            self.setStyleSheet(f"#notice {{ background: {tint}; border-radius: 3px }}")
            self.close_button.setIcon(icon("close"))
            self.label.setToolTip(theme.plain("\n".join(notes)) if notes else "")
            self._cut_to_fit()
            return
        between = "<br>" if self._as_list else " "
        self.label.setText(
            f'<div style="color:{(ink or colours.text).name()}"><b>{theme.plain(self.headline)}</b>'
            f"</div><div>{between.join(map(theme.plain, notes))}</div>"
        )

    def _cut_to_fit(self) -> None:
        text = " ".join(self.accessibleName().split())
        parts = [self._icon, self.close_button, *([self.button] if self._slot else [])]
        room = self.width() - sum(part.sizeHint().width() + 6 for part in parts) - 16
        fits = self.fontMetrics().horizontalAdvance(text) <= room
        self.more.setVisible(not fits)
        room -= 0 if fits else self.more.sizeHint().width() + 6
        self.label.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room))

    def _show_all(self) -> None:
        prompts.inform(self, self.headline, "\n".join(f"• {note}" for note in self._first_notes()))

    def _act(self) -> None:
        if self._slot:
            self._slot()
