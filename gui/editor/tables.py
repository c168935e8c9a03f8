"""Puts a pasted table in place of the line's tasks, or below them, without Qt."""

from dataclasses import replace

from core.basics.lists import clean_id
from core.formats.reading import Imported
from core.formats.updating import source_of
from core.model.carrying import with_draft
from core.model.cells import with_cell, with_rows
from core.model.scenario import Project
from core.model.units import convert_unit, converter
from core.rules import SETTINGS
from core.rules.settings import column_indexes, find_column
from gui.state.history import changed


def in_place_of(project: Project, imported: Imported) -> Project:
    """Replace the tasks. The options that the table brings override those on screen."""
    old, brought = project.draft, imported.line_options
    draft = replace(
        imported.draft, unit=imported.draft.unit or old.unit, name=old.name or imported.draft.name
    )
    # Remove what the table lacks first, so that no new name is taken for a renaming of it.
    ids = {clean_id(row.id) for row in draft.rows}
    common = replace(
        old,
        rows=tuple(row for row in old.rows if clean_id(row.id) in ids),
        extra_columns=tuple(name for name in old.extra_columns if name in draft.extra_columns),
    )
    project = with_draft(project, common)
    team = (convert_unit(project.draft, draft.unit)[0] if draft.unit else project.draft).team
    project = with_draft(project, replace(draft, team=team), times=converter(old.unit, draft.unit))
    given = {each.name: getattr(brought, each.name) for each in SETTINGS if each.is_set(brought)}
    options = replace(project.scenario.options, **given)
    return changed(project, {"options": options, "source": source_of(imported)})


def added_below(project: Project, imported: Imported) -> Project:
    """Append the tasks, matching units and extra columns. Tasks without models count for all."""
    draft, other, options = project.draft, imported.draft, project.scenario.options
    if draft.unit and other.unit:
        models = [place for place, _ in column_indexes(other.extra_columns, imported.mix)]
        other, _ = convert_unit(other, draft.unit, models)
    names = list(draft.extra_columns)
    places: list[int] = []
    for name in other.extra_columns:
        known = find_column(names, name)
        places.append(len(names) if known is None or known in places else known)
        if places[-1] == len(names):
            names.append(name)
    rows, added = list(draft.rows), []
    for row in other.rows:
        moved = replace(row, extra=())
        for place, text in zip(places, row.extra, strict=False):
            moved = with_cell(moved, place, text)
        added.append(moved)
    demands = dict(column_indexes(names, options.mix))
    for place, demand in column_indexes(names, imported.mix):
        demands.setdefault(place, demand)
    for place in demands:
        if not options.mix and place >= len(draft.extra_columns):
            rows = [row if row.is_blank else with_cell(row, place, "x") for row in rows]
        if not imported.mix and place not in places:
            added = [with_cell(row, place, "x") for row in added]
    joined = replace(draft, unit=draft.unit or other.unit, extra_columns=tuple(names))
    options = replace(options, mix=tuple((names[place], demands[place]) for place in demands))
    return changed(project, {"draft": with_rows(joined, rows + added), "options": options})
