"""Chooses the separator and the decimal mark of a CSV file."""

import locale
import sys
from dataclasses import dataclass

SEPARATORS = (",", ";", "\t")


@dataclass(frozen=True)
class CsvStyle:
    separator: str = ","
    decimal_mark: str = "."

    @classmethod
    def system(cls) -> "CsvStyle":
        """Return the style that this user's spreadsheet expects of a double-clicked file."""
        separator, mark = _regional_settings()
        mark = "," if mark == "," else "."
        if separator not in SEPARATORS or separator == mark:
            separator = ";" if mark == "," else ","
        return cls(separator, mark)


def _regional_settings() -> tuple[str, str]:
    """Return the system's list separator, which only Windows has, and its decimal mark."""
    if sys.platform == "win32":
        import ctypes

        def setting(code: int) -> str:
            text = ctypes.create_unicode_buffer(8)
            ctypes.windll.kernel32.GetLocaleInfoEx(None, code, text, len(text))
            return text.value

        locale_slist, locale_sdecimal = 0x0C, 0x0E
        return setting(locale_slist), setting(locale_sdecimal)
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "")
        return "", locale.localeconv()["decimal_point"]
    except locale.Error:
        return "", "."
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
