"""Knows Evenline's exports that hold results and no line, such as a comparison of scenarios."""

from core.basics.message import Message
from core.formats.own_header import report_cell
from core.formats.reading.cells.sheet import Sheet
from core.formats.reading.interface import ReadError

# The CSV files begin so: What if, moves, launch order, and the stations of a simulation.
_CSV_KEYS = (
    ("stations", "cycle_time", "lower_bound"),
    ("id", "name", "time", "from_station", "to_station"),
    ("position", "model", "overload"),
    ("station", "busy"),
)
# Release 2.0.0 put no mark in a comparison. These are its sheets in each language.
_SHEETS_OF_2_0_0 = (
    ("Comparison", "Chart data"),
    ("Vergleich", "Diagrammdaten"),
    ("Comparación", "Datos del gráfico"),
    ("Comparaison", "Données du graphique"),
    ("Comparação", "Dados do gráfico"),
    ("Karşılaştırma", "Grafik verileri"),
    ("对比", "图表数据"),
)


def refuse_report(sheets: list[Sheet]) -> None:
    """Raise ReadError for such an export. With a sheet added, a workbook is read as any other."""
    names = tuple(sheet.name for sheet in sheets)
    top = [] if sheets[0].is_hidden else sheets[0].top
    header, second = (top[index] if index < len(top) else [] for index in (0, 1))
    keys = tuple(label.partition(" (")[0] for label in header)
    if (
        second[:1] == [report_cell(names[1:])]
        or names in _SHEETS_OF_2_0_0
        or (len(sheets) == 1 and any(keys[: len(known)] == known for known in _CSV_KEYS))
    ):
        raise ReadError(
            Message(
                "This export holds results, and not a line. "
                "Open the project, or an export of the tasks or of a balance."
            )
        )
