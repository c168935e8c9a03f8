"""Lists Evenline's languages, and reads their catalogues from resources/languages."""

import codecs
import gettext
import re
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path
from string import Formatter
from typing import NamedTuple

import resources
from core.basics.message import ENGLISH, Language


class LanguageInfo(NamedTuple):
    """Gives a language's own name, its locale and its number format."""

    own_name: str
    locale: str
    decimal_mark: str
    group_mark: str


LANGUAGES = {
    "en": LanguageInfo("English", "en_US", ".", ","),
    "de": LanguageInfo("Deutsch", "de_DE", ",", "."),
    "es": LanguageInfo("Español", "es_ES", ",", "."),
    "fr": LanguageInfo("Français", "fr_FR", ",", "\xa0"),
    "pt": LanguageInfo("Português (Brasil)", "pt_BR", ",", "."),
    "tr": LanguageInfo("Türkçe", "tr_TR", ",", "."),
    "zh": LanguageInfo("简体中文", "zh_CN", ".", ","),
}

_FIELD = re.compile(r'^(msg[\w\[\]]+) +((?:".*"\s*)+)|^#,.*\b(fuzzy)', re.MULTILINE)


@cache
def language(code: str) -> Language:
    """Load the language with this code, to be passed to `speak`. English has no catalogue."""
    if code == ENGLISH.code:
        return ENGLISH
    catalogue = Catalogue(catalogue_path(code).read_text("utf-8-sig", "replace"))
    return Language(code, catalogue, LANGUAGES[code].decimal_mark, LANGUAGES[code].group_mark)


def catalogue_path(code: str) -> Path:
    return resources.path(f"languages/{code}.po")


def placeholders(template: str) -> set[tuple[object, ...]] | None:
    """Return the name, format and conversion of each placeholder, or None for unpaired braces."""
    numbers = count()
    with suppress(ValueError):
        fields = (parts[1:] for parts in Formatter().parse(template) if parts[1] is not None)
        return {(name or next(numbers), *form) for name, *form in fields}
    return None


def fits(translation: str, *originals: str) -> bool:
    """Tell whether a translation has the same placeholders as one of the originals."""
    return bool(translation) and placeholders(translation) in map(placeholders, originals)


class Catalogue(gettext.NullTranslations):
    """Reads a .po file directly, so that a correction needs no compiling.

    Where a translation is missing, marked as fuzzy or has wrong placeholders, the text stays
    English.
    """

    def __init__(self, text: str) -> None:
        super().__init__()
        # Translations are keyed by context and English text, and are unquoted only when needed.
        self._entries: dict[tuple[str, str], list[str]] = {}
        context, is_fuzzy, forms = "", False, list[str]()
        for field, quoted, fuzzy in _FIELD.findall(text):
            if fuzzy:
                is_fuzzy = True
            elif field == "msgctxt":
                context = _unquoted(quoted)
            elif field == "msgid":
                forms = []
                if not is_fuzzy:
                    self._entries[context, _unquoted(quoted)] = forms
                context, is_fuzzy = "", False
            elif field != "msgid_plural":
                forms.append(quoted)
        header = _unquoted("".join(self._entries.pop(("", ""), ())))
        rule = re.search(r"\bplural=([^;\n]+)", header)
        self._plural = gettext.c2py(rule[1] if rule else "n != 1")

    def gettext(self, message: str) -> str:
        return self.pgettext("", message)

    def pgettext(self, context: str, message: str) -> str:
        return self._find(context, 0, message) or message

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self._find("", self._plural(n), msgid1, msgid2) or (msgid1 if n == 1 else msgid2)

    def _find(self, context: str, form: int, *originals: str) -> str:
        forms = self._entries.get((context, originals[0]), [])
        found = _unquoted("".join(forms[form : form + 1]))
        return found if fits(found, *originals) else ""


def _unquoted(lines: str) -> str:
    text = "".join(line.strip()[1:-1] for line in lines.split("\n"))
    if "\\" not in text:
        return text
    return codecs.decode(text.encode("latin-1", "backslashreplace"), "unicode_escape", "replace")
