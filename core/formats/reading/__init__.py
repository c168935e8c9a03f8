"""Reading a line from a file or a paste."""

from core.formats.reading.files import SUFFIXES, read_file, read_text
from core.formats.reading.flags import add_import_flags, options_from
from core.formats.reading.model import Choice, Imported, ImportOptions, Question, ReadError, Role

__all__ = [
    "SUFFIXES",
    "Choice",
    "ImportOptions",
    "Imported",
    "Question",
    "ReadError",
    "Role",
    "add_import_flags",
    "options_from",
    "read_file",
    "read_text",
]
