"""Takes a team from a file or a pasted table, and asks what its cells leave open."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QCoreApplication

from core.basics.message import translate
from core.formats.reading import Imported, ImportOptions
from core.model.team_draft import NAME, STATION
from core.rules.skill_matrix import name_key
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.notice import Notice

# This gives a reading of the tasks a team. It raises ReadError.
TeamReader = Callable[[Imported], Imported]


def read_team(document: Document, read: TeamReader, given: ImportOptions | None = None) -> Imported:
    with prompts.busy():
        options = replace(document.options, absent=())
        return read(Imported(document.draft, line_options=options, given=given or ImportOptions()))


def take_team(document: Document, notice: Notice, read: TeamReader) -> None:
    """Replace the team, as one undo step. Ticks and stations stay, unless the table has its own."""
    imported = read_team(document, read)
    while imported.questions:
        question = imported.questions[0]
        labels = [translate(choice.label) for choice in question.choices]
        if (answer := prompts.choose(notice, translate(question.cause), labels)) is None:
            return
        imported = read_team(document, read, question.choices[answer].options)
    old, team = document.draft.team, imported.draft.team
    if not any(row[STATION] for row in team.rows):
        stations = {name_key(row[NAME]): row[STATION] for row in old.rows}
        rows = enumerate(map(name_key, team.names))
        team = team.with_cells({(row, STATION): stations.get(name, "") for row, name in rows})
    step = QCoreApplication.translate("Team", "Read the team")
    document.set_team(step, team, are_others=True, absent=imported.absent)
    headline, *notes = map(translate, imported.notes)
    notice.tell(headline, notes)
