"""Keeps the catalogues in resources/languages in step with the texts in the source.

python packaging/texts.py update     adds the new texts to each catalogue, and drops the old
python packaging/texts.py check      lists what is missing or wrong, and fails if anything is
"""

import argparse
import ast
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from babel.messages import Catalog, Message, pofile

ROOT = Path(__file__).absolute().parents[1]
sys.path.insert(0, str(ROOT))

from core.basics.languages import LANGUAGES, catalogue_path, fits  # noqa: E402

CODES = [code for code in LANGUAGES if code != "en"]
_SOURCES = ("core/**/*.py", "gui/**/*.py", "packaging/installer_texts.py")
# These functions and classes show their text on the screen without translating it.
_SHOWING = re.compile(
    r"set(Text|ToolTip|\w*Title|PlaceholderText|Accessible\w+|Suffix|Prefix|SpecialValueText)"
    r"|add(Item|Tab|Row|Menu|Action|Button)|showMessage|drawText|action|tell"
    r"|Q(Label|\w+Button|CheckBox|GroupBox|Menu|Action)"
)
_WORD = re.compile(r"\b[A-Za-z][a-z]{2,}\b")
_NOT_WORDS = re.compile(r"<[^>]*>?|^[^<]*>|&\w+;|Evenline|\b(Ctrl|Shift|Alt)\+\w+")
_MNEMONIC = re.compile(r"&(?!\w+;)\w")
_TAG = re.compile(r"</?\w[^<>]*>")


@cache
def extract() -> tuple[Catalog, list[str]]:
    """Collect the source's texts, and list the places where a text escapes translation."""
    texts, escapes = Catalog(), []
    for path in sorted(path for pattern in _SOURCES for path in ROOT.glob(pattern)):
        if "kernels" not in path.parts:
            name = path.relative_to(ROOT).as_posix()
            escapes += scan(path.read_text("utf-8"), name, texts)
    return texts, escapes


def scan(source: str, name: str, texts: Catalog) -> Iterator[str]:
    """Add the texts of one file to `texts`, and yield each that cannot be translated."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        function, arguments = getattr(call.func, "attr", getattr(call.func, "id", "")), call.args
        if function == "translate" and len(arguments) > 1 and _literal(arguments[0]):
            # This is Qt's translate(). Its first argument, a class name, is not used.
            function, arguments = "tr", arguments[1:]
        if function in ("tr", "Message", "Plural") and arguments:
            if isinstance(call.func, ast.Attribute) and _is_foreign_tr(call.func):
                yield f"{name}:{call.lineno}: tr() of a Qt class does not ask the catalogue"
            parts = [_literal(argument) for argument in arguments[:2]]
            if parts[0] is None or (function == "Plural" and None in parts):
                # A module's own `tr` hands on the text that it was given.
                if not (function == "tr" and ast.unparse(arguments[0]) == "text"):
                    yield f"{name}:{call.lineno}: the text is not a literal"
                continue
            english = tuple(parts) if function == "Plural" else parts[0]
            context = parts[1] if function == "tr" and parts[1:] else None
            known = texts.get(english, context)
            if known and forms(known.id) != forms(english):
                yield f"{name}:{call.lineno}: {parts[0]!r} stands elsewhere with another plural"
            texts.add(english, locations=[(name, None)], context=context)
        elif _SHOWING.fullmatch(function):
            shown = arguments[: {"action": 2, "addItem": 1}.get(function)]
            for text in (text for argument in shown for text in _literals_in(argument)):
                if _WORD.search(_NOT_WORDS.sub("", text)):
                    yield f"{name}:{call.lineno}: {text!r} is shown without tr()"


def _is_foreign_tr(function: ast.Attribute) -> bool:
    return function.attr == "tr" and ast.unparse(function.value) != "self"


def _literal(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _literals_in(node: ast.AST) -> Iterator[str]:
    """Yield the string literals that end up unchanged in an expression's value."""
    match node:
        case ast.Constant(str(text)):
            yield text
        case ast.JoinedStr(parts) | ast.BoolOp(_, parts):
            for part in parts:
                yield from _literals_in(part)
        case ast.BinOp(one, _, other) | ast.IfExp(_, one, other):
            yield from (*_literals_in(one), *_literals_in(other))
        case ast.Call(ast.Attribute(template, "format")):
            yield from _literals_in(template)


def updated(code: str) -> Catalog:
    """Return a language's catalogue with exactly the source's texts, in the source's order."""
    with catalogue_path(code).open("rb") as file:
        catalogue = pofile.read_po(file, abort_invalid=True)
    earlier = {(entry.id, entry.context): entry for entry in catalogue if entry.id}
    for entry in earlier.values():
        catalogue.delete(entry.id, entry.context)
    for text in list(extract()[0])[1:]:
        empty = ("",) * catalogue.num_plurals if text.pluralizable else ""
        entry = earlier.get((text.id, text.context)) or Message(
            text.id, empty, context=text.context
        )
        entry.locations = text.locations
        # Babel takes "5 % of" for a printf format.
        entry.flags = entry.flags & {"fuzzy"} | ({"python-brace-format"} & text.flags)
        catalogue[text.id] = entry
    return catalogue


def save(code: str, catalogue: Catalog) -> None:
    with catalogue_path(code).open("wb") as file:
        pofile.write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False)


def forms(text: str | tuple[str, ...] | list[str]) -> list[str]:
    return [text] if isinstance(text, str) else list(text)


def is_missing(entry: Message) -> bool:
    return entry.fuzzy or not all(forms(entry.string or ""))


def fault(entry: Message, plurals: int) -> str | None:
    """Say what is wrong with a translation, or return None."""
    originals, translations = forms(entry.id), forms(entry.string or "")
    if len(translations) != (plurals if entry.pluralizable else 1):
        return "the number of forms is wrong"
    # The last form stands for many counts, so it cannot leave the count out.
    if not all(fits(t, *originals) for t in translations) or not fits(
        translations[-1], originals[-1]
    ):
        return "the placeholders differ"
    for text in translations:
        if len(_MNEMONIC.findall(text)) != len(_MNEMONIC.findall(originals[0])):
            return "the & before a shortcut letter differs"
        if sorted(_TAG.findall(text)) != sorted(_TAG.findall(originals[0])):
            return "the markup differs"
    return None


def faults(code: str) -> Iterator[str]:
    catalogue = updated(code)
    for entry in list(catalogue)[1:]:
        cause = "missing" if is_missing(entry) else fault(entry, catalogue.num_plurals)
        if cause:
            yield f"{code}.po: {cause}: {entry.id!r}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("task", choices=["update", "check"])
    if parser.parse_args().task == "update":
        for code in CODES:
            save(code, updated(code))
        return 0
    found = [*extract()[1], *(line for code in CODES for line in faults(code))]
    print("\n".join(found) or f"{len(extract()[0])} texts are in every catalogue.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
