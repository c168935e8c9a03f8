"""Decodes bytes into lines of text, whatever the encoding."""

import codecs
import locale
import re
from itertools import pairwise

from core.basics.message import Message, brief
from core.formats.reading.cells.east_asian import known_letters
from core.formats.reading.cells.sheet import MAX_ROWS, too_large
from core.formats.reading.interface import ReadError
from core.formats.reading.log import ReadingLog

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("áéíóúüñ¿¡", "äöüßé", "àâçèéêëîïôùûœ", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé")
_TURKISH = ("çğıİöşüâî",)
# Each code page lists the alphabets that are written in it. In a tie, the first wins.
_CODE_PAGES = {
    "cp1252": _WESTERN,
    "cp1254": _TURKISH,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяієї",),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "cp857": _TURKISH,
    "mac_roman": _WESTERN,
}
# These code pages take two bytes a character. The range holds their everyday characters.
# Most Korean is also valid Chinese, but little Chinese is Korean, so Korean goes first.
_EAST_ASIAN = {
    "cp949": (b"\xb0\xa1", b"\xc8\xfe"),
    "gbk": (b"\xb0\xa1", b"\xd7\xf9"),
    "cp932": (b"\x82\x9f", b"\x98\x72"),
    "cp950": (b"\xa4\x40", b"\xc6\x7e"),
}
_OTHER_SCRIPTS = ("cp1251", "cp1253")
_SIGNS = "\xa0°ºªµØø±×½¼¾²³€£§®©«»–—‘’“”„…•·№"
_SAMPLE = 100_000
_NO_TEXT = Message("The file is neither text nor a workbook, or it is damaged.")


def decode(data: bytes, log: ReadingLog) -> tuple[str, str]:
    """Return the text, with a UTF-8 mark still at its start, and the name of its encoding."""
    encoding = log.options.encoding or _unicode_form(data)
    if encoding is None:
        if b"\0" in data.rstrip(b"\0"):
            raise ReadError(_NO_TEXT)
        encoding = _code_page(data)
        log.note(
            Message(
                "Read the text as {encoding}. If accents look wrong, choose its encoding.",
                encoding=encoding,
            )
        )
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ReadError(
            Message(
                "Row {row} is not valid {encoding} text. The file is damaged, "
                "or has another encoding (--encoding).",
                row=row,
                encoding=encoding,
            )
        ) from None
    except (LookupError, ValueError):
        raise ReadError(
            Message('"{text}" is not an encoding; try utf-8 or cp1252.', text=brief(encoding))
        ) from None
    # DOS ends a text at Ctrl-Z, which has a row to itself or is the last character.
    text = re.split(r"\n\x1a", text, maxsplit=1)[0].rstrip("\x1a\0")
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x1b]", text[:2000])) > 40:
        raise ReadError(_NO_TEXT)
    return text, encoding


def split_lines(text: str) -> list[str]:
    """Return the lines, without their ends."""
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    # A spreadsheet may write a million empty rows below the table.
    text = text.replace("\r", "\n")
    end = text.find("\n", len(text.rstrip(",;\t\n ")))
    text = text if end < 0 else text[:end]
    if (count := text.count("\n") + 1) > MAX_ROWS:
        raise too_large(Message("The file is too large: it has {count:,} rows.", count=count))
    return text.split("\n")


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Mostly sound UTF-8 is damaged UTF-8, which a code page would garble.
        text = data[:_SAMPLE].decode("utf-8", "replace")
        broken = text.count("\ufffd")
        if len(re.findall(r"[^\0-\x7f]", text)) - broken <= 2 * broken or not broken:
            return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Return the code page in which the words look most like those of one language."""
    system = locale.getencoding().lower().replace("cp936", "gbk")
    known = [*_CODE_PAGES, *_EAST_ASIAN]
    others = [system] if system.startswith("cp") and system not in known else []
    pages = [*others, *sorted(known, key=lambda page: page != system)]
    start = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 20)
    sample = data[start : start + _SAMPLE]
    words = b" ".join(word for word in re.findall(rb"[@-\xff]+", sample) if not word.isascii())
    oddness = {page: _oddness(words[:5000], page) for page in pages if page not in _EAST_ASIAN}
    # One such character alone may as well be an accent and the letter after it.
    if re.search(rb"[\x80-\xff]{2}|[\x81-\x9f].[\x81-\x9f]", words):
        oddness |= {page: _east_asian_oddness(words[:5000], page) for page in _EAST_ASIAN}
    return min((page for page in pages if page in oddness), key=oddness.__getitem__)


def _east_asian_oddness(words: bytes, page: str) -> float:
    """Rate how unlikely the words are in this code page. Known header words lower the rate."""
    text = codecs.getincrementaldecoder(page)("replace").decode(words)
    first, last = _EAST_ASIAN[page]
    letters = [letter for letter in text if not letter.isascii() and letter.isalpha()]
    letters = [letter for letter in letters if letter not in "ー々"]
    rare = sum(not first <= letter.encode(page, "replace") <= last for letter in letters)
    # Such a character seldom stands alone beside a Latin letter.
    lone = re.findall(r"(?<=[a-zA-Z])[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f][a-z]", text)
    # Korean parts its words with blanks.
    rare += len(re.findall("[가-힣]{9}", text))
    return 5 * text.count("\ufffd") + rare + 2 * len(lone) + 0.1 - known_letters(text)


def _oddness(words: bytes, page: str) -> float:
    text = words.decode(page, "replace")
    odd = 5.0 * text.count("\ufffd")
    if page not in _CODE_PAGES:
        return odd
    foreign = [letter for letter in text if not letter.isascii() and letter not in _SIGNS]
    alphabets = [alphabet + alphabet.upper() for alphabet in _CODE_PAGES[page]]
    odd += min(sum(letter not in alphabet for letter in foreign) for alphabet in alphabets)
    # One file may mix languages, so letters of the page's other alphabets count less.
    known = "".join(alphabets)
    odd = odd / 3 + sum(letter not in known for letter in foreign)
    odd += len(re.findall(r"[^\W\d][½¼¾³±£¹][^\W\d]", text))
    odd += sum(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(text))
    if page in _OTHER_SCRIPTS:
        return odd + len(re.findall(r"[a-zA-Z][^\0-\x7f]|[^\0-\x7f][a-zA-Z]", text))
    return odd + len(re.findall(r"[^\0-\x7f]{4}", text))
