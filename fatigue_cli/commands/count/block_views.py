"""What `count --blocks` shows of its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.core.counting.levels import Levels
from fatigue_cli.core.counting.rated_cycles import RatedCycles
from fatigue_cli.options.declared import Case, Options
from fatigue_cli.report.panel import Sheet
from fatigue_cli.report.sections import Facts, Grid, Section, Step
from fatigue_cli.report.summaries.severity import severity_items
from fatigue_cli.report.text import count_text
from fatigue_cli.report.views import Views
from fatigue_cli.run.severity import Rating, Severity


class ChannelLevels(NamedTuple):
    name: str
    unit: str
    unscaled_unit: str  # that of the load before --scale
    rating: Rating  # of the load
    levels: Levels
    cycles: RatedCycles  # this and the damage are those of the levels, counted afresh
    damage: float


@dataclass(frozen=True)
class BlocksWork:
    severity: Severity
    path: str
    blocks: int
    length: str  # what one block stands for; empty if nothing says
    channels: list[ChannelLevels]


class BlocksViews(Views[BlocksWork]):
    def facts(self) -> Facts:
        work = self.work
        items = severity_items(work.severity, work.channels[0].rating.row)
        return Facts(
            f"Block program for {work.path}", items + [("One block", work.length)] * bool(work.length)
        )

    def summary(self) -> list[Section]:
        return [self.facts(), *(_grid(each, self.work.severity.options) for each in self.work.channels)]

    def explanation(self) -> list[Section]:
        lines = [
            "The load is counted as it repeats, so that every cycle is closed.",
            "Level 1 is its largest cycle. The other damaging cycles are sorted into bands of range.",
            "Each band becomes a level with as many cycles, at the one range that does the band's damage.",
            "A level's mean is that of its band, weighted by damage, and moved to lie within the level "
            "before.",
            "The levels are then counted again, in their order.",
            *(
                f"{each.name}: the damage is {figure(each.damage)} under the levels, and "
                f"{figure(each.rating.ungated)} under the original load."
                for each in self.work.channels
            ),
        ]
        return [Facts("The calculation", []), Step("The levels", lines)]

    def sheet(self) -> Sheet:
        from fatigue_cli.report.plots.spectra import Spectrum, spectra_sheet

        spectra = {
            (each.name, each.unit): [
                Spectrum("the load", 1, each.rating.cycles),
                Spectrum("the levels", 0, each.cycles),
            ]
            for each in self.work.channels
        }
        return spectra_sheet(self.facts(), spectra, "repeat")

    def cases(self) -> Sequence[Case]:
        return self.work.severity.cases

    def options(self) -> dict[str, Any]:
        severity = self.work.severity
        return dict(severity.options.given()) | {"blocks": self.work.blocks, "slope": severity.slope}


def _grid(channel: ChannelLevels, options: Options) -> Grid:
    levels = channel.levels
    shares = channel.cycles.by_step(levels.cycles.size) / channel.damage
    rows = [
        [at, high, low, high - low, int(cycles), percent(share)]
        for at, (high, low, cycles, share) in enumerate(zip(*levels, shares, strict=True), 1)
    ]
    headings = ["level", "max", "min", "range", "cycles", "damage"]
    # A rig in force control needs the loads before the scale that made them stresses.
    if options.scale and channel.unit and (unit := channel.unscaled_unit) not in ("", channel.unit):
        headings += [f"max\n({unit})", f"min\n({unit})"]
        for row, *loads in zip(rows, levels.high, levels.low, strict=True):
            row += sorted(((each - (options.offset or 0)) / options.scale for each in loads), reverse=True)
    total, kept = count_text(float(levels.cycles.sum())), channel.damage / channel.rating.ungated
    note = f"These {total} cycles do {kept:.1%} of the load's damage."
    return Grid(channel.name + f" ({channel.unit})" * bool(channel.unit), headings, rows, note)
