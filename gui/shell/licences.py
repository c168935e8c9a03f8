"""Collects the licences of the libraries that Evenline uses from the installed packages."""

import json
import platform
import re
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import resources

# A bundle has no package metadata, so its build writes the licences to this resource.
BUNDLED = "licences/bundled.json"
PACKAGES = (
    "pyqtgraph",
    "numpy",
    "numba",
    "llvmlite",
    "python-calamine",
    "XlsxWriter",
    "platformdirs",
    "ortools",
    "colorama",
)
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def notices() -> dict[str, str]:
    """Return the licence text of each library, by its name and version."""
    if resources.path(BUNDLED).exists():
        return json.loads(resources.path(BUNDLED).read_bytes())
    qt = "\n\n".join(map(resource_text, ("Qt", "LGPL-3.0", "GPL-3.0")))
    return {
        f"Qt and PySide6 {metadata.version('shiboken6')}": qt,
        "Qt: third-party code": resource_text("Qt-parts"),
        f"Python {platform.python_version()}": _python_licence(),
        **dict(map(package_notice, PACKAGES)),
    }


def resource_text(name: str) -> str:
    return resources.path(f"licences/{name}.txt").read_text("utf-8")


def package_notice(name: str) -> tuple[str, str]:
    package = metadata.distribution(name)
    files = [
        file
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(file.name)
    ]
    files.sort(key=lambda file: len(file.parts))
    texts = [f"[{'/'.join(file.parts[1:])}]\n\n{_text(Path(str(file.locate())))}" for file in files]
    if not texts:
        facts = ("License", "License-Expression", "Author", "Author-email", "Project-URL")
        texts = [f"{key}: {value}" for key in facts for value in package.metadata.get_all(key, [])]
    if crates := _crates(package):
        for crate, (version, terms, authors) in crates.items():
            texts.append(f"Holds {crate} {version}, by {authors}: {terms}")
        texts.append(f"\n{resource_text('Rust-crates')}")
    if name == "ortools":
        texts.append(f"\n{resource_text('OR-Tools-parts')}")
    return f"{name} {package.version}", "\n".join(texts)


def crates_without_text(name: str, texts: str) -> list[str]:
    """List the package's Rust crates that need a licence text which is not in `texts`."""
    covered = ", ".join(re.findall(r"^Crate: (.*)", texts, re.MULTILINE)).split(", ")
    return [
        crate
        for crate, (_, terms, _) in _crates(metadata.distribution(name)).items()
        if crate not in covered and (" AND " in terms or not re.search("Apache|Unlicense", terms))
    ]


def _crates(package: metadata.Distribution) -> dict[str, tuple[str, str, str]]:
    """Read the version, licence and authors of each Rust crate from the package's SBOM."""
    return {
        part["name"]: (
            part.get("version", ""),
            " AND ".join(entry.get("expression", "") for entry in part.get("licenses", ())),
            part.get("author", "its authors"),
        )
        for file in package.files or ()
        if file.name.endswith(".cyclonedx.json")
        for part in json.loads(file.read_binary()).get("components", ())
        if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded"
    }


def _python_licence() -> str:
    for folder in (sys.base_prefix, sysconfig.get_path("stdlib")):
        if (path := Path(folder, "LICENSE.txt")).exists():
            return _text(path)
    return "The Python Software Foundation License: https://docs.python.org/3/license.html"


def _text(path: Path) -> str:
    return path.read_text("utf-8", "replace")
