import re
import tomllib
from importlib import metadata

import resources
from gui.shell import licences
from gui.shell.about import AboutDialog
from gui.widgets.icons import application_icon


def name_of(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_every_dependency_and_each_of_theirs_has_a_notice():
    project = tomllib.loads((resources.path("..") / "pyproject.toml").read_text("utf-8"))
    needed = [name_of(requirement) for requirement in project["project"]["dependencies"]]
    for name in needed:
        # Evenline loads none of the packages that OR-Tools asks for, but NumPy.
        if name != "ortools":
            needed += (name_of(r) for r in metadata.requires(name) or () if ";" not in r)
    assert set(needed) - {"pyside6-essentials", "shiboken6"} == set(map(name_of, licences.PACKAGES))


def test_the_dialog_shows_each_licence(qtbot):
    dialog = AboutDialog()
    qtbot.addWidget(dialog)
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in dialog.text.toPlainText()
    assert dialog.parts.count() == len(licences.PACKAGES) + 3
    for part in range(1, dialog.parts.count()):
        dialog.parts.setCurrentIndex(part)
        text = dialog.text.toPlainText()
        assert re.search("copyright|python software", text, re.I)


def test_the_code_inside_the_libraries_has_its_licence_texts():
    notices = {title.split()[0]: " ".join(t.split()) for title, t in licences.notices().items()}
    for words in ("The FreeType Project LICENSE", "HarfBuzz", "PCRE2", "Permission is hereby"):
        assert words in notices["Qt:"]
    for words in ("Holds calamine", "2016 Johann Tuffe Permission is hereby", "Apache License"):
        assert words in notices["python-calamine"]
    for words in ("Apache License", "HiGHS", "Eclipse Public License", "Mozilla Public License"):
        assert words in notices["ortools"]
    lacking = licences.crates_without_text("python-calamine", "Crate: zip, cfb")
    assert {"calamine", "encoding_rs"} <= set(lacking) and not {"zip", "pyo3"} & set(lacking)


def test_the_icon_is_drawn():
    assert application_icon().pixmap(64).toImage().pixelColor(32, 58).name() == "#1c5bb4"
