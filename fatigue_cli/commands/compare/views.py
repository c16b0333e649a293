"""What `compare` shows of its result."""

import os
from collections.abc import Sequence
from typing import Any

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.compare.work import CompareWork
from fatigue_cli.options.declared import Case
from fatigue_cli.report.panel import Sheet
from fatigue_cli.report.sections import Facts, Grid, Section, Step
from fatigue_cli.report.summaries.severity import severity_items
from fatigue_cli.report.text import count_text
from fatigue_cli.report.views import Views


class CompareViews(Views[CompareWork]):
    def facts(self) -> Facts:
        work = self.work
        items = [(f"File {at}", path) for at, path in enumerate(work.files, 1)]
        items += severity_items(work.severity, self.result.rows[0])
        return Facts("Comparison of damage", [*items, ("Ratio", f"to file 1, per {work.per or 'repeat'}")])

    def summary(self) -> list[Section]:
        work, columns = self.work, self.result.columns
        name = work.severity.key.replace("_", "-\n")
        headings = {"damage_rate": f"{name}\nper {work.per}"} if work.per else {work.severity.key: name}
        headings |= {"ratio": "ratio", "maximum": "max", "minimum": "min"}
        optional = {
            "correlation": "correlation",
            "regression_slope": "slope",
            "scale_factor": "scale\nfactor",
        }
        headings |= {key: text for key, text in optional.items() if any(columns.get(key, ()))}
        channels = list(dict.fromkeys(each.channel for each in work.compared))
        pairs = sorted(
            zip(work.compared, self.result.rows, strict=True),
            key=lambda pair: channels.index(pair[0].channel),
        )
        rows = [
            [row["column"] + f" ({each.unit})" * bool(each.unit), each.file + 1, *map(row.get, headings)]
            for each, row in pairs
        ]
        notes = [
            f"File {each.file + 1}, {row['column']}: {text}."
            for each, row in pairs
            for text in (row.get("message"), "the life is below --min-life" * (row.get("passed") is False))
            if text
        ]
        return [self.facts(), Grid("", ["channel", "file", *headings.values()], rows, " ".join(notes))]

    def explanation(self) -> list[Section]:
        steps: list[Section] = [Facts("The calculation", [])]
        for each, row in zip(self.work.compared, self.result.rows, strict=True):
            cycles, damage = each.cycles, row[self.work.severity.key]
            lines = [f"Rainflow counting closes {count_text(row['cycles_per_repeat'])} cycles in one repeat."]
            if cycles.ranges.size:
                top = cycles.ranges.argmax()
                lines.append(
                    f"The largest cycle has a range of {figure(cycles.ranges[top])} {each.unit}".strip()
                    + f", and does a damage of {figure(cycles.damage[top])}."
                )
            lines.append(f"All the cycles do a damage of {figure(damage)} ({self.work.severity.text}).")
            if self.work.per:
                lines.append(
                    f"Per {self.work.per}: {figure(each.repeats)} repeats × {figure(damage)} = "
                    f"{figure(row['damage_rate'])}"
                )
            if each.file and row["ratio"] is not None:
                lines.append(f"That is {figure(row['ratio'])} times the damage of file 1.")
            steps.append(Step(f"{row['file']}, {row['column']}", lines))
        return steps

    def sheet(self) -> Sheet:
        from fatigue_cli.report.plots.spectra import Spectrum, spectra_sheet

        spectra: dict[tuple[str, str], list[Spectrum]] = {}
        for each in self.work.compared:
            name = os.path.basename(self.work.files[each.file])[-30:]
            spectrum = Spectrum(f"{each.file + 1}: {name}", each.file, each.cycles, each.repeats)
            spectra.setdefault((each.channel, each.unit), []).append(spectrum)
        return spectra_sheet(self.facts(), spectra, self.work.per or "repeat")

    def cases(self) -> Sequence[Case]:
        return self.work.severity.cases

    def options(self) -> dict[str, Any]:
        return dict(self.work.severity.options.given()) | {
            "slope": self.work.severity.slope,
            "per": self.work.per,
        }
