"""Connects a reading of a file with the source that a project remembers."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from core.formats.reading import Imported, ImportOptions, ReadError
from core.model.scenario import Project
from core.model.source import Source


def source_of(imported: Imported, path: Path | None = None) -> Source:
    """Return what a project remembers of this reading. A pasted table has no path."""
    paths = (Path(os.path.abspath(path)),) if path else ()
    return Source(imported.draft, imported.line_options, paths, "")


def read_like(
    project: Project, read: Callable[[ImportOptions], Imported], given: ImportOptions
) -> Imported:
    """Read a table as the project's was read, as far as that fits. Raises ReadError."""
    models = tuple(name for name, _ in project.scenario.options.mix)
    with suppress(ReadError):
        return read(replace(given, models=models))
    return read(given)
