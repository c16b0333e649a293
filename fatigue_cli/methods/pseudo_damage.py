"""Pseudo-damage: Σ count × range^slope, the Palmgren-Miner sum on an S-N line whose height is not known.

Only its ratios have a meaning, so it needs no card, and the load may be of any kind.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.rated_cycles import RatedCycles, pseudo_rated
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.methods.interface import Life, ModelsUsed
from fatigue_cli.options.declared import Options


@dataclass(frozen=True)
class PseudoEvaluator:
    """An `Evaluator` whose life is 1 over the pseudo-damage, so that a life's checks serve for it too."""

    slope: float
    options: Options

    precision: ClassVar[float] = 0.0

    def life(self, load: Loading, scale: float = 1.0) -> Life[RatedCycles]:
        options, content = self.options, load.content
        assert not isinstance(content, LoadSamples)
        factor = load.conversion * scale * (options.scale or 1.0)
        scaling = Scaling(factor, options.offset or 0.0, options.gate or 0.0)
        with np.errstate(over="ignore", invalid="ignore"):
            if isinstance(content, LoadBlock):
                rated = pseudo_rated(content, scaling, self.slope)
            else:  # a bin's cycles are taken at its middle
                table = content.spectrum
                ranges, rows = table.ranges.middle * abs(factor), np.arange(table.counts.size)
                counts = table.counts * scaling.passes(ranges)
                damage = counts * ranges**self.slope
                rated = RatedCycles(ranges, scaling.loads(table.means.middle), counts, damage, rows, rows)
            total = float(rated.damage.sum())
        if not 1e-290 < total < 1e290 and (rated.ranges * rated.counts).any():
            raise InputError(
                f"{load.place}: range^{self.slope:g} is too large or too small to calculate. Check --slope, "
                "or bring the loads nearer to 1 with --scale."
            )
        models = ModelsUsed("", load.input, None, None, None, "pseudo-damage", "none", "miner", factor)
        return Life(1 / total if total else np.inf, models, rated, load, scale)

    def warnings(self, life: Life[Any], required: float | None = None) -> list[Notice]:
        if isinstance(table := life.load.content, LoadBlock | LoadSamples) or not table.spectrum.binned:
            return []
        text = (
            "its cycles are binned, and each is taken at the middle of its bin. Give the history if you can."
        )
        return [Notice("binned-cycles", f"{life.load.place}: {text}", life.load.place)]

    def keys(self, life: Life[Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    def step_damage(self, life: Life[RatedCycles]) -> Floats:
        return life.detail.by_step(len(life.load.step_names))
