"""Comparing texts that people type: letter case, and the full-width forms of East Asia."""

import unicodedata

_NARROW = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | dict.fromkeys(
    map(ord, "、・"), ord(",")
)


def narrow(text: str) -> str:
    """`text` with the full-width digits and signs of East Asian keyboards as ordinary ones."""
    return text if text.isascii() else text.translate(_NARROW)


def fold(text: str) -> str:
    """The same for texts that differ only in letter case, in any language.

    I is the capital of i in English and of ı in Turkish, so İ, I, ı and i all become i.
    """
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", text.casefold().replace("ı", "i").replace("i\u0307", "i"))


def folded_set(words: str, separator: str | None = None) -> frozenset[str]:
    """A list of words in which to look up a folded text."""
    return frozenset(fold(words).split(separator))


def text_width(text: str) -> int:
    """In digits. A Chinese character takes two."""
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide
