"""Shows the version, and the licences of the libraries that Evenline uses."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from core.version import VERSION
from gui.widgets.icons import application_icon


class AboutDialog(QDialog):
    """Shows the licence of one library at a time."""

    def __init__(self, parent: QWidget | None = None) -> None:
        # This is imported late, since reading package metadata would slow the window's start.
        from gui.shell.licences import notices

        super().__init__(parent)
        self.setWindowTitle(self.tr("About Evenline"))
        self._notices = notices()

        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setTabChangesFocus(True)
        self.text.setAccessibleName(self.tr("Licence"))
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.parts = QComboBox()
        self.parts.setMaxVisibleItems(15)
        self.parts.currentTextChanged.connect(self._show_part)
        self.parts.addItems(list(self._notices))
        label = QLabel(self.tr("&Licence of:"))
        label.setBuddy(self.parts)
        chooser = QHBoxLayout()
        chooser.addWidget(label)
        chooser.addWidget(self.parts, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addLayout(self._heading())
        layout.addLayout(chooser)
        layout.addWidget(self.text, 1)
        layout.addWidget(buttons)
        self.resize(720, 480)

    def _heading(self) -> QHBoxLayout:
        icon = QLabel()
        icon.setPixmap(application_icon().pixmap(64))
        purpose = self.tr("Balances assembly lines. It works offline, and sends nothing anywhere.")
        words = QLabel(f"<h2>Evenline {VERSION}</h2>{purpose}")
        words.setWordWrap(True)
        heading = QHBoxLayout()
        heading.setContentsMargins(0, 4, 0, 10)
        heading.setSpacing(16)
        heading.addWidget(icon)
        heading.addWidget(words, 1, Qt.AlignmentFlag.AlignVCenter)
        return heading

    def _show_part(self, part: str) -> None:
        self.text.setPlainText(self._notices[part])


def show_about(parent: QWidget | None) -> None:
    dialog = AboutDialog(parent)
    dialog.exec()
    dialog.deleteLater()
