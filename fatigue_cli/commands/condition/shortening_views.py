"""What `condition --keep-damage` shows of its result."""

from collections.abc import Sequence
from typing import Any

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.commands.condition.views import ConditionViews
from fatigue_cli.commands.condition.work import Shortening
from fatigue_cli.options.declared import Case
from fatigue_cli.report.panel import Sheet
from fatigue_cli.report.sections import Facts, Grid, Section, Step
from fatigue_cli.report.summaries.severity import severity_items


class ShorteningViews(ConditionViews):
    @property
    def shortening(self) -> Shortening:
        assert self.work.shortening
        return self.work.shortening

    def facts(self) -> Facts:
        about, source = self.result.details["shortening"], next(iter(self.work.channels.values())).source
        key, unit = ("duration", "s") if about["duration"] else ("samples", "samples")
        before, after = about[f"{key}_before"], about[key]
        items = [
            ("Length", f"{figure(after)} {unit}, from {figure(before)} {unit}"),
            (
                "Saved",
                f"{figure(before - after)} {unit} ({percent(about['share_saved'])}), in "
                f"{len(about['cuts']):,} cut" + "s" * (len(about["cuts"]) != 1),
            ),
            *severity_items(self.shortening.severity, self.shortening.row),
            ("Required", f"{100 * self.shortening.share:g}% of the damage in each channel"),
        ]
        return Facts("Shortened history" + (f" from {source.path}" if source else ""), items)

    def summary(self) -> list[Section]:
        rows = [
            [name, before, after, kept and f"{kept:.2%}", high, low]
            for name, before, after, kept, high, low in map(
                dict.values, self.result.details["shortening"]["channels"]
            )
        ]
        headings = ["channel", "damage\nbefore", "damage\nafter", "kept", "max", "min"]
        note, severity = "The damage after is from a new count of the result.", self.shortening.severity
        units = [each.column.unit for each in self.work.channels.values() if each.column and each.column.unit]
        if severity.options.scale or severity.options.offset:
            note += " The scale and offset apply only to the damage. The samples stay as they were recorded."
        if not severity.card and any(unit.factor != 1 for unit in units):
            note += " It is that of strains in mm/mm, and of stresses in MPa or ksi."
        return [self.facts(), Grid("", headings, rows, note)]

    def explanation(self) -> list[Section]:
        found = self.shortening.found
        lines = [
            f"The history is divided into windows of {found.window:,} samples.",
            "The windows at its ends, and those with a channel's highest or lowest value, stay.",
            "The quietest are chosen, until the cycles that turn in them hold "
            f"{100 * (1 - self.shortening.share):.4g}% of one channel's damage.",
            f"The cuts take out {int((found.cuts.stop - found.cuts.start).sum()):,} samples in all.",
            f"The start of each cut fades into its end. These joins take {int(found.cuts.join.sum()):,} "
            "samples.",
            "The result is counted again, to check the damage of every channel.",
        ]
        return [*super().explanation(), Step("The shortening", lines)]

    def sheet(self) -> Sheet:
        from fatigue_cli.commands.condition.plots import shortening_sheet

        return shortening_sheet(self.work.channels, self.shortening.found, self.facts())

    def cases(self) -> Sequence[Case]:
        return self.shortening.severity.cases

    def options(self) -> dict[str, Any]:
        severity = self.shortening.severity
        return dict(severity.options.given()) | {
            "keep_damage": self.shortening.share,
            "slope": severity.slope,
        }
