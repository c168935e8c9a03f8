"""The sample files beside the repository, where they are present."""

import argparse
import json
from decimal import Decimal
from functools import partial
from pathlib import Path

import pytest

from core.formats.reading import ImportOptions, add_import_flags, options_from, read_file
from core.model.draft import sections
from tests.reading import answers, line_of, links_of, problems_of, settled

INPUTS = Path(__file__).parents[5] / "shared/inputs"
if not (INPUTS / "misread").is_dir():
    pytest.skip("there are no sample files", allow_module_level=True)
EXPECTED = json.loads((INPUTS / "misread/expected.json").read_text("utf-8"))
FORMS = json.loads((INPUTS / "forms/expected.json").read_text("utf-8"))


def is_right(line, expected):
    links = expected["links"]
    times = expected.get("times", {})
    return (
        (len(line.tasks), line.total_time)
        == (expected["tasks"], Decimal(str(expected["total_time"])))
        and (line.link_count == links or links_of(line) == set(str(links).split()))
        and all(line.task(task).time == Decimal(str(time)) for task, time in times.items())
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_files_that_were_misread(name):
    expected, parser = EXPECTED[name], argparse.ArgumentParser()
    add_import_flags(parser)
    read = partial(read_file, INPUTS / "misread" / name)
    imported = read(options_from(parser.parse_args(expected.get("flags", []))))
    if expected.get("refused"):
        assert len(problems_of(imported)) == 1
        assert imported.notes[0].startswith(("Cell B3", "Cell C4"))
    elif expected.get("may_ask") and imported.questions:
        assert any(is_right(line_of(reading), expected) for reading in answers(read))
    else:
        assert is_right(line_of(imported), expected)


@pytest.mark.parametrize("name", FORMS)
def test_forms_read_at_once_or_by_one_answer(name):
    readings = settled(partial(read_file, INPUTS / "forms" / name))
    assert any(is_right(reading.checked.line, FORMS[name]) for reading in readings)


def test_the_workbooks_of_plants_open_with_no_question():
    washer, polo = (read_file(INPUTS / f"plants/{name}.xlsx") for name in ("washer", "polo"))
    assert dict(washer.mix) == {"Eco 7kg": 340, "Plus 9kg": 240, "Pro 11kg": 100}
    assert (len(line_of(washer).tasks), washer.draft.unit) == (70, "s")
    assert list(washer.sheet_roles.values()) == ["demands", "options", "study", "skills"]
    assert (line_of(polo).total_time, len(sections(polo.draft))) == (Decimal("16.23"), 5)
    assert list(polo.sheet_roles.values()) == ["skills", "machines"]


@pytest.mark.parametrize(
    "path", sorted(set(INPUTS.glob("*.*")) - {INPUTS / "README.md"}), ids=lambda path: path.name
)
def test_one_line_in_many_layouts(path):
    imported = read_file(path)
    line = line_of(imported)
    total = Decimal("6.16" if line.unit == "min" else "369.6")
    assert (len(line.tasks), line.link_count, line.total_time) == (14, 17, total)
    assert not imported.total_differs


@pytest.mark.parametrize("path", sorted(INPUTS.glob("bad/*")), ids=lambda path: path.name)
def test_bad_files_have_faults_and_no_questions(path):
    imported = read_file(path)
    assert (imported.checked.line, imported.questions) == (None, ())


def test_real_lines():
    bulletin = read_file(INPUTS / "real-lines/bulletin.csv", ImportOptions(extras=("M/C Type",)))
    assert bulletin.summary == "Read 15 tasks, 0 links and 7.83 min of work."
    assert (bulletin.questions, bulletin.stated_total) == ((), Decimal("7.83"))
    wide = read_file(INPUTS / "real-lines/three-models.csv")
    assert dict(wide.mix) == {"Basic": 240, "Comfort": 120, "Pro": 60}
    [long] = answers(partial(read_file, INPUTS / "real-lines/a-row-for-each-model.csv"))
    assert line_of(long).model_times == line_of(wide).model_times
    assert links_of(line_of(long)) > links_of(line_of(wide))
