"""Edits the time limit, the method and the method's settings."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QSpinBox,
    QWidget,
)

from core import Method, Parameters
from gui.solving.fields import SecondsBox, whole_box
from gui.widgets import theme

_LARGEST_SEED = 2**31 - 1


class SearchDialog(QDialog):
    """Shows a copy of the Parameters. The caller reads `parameters()` once it is accepted."""

    def __init__(self, parameters: Parameters, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Search"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._given = parameters
        self._form = form = QFormLayout(self)
        form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        tip = self.tr("The longest search. It ends sooner once the balance is proven best.")
        self.time_limit = SecondsBox(tip)
        form.addRow(self.tr("&Time limit"), self.time_limit)
        self.method = QComboBox()
        self.method.addItem(self.tr("Automatic (recommended)"), Method.AUTO.value)
        self.method.addItem(self.tr("Filter and Fan"), Method.FILTER_AND_FAN.value)
        tip = self.tr(
            "Automatic finds the best balances, and can prove that none is better. "
            "Filter and Fan is a published method that improves a balance move by move."
        )
        self.method.setToolTip(theme.plain(tip))
        form.addRow(self.tr("&Method"), self.method)
        tip = self.tr("Another number gives other random choices, and perhaps another balance.")
        self.seed = self._row(self.tr("S&eed"), 0, _LARGEST_SEED, tip)
        tip = self.tr(
            "How many processor cores to use. With one, a search that ends before its time "
            "limit gives the same balance every time."
        )
        self.threads = self._row(self.tr("&Cores"), 0, 256, tip)
        self.threads.setSpecialValueText(self.tr("All"))
        form.addRow(QLabel(f"<b>{theme.plain(self.tr('For Filter and Fan only'))}</b>"))
        tip = self.tr("How many balances are kept at each step. More is slower, and thorough.")
        self.tree_width = self._row(self.tr("&Width"), 1, 10_000, tip)
        tip = self.tr("How many moves in a row are tried without a gain before giving up.")
        self.tree_depth = self._row(self.tr("&Depth"), 1, 1_000, tip)
        tip = self.tr("How many times the search begins, each time from a partly rebuilt balance.")
        self.starts = self._row(self.tr("&Starts"), 1, 1_000_000, tip)
        kind = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kind.Ok | kind.Cancel | kind.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(kind.RestoreDefaults).clicked.connect(self._restore)
        form.addRow(buttons)
        self.method.currentIndexChanged.connect(self._method_changed)
        self._show(parameters)

    def parameters(self) -> Parameters:
        for box in self.findChildren(QSpinBox):
            box.interpretText()
        self.time_limit.interpretText()
        seed = self.seed.value()
        return replace(
            self._given,
            time_limit=self.time_limit.value(),
            method=Method(self.method.currentData()),
            # A project file may hold a seed that is too large for the field.
            seed=max(seed, self._given.seed) if seed == _LARGEST_SEED else seed,
            threads=self.threads.value() or None,
            width=self.tree_width.value(),
            depth=self.tree_depth.value(),
            starts=self.starts.value(),
        )

    def _row(self, label: str, least: int, most: int, tip: str) -> QSpinBox:
        box = whole_box(least, most, tip, digits=10)
        self._form.addRow(label, box)
        self._form.labelForField(box).setToolTip(box.toolTip())
        return box

    def _restore(self) -> None:
        self._show(Parameters())

    def _show(self, parameters: Parameters) -> None:
        self.time_limit.setValue(parameters.time_limit)
        self.method.setCurrentIndex(self.method.findData(parameters.method.value))
        self.seed.setValue(min(parameters.seed, _LARGEST_SEED))
        self.threads.setValue(parameters.threads or 0)
        self.tree_width.setValue(parameters.width)
        self.tree_depth.setValue(parameters.depth)
        self.starts.setValue(parameters.starts)
        self._method_changed()

    def _method_changed(self) -> None:
        for box in (self.tree_width, self.tree_depth, self.starts):
            box.setEnabled(self.method.currentData() == Method.FILTER_AND_FAN.value)
