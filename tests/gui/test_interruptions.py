"""Whatever is done in the window, during a search too, nothing breaks and nothing false is said."""

import random
from dataclasses import replace
from functools import partial

import pytest

from core import Goal, Parameters, solve
from core.basics.options import Options
from core.basics.placement import Position
from core.basics.task import Column
from core.solver import prepare
from gui.files.files import FIRST_EXAMPLE, REBALANCING_EXAMPLE
from gui.widgets import prompts

ROWS = ("1||6||1", "2||4|1|1", "3||5|1|1", "4||2|3|3", "5||3||", "6||7|2; 4|2")
ENTRIES = {
    "Edit": ("Undo", "Undo", "Redo", "Insert rows", "Delete rows", "Move rows up", "Chain", "Fill"),
    "Balance": ("Balance", "Balance", "Balance", "Stop", "What if", "Gain", "Move to the next"),
    "View": ("Tasks", "Diagram"),
}


@pytest.mark.parametrize("seed", range(2))
def test_random_actions_during_searches_leave_the_window_consistent(user, qtbot, monkeypatch, seed):
    prepare()
    rng, window, document = random.Random(seed), user.window, user.document
    pane, runner = window.results, window.runner
    # Each question gets its last answer: don't save, keep the numbers, and so on.
    monkeypatch.setattr(prompts, "ask", lambda _, __, ___, answers: len(answers) - 1)
    monkeypatch.setattr(prompts, "inform", lambda *_: None)

    def load():
        user.load(*ROWS)
        document.set_parameters(Parameters(threads=1))

    def trigger(menu, name):
        user.entry(menu, name).trigger()

    def balance_now():
        runner.start()
        user.wait_for_solver()

    def edit():
        column, cells = rng.choice(
            [
                (Column.TIME, ["1", "4", "9", "9", "x"]),
                (Column.NAME, ["Saw", "<b>"]),
                (Column.ALLOWED_STATIONS, ["", "", "2"]),
            ]
        )
        document.set_cells("Edit", {(rng.choice("123456"), column): rng.choice(cells)})

    def open_point():
        page = rng.choice([pane.what_if, pane.gain])
        if page.results:
            page.open(rng.choice(list(page.results)))

    def drag():
        if task_id := pane.on_screen.task_to_move:
            pane.on_screen.drag(task_id, Position(1))

    def use_scenario():
        commands = window.scenarios.page.commands
        if document.kept:
            command = rng.choice([commands.open, commands.overwrite, commands.delete])
            command(rng.randrange(len(document.kept)))

    def set_options():
        options = Options(max_workers=rng.randint(1, 2), layout=rng.choice(["straight", "u"]))
        document.set_options("Options", options)

    steps = [
        *(window.scenarios.keep.trigger, use_scenario, set_options) * 2,
        window.scenarios.balance_again.trigger,
        *(window.offers.notices[0].button.click, window.offers.undo.click),
        *(partial(trigger, menu, name) for menu, names in ENTRIES.items() for name in names),
        *(load, load, edit, edit, open_point, open_point, drag, window.files.new),
        *[user.wait_for_solver, balance_now] * 3,
        *(entry.trigger for entry in (pane.commands.pin, pane.commands.make_today)),
        lambda: window.files.open_example(rng.choice([FIRST_EXAMPLE, REBALANCING_EXAMPLE])),
        lambda: window.editor.unit.activated.emit(rng.randrange(3)),
        lambda: document.set_goal(Goal(stations=rng.randint(1, 4))),
        lambda: pane.tabs.setCurrentIndex(rng.choice([0, 1, 2, 3])),
        lambda: user.table.go_to(rng.randrange(6), rng.randrange(4)),
        lambda: user.table.tasks.setData(user.table.tasks.index(0, 0), rng.choice("1AB")),
    ]
    load()
    user.balance()
    for _ in range(100):
        if pane.summary.notice.headline == "Proven best":
            balance = pane.on_screen.balance
            assert balance.line == document.line and not balance.violations
            best = solve(document.line, runner.goal, replace(document.parameters, threads=1))
            assert balance.cycle_time == best.balance.cycle_time
        rng.choice(steps)()
        qtbot.wait(0)
