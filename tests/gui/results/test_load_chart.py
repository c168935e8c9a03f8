"""The one drawing of loads, on the screen and on paper."""

from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from core import Options
from core.model.comparison import top_of_scale
from gui.charts.blocks import Highlights
from gui.charts.load_chart import LoadChart
from gui.charts.load_picture import LoadPicture
from gui.charts.u_plan import UPlan
from gui.widgets import theme
from tests.gui.harness import CHAIN, at
from tests.lines import make_line

LONG = at(make_line([9] * 350), range(1, 351))


@pytest.fixture
def chart(qtbot):
    chart = LoadChart()
    qtbot.addWidget(chart)
    chart.resize(600, 300)
    chart.show()
    return chart


def test_the_takt_line_crosses_a_bar_but_not_its_label(chart):
    chart.show_picture(LoadPicture(at(make_line([10]), [1]), takt=Decimal(5)))
    image, frame = chart.viewport().grab().toImage(), chart.frame()
    y, middle = round(chart.picture.y(frame, 5)) - 1, round(frame.x(1))

    def has_takt(xs):
        return any(image.pixelColor(x, y).name() == theme.LIGHT.warning.name() for x in xs)

    assert has_takt(range(middle + 20, middle + 40))
    assert not has_takt(range(middle - 4, middle + 5))


def test_many_stations_zoom_about_the_pointer_and_scroll_to_the_selection(chart, qtbot):
    chart.show_picture(LoadPicture(LONG))
    point = QPoint(400, 200)
    place = chart.position_at(point)
    assert chart.zoom_in.isVisible()
    qtbot.mouseClick(chart.zoom_in, Qt.MouseButton.LeftButton)
    assert chart.zoom == 2
    chart.zoom_out.click()
    chart.zoom_by(20, point.x())
    assert chart.frame().slot > 30 and chart.position_at(point) == place
    image, top = chart.viewport().grab().toImage(), round(chart.frame().plot.top())
    assert image.pixelColor(point.x(), top - 1).lightness() < 128, "the cycle time's line"
    chart.show_picture(LoadPicture(LONG, highlights=Highlights(selected=frozenset(["350"]))))
    assert chart.task_at(QPoint(round(chart.frame().plot.right()) - 15, 200)) == "350"
    qtbot.keyClick(chart, Qt.Key.Key_0)
    assert chart.zoom == 1 and chart.position_at(point) == place
    chart.show_picture(LoadPicture(at(CHAIN, (1, 1, 2, 2, 3, 3))))
    qtbot.waitUntil(lambda: not chart.zoom_in.isVisible())


def test_pictures_on_one_scale_agree_whatever_else_they_show(chart):
    crewed = at(CHAIN.with_options(Options(max_workers=2)), range(1, 7)).with_workers(6, 2)
    balances, heights = (crewed, at(CHAIN, (1, 1, 1, 2, 2, 2))), set()
    chart.resize(230, 300)
    for balance, title in zip(balances, ("A", "A title that leaves the key no room"), strict=True):
        chart.show_picture(LoadPicture(balance, title, top=top_of_scale(balances)))
        heights.add(tuple(chart.picture.y(chart.frame(), time) for time in (0, 15)))
    assert len(heights) == 1


@pytest.mark.parametrize("kind", [LoadPicture, UPlan])
@pytest.mark.parametrize("balance", [LONG, at(CHAIN, (1, 1, 1, 3, 3, 3))])
def test_paper_is_the_same_in_either_theme_and_keeps_to_its_box(kind, balance):
    pages = []
    for choice in (theme.ThemeChoice.LIGHT, theme.ThemeChoice.DARK):
        theme.apply(choice)
        page = QImage(900, 500, QImage.Format.Format_RGB32)
        page.fill(Qt.GlobalColor.white)
        blank = page.copy()
        with QPainter(page) as painter:
            kind(balance, "Loads").print(painter, QRectF(0, 0, 800, 400), pixel=2)
        pages.append(page)
    assert pages[0] == pages[1] != blank
    for margin in (800, 0, 100, 500), (0, 400, 900, 100):
        assert page.copy(*margin) == blank.copy(*margin)
