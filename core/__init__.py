"""Evenline without the window.

The names in `__all__` are the public surface, which later releases keep. Every other name, and
every submodule, is internal.
"""

from core.basics.goal import Goal, Method, Parameters
from core.basics.options import Options
from core.basics.task import Task
from core.basics.team import Person, Team
from core.formats.loading import read_line
from core.formats.reading import ReadError
from core.model.balance import Balance
from core.model.line import Line, LineError
from core.model.result import Objective, Progress, Result, Status
from core.solver import solve

__all__ = [
    "Balance",
    "Goal",
    "Line",
    "LineError",
    "Method",
    "Objective",
    "Options",
    "Parameters",
    "Person",
    "Progress",
    "ReadError",
    "Result",
    "Status",
    "Task",
    "Team",
    "read_line",
    "solve",
]
