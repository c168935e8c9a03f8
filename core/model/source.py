"""Defines the table that a project was read from, as it was then."""

from dataclasses import dataclass
from pathlib import Path

from core.basics.options import Options
from core.model.draft import Draft


@dataclass(frozen=True)
class Source:
    """A table as it was read. An update compares with it to tell which side changed a cell."""

    draft: Draft
    # What the table itself says of the whole line, such as the demands.
    options: Options = Options()
    # Where the file may be, the likeliest place first. A pasted table has no path.
    paths: tuple[Path, ...] = ()
    # How the file was read, in the reader's text form.
    recipe: str = ""
