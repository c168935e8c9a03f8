"""Merged cells count for each row that they cover."""

from core.formats.reading import read_text
from tests.reading import HEADER, LINKS, answers, assert_lamp, book, lamp_rows, line_of, links_of

TASKS = [row[:3] for row in [HEADER, *lamp_rows()]]


def test_merged_cells_in_any_column(tmp_path):
    rows = [[*row, "", ""] for row in lamp_rows()]
    rows[2][3] = rows[6][3] = rows[1][1] = ""
    rows[0][4:], rows[3][4] = ["Press", 1], "Bench"
    merged = ["D3:D4", "D7:D8", "B2:B3", "E2:E4", "E5:E13", "F2:F3"]
    line = assert_lamp(
        book(tmp_path, {"S": [[*HEADER, "Machine", "Station"], *rows]}, merged=merged)()
    )
    assert [task.extra[0] for task in line.tasks] == ["Press"] * 3 + ["Bench"] * 9
    assert (line.tasks[1].name, line.tasks[1].current_station) == (line.tasks[0].name, 1)


def test_a_task_merged_over_several_rows_is_one_task():
    text = "Id,Name,Time,Pred,Part\n1,Saw,4,,\n2,Glue,5,,\n3,Join,6,1,Bolt\n,,,2,Nut\n"
    line = line_of(read_text(text, merged=[(3, column, 4, column) for column in range(3)]))
    assert (line.total_time, links_of(line)) == (15, {"1>3", "2>3"})


def test_a_time_merged_over_several_tasks_is_a_question(tmp_path):
    sheets = {"S": [["Id", "Name", "Time"], [1, "Saw", 4], [2, "Glue", 6], [3, "Join"]]}
    readings = answers(book(tmp_path, sheets, merged=["C3:C4"]))
    assert [line_of(reading).total_time for reading in readings] == [16, 10]


def test_merged_cells_in_a_list_of_links(tmp_path):
    links = [["From", "To"], *LINKS]
    links[2] = ["", 3]
    assert_lamp(book(tmp_path, {"Tasks": TASKS, "Links": links}, merged=["A2:A3"])())
