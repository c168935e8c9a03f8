"""Reads what a plant keeps beside its tasks: a skill matrix, a stock of machines, and take rates.

`core.formats.reading` reads the tasks, and tells which sheet holds what. Here `matrix` finds a
team's table, `skill_keys` the tasks that its headers name, and `scales` what its cells mean;
`teams` puts these together, and `own_sheet` reads an export's. `kind_lists` reads the other two.
All are imported on first use.
"""

from collections.abc import Collection
from pathlib import Path

from core.basics.message import Message
from core.formats.reading import Imported, ImportOptions, read_file
from core.formats.reading.interface import SheetRole

NO_TEAM = Message("No team was found. It needs a row for each person, under the header “person”.")


def read_workbook(
    path: Path,
    options: ImportOptions,
    *,
    without: Collection[SheetRole] = (),
    exported_team: bool = True,
) -> Imported:
    """Read a file's tasks, and its other sheets but those of some roles. Raises ReadError."""
    from core.formats.plant.sheets import with_exported_team, with_other_sheets

    imported = read_file(path, options)
    if imported.had_team and exported_team:
        return with_exported_team(imported, path)
    return with_other_sheets(imported, path, without)


def with_team_file(imported: Imported, path: Path) -> Imported:
    """Give the tasks the team in another file, read with `imported.given`. Raises ReadError."""
    from core.formats.plant.sheets import with_team_in_file

    return with_team_in_file(imported, path)
