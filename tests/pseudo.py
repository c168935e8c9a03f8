"""A made-up language, in which a text that gets past the catalogue, or is cut, stands out."""

import gettext
import re

from core.basics.message import Language

_ACCENTS = str.maketrans("aeiouAEIOUcnsy", "äéîöüÄÉÎÖÜçñšý")
_KEPT = re.compile(r"(\{[^{}]*\}|<[^<>]*>|&\w+;|&\w|\*\.\w+)")


def disguised(text):
    """In brackets, with accents, and a third longer, as German is."""
    parts = _KEPT.split(text)
    padding = "·" * (sum(map(len, parts[::2])) // 3)
    parts[::2] = [part.translate(_ACCENTS) for part in parts[::2]]
    return f"‹{''.join(parts)}{padding}›"


class _PseudoCatalogue(gettext.NullTranslations):
    def gettext(self, message):
        return disguised(message)

    def pgettext(self, context, message):
        return disguised(message)

    def ngettext(self, one, many, count):
        return disguised(one if count == 1 else many)


PSEUDO = Language("de", _PseudoCatalogue(), ",", ".")
