"""Shows the questions that a file raises, one under the other, each with its choices."""

import textwrap

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QButtonGroup, QLabel, QRadioButton, QScrollArea, QVBoxLayout, QWidget

from core.basics.message import translate
from core.formats.reading import ImportQuestion
from gui.widgets import theme
from gui.widgets.actions import literal

_MOST_HEIGHT, _WIDEST_CHOICE = 130, 720


class QuestionList(QScrollArea):
    """Lists the questions. An answered one stays, so that its other choices can be tried."""

    # This carries the ImportOptions of the choice.
    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._blocks: list[QWidget] = []
        self._answers = 0
        self._body = QWidget()
        self._layout = QVBoxLayout(self._body)
        self._layout.setContentsMargins(10, 6, 10, 6)
        self.setWidget(self._body)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        palette, colours = self.palette(), theme.colours()
        palette.setColor(
            QPalette.ColorRole.Window, theme.blend(colours.warning, colours.base, 0.12)
        )
        if theme.is_dark():
            # The style gives a radio button a dark rim, so only its inside can set it off.
            palette.setColor(QPalette.ColorRole.Base, theme.blend(colours.muted, colours.base, 0.5))
        self._body.setPalette(palette)

    def forget_answers(self) -> None:
        self._answers = 0

    def ask(self, question: ImportQuestion | None) -> None:
        """Show the open question, if there is one, after those that are answered."""
        while len(self._blocks) > self._answers:
            block = self._blocks.pop()
            block.hide()
            block.deleteLater()
        if question is not None:
            self._blocks.append(self._block(question))
            self._layout.addWidget(self._blocks[-1])
            self._blocks[-1].show()
        self.setVisible(bool(self._blocks))
        QTimer.singleShot(0, self, self._fit)

    def choices(self) -> list[QRadioButton]:
        return [button for block in self._blocks for button in block.findChildren(QRadioButton)]

    def _fit(self) -> None:
        needed = self._layout.totalHeightForWidth(self.viewport().width())
        self.setFixedHeight(min(max(needed, 0), _MOST_HEIGHT) + 2 * self.frameWidth())
        if len(self._blocks) > max(self._answers, 1):
            QTimer.singleShot(0, self, self._show_last)

    def _show_last(self) -> None:
        if self._blocks:
            self.verticalScrollBar().setValue(self._blocks[-1].y())

    def _wrapped(self, text: str) -> str:
        """Break a button's text into lines, which a button does not do by itself."""
        width = max(self.fontMetrics().horizontalAdvance(text), 1)
        return textwrap.fill(text, max(len(text) * _WIDEST_CHOICE // width, 1))

    def _block(self, question: ImportQuestion) -> QWidget:
        block, place = QWidget(), len(self._blocks)
        layout, group = QVBoxLayout(block), QButtonGroup(block)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        cause = translate(question.cause)
        cause = cause[:1].upper() + cause[1:]
        layout.addWidget(QLabel(f"<b>{theme.plain(cause)}</b>", wordWrap=True))
        for number, choice in enumerate(question.choices):
            button = QRadioButton(self._wrapped(literal(translate(choice.label)[:300])))
            group.addButton(button, number)
            layout.addWidget(button)
        if not question.choices:
            layout.addWidget(QLabel(self.tr("Say above each column what it holds.")))

        def answer(number: int) -> None:
            self._answers = place + 1
            self.answered.emit(question.choices[number].options)

        group.idClicked.connect(answer)
        return block
