import random

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Balance
from core.basics.task import Column
from core.model.draft import Draft, Row
from core.model.scenario import Project
from gui.diagram import scene
from gui.diagram.drawing import Drawing
from gui.diagram.layout import TASK_WIDTH
from gui.diagram.view import DiagramView
from gui.state.document import Document
from gui.widgets import theme
from tests.lines import make_line

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key
DIAMOND = Draft.of(make_line([4, 5, 6, 7], [(1, 2), (1, 3), (2, 4)]))


class DiagramUser:
    def __init__(self, qtbot, draft):
        self.document = Document(draft)
        self.view = DiagramView(self.document)
        self.canvas, self.port = self.view.canvas, self.view.canvas.viewport()
        qtbot.addWidget(self.view)
        self.view.resize(480, 420)
        with qtbot.waitActive(self.view):
            self.view.show()
            self.view.activateWindow()
        self.view.setFocus()

    def task_position(self, task_id):
        return self.canvas.task_position(self.canvas.scene.index[task_id]).toPoint()

    def on_link(self, before, after):
        layout, link = self.canvas.scene.layout, self.canvas.scene.link(before, after)
        x0, y0, x1, y1 = layout.segments[layout.segment_link == link][0]
        return QPointF(*self.canvas.camera.to_window((x0 + x1) / 2, (y0 + y1) / 2)).toPoint()

    def click(self, point, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(self.port, LEFT, modifier, point)

    def drag(self, start, end, release=True):
        QTest.mousePress(self.port, LEFT, pos=start)
        QTest.mouseMove(self.port, (start + end) / 2)
        QTest.mouseMove(self.port, end)
        self.view.grab()
        if release:
            QTest.mouseRelease(self.port, LEFT, pos=end)

    def press(self, *keys):
        for key in keys:
            QTest.keyClick(self.canvas, key)
            self.view.grab()

    def links(self):
        return {(a, task.id) for task in self.document.checked.tasks for a in task.predecessors}

    def count(self, colour):
        image = self.port.grab().toImage()
        points = ((x, y) for x in range(0, image.width(), 2) for y in range(0, image.height(), 2))
        return sum(image.pixel(x, y) == colour.rgb() for x, y in points)


@pytest.fixture
def user(qtbot):
    return DiagramUser(qtbot, DIAMOND)


def test_dragging_links_two_tasks_in_one_undo_step(user):
    user.drag(user.task_position("3"), user.task_position("4"))
    assert ("3", "4") in user.links()
    assert user.canvas.scene.link("3", "4") is not None
    user.document.undo_stack.undo()
    assert user.document.draft == DIAMOND
    assert user.canvas.scene.link("3", "4") is None


def test_a_drag_that_ends_on_nothing_on_itself_or_on_a_link_changes_nothing(user):
    user.drag(user.task_position("3"), QPoint(30, 30))
    user.drag(user.task_position("3"), user.task_position("3") + QPoint(25, 0))
    user.drag(user.task_position("1"), user.task_position("2"))
    assert user.document.undo_stack.count() == 0
    assert "already linked" in user.view.hint.text()


def test_escape_ends_a_drag(user):
    user.drag(user.task_position("3"), user.task_position("4"), release=False)
    user.press(Key.Key_Escape)
    QTest.mouseRelease(user.port, LEFT, pos=user.task_position("4"))
    assert user.document.draft == DIAMOND


def test_a_loop_is_refused_and_shown(user):
    assert not user.count(theme.colours().error)
    user.drag(user.task_position("4"), user.task_position("1"))
    assert user.document.draft == DIAMOND
    assert "1 → 2 → 4 → 1" in user.view.hint.text()
    assert user.count(theme.colours().error) > 50
    user.press(Key.Key_Escape)
    assert not user.count(theme.colours().error)


def test_a_clicked_link_is_deleted(user):
    assert not user.view.delete_action.isEnabled()
    user.click(user.on_link("2", "4"))
    user.press(Key.Key_Delete)
    assert user.links() == {("1", "2"), ("1", "3")}
    user.press(Key.Key_Delete)
    assert user.document.undo_stack.count() == 1


def test_linking_and_unlinking_by_keyboard(user):
    user.press(Key.Key_Right)
    assert user.document.selection == ("1",)
    user.press(Key.Key_L, Key.Key_Right, Key.Key_Right, Key.Key_Return)
    assert ("1", "4") in user.links()
    assert user.document.selection == ("4",)
    user.press(Key.Key_L, Key.Key_Home, Key.Key_Return)
    assert "loop" in user.view.hint.text()
    seen = set()
    for _ in range(3):
        user.press(Key.Key_Space)
        seen.add(user.canvas.scene.ends(user.canvas.highlights.link))
    assert seen == {("1", "4"), ("2", "4")}
    chosen = user.canvas.scene.ends(user.canvas.highlights.link)
    user.press(Key.Key_Delete)
    assert user.links() == {("1", "2"), ("1", "3"), *seen} - {chosen}


def test_the_link_button_and_a_click_link_too(user):
    user.click(user.task_position("3"))
    user.view.link_action.trigger()
    user.click(user.task_position("2"))
    assert ("3", "2") in user.links()
    assert not user.view.link_action.isChecked()


def test_selection_goes_both_ways(user):
    user.click(user.task_position("2"))
    user.click(user.task_position("3"), Qt.KeyboardModifier.ControlModifier)
    assert user.document.selection == ("2", "3")
    user.click(QPoint(5, 5))
    assert user.document.selection == ()
    user.canvas.zoom_by(3, QPointF(user.task_position("1")))
    assert not user.port.rect().contains(user.task_position("4"))
    user.document.select(["4"])
    assert user.canvas.highlights.selected == (3,)
    assert user.port.rect().contains(user.task_position("4"))


def test_a_double_click_asks_for_the_row(qtbot):
    user = DiagramUser(qtbot, Draft((Row(), Row("A", time="1"))))
    with qtbot.waitSignal(user.document.cell_requested) as asked:
        QTest.mouseDClick(user.port, LEFT, pos=user.task_position("A"))
    assert asked.args == [1, Column.NAME]


def test_zoom_pan_and_fit(user):
    fitted, point = user.canvas.camera, user.task_position("2")
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = QPoint(0, 480)
    wheel = QWheelEvent(point, point, QPoint(), turn, buttons, keys, Qt.NoScrollPhase, False)
    QApplication.sendEvent(user.port, wheel)
    assert user.canvas.camera.zoom > 2 * fitted.zoom
    assert abs(user.task_position("2").x() - point.x()) <= 10
    before = user.task_position("2").x()
    user.drag(QPoint(100, 3), QPoint(160, 3))
    assert user.task_position("2").x() == before + 60
    bar = user.canvas.horizontalScrollBar()
    bar.setValue(bar.value() + 60)
    assert user.task_position("2").x() == before
    user.press(Key.Key_0)
    QApplication.processEvents()
    assert user.canvas.camera == fitted
    user.press(Key.Key_Plus)
    assert user.canvas.camera.zoom > fitted.zoom
    user.press(Key.Key_Home, *[Key.Key_Plus] * 3)
    assert user.task_position("1").x() > TASK_WIDTH / 2 * user.canvas.camera.zoom


@pytest.mark.parametrize("choice", [theme.ThemeChoice.LIGHT, theme.ThemeChoice.DARK])
def test_stations_show_while_the_line_is_sound(user, choice):
    theme.apply(choice)
    balance = Balance.of(user.document.line, {"1": 1, "2": 1, "3": 2, "4": 2})
    user.document.set_balance("", balance, None)
    assert user.count(theme.colours().base) > 10_000
    assert min(user.count(theme.station_colour(number)) for number in (1, 2)) > 500
    assert "station 2" in user.canvas.tip_at(QPointF(user.task_position("4")))
    user.document.link("4", "1")
    assert not user.count(theme.station_colour(2))


def test_a_task_that_breaks_a_rule_at_its_station_is_marked(user):
    balance = Balance.of(user.document.line, {"1": 1, "2": 2, "3": 2, "4": 1})
    user.document.set_balance("", balance, None)
    assert user.count(theme.colours().error) > 20
    assert "before its predecessor" in user.canvas.tip_at(QPointF(user.task_position("4")))
    user.document.set_balance("", balance.with_task_at("4", 2), None)
    assert not user.count(theme.colours().error)


def test_a_wrong_draft_is_drawn_and_its_loop_can_be_cut(qtbot):
    rows = (
        Row("A", "<b>x", "1", "B"),
        Row("B", "", "1", "A; Z"),
        Row("A", "", "1"),
        Row("", "no id", "?"),
    )
    user = DiagramUser(qtbot, Draft(rows))
    assert set(user.canvas.scene.faults) == {0, 1, 2, 3}
    assert "there is no task Z" in user.canvas.tip_at(QPointF(user.task_position("B")))
    assert "&lt;b&gt;x" in user.canvas.tip_at(QPointF(user.task_position("A")))
    for unnamed in (2, 3):
        user.drag(user.canvas.task_position(unnamed).toPoint(), user.task_position("B"))
        assert "id of its own" in user.view.hint.text()
    user.click(user.on_link("A", "B"))
    user.press(Key.Key_Delete)
    assert user.links() == {("B", "A"), ("Z", "B")}


def test_no_layout_while_hidden_or_for_an_edit_that_leaves_the_links(user, monkeypatch):
    calls, lay_out = [], scene.lay_out
    monkeypatch.setattr(scene, "lay_out", lambda *given: calls.append(1) or lay_out(*given))
    user.document.set_cells("", {("2", Column.TIME): "9", ("3", Column.ID): "C"})
    assert user.canvas.scene.tasks[1].time == 9
    user.view.hide()
    user.document.link("C", "4")
    user.document.link("2", "C")
    assert not calls
    user.view.show()
    assert len(calls) == 1
    assert user.canvas.scene.link("2", "C") is not None


def test_copy_gives_the_whole_diagram_on_white(user):
    theme.apply(theme.ThemeChoice.DARK)
    user.canvas.zoom_by(3)
    QTest.keyClick(user.canvas, Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    image = QApplication.clipboard().image()
    left, _, right, _ = user.canvas.scene.layout.bounds
    assert image.width() > right - left
    assert image.pixelColor(0, 0).name() == "#ffffff"


def test_a_crowded_line_says_that_links_are_left_out(qtbot):
    rng = random.Random(0)
    rows = (
        Row(f"T{i}", "", "1", ";".join(f"T{rng.randrange(i)}" for _ in range(min(i, 8))))
        for i in range(600)
    )
    user = DiagramUser(qtbot, Draft(tuple(rows)))
    qtbot.waitUntil(lambda: "Too many links" in user.view.hint.text())
    assert "double-click" in user.view.hint.text()
    point = user.task_position("T300")
    QTest.mouseDClick(user.port, LEFT, pos=point)
    assert "double-click" not in user.view.hint.text()
    assert (user.task_position("T300") - point).manhattanLength() < 60


def test_any_keys_clicks_and_edits_leave_the_diagram_in_step(user):
    rng = random.Random(3)
    keys = [
        getattr(Key, f"Key_{k}") for k in "Left Right Up Down L Return Space Delete End".split()
    ]
    for _ in range(300):
        stack, spots = (
            user.document.undo_stack,
            [user.task_position(i) for i in user.canvas.scene.index],
        )
        match rng.randrange(12):
            case 0:
                stack.undo()
            case 1:
                user.document.edit("", Draft(DIAMOND.rows[: rng.randrange(5)]))
            case 2:
                user.document.load(Project(DIAMOND))
            case 3 | 4 if spots:
                user.drag(rng.choice(spots), rng.choice(spots))
            case _:
                user.press(rng.choice(keys))
        drawn = user.canvas.scene
        assert {drawn.ends(link) for link in range(len(drawn.layout.before))} == user.links()
        assert not drawn.layout.on_loop.any()


def test_a_long_line_in_a_narrow_pane_keeps_room_for_its_stations(qtbot):
    user = DiagramUser(qtbot, Draft.of(make_line([1] * 12, [(i, i + 1) for i in range(1, 12)])))
    camera = user.canvas.camera
    assert camera.zoom_y > 1.5 * camera.zoom
    user.click(user.task_position("7") + QPoint(0, 10))
    assert user.document.selection == ("7",)


def test_ids_stay_whole_or_keep_their_end_in_a_narrow_pane(qtbot, monkeypatch):
    ids = [f"1{i}0" for i in range(10)] + ["OPERATION-20"]
    rows = (Row(each, "", "1", before) for before, each in zip(["", *ids], ids, strict=False))
    user, drawn = DiagramUser(qtbot, Draft(tuple(rows))), []
    monkeypatch.setattr(Drawing, "_text", lambda _, box, text, *rest: drawn.append(text))
    user.view.grab()
    assert set(ids[:-1]) <= set(drawn)
    assert any(text.startswith("…") and text.endswith("20") for text in drawn)
