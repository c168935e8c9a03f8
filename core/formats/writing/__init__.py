"""Writes exports. Each replaces its target whole, or raises WriteError and leaves it as it was."""

from core.formats.writing.atomic import WriteError, write_atomically
from core.formats.writing.csv_files import (
    write_balance_csv,
    write_line_csv,
    write_moves_csv,
    write_table_csv,
    write_what_if_csv,
)
from core.formats.writing.csv_style import CsvStyle
from core.formats.writing.workbook import (
    write_balance_xlsx,
    write_comparison_xlsx,
    write_table_xlsx,
)

__all__ = [
    "CsvStyle",
    "WriteError",
    "write_atomically",
    "write_balance_csv",
    "write_balance_xlsx",
    "write_comparison_xlsx",
    "write_line_csv",
    "write_moves_csv",
    "write_table_csv",
    "write_table_xlsx",
    "write_what_if_csv",
]
