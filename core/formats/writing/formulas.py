"""Words the formulas that work a workbook's figures out from its sheet of tasks.

Tasks are found by their station, never by their row, so the sheet may be sorted. SUMPRODUCT does
that, since SUMIF would take a name such as "1.10" for a number, and "*" for a wildcard.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from core.basics.message import Message, translate
from core.basics.rounding import half_up
from core.basics.tables import Labelled, Rounded, with_unit
from core.basics.times import convert
from core.formats.writing.sheets import ROW, Formulas, SheetArea, own_cell
from core.formats.writing.summary import Figures, named
from core.model.output import Output
from core.rules.models import is_mark

PACE = "station_pace"
# The first columns of the sheet of tasks.
_STATION, _ID, _TIME = 0, 1, 3
# Binary fractions differ by less than this from the exact times.
_NOISE = "0.0000001"
_TAKT_MET, _PEAK = Message("Takt met"), Message("Peak (%)")
_USEFUL = Message("Planned efficiency (%)")
_SHIFT = with_unit(Message("Working time of a shift"), "min")


def inputs(output: Output) -> Figures:
    """List the figures that only the formulas need. The user may change them too."""
    balance, takt, plan = output.balance, output.takt, output.plan
    line, found = balance.line, Figures()
    if takt:
        found.append((_TAKT_MET, Message("yes") if balance.meets(takt) else Message("no")))
    if plan and output.per_shift is not None:
        found.append((_SHIFT, plan.shift_minutes))
        found += [(_USEFUL, plan.useful * 100)] * output.has_losses
    demands = zip(line.models, line.options.mix, strict=True)
    found += ((_demand(model), Decimal(demand)) for model, (_, demand) in demands)
    return [*found, (_PEAK, Decimal(line.mix.peak))] if line.mix.peak else found


@dataclass(frozen=True)
class BalanceFormulas:
    """Knows where a balance's tables stand. The summary has titles in column A and values in B."""

    output: Output
    summary: SheetArea
    stations: SheetArea
    tasks: SheetArea

    def of_tasks(self) -> Formulas:
        line = self.output.balance.line
        load = f"SUMPRODUCT(({self.stations.column(0)}=$A{ROW})*1,{self._loads})"
        found = {self._first_result: f'IF($A{ROW}="","",{load})'}
        if line.models:
            times = [
                f"IF(ISNUMBER({cell}),{cell},{self._marked_time(cell, marks)})"
                if marks
                else f"N({cell})"
                for cell, marks in zip(map(own_cell, self._models), self._marks, strict=True)
            ]
            found[self._time] = self._mean(times)
            if not any(self._marks) and line.times == tuple(task.time for task in line.tasks):
                # The line's own times are the means. They read back with four decimals at most.
                found[_TIME] = f"ROUND({own_cell(self._time)},4)"
        return found

    def of_stations(self) -> Formulas:
        stations, line = self.stations, self.output.balance.line
        keys = [f"station_model: {name}" for name in line.models]
        loads = [own_cell(stations.index(key)) for key in keys]
        load, cycle_time = own_cell(stations.index("station_load")), self.cycle_time
        sums = self._station_sums()
        each, worst = self._per_person(load), self._per_person(f"MAX({','.join(loads or sums)})")
        found = {
            "station_load": self._station_load(loads or sums),
            **dict(zip(keys, sums, strict=False)),
            "station_time_per_worker": each,
            Message("Idle"): f"{cycle_time}-{each}",
            Message("Utilisation"): f"IF({cycle_time}>0,{each}/{cycle_time},1)",
            Message("Over the cycle"): f"MAX(0,{worst}-{cycle_time})",
        }
        if line.mix.peak:
            found[PACE] = f"MAX({each},{worst}*100/{self._figure(_PEAK)})"
        return {stations.index(key): text for key, text in found.items() if key in stations.keys}

    def of_summary(self) -> dict[str, str]:
        """Return the formula of each figure that has one, by the figure's title."""
        stations, line = self.stations, self.output.balance.line
        figure, unit, cycle_time = self._figure, line.unit, self.cycle_time
        pace = next(
            k for k in (PACE, "station_time_per_worker", "station_load") if k in stations.keys
        )
        idle = stations.column(stations.index(Message("Idle")))
        crews = [stations.column(self._crews)] if self._crews else []
        people = figure(Message("People") if crews else Message("Stations"))
        work = f"SUM({self._loads})"
        found: dict[str, str] = {
            with_unit(Message("Cycle time"), unit): f"MAX({stations.column(stations.index(pace))})",
            Message("Efficiency"): f"IF({cycle_time}>0,{work}/({people}*{cycle_time}),1)",
            with_unit(Message("Smoothness"), unit): (
                f"SQRT(SUMPRODUCT({','.join([*crews, idle, idle])}))"
            ),
            with_unit(Message("Total work"), unit): self._total_work(),
        }
        if crews:
            found[Message("People")] = f"SUM({crews[0]})"
        if self.output.takt:
            is_met = f"{cycle_time}<={self.takt}+{_NOISE}"
            found[_TAKT_MET] = f"IF({is_met},{quoted(Message('yes'))},{quoted(Message('no'))})"
            at_takt = f"{work}/({people}*{self.takt})"
            found[Message("Efficiency against the takt")] = f'IF({is_met},{at_takt},"–")'
        return found | self._of_output()

    def of_moves(self) -> Formulas:
        return {2: f"SUMPRODUCT({self._is_task(0)}*1,{self.tasks.column(self._time)})"}

    def is_changed(self) -> str:
        """Return the condition that the figures are no longer those that were exported."""
        cells = self.summary.table[1].cells
        values = (cell.value if isinstance(cell, Rounded) else cell for cell in cells)
        terms = (
            f"ABS(N({self.summary.at(1, row)})-{half_up(value, 7).normalize():f})"
            for row, value in enumerate(values)
            if value is not None and not isinstance(value, str | Labelled)
        )
        return f"{'+'.join(terms)}>0.00001"

    @property
    def cycle_time(self) -> str:
        return self._figure(with_unit(Message("Cycle time"), self.output.balance.line.unit))

    @property
    def takt(self) -> str:
        return self._figure(with_unit(Message("Takt time"), self.output.balance.line.unit))

    def station_time(self, number: int, model: str | None = None) -> str:
        """Return one person's time at this station: the mean, or that of one model."""
        stations = self.stations
        key = "station_load" if model is None else f"station_model: {model}"
        return self._per_person(stations.at(stations.index(key), number - 1), number)

    def step_time(self, number: int, step: int) -> str:
        """Return one person's time for this step of this station."""
        tasks = self.tasks
        here = f"({tasks.column(_STATION)}={self.stations.at(0, number - 1)})"
        steps, times = tasks.column(self._first_result + 1), tasks.column(self._time)
        return self._per_person(f"SUMPRODUCT({here}*({steps}={step}),{times})", number)

    def _station_sums(self) -> list[str]:
        """Return the sum of a station's task times, in each model."""
        return self._sums(f"({self.tasks.column(_STATION)}=$A{ROW})")

    def _station_load(self, sums: Sequence[str]) -> str:
        return self._mean(sums)

    def _total_work(self) -> str:
        return self._mean([f"({each})" for each in self._sums(f'({self.tasks.column(_ID)}<>"")')])

    def _sums(self, chosen: str) -> list[str]:
        """Add up each model's times in those rows of the tasks that meet a condition."""
        own, sums = self.tasks.column(_TIME), []
        for index, marks in zip(self._models, self._marks, strict=True):
            cells = self.tasks.column(index)
            marked = (f"+SUMPRODUCT({chosen}*({cells}={quoted(mark)}),{own})" for mark in marks)
            sums.append(f"SUMPRODUCT({chosen}*1,{cells}){''.join(marked)}")
        return sums or [f"SUMPRODUCT({chosen}*1,{own})"]

    def _of_output(self) -> dict[str, str]:
        output, figure = self.output, self._figure
        if not (unit := output.balance.line.unit) or not output.balance.units_per_hour:
            return {}
        hourly, seconds = Message("Units per hour"), convert(Decimal(1), unit, "s")
        cycle = self.cycle_time if seconds == 1 else f"({self.cycle_time}*{seconds})"
        found: dict[str, str] = {hourly: f"3600/{cycle}"}
        rates = [(Message("Units per shift"), hourly)] if output.plan else []
        if output.has_losses:
            found[Message("Expected per hour")] = f"{figure(hourly)}*{figure(_USEFUL)}/100"
            rates.append((Message("Expected per shift"), Message("Expected per hour")))
        for title, rate in rates:
            found[title] = f"INT({figure(rate)}*{figure(_SHIFT)}/60+0.000001)"
        return found

    def _is_task(self, column: int) -> str:
        """Return the condition for the task whose id is in this column of the formula's row."""
        return f"EXACT({self.tasks.column(_ID)},${own_cell(column)})"

    def _figure(self, title: str) -> str:
        return self.summary.at(1, self.summary.table[0].cells.index(title))

    def _mean(self, times: Sequence[str]) -> str:
        if not self._models:
            return times[0]
        demands = [self._figure(_demand(name)) for name in self.output.balance.line.models]
        products = (f"{time}*{demand}" for time, demand in zip(times, demands, strict=True))
        return f"({'+'.join(products)})/SUM({demands[0]}:{demands[-1].rpartition('!')[2]})"

    def _marked_time(self, cell: str, marks: Sequence[str]) -> str:
        tests = ",".join(f"{cell}={quoted(mark)}" for mark in marks)
        return f"OR({tests})*{own_cell(_TIME)}"

    def _per_person(self, time: str, number: int | None = None) -> str:
        """Divide by the people of the station with this number, or else of the formula's row."""
        if not (crews := self._crews):
            return time
        stations = self.stations
        return f"{time}/{stations.at(crews, number - 1) if number else own_cell(crews)}"

    @cached_property
    def _crews(self) -> int | None:
        keys = self.stations.keys
        return keys.index("station_workers") if "station_workers" in keys else None

    @cached_property
    def _loads(self) -> str:
        return self.stations.column(self.stations.index("station_load"))

    @cached_property
    def _first_result(self) -> int:
        """The column of the station's load on the sheet of tasks. The step follows it."""
        return self.tasks.index("proposed_step") - 1

    @cached_property
    def _time(self) -> int:
        """The column with each task's time, which is the mean if the line has a mix."""
        return self._first_result + 2 if self._models else _TIME

    @cached_property
    def _models(self) -> list[int]:
        line = self.output.balance.line
        return [self._first_result - len(line.extra_columns) + index for index in line.mix.places]

    @cached_property
    def _marks(self) -> list[list[str]]:
        """For each model, the marks in its column that stand for the task's own time."""
        columns = (self.tasks.table[index].cells for index in self._models)
        # A spreadsheet compares texts in any letter case, so that x must not count beside X.
        return [
            sorted({cell.lower() for cell in cells if isinstance(cell, str) and is_mark(cell)})
            for cells in columns
        ]


def quoted(text: str) -> str:
    """Write a short text into a formula, in the chosen language."""
    return '"' + translate(text).replace('"', '""') + '"'


def _demand(model: str) -> str:
    return named(Message("Demand"), model)
