"""Shows a message without a dialog: a badge, a headline, notes and perhaps a button."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent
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

from core.basics.text import text_width
from gui.widgets import prompts, theme
from gui.widgets.icons import badge_icon, icon

_MOST_NOTES = 25


class Notice(QFrame):
    """Shows as much of a message as fits its room, and the rest behind a link.

    With `as_list` each note has its own line, and the notes scroll. With `is_strip` it is one line
    high, and can be closed.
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

    def withdraw(self) -> None:
        """Hide a message that reports a step. One that offers a button stays."""
        if self._slot is None:
            self.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._is_strip:
            self._cut_to_fit()
        elif not self._as_list:
            self._wrap_to_fit()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_strip:
            self._restyle()

    def _scrolled(self) -> QVBoxLayout:
        self.label.setTextFormat(Qt.TextFormat.RichText)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        flag = Qt.TextInteractionFlag
        self.label.setTextInteractionFlags(flag.TextSelectableByMouse | flag.LinksAccessibleByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.label.linkActivated.connect(self._show_all)
        self._area = area = QScrollArea(widgetResizable=True)
        if not self._as_list:
            area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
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
        self._icon.setPixmap(badge_icon(self.badge, self._ink or colours.accent).pixmap(16))
        self.setAccessibleName(" ".join((self.headline, *notes)))
        if self._is_strip:
            tint = theme.blend(colours.accent, colours.base, 0.14).name()
            self.setStyleSheet(f"#notice {{ background: {tint}; border-radius: 3px }}")
            self.close_button.setIcon(icon("close"))
            self.label.setToolTip(theme.plain("\n".join(notes)) if notes else "")
            self._cut_to_fit()
        elif self._as_list:
            self._write(self.headline, "\n".join(notes))
        else:
            self._wrap_to_fit()

    @property
    def _ink(self) -> QColor | None:
        colours = theme.colours()
        return {"success": colours.success, "alert": colours.error}.get(self.badge)

    def _write(self, headline: str, notes: str, is_cut: bool = False) -> None:
        ink = (self._ink or theme.colours().text).name()
        text = f'<b style="color:{ink}">{theme.plain(headline)}</b>'
        text += f"<br>{theme.plain(notes)}" if notes else ""
        link = theme.plain(self.more.text().replace(" ", "\u00a0"))
        self.label.setText(f'{text}… <a href="all">{link}</a>' if is_cut else text)

    def _wrap_to_fit(self) -> None:
        """Show the longest start of the message whose last line is whole."""
        headline, notes, room = self.headline, " ".join(self._first_notes()), self._area.size()

        def overflows(count: int | None = None) -> bool:
            if count is None:
                self._write(headline, notes)
            else:
                self._write(headline[:count], notes[: max(count - len(headline), 0)], is_cut=True)
            return self.label.heightForWidth(room.width()) > room.height()

        if overflows() and self.isVisible():
            text = headline + notes
            count = bisect_left(range(1, len(text)), True, key=overflows)
            # The cut falls between words, where the script has spaces.
            space = text.rfind(" ", 0, count + 1)
            overflows(space if space > 0 and text_width(text[space:count]) < 16 else count)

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
