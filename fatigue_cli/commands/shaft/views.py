"""What `shaft` shows of its result."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.shaft.work import ShaftWork
from fatigue_cli.options.declared import DEMAND, Case
from fatigue_cli.report.card_text import card_label
from fatigue_cli.report.panel import Panel, Sheet, in_a_line
from fatigue_cli.report.sections import Facts, Items, Section, Verdict, grid_of
from fatigue_cli.report.summaries.life_facts import requirement_text, shape_items, with_options
from fatigue_cli.report.views import Views

TITLE = "A shaft in bending and torsion"


def _rounded_up(size: float) -> float:
    """A size as it is shown, so that a shaft of that size passes too."""
    step = 10.0 ** (math.floor(math.log10(size)) - 3)
    return math.ceil(size / step - 1e-6) * step


class ShaftViews(Views[ShaftWork]):
    def summary(self) -> list[Section]:
        rows, solve, unit = self.result.rows, self.work.solve, self.result.units["stress"]
        headings = {"mean_model": "\ncriterion"}
        if solve:
            headings |= {solve: f"{solve}\nmm", "kf": "\nKf", "endurance_limit": f"Se\n{unit}"}
        headings["safety_factor"] = "fatigue\nsafety\nfactor"
        headings["yield_safety_factor"] = "yield\nsafety\nfactor"
        more = {"cycles": "life\ncycles", "hours": "life\nhours", "scale_factor": "scale for\nthe target"}
        headings |= {key: text for key, text in (more | {"passed": "result"}).items() if key in rows[0]}
        for row in rows:
            row |= {solve: _rounded_up(row[solve])} if solve and row[solve] else {}
            row["passed"] = "pass" if row.get("passed") else "FAIL"
            row |= dict.fromkeys(("cycles", "hours"), "infinite") if row["status"] == "no-damage" else {}
        note = "".join(
            f"A life of 0: {why}. " for why in dict.fromkeys(self.result.columns["message"]) if why
        )
        return [Facts(TITLE, self._facts()), grid_of("", headings, rows, note.strip())]

    def _facts(self) -> Items:
        """What holds for every row. With --solve, each row has a size of its own."""
        work, row, unit = self.work, self.result.rows[0], self.result.units["stress"]
        shaft, (Ma, Mm, Ta, Tm) = work.ratings[0].shaft, map(figure, work.ratings[0].moments)
        items = [("Material", card_label(work.card))]
        if shaft.shape:
            items += shape_items(shaft.shape, work.card, ["bending", "torsion"], bool(shaft.keyed))
            items[1] = ("Shape", str(work.options.shape)) if work.solve else items[1]
        elif not work.solve:
            items.append(("Diameter", f"{figure(shaft.diameter)} mm"))
        moments = {"Bending": f"{Mm} ± {Ma} N·m", "Torque": f"{Tm} ± {Ta} N·m"}
        items += [(label, text) for label, text in moments.items() if text != "0 ± 0 N·m"]
        basis = "estimated from Su by Shigley's method" if row["limit_estimated"] else "from the card"
        limit = f"{figure(shaft.endurance.specimen_limit)} {unit}"
        items.append(("Fatigue limit", f"{limit} for a polished specimen, {basis}"))
        if not work.solve:
            factors = " × ".join(f"{name} {figure(x)}" for name, x in shaft.endurance.factors.items())
            notch = (
                f"{key.title()} {figure(float(row[key]))}" for key in ("kt", "kts", "kf", "kfs") if row[key]
            )
            amplitude, mean, peak = (
                figure(row[key]) for key in ("stress_amplitude", "mean_stress", "max_stress")
            )
            items += [
                ("Endurance limit", f"{figure(row['endurance_limit'])} {unit} for the shaft, with {factors}"),
                ("Notch", ", ".join(notch)),
                ("Von Mises stress", f"amplitude {amplitude} {unit}, mean {mean} {unit}, peak {peak} {unit}"),
            ]
        return with_options(items + self._demands(), work.options, (DEMAND,))

    def _demands(self) -> Items:
        options, required = self.work.options, self.work.safety_factor
        lives = {"Target": options.target_life, "Required": options.min_life}
        items = [(label, requirement_text(life, "cycles")) for label, life in lives.items() if life]
        return items + ([("Required", f"a safety factor of {figure(required)}")] if required else [])

    def explanation(self) -> list[Section]:
        from fatigue_cli.commands.shaft.explanation import sections

        return sections(self.work)

    def sheet(self) -> Sheet:
        from fatigue_cli.commands.shaft.plots import draw_criteria

        panel = Panel("Haigh diagram", partial(draw_criteria, ratings=self.work.ratings), wide=True, height=4)
        return Sheet(TITLE, [in_a_line(self._facts()[:5])], [panel])

    def verdict(self) -> Verdict:
        rows, solve = self.result.rows, self.work.solve
        row = min(rows, key=lambda row: row["safety_factor"])
        text = f"The lowest safety factor is {figure(row['safety_factor'])}, by {row['mean_model']}"
        if solve and all(each[solve] for each in rows):
            row = max(rows, key=lambda row: row[solve])
            size = figure(_rounded_up(row[solve]))
            text = f"The largest {solve} that is needed is {size} mm, by {row['mean_model']}"
        against = row["yield_safety_factor"]
        text += f". Against first-cycle yield, the safety factor is {figure(against or 'not known')}."
        shortest = min(each["cycles"] for each in rows)
        text += (
            f" The shortest life is {f'{figure(shortest)} cycles' if shortest < math.inf else 'infinite'}."
        )
        if "passed" not in row:
            return Verdict(f"{text} Nothing was required.")
        asked = " and ".join(text for label, text in self._demands() if solve or label == "Required")
        text += f" The requirement of {asked}, with no yield, is {'NOT ' * self.result.failed}met."
        return Verdict(text, not self.result.failed)

    def cases(self) -> Sequence[Case]:
        return [(self.work.card, self.work.options)]

    def options(self) -> dict[str, Any]:
        work = self.work
        asked = {"solve": work.solve, "safety_factor": work.safety_factor}
        return work.ratings[0].moments._asdict() | asked | dict(work.options.given())
