import re
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, QPointF, QRectF, QSizeF
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from core import Balance, Goal, Line, Options, Result, Status, Task
from core.basics.message import ENGLISH
from core.formats.writing import WriteError
from core.model.comparison import compare
from core.model.output import Output
from core.model.scenario import Scenario
from gui.report.comparison import ComparisonReport
from gui.report.contents import USUAL_PARTS, Report, ReportPart
from gui.report.line_plan import LinePlan
from gui.report.pages import PT
from gui.report.preview import Preview
from gui.report.printing import write_pdf
from gui.report.station_sheets import StationSheets
from gui.shell import language
from gui.widgets import prompts, theme
from tests.core.formats.samples import kettles
from tests.lines import make_line
from tests.pseudo import PSEUDO

# This is as narrow as A4 and as short as Letter.
SIZE = QSizeF(504 * PT, 724 * PT)
LINE = Line(
    (
        Task("A", Decimal("12.5"), name="<b>Fit</b> & fix", current_station=1, extra=("Wrench",)),
        Task("B", Decimal(20), ("A",), name="Fit armrests", current_station=1, extra=("",)),
        Task("C", Decimal(5), ("B",), name="Label", extra=("",)),
    ),
    "s",
    name="Chairs",
    extra_columns=("Tool",),
)
BALANCE = Balance(LINE, (("A",), ("B", "C"), ()))


class Typist(QPainter):
    """Notes each text that is drawn, and where; but not where in a chart or a diagram."""

    def __init__(self, device):
        super().__init__(device)
        self.texts = []

    def drawText(self, point, *rest):
        text = next(each for each in rest if isinstance(each, str))
        if not self.transform().isIdentity():
            self.texts.append((text, None))
            return
        metrics = QFontMetricsF(self.font())
        height = self.font().pixelSize() * 0.8
        box = QRectF(point - QPointF(0, height), QSizeF(metrics.horizontalAdvance(text), height))
        self.texts.append((text, box))


def typeset(*arguments, parts=None):
    report = Report(*arguments)
    report.parts = report.parts if parts is None else parts
    return texts_of(report)


def sheets(balance, *columns, takt=None, plan=None, kind=StationSheets):
    printout = kind(Output(balance, takt, plan))
    printout.columns = columns
    return texts_of(printout)


def flat(pages):
    return [text for page in pages for text in page]


def texts_of(printout):
    """The texts of each page, none of which may leave the page or run into another."""
    size = SIZE.transposed() if printout.is_landscape else SIZE
    pages, image, found = printout.pages(size), QImage(1, 1, QImage.Format_RGB32), []
    for page in range(len(pages)):
        typist = Typist(image)
        pages.paint(typist, page, "", "")
        typist.end()
        texts = [(text, box) for text, box in typist.texts if text and box]
        for place, (text, box) in enumerate(texts):
            assert QRectF(QPointF(), size).adjusted(-1, -1, 1, 1).contains(box), text
            assert not [other for other, its in texts[:place] if its.intersects(box)], text
        found.append([text.replace("\xa0", " ") for text, _ in typist.texts if text])
    return found


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_the_overview_has_figures_comparison_and_moves():
    overview = flat(typeset(BALANCE, None, Decimal(30), parts=USUAL_PARTS | {ReportPart.MOVES}))
    for text in ("Chairs", "25 s", "144.0", "50.0 %", "41.7 %", "Today", "Proposed", "Takt 30 s"):
        assert text in overview
    assert {"−7.5 s", "Tasks to move: 1", "• B Fit armrests; C Label"} <= set(overview)
    assert overview[-8:] == ["B Fit armrests", "20", "1", "2", "C Label", "5", "new", "2"]


@pytest.mark.parametrize("part", ReportPart)
def test_each_part_can_stand_alone(part):
    signs = [
        "Efficiency",
        "Cycle time 25 s",
        "Tasks, in order",
        "Proposed",
        "Tasks to move: 1",
        "Precedence diagram",
    ]
    pages = typeset(BALANCE, parts={part})
    assert all(pages)
    found = [sign for sign in signs if any(sign in page for page in pages)]
    assert found == [signs[list(ReportPart).index(part)]]


def test_a_long_diagram_shows_every_task_by_name():
    links = [(n, n + 1) for n in range(20, 40)] + [(n, 20) for n in range(1, 20)]
    line = make_line([1] * 40, links)
    line = replace(line, tasks=tuple(replace(task, name=f"n{task.id}") for task in line.tasks))
    pages = typeset(Balance.of(line, dict.fromkeys(line.index, 1)), parts={ReportPart.DIAGRAM})
    assert {task.name for task in line.tasks} <= {text for page in pages for text in page}


def test_every_rule_is_on_the_overview_and_the_sheets():
    overview, (first, second) = typeset(kettles(), None, None, "Machine"), sheets(kettles())
    assert "Machine|Welder|press|Needed|2|1" in "|".join(overview[0])
    assert {
        "The line is a U.",
        "Large, steel +30",
        "Tasks on the exit leg: C Fit lid",
    } <= {text for page in overview for text in page}
    told = ["Tasks on the entry leg", "Fit base", "Tasks on the exit leg", "Fit lid"]
    assert [text for text in first if text in told] == told
    assert "Small 20 s · Large, steel 50 s" in first
    assert "Only for Large, steel 10 s" in first
    assert {"Per person (s)", "Strain: 8.5 of 10"} <= set(second)
    assert any(text.startswith("× 2: ") for text in second)


def test_long_words_and_many_models_are_never_cut():
    names = tuple(f"Sondermodell{n}" for n in range(20))
    task = Task("1", Decimal("1.5"), name="安装压缩机" * 20, extra=("12.5",) * 20)
    tasks = task, replace(task, id="2")
    line = Line(tasks, "s", name="Endmontage " * 14, extra_columns=names)
    line = line.with_options(Options(mix=dict.fromkeys(names, 1)))
    locale = QLocale()
    language.choose("de")
    language.apply(PSEUDO)
    try:
        balance = Balance(line, (("1", "2"),))
        pages = typeset(balance, parts={ReportPart.SUMMARY, ReportPart.STATIONS}) + sheets(balance)
    finally:
        language.choose("")
        language.apply(ENGLISH)
        QLocale.setDefault(locale)
    texts = [text for page in pages for text in page]
    assert not [text for text in texts if "…" in text]
    assert "".join(texts).count("安") == 2 * 2 * 20
    assert texts.count("25") >= 21


def test_a_comparison_has_its_figures_and_a_chart_for_each():
    scenarios = [Scenario(name=f"Crew {k}", balance=kettles().with_workers(2, k)) for k in (1, 2)]
    page, *_ = texts_of(ComparisonReport(compare(scenarios, Decimal(36))))
    assert page[page.index("Cost a unit") :][:3] == ["Cost a unit", "1.20", "0.90"]
    assert {"Cycle time 60 s", "Cycle time 30 s", "The line is a U."} <= set(page)


def test_each_station_has_a_sheet_that_says_what_is_new():
    first, second, third = sheets(BALANCE, "Tool")
    assert {"Station 1", "<b>Fit</b> & fix", "Tool: Wrench", "12.5 s"} <= set(first)
    assert "B Fit armrests: now at station 2" in first
    assert not any("NEW" in text for text in first)
    told = ["Fit armrests", "NEW here, from station 1", "Label", "NEW task"]
    assert [text for text in second if text in told] == told
    assert "No tasks are done at this station." in third


def test_a_name_that_is_also_the_id_stands_once_on_its_sheet():
    line = Line((Task("Fit seat", Decimal(1), name="Fit seat"),))
    assert sheets(Balance(line, (("Fit seat",),)))[0].count("Fit seat") == 1


def test_a_move_by_hand_withdraws_the_proof_and_marks_broken_rules():
    best = Balance(make_line([4, 4], [(1, 2)]), (("1",), ("2",)))
    result = Result(
        goal=Goal(stations=2),
        status=Status.OPTIMAL,
        balance=best,
        lower_bound=Decimal(4),
        cycle_time_bound=Decimal(4),
        seconds=0,
    )
    overview = typeset(best, result)[0]
    assert "Proven best" in overview
    assert "Today" not in overview
    changed = replace(best, stations=(("2",), ("1",)))
    overview, sheet = typeset(changed, result)[0], sheets(changed)[0]
    assert "Proven best" not in overview
    assert "Breaks 1 rule" in overview
    assert any(text.startswith("! Breaks a rule: 2") for text in sheet)


def test_a_long_station_flows_over_pages_and_loses_nothing():
    tasks = [Task(f"T{i}", Decimal(1), name=f"Name {i}") for i in range(70)]
    words = [f"w{i}😀" for i in range(900)]
    tasks[30] = replace(tasks[30], name=" ".join(words))
    tasks[31] = replace(tasks[31], id="X" * 90)
    balance = Balance.of(Line(tuple(tasks)), {task.id: 1 for task in tasks})
    first, *rest = sheets(balance)
    assert first[0] == "Station 1"
    assert rest and all(page[:2] == ["Station 1, continued", "Step"] for page in rest)
    texts = [text for page in (first, *rest) for text in page]
    assert [t for t in texts if t.startswith("Name")] == [t.name for t in tasks if t != tasks[30]]
    long_name = "".join(text for text in texts if text[0] in "w😀")
    assert long_name.replace(" ", "") == "".join(words)


@pytest.mark.parametrize(("times", "count"), [([0], 1), ([0.0001] * 2, 2), ([10**7] * 60, 60)])
def test_extreme_lines_fit_their_pages(times, count):
    line = make_line(times, unit=None)
    balance = Balance.of(line, {task.id: int(task.id) for task in line.tasks})
    assert typeset(balance) and sheets(balance, kind=LinePlan)
    assert [page[0] for page in sheets(balance)] == [f"Station {n + 1}" for n in range(count)]


def test_paper_is_the_same_in_both_themes():
    def first_page():
        image = QImage(504, 768, QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            painter.scale(1 / PT, 1 / PT)
            Report(BALANCE).pages(SIZE).paint(painter, 0, "left", "right")
        return image

    light = first_page()
    theme.apply(theme.ThemeChoice.DARK)
    assert first_page() == light
    assert not light.allGray()


def test_a_pdf_is_written_or_the_reason_given(tmp_path):
    write_pdf(tmp_path / "línea.pdf", Report(BALANCE))
    assert page_count(tmp_path / "línea.pdf") == len(typeset(BALANCE))
    assert (tmp_path / "línea.pdf").read_bytes().rstrip().endswith(b"%%EOF")
    with pytest.raises(WriteError):
        write_pdf(tmp_path / "missing" / "line.pdf", Report(BALANCE))


def test_a_printer_gets_the_pages_that_were_asked_for_and_a_failure_is_told(
    qtbot, tmp_path, monkeypatch
):
    preview, warnings = Preview(StationSheets(Output(BALANCE)), bool, None), []
    qtbot.addWidget(preview)
    monkeypatch.setattr(prompts, "warn", lambda _, message, advice: warnings.append(message))
    preview.printer.setFromTo(2, 3)
    for path in (tmp_path / "missing" / "two.pdf", tmp_path / "two.pdf"):
        preview.printer.setOutputFileName(str(path))
        preview.print_pages()
    assert warnings == ["The report was not printed."]
    assert page_count(tmp_path / "two.pdf") == 2


def test_with_no_printer_the_print_button_says_so(qtbot, monkeypatch):
    preview, warnings = Preview(Report(BALANCE), bool, None), []
    qtbot.addWidget(preview)
    monkeypatch.setattr("gui.report.preview._USES_SYSTEM_DIALOGS", True)
    monkeypatch.setattr("gui.report.preview.QPrinterInfo.availablePrinterNames", list)
    monkeypatch.setattr(prompts, "warn", lambda _, message, advice: warnings.append(message))
    preview.print_button.click()
    assert warnings == ["No printer is installed."]
