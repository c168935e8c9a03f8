"""The cells of a table are read from its map, whether or not that was guessed."""

from core.formats.reading import ImportOptions, Role
from core.formats.reading.cells.sheet import Sheet
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.header import NO_HEADER
from core.formats.reading.log import ReadingLog
from core.formats.reading.rows.task_rows import TaskRows
from core.formats.reading.table import TableReader
from core.formats.reading.table_map import TableMap
from tests.reading import line_of, links_of


def test_a_map_made_by_hand_is_read_without_any_guess():
    cells = [["1:30", "Total", ""], ["5", "Skipped", ""], ["12,5", "Takt time", "Total"]]
    body = Body.below(NO_HEADER, Sheet(cells.copy))
    layout = ColumnLayout((Role.TIME, Role.ID, Role.PREDECESSORS), {})
    rows = TaskRows([body.rows[0], body.rows[2]])
    table = TableMap(body, layout, rows, dict(body.rows), {}, {})
    line = line_of(TableReader(table, [], ReadingLog(ImportOptions())).imported())
    assert (line.times, line.unit, links_of(line)) == ((90, 12.5), "s", {"Total>Takt time"})
