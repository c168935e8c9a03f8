"""Shows the user guide and the quick start from the program's own files."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QListWidget,
    QTextBrowser,
    QWidget,
)

import resources
from core.basics.message import spoken
from gui.widgets import theme

_PICTURE_WIDTH = 680
# In a quick start, {&Open…} or {Balance|verb} stands for that text of the catalogue.
LABEL = re.compile(r"\{([^}|]+)\|?(\w*)\}")


class Guide(QDialog):
    """Shows the guide beside a list of its sections."""

    def __init__(self, parent: QWidget, markdown: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Evenline user guide"))
        self.browser = QTextBrowser(openLinks=False)
        self.sections = QListWidget()
        self.sections.setAccessibleName(self.tr("Sections"))
        self._starts: list[int] = []
        text = self.browser.document()
        text.setDocumentMargin(14)
        text.setMarkdown(markdown or resources.path("guide/guide.md").read_text("utf-8"))
        self._format(text)
        self.sections.setFixedWidth(self.sections.sizeHintForColumn(0) + 20)
        self.sections.currentRowChanged.connect(self._go_to)
        layout = QHBoxLayout(self)
        layout.addWidget(self.sections)
        layout.addWidget(self.browser)
        room = self.screen().availableGeometry()
        width = self.sections.width() + _PICTURE_WIDTH + 90
        self.resize(min(width, room.width()), min(700, room.height() - 50))

    def _format(self, text: QTextDocument) -> None:
        for frame in text.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setBorderBrush(theme.colours().grid)
                frame.setFormat(style)
        block = text.begin()
        while block.isValid():
            cursor, spacing = QTextCursor(block), block.blockFormat()
            if spacing.headingLevel() == 2:
                self.sections.addItem(block.text())
                self._starts.append(block.position())
                spacing.setTopMargin(22)
            if not cursor.currentTable():
                spacing.setBottomMargin(3 if block.textList() else 8)
            cursor.setBlockFormat(spacing)
            for run in block.textFormats():
                if run.format.isImageFormat():
                    self._add_picture(text, run.format.toImageFormat().name())
            block = block.next()

    def _add_picture(self, text: QTextDocument, name: str) -> None:
        """Add a picture, scaled smoothly, since the browser's own scaling is coarse."""
        image, ratio = QImage(str(resources.path(f"guide/{name}"))), self.devicePixelRatioF()
        width = round(min(image.width(), _PICTURE_WIDTH) * ratio)
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        text.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)

    def _go_to(self, section: int) -> None:
        text = self.browser.document()
        box = text.documentLayout().blockBoundingRect(text.findBlock(self._starts[section]))
        self.browser.verticalScrollBar().setValue(int(box.top()) - 8)


class QuickStart(Guide):
    """Shows one page in the window's language, with buttons named as in the window."""

    def __init__(self, parent: QWidget) -> None:
        page = resources.path(f"guide/quick-start.{spoken().code}.md").read_text("utf-8")
        super().__init__(parent, LABEL.sub(_label, page))
        self.setWindowTitle(self.tr("Quick start"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.sections.hide()


def _label(match: re.Match[str]) -> str:
    text = spoken().catalogue.pgettext(match[2], match[1])
    return re.sub(r"\(&\w\)|&|…", "", text).strip()
