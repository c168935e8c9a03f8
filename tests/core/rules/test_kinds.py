from dataclasses import replace

import pytest

from core import Balance, Goal, Line, Options, Parameters, Task, solve
from core.basics.lists import is_none
from core.basics.text import fold
from core.basics.times import unit_named
from core.model import proof
from core.rules.kinds import KINDS, usual_no_machine
from core.rules.settings import find_column


def chain(*kinds, **options):
    tasks = [
        Task(str(n), 5, (str(n - 1),) * (n > 0), extra=(kind,)) for n, kind in enumerate(kinds)
    ]
    options = Options(max_kinds={"Machine": 1}, **options)
    return Line(tasks, extra_columns=("Machine",), options=options)


def fewest_stations(line):
    result = solve(line, Goal(cycle_time=100), Parameters(threads=1))
    assert result.optimal and not result.balance.violations
    return result.value


@pytest.mark.parametrize(
    ("kinds", "stations"),
    [
        (("Press", "-", "N/A", "–", "YOK", "Press"), 1),
        (("DİKİŞ", "dikiş", "SIKMA", "sıkma"), 2),
        (("Nähen", "NA\u0308HEN", "Fuß", "FUSS"), 2),
        (("Start", "0", "No", "Finish", "Manual"), 5),
    ],
)
def test_which_cells_are_one_kind_and_which_are_none(kinds, stations):
    assert fewest_stations(chain(*kinds)) == stations


def test_a_kind_that_is_no_machine_is_neither_limited_nor_needed():
    line = chain("Press", "MANUAL", "Press", "manual", no_machine=["Manual"])
    assert fewest_stations(line) == 1
    [needed] = KINDS.totals(Balance(line, (("0", "1"), ("2", "3"))))
    assert (needed.text, needed.value) == ("2 × Press", 2)
    assert line.summary[-1] == "MANUAL is no machine"


def test_marking_a_kind_ends_a_proof_and_unmarking_it_does_not():
    strict, goal = chain("Press", "Manual", "Press"), Goal(stations=2)
    loose = strict.with_options(replace(strict.options, no_machine=("Manual",)))
    assert not proof.allows_no_more(strict, loose, goal)
    assert proof.allows_no_more(loose, strict, goal)


def test_the_usual_words_are_proposed_and_an_unknown_one_is_named():
    assert usual_no_machine(["Overlok", "EL İŞİ", "Manual", "manual", "-"]) == ("EL İŞİ", "Manual")
    [hint] = KINDS.hints(chain("Press", "Hand"))
    assert hint.endswith('--no-machine "Hand".')
    [hint] = KINDS.hints(chain("Press", "Hand", no_machine=("hand", "Iron")))
    assert hint == "No column of --max-kinds holds Iron."


def test_turkish_capitals_fold_for_units_none_and_columns():
    assert fold("IŞIK İĞNE") == fold("ışık iğne")
    assert (unit_named("SANİYE"), unit_named("DAKİKA")) == ("s", "min")
    assert is_none("HİÇBİRİ") and is_none("BAŞLANGIÇ")
    assert find_column(["Tip", "MAKİNE"], "makine") == 1
