"""Connects a reading of a file with the source that a project remembers."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from core.basics.message import Message
from core.formats.reading import Imported, ImportOptions, ReadError, parse_recipe
from core.formats.reading.headers.header import BALANCE_KEY
from core.model.scenario import Project
from core.model.source import Source


def source_of(imported: Imported, path: Path | None = None) -> Source:
    """Return what a project remembers of this reading. A pasted table has no path."""
    paths = (Path(os.path.abspath(path)),) if path else ()
    return Source(imported.draft, imported.line_options, paths, imported.recipe)


def read_like(
    project: Project, read: Callable[[ImportOptions], Imported], given: ImportOptions
) -> Imported:
    """Read a table as the project's was read, as far as that fits. Raises ReadError.

    Options that are `given` take the place of the project's recipe.
    """
    source, notes = project.source, []
    models = tuple(name for name, _ in project.scenario.options.mix)
    if source and source.recipe and given == ImportOptions():
        # The user may have made models of columns since the table was read.
        are_new = not set(models) <= {name for name, _ in source.options.mix}
        for added in dict.fromkeys((models * are_new, ())):
            with suppress(ReadError):
                recipe = parse_recipe(source.recipe)
                imported = read(replace(recipe, models=added or recipe.models))
                if _misses_export(imported):
                    break
                # Questions about the columns of another line would only delay its refusal.
                known = {row.id for row in source.draft.rows}
                if not imported.questions or any(row.id in known for row in imported.draft.rows):
                    return imported
        notes = [Message("The table could not be read as it was last time, so it was read afresh.")]
    try:
        imported = read(given if given.landmarks else replace(given, models=models))
    except ReadError:
        imported = read(given)
    return replace(imported, notes=(*notes, *imported.notes))


def _misses_export(imported: Imported) -> bool:
    """Tell whether an exported balance was forced into the recipe of the plant's own table."""
    is_export = any(row[:1] == (BALANCE_KEY,) for row in imported.preview[:1])
    return is_export and (bool(imported.questions) or imported.options.header_row != 1)
