"""Brings a scenario's options, pins and balance in step with a merged draft."""

from dataclasses import replace
from typing import Any

from core.basics.message import Joined, Message, brief, listed
from core.basics.options import Options
from core.model.scenario import Scenario
from core.model.update.alignment import Sides
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.merge import DraftMerge
from core.model.update.table import Table
from core.rules import SETTINGS, renamed
from core.rules.settings import KeyKind, Setting, column_indexes


def merged_scenario(
    scenario: Scenario, is_kept: bool, sides: Sides, merge: DraftMerge, decisions: Decisions
) -> Scenario:
    """Return the scenario with the merged options. Its balance is still on its earlier line."""
    label = scenario.name if is_kept else ""
    _note_losses(scenario.options, label, merge, decisions)
    scenario = scenario.with_ids(merge.ids) if merge.ids else scenario
    options = renamed(scenario.options, KeyKind.COLUMNS, merge.columns)
    for setting in SETTINGS:
        own = getattr(options, setting.name)
        old, new = (_stated(table, setting, merge) for table in (sides.base, sides.theirs))
        if new is None or _compared(new, setting) == _compared(own, setting):
            continue
        if setting.name == "mix" and own and {demand for _, demand in new} == {1}:
            # Demands of 1 stand for a table that states none.
            if not is_kept and (
                unused := dict(new).keys() - dict(own).keys() - dict(old or ()).keys()
            ):
                note = Message(
                    "The workbook has no demand for {names}. Enter it in Line options.",
                    names=listed(sorted(unused)),
                )
                decisions.notes.append(note)
            continue
        known = getattr(Options, setting.name) if old is None else old
        cause = Cause.of(*(_compared(value, setting) for value in (known, own, new)))
        if cause is Cause.BOTH and (is_kept or not sides.base.keys):
            cause = Cause.PROJECT
        if is_kept and old is not None and _compared(old, setting) == _compared(new, setting):
            continue
        key = f"{setting.name}:{label}" if is_kept else setting.name
        texts = _text(own, setting), _text(new, setting)
        if decisions.accepts(Change(key, Subject.LINE, cause, _in(setting.title, label), *texts)):
            options = replace(options, **{setting.name: new})
    return replace(scenario, options=options)


def _stated(table: Table, setting: Setting, merge: DraftMerge) -> Any:
    """Return the value that the table gives a setting, or None. It names the merged columns."""
    if not any(map(setting.is_set, table.options)) or setting.keys is KeyKind.TASKS:
        return None
    value = getattr(table.options[0], setting.name)
    if setting.keys is KeyKind.COLUMNS:
        names = merge.headers_of(table)
        pairs = column_indexes(table.draft.extra_columns, value)
        return tuple((names[index], each) for index, each in pairs if index in names) or None
    return value


def _compared(value: Any, setting: Setting) -> Any:
    return frozenset(value) if setting.is_list else value


def _text(value: Any, setting: Setting) -> str:
    if setting.keys:
        return Joined(map(Joined, value), "; ")
    return Joined(value if setting.is_list else [value or ""], "; ")


def _in(title: str, scenario: str) -> str:
    return Message('{title} in "{name}"', title=title, name=brief(scenario)) if scenario else title


def _note_losses(options: Options, label: str, merge: DraftMerge, decisions: Decisions) -> None:
    """Name each pin of a removed task, and each limit or demand of a removed column."""
    for setting in SETTINGS:
        names = merge.ids if setting.keys is KeyKind.TASKS else merge.columns
        for key, value in getattr(options, setting.name) if setting.keys else ():
            if names.get(key, key) is None:
                decisions.notes.append(
                    Message(
                        "{setting}: the entry for {name} ({value}) is removed with it.",
                        setting=_in(setting.title, label),
                        name=brief(key),
                        value=merge.draft.station_names.name(value)
                        if setting.name == "pins"
                        else value,
                    )
                )
