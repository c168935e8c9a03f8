"""Remembers the file that the work came from, and tells if someone else has changed it."""

import hashlib
import os
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from core.formats.paths import open_shared, same_file
from core.formats.project import SUFFIX


@dataclass(frozen=True)
class Origin:
    """Holds what the title shows, and the file behind it, if any."""

    title: str
    path: Path | None = None
    # This hashes the project as opened or saved, since a file's time cannot be trusted.
    stamp: str = ""

    @classmethod
    def of(cls, project_path: Path) -> "Origin":
        return cls(project_path.name, project_path, _stamp(project_path))

    @property
    def is_project(self) -> bool:
        """Tell whether Save writes to `path`. It never writes to an imported file."""
        return self.path is not None and self.path.suffix.lower() == SUFFIX

    def has_changed_at(self, path: Path) -> bool:
        """Tell whether `path` is this file, and has changed since it was opened or saved."""
        return same_file(path, self.path) and _stamp(path) != self.stamp


def free_name(path: Path) -> Path:
    """Return an unused name such as "line (2).evenline", beside `path`."""
    names = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _stamp(path: Path) -> str:
    try:
        with open_shared(path) as file:
            digest = hashlib.sha256()
            while block := file.read(1 << 20):
                digest.update(block)
            return digest.hexdigest()
    except (OSError, ValueError):
        return ""
