"""How a table is written as text: encodings, separators, quotes and aligned columns."""

import pytest

from core.formats.reading import ReadError, read_text
from core.formats.reading.sources.delimited import split_records
from tests.reading import (
    HEADER,
    LINKS,
    NAMES,
    TIMES,
    assert_lamp,
    lamp_rows,
    letter,
    line_of,
    read_bytes,
    read_rows,
    successor_rows,
    text_of,
)


@pytest.mark.parametrize(
    "encoding, name",
    [
        *[(form, "Größe ğ ñ 取付") for form in ("utf-8", "utf-8-sig", "utf-16", "utf-32")],
        ("utf-16-le", "Größe ğ"),
        ("utf-16-be", "Größe ğ"),
        ("cp1252", "Colocar la pequeña lámpara"),
        ("cp1252", "Fuß prüfen, Ø 12 – 90°"),
        ("cp1252", "Pièce à côté, façade"),
        ("cp1252", "Fixação não é"),
        ("cp1252", "Perché è più"),
        ("cp1252", "Größe señal café"),
        ("cp1254", "Ayağı yerleştir, İç kapak"),
        ("cp1250", "Założyć podstawę, śruba"),
        ("cp1250", "Přišroubovat těleso"),
        ("cp1251", "Установить основание"),
        ("cp1253", "Τοποθέτηση βάσης"),
        ("cp850", "Gehäuse prüfen, Größe"),
        ("gbk", "安装底座"),
        ("cp932", "ベース取付"),
        ("cp932", "検査"),
        ("cp949", "베이스 조립"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    rows = lamp_rows()
    rows[0][1] = name
    imported = read_bytes(tmp_path, text_of([HEADER, *rows]).encode(encoding), "line.csv")
    assert assert_lamp(imported).tasks[0].name == name


def test_a_chosen_encoding_is_used_or_refused(tmp_path):
    data = "id,name,time\n1,þ,2\n".encode("cp1252")
    assert read_bytes(tmp_path, data, "a.csv", encoding="cp1254").draft.rows[0].name == "ş"
    with pytest.raises(ReadError, match="Row 2 is not valid utf-8"):
        read_bytes(tmp_path, data, "a.csv", encoding="utf-8")
    with pytest.raises(ReadError, match="not an encoding"):
        read_bytes(tmp_path, data, "a.csv", encoding="hex")


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("join", [",", "; ", " ", "/", " and ", "\n", " + "])
@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("header", [[HEADER], []])
def test_separators_and_marks(separator, join, mark, header):
    rows = lamp_rows(join=join, time=lambda time: time.replace(".", mark))
    line = assert_lamp(read_rows(header + rows, separator))
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\n\n"])
def test_line_ends(end):
    assert_lamp(read_text(text_of([HEADER, *lamp_rows()]).replace("\n", end)))


def test_the_sep_line_names_the_separator():
    imported = read_text("sep=~\n" + text_of([HEADER, *lamp_rows()], "~"))
    assert_lamp(imported)
    assert imported.row_numbers[0] == 3


@pytest.mark.parametrize(
    "text",
    [
        "id,pred,time\n1,,4\n2,,5\n3,1,2,6\n",
        "id,time,pred\n1,4,5,\n2,5,1\n5,3,1\n",
        "id,time\n1,4,5\n2,6,5\n",
    ],
)
def test_cells_shifted_by_a_bare_comma_are_a_question(text):
    assert "more cells than the header" in read_text(text).questions[0].cause


def test_a_stray_quote_swallows_no_rows():
    line = line_of(read_text('id\tname\ttime\n1\t"Big bolt\t4\n2\tPipe 3/4"x\t5\n3\tNut\t6\n'))
    assert [task.name for task in line.tasks] == ['"Big bolt', 'Pipe 3/4"x', "Nut"]


@pytest.mark.parametrize("header", ["", "Task Description Task Time (s) Immediate Predecessors\n"])
@pytest.mark.parametrize("label", [str, letter])
def test_a_table_copied_from_a_pdf(header, label):
    text = header + "\n".join(" ".join(row) for row in lamp_rows(label, none="-"))
    assert [task.name for task in assert_lamp(read_text(text), label).tasks] == NAMES


@pytest.mark.parametrize(
    "form", ["{:<6}{:<22}{:>10}  {}", "| {} | {} | {} | {} |", "{}   {}   {}   {}"]
)
def test_printed_tables(form):
    lines = [form.format(*row) for row in [HEADER, ["----"] * 4, *lamp_rows()]]
    assert [task.name for task in assert_lamp(read_text("\n".join(lines))).tasks] == NAMES


@pytest.mark.parametrize(
    "encoding, header, unit, none, total",
    [
        ("gbk", "序号|工序名称|标准工时（秒）|紧前工序", "s", "无", "合计"),
        ("gbk", "工序号|作业内容|作业时间/分钟|前置任务", "min", "", "总计"),
        ("cp950", "編號|工序名稱|時間(秒)|先行作業", "s", "無", "合計"),
        ("cp932", "作業番号|作業名|作業時間（分）|先行作業", "min", "なし", "計"),
        ("cp949", "번호|작업명|소요시간(초)|선행 작업", "s", "없음", "합계"),
    ],
)
def test_east_asian_tables(tmp_path, encoding, header, unit, none, total):
    rows = [header.split("|"), *lamp_rows(none=none), [total, "", 270]]
    imported = read_bytes(tmp_path, text_of(rows).encode(encoding), "line.csv")
    line = assert_lamp(imported)
    assert (line.unit, line.extra_columns, imported.options.encoding) == (unit, (), encoding)
    assert imported.stated_total == 270


def test_east_asian_units_in_cells():
    line = line_of(read_text("工程\t時間\n取付\t1分30秒\n検査\t45초\n"))
    assert [(task.name, task.time) for task in line.tasks] == [("取付", 90), ("検査", 45)]


@pytest.mark.parametrize(
    "marks", [["a", '"', '"', "b"], ["a", '"', "b", '"'], ["a", '"b', "b", 'b"']]
)
@pytest.mark.parametrize("columns", [1, 2])
def test_lone_quotes_as_the_clipboard_has_them(marks, columns):
    rows = [[str(n), *[mark] * columns, "5"] for n, mark in enumerate(marks, 1)]
    text = "".join("\t".join(row) + "\r\n" for row in rows)
    assert split_records(text, "\t") == rows


def test_a_quoted_cell_may_hold_line_ends_and_tabs():
    assert split_records('1\t"a\nb"\t5\n2\t"c\td"\t6\n', "\t") == [
        ["1", "a\nb", "5"],
        ["2", "c\td", "6"],
    ]


def test_a_ditto_mark_in_an_extra_column_is_the_cell_above():
    line = line_of(read_text('Id\tTool\tTime\n1\tSaw\t4\n2\t"\t5\n3\t"\t7\n'))
    assert [task.extra for task in line.tasks] == [("Saw",)] * 3


@pytest.mark.parametrize(
    "header, separator",
    [
        ("Task Time to\ndo it (min)\nImmediate successors", " "),
        ("Exercise\nTask\nTime (min)\nSuccessors", " "),
        ("Task\tTime\n(min)\tSuccessors", "\t"),
    ],
)
def test_a_header_that_takes_several_lines(header, separator):
    rows = [[row[0], *row[2:]] for row in successor_rows(label=letter, join=",", none="-")]
    assert assert_lamp(read_text(f"{header}\n{text_of(rows, separator)}"), letter).unit == "min"


def test_scholls_layout_without_its_suffix_or_end_mark():
    assert_lamp(read_rows([[12], *([time] for time in TIMES), *LINKS]))
