"""Provides a compact tool bar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from gui.widgets import theme
from gui.widgets.icons import icon


class ToolBar(QToolBar):
    """Shows a low row of buttons, and redraws their icons when the theme changes."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setIconSize(QSize(16, 16))
        self.setStyleSheet("QToolBar { border: 0; background: transparent; padding: 1px }")
        self._icons: dict[QAction, str] = {}
        theme.changed.connect(self._draw_icons)

    def add(self, action: QAction, icon_name: str = "") -> None:
        """Add a button for the action. With an icon, it shows no text."""
        self.addAction(action)
        if icon_name:
            self._icons[action] = icon_name
            action.setIcon(icon(icon_name))

    def add_menu(self, menu: QMenu, tip: str) -> None:
        button = QToolButton(self)
        button.setText(menu.title().replace("&", ""))
        button.setToolTip(tip)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.addWidget(button)

    def _draw_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name))
