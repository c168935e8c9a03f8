"""Shows a field for each import option that applies to the file."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from core.basics.message import brief
from core.basics.times import UNITS
from core.formats.reading import SUFFIXES, ImportChoice, Imported
from gui.widgets.numbers import unit_text

# The fields take a second row beyond this width, which the smallest screen has.
_WIDEST = 850
# These stand among the sheets that may hold the links. No sheet has such a name.
_ANOTHER_FILE, _THAT_FILE = "?", "/"


class ImportSettings(QWidget):
    # This carries a dict of the fields of ImportOptions that have changed.
    changed = Signal(object)

    def __init__(self, folder: str) -> None:
        """Make the fields. The search for a file of links starts in `folder`."""
        super().__init__()
        self._folder = folder
        self._rows = QHBoxLayout(), QHBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for row in self._rows:
            row.addStretch()
            layout.addLayout(row)
        self.header_row = QSpinBox(maximum=9999)
        self.header_row.setKeyboardTracking(False)
        self.header_row.setSpecialValueText(self.tr("None"))
        self.header_row.valueChanged.connect(self._on_header_row)
        self.boxes: dict[str, QComboBox] = {}
        self._panels: dict[str, QWidget] = {}
        self._links_place = 0
        self._demands: tuple[ImportChoice, ...] = ()
        for name, label in (
            ("sheet", self.tr("&Sheet")),
            ("header_row", self.tr("&Header row")),
            ("links_sheet", self.tr("&Links are in")),
            ("ranges", self.tr("Dem&ands")),
            ("unit", self.tr("Time &unit")),
            ("decimal_mark", self.tr("&Decimal mark")),
            ("clock", self.tr("1:30 &means")),
            ("matrix", self.tr("In the matri&x")),
            ("pairs", self.tr("In a pai&r")),
            ("separator", self.tr("Se&parator")),
            ("encoding", self.tr("&Encoding")),
        ):
            field = self.header_row if name == "header_row" else self._box(name)
            self._panels[name] = titled(label, field)
            self._panels[name].setParent(self)

    def fields(self) -> list[QWidget]:
        return [self.boxes.get(name, self.header_row) for name in self._panels]

    def show_reading(self, imported: Imported) -> None:
        options = imported.options
        self.header_row.blockSignals(True)
        self.header_row.setValue(options.header_row or 0)
        self.header_row.blockSignals(False)
        is_table = bool(imported.preview)
        shown = {"unit": True, "header_row": is_table, "links_sheet": is_table}
        shown["sheet"] = bool(imported.sheets)
        for name, choices in self._choices(imported).items():
            box, value = self.boxes[name], getattr(options, name)
            if name == "links_sheet":
                value = _THAT_FILE if options.links_file else value or ""
            shown.setdefault(name, value is not None)
            choices.setdefault(value, value or "")
            box.clear()
            for choice, text in choices.items():
                box.addItem(text, choice)
            box.setCurrentIndex(list(choices).index(value))
        self._demands, box = imported.demand_choices, self.boxes["ranges"]
        shown["ranges"] = len(self._demands) > 1
        box.clear()
        for place, demands in enumerate(self._demands):
            box.addItem(brief(demands.label, 24))
            if demands.options.ranges == imported.given.ranges:
                box.setCurrentIndex(place)
        self._links_place = self.boxes["links_sheet"].currentIndex()
        width = 0
        for name, panel in self._panels.items():
            panel.setVisible(shown[name])
            if shown[name]:
                width += panel.sizeHint().width() + self._rows[0].spacing()
                for row in self._rows:
                    row.removeWidget(panel)
                row = self._rows[width > _WIDEST]
                row.insertWidget(row.count() - 1, panel)

    def _choices(self, imported: Imported) -> dict[str, dict[str | None, str]]:
        tr, sheets = self.tr, imported.sheets
        links: dict[str | None, str] = {"": tr("This table")}
        links |= {name: brief(name, 24) for name in sheets if name != imported.options.sheet}
        if imported.options.links_file:
            links[_THAT_FILE] = brief(Path(imported.options.links_file).name, 24)
        return {
            "sheet": {name: brief(name, 31) for name in sheets},
            "links_sheet": {**links, _ANOTHER_FILE: tr("Another file…")},
            "unit": {None: tr("Not stated"), **{unit: unit_text(unit) for unit in UNITS}},
            "decimal_mark": {".": tr("Point (1.5)"), ",": tr("Comma (1,5)")},
            "clock": {"m:s": tr("1 min 30 s"), "h:m": tr("1 h 30 min")},
            "matrix": {"row-first": tr("Row is first"), "column-first": tr("Column is first")},
            "pairs": {"left-first": tr("Left is first"), "right-first": tr("Right is first")},
            "separator": {
                ",": tr("Comma"),
                ";": tr("Semicolon"),
                "\t": tr("Tab"),
                " ": tr("Spaces"),
                "|": tr("Bar"),
            },
            "encoding": {
                "utf-8": "UTF-8",
                "utf-16": "UTF-16",
                "cp1252": tr("Western (1252)"),
                "cp1250": tr("Central European (1250)"),
                "cp1254": tr("Turkish (1254)"),
                "cp1251": tr("Cyrillic (1251)"),
                "cp1253": tr("Greek (1253)"),
                "cp1257": tr("Baltic (1257)"),
                "cp1255": tr("Hebrew (1255)"),
                "cp1256": tr("Arabic (1256)"),
                "cp1258": tr("Vietnamese (1258)"),
                "cp874": tr("Thai (874)"),
                "cp932": tr("Japanese (932)"),
                "gbk": tr("Simplified Chinese (936)"),
                "cp950": tr("Traditional Chinese (950)"),
                "cp949": tr("Korean (949)"),
                "cp850": tr("DOS Western (850)"),
            },
        }

    def _box(self, name: str) -> QComboBox:
        box = self.boxes[name] = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.activated.connect(self._on_box)
        box.setObjectName(name)
        return box

    def _on_box(self) -> None:
        name = self.sender().objectName()
        value = self.boxes[name].currentData()
        if name == "ranges":
            self.changed.emit({name: self._demands[self.boxes[name].currentIndex()].options.ranges})
        elif name != "links_sheet":
            self.changed.emit({name: value})
        elif value == _ANOTHER_FILE:
            self._choose_links_file()
        elif value != _THAT_FILE:
            self.changed.emit({name: value, "links_file": None})

    def _choose_links_file(self) -> None:
        kinds = self.tr("Spreadsheets and text ({0})").format(" ".join(f"*{s}" for s in SUFFIXES))
        title = self.tr("The file with the links")
        if path := QFileDialog.getOpenFileName(self, title, self._folder, kinds)[0]:
            self.changed.emit({"links_sheet": None, "links_file": path})
        else:
            self.boxes["links_sheet"].setCurrentIndex(self._links_place)

    def _on_header_row(self, row: int) -> None:
        self.changed.emit({"header_row": row})


def titled(title: str, *widgets: QWidget) -> QWidget:
    """Put the widgets under a label, whose shortcut leads to the first."""
    panel, label = QWidget(), QLabel(title)
    label.setBuddy(widgets[0])
    layout = QVBoxLayout(panel)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    for widget in (label, *widgets):
        layout.addWidget(widget)
    return panel
