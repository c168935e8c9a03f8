"""Keeps users' text from being run as a formula when a spreadsheet opens a CSV file."""

import re

# Apostrophes count too, so that a text which already looks guarded still reads back.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def guarded(text: str) -> str:
    """Put an apostrophe before `text`, if a spreadsheet could take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    """Return the text that `guarded` made this cell from."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
