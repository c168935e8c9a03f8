import random
from decimal import Decimal

import pytest

from core.formats.copied import CopiedCells, HeldCell, held_in_html, held_in_xml
from tests.core.formats.clipboards import excel_xml


def pasted(shown, held, mark="."):
    return CopiedCells.of([row.split("|") for row in shown], held, mark)


def number(value):
    return HeldCell(None, Decimal(str(value)))


@pytest.mark.parametrize(
    ("shown", "value", "exact"),
    [
        ("0", 0.04, "0.04"),
        ("3", 2.5, "2.5"),
        ("1,2", 1.2345, "1,2345"),
        ("1,235", 1234.56, "1234.56"),
        ("1.235", 1235, "1235"),
        ("1,235", 1.235, "1,235"),
        ("1\xa0234,6", 1234.56, "1234,56"),
        ("0.3 min", 0.25, "0.25 min"),
        ("-1", -1.2, "-1.2"),
        ("13%", 0.125, "12.5%"),
        ("1.2E+05", 123456.7, "123456.7"),
        ("1.10", 1.1, "1.10"),
        ("007", 7, "007"),
        ("OP10", 10, "OP10"),
        ("5-Feb", 46058, "5-Feb"),
        ("05.02.2026", 46058, "05.02.2026"),
        ("2/5", 0.4, "2/5"),
        ("7", 12, "7"),
        ("1:30", 90 / 86400, "1:30"),
        ("1:30", 1.5 / 24, "1:30"),
        ("1:30", 90.4 / 86400, "0:01:30.4"),
        ("0:00", 20 / 86400, "0:00:20"),
        ("1:30", 46058.0625, "1:30"),
    ],
)
def test_only_what_a_format_has_rounded_away_comes_back(shown, value, exact):
    assert pasted([shown], [[number(value)]]).cells() == [[exact]]


def test_one_column_has_one_decimal_mark_and_one_kind_of_clock():
    held = [[number(0.04), number(120 / 86400)], [number(1.5), number(90 / 86400)]]
    assert pasted(["0|0:02", "1,5|0:01"], held).cells() == [["0,04", "0:02:00"], ["1,5", "0:01:30"]]


def test_a_list_that_became_a_number_stays_a_list_in_a_column_of_labels():
    copied = pasted(["90,100|90,100"], [[number(90100)] * 2])
    assert copied.cells(labels={0}) == [["90,100", "90100"]]


def test_excels_form_with_gaps_merged_cells_a_comment_and_a_clock():
    data = excel_xml(
        """<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">Fit</Data></Cell>
        <Cell ss:Index="4"><Data ss:Type="Number">4.0000000000000008E-2</Data>
        <Comment><ss:Data>timed twice</ss:Data></Comment></Cell>
        <Cell ss:MergeDown="2"><Data ss:Type="Number">7</Data></Cell></Row>
        <Row ss:Index="3"><Cell><Data ss:Type="DateTime">1899-12-31T00:01:30.400</Data></Cell>
        </Row>"""
    )
    copied = pasted(["Fit|||0|7", "||||", "01:30||||"], held_in_xml(data))
    assert ["|".join(row) for row in copied.cells(spread={4})] == [
        *("Fit|||0.04|7", "||||7", "0:01:30.4||||7")
    ]
    assert not copied.is_unsure
    assert held_in_xml(data[:200]) == held_in_xml(b"") == []


def test_libreoffices_form_leaves_out_a_hidden_row_that_its_text_has():
    held = held_in_html(
        """<table><tr><td><font>A &lt;1&gt;<br>b</font></td><td><br></td>
        <td sdval="0.04" sdnum="1033;0;0"><a></a><comment>slow</comment><font>0</font></td></tr>
        <tr><td colspan=2>C</td><td sdval="0.3" sdnum="1033;0;0">0</td></tr></table>"""
    )
    copied = pasted(["A <1> b||0", "B||0", "C||0"], held)
    assert [row[2] for row in copied.cells()] == ["0.04", "0", "0.3"]
    assert copied.is_unsure


def test_no_cell_ever_gets_the_value_of_another_whatever_is_hidden():
    rng, restored = random.Random(1), 0
    for _ in range(300):
        values = [[Decimal(rng.randrange(40)) / 10 for _ in range(3)] for _ in range(6)]
        rows, columns = (sorted(rng.sample(range(n), n - rng.randrange(2))) for n in (6, 3))
        part = [[values[row][column] for column in columns] for row in rows]
        in_text, in_form = rng.sample([values, part], 2)
        shown = [[f"{value:.0f}" for value in row] for row in in_text]
        copied = CopiedCells.of(shown, [list(map(number, row)) for row in in_form], ".")
        assert all(Decimal(text) == in_text[r][c] for (r, c), text in copied.exact.items())
        assert copied.is_unsure or [list(map(Decimal, row)) for row in copied.cells()] == in_text
        restored += len(copied.exact)
    assert restored > 1000


@pytest.mark.parametrize(
    ("form", "shown", "seconds", "exact", "disagrees"),
    [
        ("ss.0", "12.0", 72, "72 s", True),
        ("ss.0", "12.3", 12.34, "12.34 s", False),
        ("ss.000", "01.234", 1.234, "1.2340 s", False),
        ("mm&quot;.&quot;ss", "01.12", 72, "72 s", False),
        (r"[Red]m\ &quot;min&quot;\ ss", "1 min 12", 72, "72 s", False),
        ("[ss]", "72", 72, "72 s", False),
        ("[mm]", "2", 150, "150 s", False),
        ("mm:ss", "30:00", 5400, "1:30:00", True),
        ("0.00000&quot; s&quot;", "0.00100 s", 86.4, "0.00100 s", False),
        ("Standard", "1.00", 86400, "1.00", False),
    ],
)
def test_a_duration_arrives_as_it_is_held_whatever_its_format(
    form, shown, seconds, exact, disagrees
):
    days = seconds / 86400
    style = f'<Styles><Style ss:ID="t"><NumberFormat ss:Format="{form}"/></Style></Styles>'
    xml = excel_xml(
        f'{style}<Row><Cell ss:StyleID="t"><Data ss:Type="Number">{days}</Data></Cell></Row>'
    )
    html = f'<tr><td sdval="{days}" sdnum="1033;0;{form.upper()}">{shown}</td></tr>'
    for held in (held_in_xml(xml), held_in_html(html)):
        copied = pasted([shown], held)
        assert copied.cells() == [[exact]] and bool(copied.disagreeing) == disagrees


def test_a_merged_cell_covers_only_its_own_rows_whichever_are_hidden():
    rng = random.Random(2)
    for _ in range(200):
        top, down = rng.randrange(4), rng.randrange(1, 4)
        hidden = set(rng.sample([row for row in range(8) if row != top], rng.randrange(4)))
        every, visible = range(8), [row for row in range(8) if row not in hidden]
        in_text, in_form = rng.choice([(visible, every), (visible, visible), (every, every)])
        merged = f'<Cell ss:MergeDown="{down}"><Data ss:Type="String">X</Data></Cell>'
        rows = "".join(
            f'<Row ss:Index="{row + 1}"><Cell><Data ss:Type="String">T{row}</Data></Cell>'
            f"{merged * (row == top)}</Row>"
            for row in in_form
        )
        shown = [f"T{row}|{'X' * (row == top)}" for row in in_text]
        cells = pasted(shown, held_in_xml(excel_xml(rows))).cells(spread={1})
        assert cells == [[f"T{row}", "X" * (top <= row <= top + down)] for row in in_text]
