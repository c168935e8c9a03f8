"""Normalises typed text for comparing: letter case, and the full-width forms of East Asia."""

import unicodedata

_NARROW = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | dict.fromkeys(
    map(ord, "、・"), ord(",")
)


def narrow(text: str) -> str:
    """Replace the full-width digits and signs of East Asian keyboards with ordinary ones."""
    return text if text.isascii() else text.translate(_NARROW)


def fold(text: str) -> str:
    """Return a key that is equal for texts that differ only in letter case, in any language.

    I is the capital of i in English and of ı in Turkish, so İ, I, ı and i all become i.
    """
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", text.casefold().replace("ı", "i").replace("i\u0307", "i"))


def folded_set(words: str, separator: str | None = None) -> frozenset[str]:
    """Split a list of words into a set in which to look up a folded text."""
    return frozenset(fold(words).split(separator))


def text_width(text: str) -> int:
    """Measure a text in the widths of digits. A Chinese character takes two."""
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide
