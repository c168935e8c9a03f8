"""Declares the installer's own texts, which share the program's catalogues."""

from core.basics.languages import LANGUAGES, language
from core.basics.message import Message

# These are NSIS's names for the languages of its buttons and standard pages.
_NSIS_NAMES = {
    "en": "English",
    "de": "German",
    "es": "Spanish",
    "fr": "French",
    "pt": "PortugueseBR",
    "tr": "Turkish",
    "zh": "SimpChinese",
}
_TEXTS = {
    "WELCOME_TITLE": Message("Install Evenline {version}", version="${VERSION}"),
    "WELCOME": Message(
        "Evenline balances assembly lines.\n\n"
        "It is installed for you alone, and needs neither administrator rights nor a network.\n\n"
        "An older version is replaced. Your files and settings stay."
    ),
    "FINISH_TITLE": Message("Evenline is installed"),
    "FINISH": Message("You will find it in the Start menu."),
    "RUN": Message("&Open Evenline now"),
    "REMOVE": Message("Evenline will be removed. Your own files and settings stay."),
    "OLD_WINDOWS": Message(
        "Evenline needs 64-bit Windows 10, version 1809 (build {build}) or later, or Windows 11. "
        "Nothing was installed.",
        build="${OLDEST_BUILD}",
    ),
    "IN_USE": Message(
        "Evenline is still open, or its folder is read-only. "
        "Save your work, close Evenline and choose Retry."
    ),
    "UNWRITABLE": Message(
        "You may not write to {folder}. Choose another folder.", folder="$INSTDIR"
    ),
    "REMOVING_OLDER": Message("Removing the older version"),
    "FILE_KIND": Message("Evenline project"),
}


def script() -> str:
    """Return the NSIS script that declares each language and its texts."""
    lines = []
    for code in LANGUAGES:
        name = _NSIS_NAMES[code]
        lines.append(f'!insertmacro MUI_LANGUAGE "{name}"')
        for key, message in _TEXTS.items():
            text = message.render(language(code)).replace('"', '$\\"').replace("\n", "$\\r$\\n")
            lines.append(f'LangString {key} ${{LANG_{name.upper()}}} "{text}"')
    return "\n".join(lines) + "\n"
