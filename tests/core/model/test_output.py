import json
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Line, Task
from core.formats.project import load_project, save_project
from core.model.carrying import with_draft
from core.model.draft import Draft
from core.model.output import Output, ShiftPlan
from core.model.scenario import Project, Scenario
from core.model.verdict import Tone

# Two shifts of 450 minutes, of which 85 % × 98 % give good units.
PLAN = ShiftPlan(*map(Decimal, (900, 2, 8, 30, 85, 2)))


def paced(time, unit="s"):
    return Balance(Line([Task("1", Decimal(time))], unit), (("1",),))


@pytest.mark.parametrize(("time", "unit"), [("30", "s"), ("0.5", "min")])
def test_the_output_to_expect(time, unit):
    output = Output(paced(time, unit), PLAN.takt(unit), PLAN)
    assert output.expected_per_hour == pytest.approx(99.96)
    assert (output.per_shift, output.expected_per_shift, output.hourly_target) == (900, 749, 60)


@pytest.mark.parametrize(("time", "tone", "made"), [("49.98", Tone.GOOD, 900), (50, Tone.BAD, 899)])
def test_the_verdict_agrees_with_the_units_that_it_names(time, tone, made):
    verdict = Output(paced(time), PLAN.takt("s"), PLAN).demand_verdict()
    assert verdict.tone is tone and verdict.details[0].endswith(f"to make {made}.")


def test_a_station_is_not_asked_for_more_than_the_line_can_make():
    assert Output(paced(100), Decimal(50)).hourly_target == 36
    assert Output(paced(100), Decimal(200)).hourly_target == 18


def test_a_takt_that_is_typed_later_outdates_the_demand_but_not_the_efficiency():
    output = Output(paced(30), Decimal(60), PLAN)
    assert output.daily_demand is None and output.expected_per_shift == 749
    assert "asks for 50 units an hour" in output.demand_verdict().details[0]


def test_a_line_with_no_unit_has_a_verdict_but_no_output():
    output = Output(paced(30, None), Decimal(60), PLAN)
    assert (output.has_losses, output.per_shift, output.hourly_target) == (False, None, None)
    assert output.demand_verdict().headline == "Demand is met"


def test_the_plan_and_the_columns_are_saved_and_a_wrong_plan_costs_only_itself(tmp_path):
    draft, path = Draft.of(replace(paced(1).line, extra_columns=("Tool",))), tmp_path / "a.evenline"
    project = Project(draft, Scenario(plan=PLAN, takt=Decimal(5)), sheet_columns=("Tool",))
    save_project(path, project)
    assert load_project(path) == project
    data = json.loads(path.read_text("utf-8"))
    data["plan"]["availability"] = "120"
    path.write_text(json.dumps(data), "utf-8")
    back = load_project(path)
    assert back.scenario == Scenario(takt=Decimal(5)) and "plan" in back.notes[0]
    assert with_draft(project, replace(draft, extra_columns=("Jig",))).sheet_columns == ("Jig",)
