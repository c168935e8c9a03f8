import io
import runpy
from decimal import Decimal

import pytest
from babel.messages import Catalog, pofile
from babel.messages import Message as Entry

import resources
from core import Balance, read_line
from core.basics import message
from core.basics.languages import LANGUAGES, Catalogue, catalogue_path, fits, language
from core.basics.message import Language, Message, Plural
from core.basics.times import amount, split_time
from core.formats.reading.headers.headings import unit_in
from core.formats.writing import write_balance_xlsx
from gui.shell.help import LABEL
from tests.lines import make_line

texts = runpy.run_path(str(resources.path("../packaging/texts.py")))
each_language = pytest.mark.parametrize("code", texts["CODES"])


def written(*entries, locale="fr"):
    """As a translator's tool saves it: long lines are wrapped."""
    catalogue, file = Catalog(fuzzy=False), io.BytesIO()
    with catalogue_path(locale).open("rb") as real:
        catalogue.mime_headers = pofile.read_po(real).mime_headers
    for entry in entries:
        catalogue[entry.id] = entry
    pofile.write_po(file, catalogue, width=24)
    return Catalogue(file.getvalue().decode())


def test_a_catalogue_gives_back_what_was_written():
    odd = 'un "é" \\n,\tpuis\nmsgid "节拍" et une ligne \u2028 bien plus longue'
    catalogue = written(
        Entry("guessed", "deviné", flags=["fuzzy"]),
        Entry('a "long"\ntext, in more than one line', odd),
        Entry("Balance", "Équilibrer", context="verb"),
        Entry("Balance", "Équilibrage"),
        Entry("new", ""),
    )
    assert catalogue.gettext('a "long"\ntext, in more than one line') == odd
    assert catalogue.pgettext("verb", "Balance") == "Équilibrer"
    assert catalogue.gettext("Balance") == "Équilibrage"
    assert [catalogue.gettext(t) for t in ("guessed", "new", "")] == ["guessed", "new", ""]


@pytest.mark.parametrize(
    ("locale", "forms", "expected"),
    [
        ("fr", ("{count:,} poste", "{count:,} postes"), ["0 poste", "1 poste", "1.200 postes"]),
        ("de", ("ein Platz", "{count:,} Plätze"), ["0 Plätze", "1 station", "1.200 Plätze"]),
        ("zh", ("{count:,} 个",), ["0 个", "1 个", "1.200 个"]),
    ],
)
def test_plurals_follow_the_language(locale, forms, expected):
    english = ("{count:,} station", "{count:,} stations")
    spoken = Language(locale, written(Entry(english, forms), locale=locale), ",", ".")
    assert [Plural(*english, count).render(spoken) for count in (0, 1, 1200)] == expected


@pytest.mark.parametrize("wrong", ["{tâche}", "{task", "{task.x}", "{task:d}", "{task} {}", "x"])
def test_a_translation_that_does_not_fit_leaves_the_english(wrong):
    spoken = Language("fr", written(Entry("no task {task}", wrong)))
    assert Message("no task {task}", task="7").render(spoken) == "no task 7"


def test_unnamed_placeholders_are_counted():
    assert fits("{} / {}", "{} of {}") and not fits("{} {} {}", "{} of {}")


def test_texts_are_found_and_so_are_those_that_escape():
    source = """
self.tr("One"), tr("Two", "verb"), QCoreApplication.translate("Report", "Three")
translate(Plural("{count} task", "{count} tasks", n)), Message("Four {a}", a="no text")
label.setText(f"<b>{self.tr('One')}</b>"), box.addItem(tr("One"), "key"), pen.translate(x, y)
Message(f"Row {row}")
label.setToolTip(name + " is wrong" if bad else "")
Plural("{count} task", "{count:,} tasks", n)
box.tr("One")
"""
    found = Catalog()
    escapes = list(texts["scan"](source, "a.py", found))
    plural = ("{count} task", "{count} tasks")
    assert [text.id for text in found][1:] == ["One", "Two", "Three", plural, "Four {a}"]
    assert found.get("Two", "verb")
    assert [escape.split(":")[1] for escape in escapes] == ["5", "6", "7", "8"]


@pytest.mark.parametrize(
    ("english", "translation", "cause"),
    [
        ("&Open {0}", "{0} ö&ffnen", None),
        ("&Open {0}", "Ö&ffnen", "placeholders"),
        ("&Open {0}", "{0} öffnen", "shortcut"),
        ("<b>Open</b>", "<b>Öffnen", "markup"),
        (("a task", "{count} tasks"), ("eine", "{count}"), None),
        (("a task", "{count} tasks"), ("eine", "viele"), "placeholders"),
        (("a task", "{count} tasks"), ("{count}",), "forms"),
    ],
)
def test_the_check_names_the_fault(english, translation, cause):
    fault = texts["fault"](Entry(english, translation), 2)
    assert cause in fault if cause else fault is None


@pytest.mark.parametrize("code", LANGUAGES)
def test_each_quick_start_names_the_same_texts_of_the_window(code):
    english, labels = (
        set(LABEL.findall(resources.path(f"guide/quick-start.{each}.md").read_text("utf-8")))
        for each in ("en", code)
    )
    assert labels == english > set()
    source = texts["extract"]()[0]
    assert [text for text, context in labels if source.get(text, context or None) is None] == []


@each_language
def test_each_translation_is_there_and_sound_and_reaches_the_program(code):
    assert list(texts["faults"](code)) == []
    catalogue = language(code).catalogue
    for entry in list(texts["updated"](code))[1:]:
        if entry.pluralizable:
            assert catalogue.ngettext(*entry.id, 5) == entry.string[-1]
        else:
            assert catalogue.pgettext(entry.context or "", entry.id) == entry.string


@each_language
@pytest.mark.parametrize("unit", ["s", "min", "h"])
def test_a_time_reads_back_as_it_is_shown_and_as_it_is_exported(code, unit, tmp_path, monkeypatch):
    monkeypatch.setattr(message, "_spoken", language(code))
    assert split_time(message.translate(amount(Decimal(2), unit))) == (2, unit)
    line = make_line([2, 3], [(1, 2)], unit)
    write_balance_xlsx(tmp_path / "line.xlsx", Balance(line, (("1", "2"),)), None)
    again = read_line(tmp_path / "line.xlsx")
    assert (again.tasks, again.unit) == (line.tasks, unit)


def test_only_the_turkish_symbol_in_brackets_makes_a_header_hours():
    assert [unit_in(text) for text in ("Süre (sa)", "Time SA", "Time (SA)")] == ["h", None, None]
