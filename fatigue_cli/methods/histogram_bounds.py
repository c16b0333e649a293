"""The life under a table of counted cycles. Their order is lost, so it has a shortest and a longest life."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.bounding_orders import (
    Histogram,
    bounding_load_blocks,
    closed,
    mixed_load_block,
)
from fatigue_cli.core.damage.model import Run
from fatigue_cli.core.damage.summation import DamageRule
from fatigue_cli.files.programs.histogram_tables import HistogramTable
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.uniaxial import UniaxialEvaluator

LEFT_OUT = 1.1  # a life that may be this much too long is worth a warning
COARSE = 2.0  # and so is one that the edges of bins make this much shorter


class Bins(NamedTuple):
    """What the binning of a matrix costs."""

    centres: "Bounded"  # with every cycle at the middle of its bin
    edges: "Bounded"  # with each anywhere in its bin


@dataclass(frozen=True)
class Bounded(Assessment):
    """The order of the cycles that gives the shortest life."""

    spectrum: Histogram
    longest: float  # the life in the best order
    strict: bool = True  # no other order gives a life outside the two
    bins: Bins | None = None

    def of(self, spectrum: Histogram) -> "Bounded":
        """The same models, on other cycles."""
        return self.among(
            spectrum, [self.damage_model.run(each, self.scaling) for each in bounding_load_blocks(spectrum)]
        )

    def _life_by(self, rule: DamageRule) -> float:
        """By another rule, another order may be the worst."""
        return replace(self, damage_model=replace(self.damage_model, rule=rule)).of(self.spectrum).life

    def among(self, spectrum: Histogram, runs: Sequence[Run]) -> "Bounded":
        """The worst of `runs`, which are those of the orders that bound the life."""
        strict = True
        if any(run.damage.phases for run in runs) and spectrum.counts.size > 1:
            lives = [_lives_by_row(run, spectrum) for run in runs]
            strict = not spectrum.binned and bool((np.isinf(lives[0]) == np.isinf(lives[1])).all())
            runs = [*runs, *([] if spectrum.binned else self._at_other_knees(spectrum, *lives))]
        shortest = min(runs, key=lambda run: run.life)
        return replace(self, **vars(shortest), spectrum=spectrum, longest=_longest(runs), strict=strict)

    def _at_other_knees(self, spectrum: Histogram, hanging: Floats, standing: Floats) -> Iterator[Run]:
        """The double linear rule takes its knee from the longest-lived loop, and that can act either way.

        So each bound is also tried with the other's knee: with one cycle of that loop in its best place and
        all else in their worst, and with only the longest-lived loops in their worst.
        """
        counts, hanging_is_worse = spectrum.counts, hanging <= standing
        worse, better = (
            np.nan_to_num(pick(hanging, standing), posinf=0) for pick in (np.minimum, np.maximum)
        )
        one_spared = counts.copy()
        one_spared[better.argmax()] -= min(counts[better.argmax()], 1)
        for in_worse_place in (one_spared, np.where(better > worse.max(), counts, 0)):
            hung = np.where(hanging_is_worse, in_worse_place, counts - in_worse_place)
            yield self.damage_model.run(mixed_load_block(spectrum, hung), self.scaling)


class HistogramEvaluator(UniaxialEvaluator):
    """Its life is that of the worst order, which at one scale need not be the worst at another."""

    def life(self, load: Loading, scale: float = 1.0) -> Life[Assessment]:
        table = load.content
        assert isinstance(table, HistogramTable)
        cycles = table.spectrum
        runs = self._runs(load, scale, list(bounding_load_blocks(cycles)))
        found = Bounded(
            **vars(runs[0]),
            setup=self.setup,
            notch_rule=self.notch_rule,
            load=load,
            spectrum=cycles,
            longest=0,
        )
        found = found.among(cycles, runs)
        if scale == 1 and cycles.binned:
            found = replace(found, bins=Bins(found.of(cycles.centres), found))
        elif scale == 1 and table.spread:
            found = replace(found, bins=Bins(found, found.of(table.spread)))
        return Life(found.life, found.models, found, load, scale)

    def warnings(self, life: Life[Any], required: float | None = None) -> list[Notice]:
        own = _table_warnings(life.detail, life.load.place) if life.scale == 1 else []
        return [*super().warnings(life, required), *own]


def _lives_by_row(run: Run, spectrum: Histogram) -> Floats:
    lives = np.full(spectrum.counts.size, np.inf)
    lives[run.loops.start] = run.lives.cycles_to_failure
    return lives


def _longest(runs: Sequence[Run]) -> float:
    """Under shear, what spares one principal direction harms the other, and the best order may lie between.

    The life in one direction alone is then the bound.
    """
    if len({run.direction for run in runs}) == 1:
        return max(run.life for run in runs)
    return max(
        replace(run.damage_model, biaxiality=0.0).rate(run.load_block, run.scaling, run.response).life
        for run in runs
    )


def _table_warnings(found: Bounded, path: str) -> list[Notice]:
    texts, (exact, spread) = {}, found.bins or (found, found)
    if spread.life * (COARSE if found.spectrum.binned else LEFT_OUT) < exact.life:
        texts["coarse-bins", spread.life] = (
            "the bins are coarse. With every cycle at the middle of its bin the life is "
            f"{figure(exact.life)} blocks, but the bins allow {figure(spread.life)} to "
            f"{figure(spread.longest)}. Give finer bins, or the cycles themselves."
        )
    with suppress(InputError):  # a side calculation with no answer must not stop the run
        if (whole := closed(exact.spectrum)) and (life := exact.of(whole).life) * LEFT_OUT < exact.life:
            texts["open-spectrum", life] = (
                "its cycles are taken as written, with a half cycle as half of a loop. A history that "
                "repeats also closes its half cycles, and has a cycle between its highest and lowest loads. "
                f"That may cut the life to {figure(life)} blocks. Count the history again with `fatigue "
                "count --repeat`."
            )
    if not found.strict and found.longest > found.life:
        texts["loose-bounds", np.inf] = (
            "the double linear rule depends on the life of the least damaging loop, which this table does "
            "not determine. The true life may lie outside the bounds. Give the history, or use --rule miner."
        )
    return [Notice(code, f"{path}: {text}", path, repeats) for (code, repeats), text in texts.items()]
