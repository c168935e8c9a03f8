"""Words every verdict, for the window, the text, the printouts and the exports."""

from core.model.verdict.balances import (
    brief_verdict,
    conflict_verdict,
    judge,
    named,
    today_remarks,
    too_slow,
)
from core.model.verdict.changes import crew_changes, person_changes, spare_people, station_changes
from core.model.verdict.proofs import assumed_by
from core.model.verdict.searches import bound_so_far, gain_of_u, sweep_remark, sweep_remarks
from core.model.verdict.value import Tone, Verdict

__all__ = [
    "Tone",
    "Verdict",
    "assumed_by",
    "bound_so_far",
    "brief_verdict",
    "conflict_verdict",
    "crew_changes",
    "gain_of_u",
    "judge",
    "named",
    "person_changes",
    "spare_people",
    "station_changes",
    "sweep_remark",
    "sweep_remarks",
    "today_remarks",
    "too_slow",
]
