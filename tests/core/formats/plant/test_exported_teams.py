"""An exported workbook reads back with its team, and a CSV file says that it has none."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Person, Team, read_line
from core.basics.languages import LANGUAGES, language
from core.basics.message import ENGLISH, speak
from core.formats import writing
from core.formats.loading import load
from core.formats.reading import ImportOptions, ReadError
from core.model.draft import Draft
from tests.mornings import TODAY, morning

# The reader of a plant's matrix would take these for totals, levels, shares or a header.
ODD = (
    Team((Person("Total", (1, 2), pace=2), Person("007", (3, None))), ("a", "c")),
    Team((Person("Person", (Decimal("0.5"), 0)),), ("a", "c"), are_times=True),
    Team((Person("=A1"), Person("Shift B", pace=Decimal("72.5"), current_station=2))),
)


@pytest.fixture
def path(tmp_path):
    yield tmp_path / "a.xlsx"
    speak(ENGLISH)


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_workbook_keeps_the_team_and_who_is_absent(path, code):
    line = replace(morning().line, station_names=("2", "1", "Hem", "4a"))
    speak(language(code))
    writing.write_balance_xlsx(path, replace(morning(), line=line))
    speak(ENGLISH)
    for back in (read_line(path), read_line(path, team=path)):
        assert (back.team, back.options) == (line.team, line.options)
    without = read_line(path, team=False)
    assert (without.team, without.options.absent) == (None, ())


@pytest.mark.parametrize("team", ODD)
def test_nothing_is_guessed_about_an_exported_team(path, team):
    line = replace(TODAY, team=team)
    writing.write_balance_xlsx(path, Balance.of(line, dict.fromkeys("abcd", 1)))
    assert read_line(path).team == team


def test_a_wrong_cell_of_an_exported_team_is_named(path):
    writing.write_balance_xlsx(path, morning())
    loaded = load(path, ImportOptions(cells=(("Team!E4", "-5"),)))
    assert loaded.faults == ["Team, row 4, Operator 02, column Lock: -5 is negative."]
    with pytest.raises(ReadError, match="Cell Team!B3: write x"):
        load(path, ImportOptions(cells=(("Team!B3", "sick"),)))


def test_a_csv_file_says_that_it_lacks_the_team(path):
    table, line, style = path.with_suffix(".csv"), morning().line, writing.CsvStyle()
    writing.write_balance_xlsx(path, morning())
    for write in (
        lambda: writing.write_balance_csv(table, morning(), style),
        lambda: writing.write_line_csv(table, Draft.of(line), style, options=line.options),
    ):
        write()
        [note] = load(table, ImportOptions()).notes
        assert note.startswith("The line had a team, which this file does not hold.")
        assert load(table, ImportOptions(), team=False).notes == []
        assert read_line(table, team=path).present == line.present


@pytest.mark.parametrize("said", [{"levels": "1=50"}, {"levels": "times"}, {"skills_by": "id"}])
@pytest.mark.parametrize("is_named", [False, True])
def test_a_note_says_that_an_exported_team_takes_no_scale(path, said, is_named):
    writing.write_balance_xlsx(path, morning())
    plain, loaded = (
        load(path, ImportOptions(**k), team=path if is_named else True) for k in ({}, said)
    )
    assert loaded.sound_line().team == morning().line.team
    [note] = set(loaded.notes) - set(plain.notes)
    assert note.startswith("An exported team is read as written")
