"""From a load to the rows of `crack`, for one load or for each file of a batch."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError, NotAHistory
from fatigue_cli.base.figures import figure
from fatigue_cli.base.units import NEWTONS, find_unit
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.fracture.growth import FINAL_LENGTH, FRACTURE, OUT_OF_RANGE, YIELD, Growth
from fatigue_cli.core.fracture.sequences import in_order
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.source import can_reread
from fatigue_cli.files.yaml_nodes import is_yaml
from fatigue_cli.loads.histories import History, read_histories
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.programs import program_loading
from fatigue_cli.loads.recorded import history_loading
from fatigue_cli.methods.crack_growth import CrackGrowth
from fatigue_cli.methods.crack_model import Grown
from fatigue_cli.methods.crack_validity import SHORT_CRACK, crack_warnings, short_crack_text
from fatigue_cli.methods.interface import Life
from fatigue_cli.options.declared import Case, Options
from fatigue_cli.run.batch.task import Job
from fatigue_cli.run.history_life import HistoryLife
from fatigue_cli.run.life_result import life_result
from fatigue_cli.run.pipeline import Outcome, Requirements, RowLayout, outcomes, stress_unit_of
from fatigue_cli.run.result import Result, Row
from fatigue_cli.run.target_life import factor_for_life

MakeViews = Callable[[Result], Any] | None
SHORTEST_SOLVED = 1e-3  # mm
AT_ONCE = {
    FRACTURE: "the crack is already critical under the highest load",
    YIELD: "the net section already yields under the highest load",
    OUT_OF_RANGE: "the crack is already past the range of its geometry, so no life can be shown",
    FINAL_LENGTH: "the crack is already at its final length",
}


def service_keys(load: Loading, repeats: Any) -> Row:
    """A life in hours, from a duration or a block length that is a time, and in the unit of service."""
    seconds, keys = load.service.seconds, load.service.keys(repeats)
    hours = {"hours": repeats * seconds / 3600} if seconds else {}
    return hours | {key: keys[key] for key in keys.keys() & {"service_life"}}


class CrackLife(HistoryLife):
    """Lengths are in mm."""

    geometry: str
    law: str
    compression: str
    retardation: str | None
    initial: float | None
    cycles: float
    final_length: float
    final_half_length: float  # c, of a surface crack
    critical_length: float | None
    end: str  # type: ignore[assignment]
    repeats_without_retardation: float
    allowable_max: float | None
    allowable_min: float | None
    detectable: float
    detectable_half_length: float  # c, of a surface crack of that depth
    inspections: int
    inspection_interval: float  # in repeats
    inspection_cycles: float
    inspection_hours: float
    inspection_service: float  # in `service_unit`
    length: float  # this and the next two are keys of a point of the curve
    half_length: float
    delta_k: float


@dataclass(frozen=True, kw_only=True)
class CrackJob(Job):
    crack: CrackGrowth
    names: tuple[tuple[str, str | None], ...]  # the geometry and the retardation as written, for the rows
    solves: bool
    detectable: float | None
    inspections: int

    def life(self, path: str, loops: bool = False, views: MakeViews = None) -> CrackLife:
        """The lives under a file that holds a history, a program, a schedule or a spectrum."""
        options = self.cases[0][1]
        if not is_yaml(path):
            try:
                histories = read_histories(path, self.columns, self.missing, self.reading, options)
                if not any(getattr(each, "code", "") == "table-of-cycles" for each in histories[0].warnings):
                    return self.sweep(histories, self.cases, views=views)
            except NotAHistory:
                pass
            if not can_reread(path):
                raise InputError("A program or a spectrum cannot be read from a pipe here. Give a file.")
        for name in (*options.steps, *["missing"] * (self.missing != "refuse")):
            raise InputError(f"{flag(name)} is for a history. In a program, give it as a key of the event.")
        if self.crack.geometry.name == "compact":
            raise InputError(f"{path}: a program cannot hold forces. Give a history, or --max and --min.")
        if len(self.columns) > 1:
            raise InputError(f"{path}: give one --column, to choose among the spectra in a table.")
        column, unit = next(iter(self.columns), None), stress_unit_of(self.cases)
        load = program_loading(path, options, unit, self.reading, column, options.block_length)
        return self.result(((load, case) for case in self.cases), views)

    def sweep(
        self, histories: list[History], cases: Sequence[Case], loops: bool = False, views: MakeViews = None
    ) -> CrackLife:
        options, is_force = cases[0][1], self.crack.geometry.name == "compact"
        if is_force:  # the method itself turns a force into a stress
            options = replace(options, input="stress", scale=options.scale or 1.0)
        loads = [
            history_loading(
                each, _with_summed_unit(each, options) if is_force else options, stress_unit_of(cases)
            )
            for each in histories
        ]
        for load in loads if is_force else ():
            meaning, column = load.events[0].meanings[0], load.events[0].history.column
            kind = meaning.unit.quantity if meaning.unit else column and (column.unit_text or column.quantity)
            if kind and kind != "force":
                raise InputError(f"{load.place}: a compact specimen needs a force. Give one, with its unit.")
        return self.result(((load, case) for load in loads for case in cases), views)

    def result(
        self,
        runs: Iterable[tuple[Loading, Case]],
        views: MakeViews,
        allowable: Callable[[float], Row] = lambda scale: {},
    ) -> CrackLife:
        layout = RowLayout(self._keys, allowable)
        found = (self._outcome(load, *case, layout) for load, case in runs)
        return life_result(CrackLife, "crack", views, found, self.cases)

    def _outcome(self, load: Loading, card: Material, options: Options, layout: RowLayout) -> Outcome[Any]:
        crack, solved, warnings = self.crack, Row(), list[str]()
        if self.solves:
            length = self._largest_crack(load, card, options)
            solved = {"initial": length, "target_life": options.target_life}
            crack = replace(crack, size=(length or self._shortest, *crack.size[1:]))
            options = replace(options, target_life=None)
        (found,) = outcomes(load, [(card, options)], layout, crack)
        row = found.row | solved
        if solved and not solved["initial"]:
            text = f"Even a crack of {figure(self._shortest)} mm does not last the target life."
            warnings.append(Notice("always-shorter", f"{text} The row is for that crack."))
        elif solved and found.detail.starts_at_limit:
            text = "A larger crack may last the target life too, but Y holds only for"
            warnings.append(Notice("solved-at-limit", f"{text} {crack.geometry.past_range(crack.size)}"))
        if self.detectable:
            growth = _from_detectable(found.detail, self.detectable)
            row |= self._inspection(load, growth)
            warnings += _inspection_warnings(found.life, row["inspection_interval"], growth)
            warnings += _warnings_from_detectable(found, growth)
        return Outcome(found.life, row, [*found.warnings, *warnings])

    @property
    def _shortest(self) -> float:
        return max(self.crack.geometry.shortest, SHORTEST_SOLVED)

    def _largest_crack(self, load: Loading, card: Material, options: Options) -> float | None:
        """The largest initial length that lasts the target life. A surface crack keeps its half-length."""
        target, (setup,) = Requirements.of(load, options).target, self.crack.prepare(load, card, options)
        assert target
        stresses, (guess, *others) = setup.stresses(load, 1.0), self.crack.size
        aim = target * (1 + setup.precision / 2)  # so that the life that is found is never just short
        # Where a table of Y dips, a long crack may outlast a shorter one that is critical.
        least = np.array([self._shortest])
        critical = self.crack.geometry.lengths and setup.part.critical_length(least, stresses.peak)

        def life_at(factor: float) -> float:
            size = np.array([max(guess * factor, self._shortest), *others])
            life = 0.0 if size[0] > (critical or math.inf) else float(setup.grow(stresses, size).repeats[-1])
            return aim if 0 <= life / target - 1 < setup.precision else life

        factor = factor_for_life(life_at, aim).factor
        return factor and max(guess * factor, self._shortest)

    def _keys(self, life: Life[Grown]) -> Row:
        found, history, load = life.detail, life.load.history, life.load
        setup, growth = found.setup, found.growth
        why = "the initial steps use up the whole life" if growth.cycles[-1] else AT_ONCE.get(growth.end)
        row = {
            "file": load.place if load.program else history and history.source and history.source.path,
            "column": history and history.column and history.column.name,
            **{key: getattr(life.models, key) for key in ("material", "input", "method", "scale")},
            "law": setup.fracture.law,
            "compression": setup.part.compression,
            **dict(self.names),
            "initial": float(growth.sizes[0, 0]),
            "cycles_per_repeat": found.stresses.block.count,
            "cycles": float(growth.cycles[-1]),
            "repeats": life.repeats,
            "hours": service_keys(load, life.repeats).get("hours"),
            **dict(zip(("final_length", "final_half_length"), growth.sizes[-1].tolist(), strict=False)),
            "critical_length": found.critical_length,
            "end": growth.end,
            "status": life.status,
            "message": None if life.repeats else why,
        }
        if setup.crack.retardation:
            row["repeats_without_retardation"] = float(setup.grow(found.stresses, retarded=False).repeats[-1])
        return row

    def _inspection(self, load: Loading, growth: Growth) -> Row:
        """The interval that puts so many inspections between the detectable length and the end."""
        interval = float(growth.repeats[-1]) / self.inspections
        service = service_keys(load, interval)
        return {
            **dict(zip(("detectable", "detectable_half_length"), growth.sizes[0].tolist(), strict=False)),
            "inspections": self.inspections,
            "inspection_interval": interval,
            "inspection_cycles": float(growth.cycles[-1]) / self.inspections,
            **{f"inspection_{key.removesuffix('_life')}": life for key, life in service.items()},
        }


def _from_detectable(found: Grown, detectable: float) -> Growth:
    """The growth from the detectable length. A surface crack has the half-length that it has at that depth.

    A program's initial steps may come before or after the crack is so long, so the shorter life counts.
    """
    stresses, sizes = found.stresses, found.growth.sizes
    size = np.array([detectable, *(np.interp(detectable, sizes[:, 0], each) for each in sizes.T[1:])])
    loads = [stresses._replace(initial=in_order(()))] * bool(stresses.initial.count) + [stresses]
    return min((found.setup.grow(each, size) for each in loads), key=lambda growth: growth.repeats[-1])


def _warnings_from_detectable(found: Outcome[Grown], growth: Growth) -> Iterator[Notice]:
    """The interval rests on a crack of its own, for which the method may fail where it holds for the life."""
    setup, repeats = found.detail.setup, float(growth.repeats[-1])
    setup = replace(setup, crack=replace(setup.crack, size=tuple(growth.sizes[0].tolist())))
    life = replace(found.life, repeats=repeats, detail=Grown(setup, found.detail.stresses, growth))
    given = {"short-crack", *(as_notice(each).code for each in found.warnings)}
    for each in crack_warnings(life) if repeats else ():
        if each.code not in given:
            text = f"The inspection interval rests on the life from the detectable length. {each}"
            yield Notice(each.code, text, each.place)


def _inspection_warnings(life: Life[Grown], interval: float, growth: Growth) -> Iterator[Notice]:
    setup, size = life.detail.setup, growth.sizes[0].tolist()
    if not interval and growth.end == OUT_OF_RANGE:
        text = "There is no interval, because the detectable crack is past the range of Y, which holds for"
        yield Notice("detectable-out-of-range", f"{text} {setup.part.geometry.past_range(size)}")
    elif not interval and growth.end == FINAL_LENGTH:
        yield Notice("undetectable", "No inspection interval exists. Give --detectable below --final.")
    elif life.repeats and not interval:
        text = "A crack of the detectable length has no life left, so inspection cannot keep this part safe."
        yield Notice("undetectable", f"{text} Use a method that finds shorter cracks.")
    elif math.isinf(interval) and life.detail.stresses.block.count:
        text = f"A crack of {figure(size[0])} mm does not grow, so the interval is infinite."
        remedy = " To ignore the threshold, give --set threshold=0." * bool(setup.fracture.threshold)
        yield Notice("no-interval", text + remedy)
    if interval > life.repeats:
        text = "The inspection interval is for parts in which no crack is found."
        yield Notice("interval-beyond-life", f"{text} This crack fails sooner, so repair it first.")
    if size[0] < min(SHORT_CRACK, life.detail.growth.sizes[0, 0]):
        yield Notice("short-detectable", short_crack_text(size[0]))


def _with_summed_unit(history: History, options: Options) -> Options:
    """Where the load is a force, a weighted sum of forces is in the unit of its columns."""
    units = {unit.symbol if (unit := find_unit(each)) else each for each in history.summed_units}
    if options.unit or history.conditioning.unit or not any(units):
        return options
    if len(units) > 1 or not units <= NEWTONS.keys():
        raise InputError(
            f"{history.place}: a compact specimen needs a force, and these columns are not in one unit of "
            "force. If your factors bring them to one, name it with --unit."
        )
    return replace(options, unit=units.pop())
