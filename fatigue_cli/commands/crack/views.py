"""What `crack` shows of its result. Of several cases, the working is that of the shortest life."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.commands.crack.job import service_keys
from fatigue_cli.core.damage.model import ERROR
from fatigue_cli.core.fracture import growth as ends
from fatigue_cli.core.fracture.laws import METRES, RATE_UNITS
from fatigue_cli.methods.crack_model import Grown
from fatigue_cli.options.declared import LOAD, TIME, Case
from fatigue_cli.report.card_text import card_label, fracture_words
from fatigue_cli.report.cases import case_name, varying
from fatigue_cli.report.panel import Panel, Sheet, in_a_line
from fatigue_cli.report.sections import Facts, Grid, Items, Section, Step, Verdict
from fatigue_cli.report.summaries import life_facts as facts
from fatigue_cli.report.summaries.comparison import comparison
from fatigue_cli.report.views import Views
from fatigue_cli.run.pipeline import Outcome
from fatigue_cli.run.result import Row, life_key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ENDS = {
    ends.FINAL_LENGTH: "the crack reaches its final length",
    ends.FRACTURE: "Kmax reaches the toughness",
    ends.YIELD: "the net section yields",
    ends.BELOW_THRESHOLD: "no cycle grows the crack",
    ends.OUT_OF_RANGE: "the crack leaves the range of its geometry",
}
COMPRESSION = {
    ends.IGNORE: "left out of ΔK",
    ends.INCLUDE: "included: the whole range counts, at R = 0",
    ends.CLOSURE: "counted as far as Newman's closure allows",
}


def curve_rows(outcome: Outcome[Grown]) -> Iterator[Row]:
    """The points of a crack's length against its cycles, with the largest ΔK at each."""
    found, growth = outcome.detail, outcome.detail.growth
    case = {key: outcome.row[key] for key in ("file", "column", "material", "scale")}
    for cycles, repeats, size in zip(
        growth.cycles.tolist(), growth.repeats.tolist(), growth.sizes, strict=True
    ):
        yield {
            "cycles": cycles,
            "repeats": repeats,
            **service_keys(outcome.load, repeats),
            **dict(zip(("length", "half_length"), size.tolist(), strict=False)),
            "delta_k": found.setup.intensity(found.largest_range(size)),
            **case,
        }


class CrackViews(Views[Any]):
    """The work is a `LifeWork`, or for a batch a `BatchWork`."""

    subject, draws_one_case = "Crack growth", True

    @property
    def _shortest(self) -> Outcome[Grown] | None:
        work = self.work.shortest and self.work.shortest.work if hasattr(self.work, "job") else self.work
        return work.shortest if work else None

    @property
    def _counted(self) -> str:
        return "cycles" if self._shortest and self._shortest.load.counted_in == "cycles" else "repeats"

    def summary(self, most: int = facts.MOST_ROWS) -> list[Section]:
        rows, one = [row for row in self.result.rows if row["status"] != ERROR], self._shortest
        sections: list[Section] = []
        if one:
            which = f": the shortest life ({case_name(one.row, varying(rows))})" if varying(rows) else ""
            sections = [Facts(self.subject + which, _inputs(one)), Facts("", _answers(one))]
        if len(rows) > 1:
            key, counted = life_key(rows), self._counted
            ranked = sorted(rows, key=lambda row: row[key])[:most]
            columns = {"initial": "initial\nmm"} if len({row["initial"] for row in rows}) > 1 else {}
            columns |= {counted: f"life\n{counted}", "hours": "life\nhours", "end": "end"}
            columns |= {"inspection_interval": f"interval\n{counted}"}
            shown = {
                key: text for key, text in columns.items() if any(row.get(key) is not None for row in rows)
            }
            note = f"The {most} shortest of {len(rows):,}. {facts.ALL_ROWS}" * (len(rows) > most)
            sections.append(comparison(self.result, ranked, shown, "Shortest lives first", note))
        errors = [[row["message"]] for row in self.result.rows if row["status"] == ERROR]
        return sections + [Grid(f"Errors: {len(errors):,}", ["message"], errors[:most])] * bool(errors)

    def page_summary(self) -> list[Section]:
        return self.summary(1000)

    def explanation(self) -> list[Section]:
        return _steps(self._shortest) if self._shortest else []

    def sheet(self) -> Sheet:
        if not (one := self._shortest):
            return Sheet(self.subject, [], [], ["No file could be read, so there is nothing to draw."])
        panels = [Panel("Crack length", partial(_draw_curve, outcome=one), wide=True, height=3.4)]
        about = ["The shortest life is drawn."] * (len(self.result) > 1)
        return Sheet(self.subject, [*about, in_a_line(_inputs(one)), in_a_line(_answers(one))], panels)

    def verdict(self) -> Verdict:
        from fatigue_cli.report.page.verdict import life_verdict

        verdict, answers = (
            life_verdict(self.result, self._counted),
            _answers(self._shortest) if self._shortest else [],
        )
        more = [item for item in answers if item[0] not in ("Life", "Required", "Target")]
        return verdict._replace(text=f"{verdict.text} {in_a_line(more)}")

    def loads(self) -> list[Section]:
        return [Facts("", _load_items(self._shortest))] if self._shortest else []

    def has_failed_files(self) -> bool:
        return ERROR in self.result.columns["status"]

    def cases(self) -> Sequence[Case]:
        cases: Sequence[Case] = getattr(self.work, "job", self.work).cases
        return cases

    def options(self) -> dict[str, Any]:
        if not (one := self._shortest):
            return {}
        own = ("geometry", "initial", "compression", "retardation", "detectable", "inspections")
        given = dict(self.cases()[0][1].given())
        return {key: one.row.get(key) for key in own} | {"final": one.detail.setup.crack.final} | given


def _load_items(outcome: Outcome[Grown]) -> Items:
    setup, block, load = outcome.detail.setup, outcome.detail.stresses.block, outcome.load
    items = [("File", load.place)] if outcome.row["file"] else []
    if block.count:
        low, high = (
            figure(each / setup.per_load) for each in (block.cycles.low.min(), block.cycles.high.max())
        )
        kind = "a force" if setup.is_force else "a gross stress"
        how = ", which is E times the strain" * (load.input == "strain")
        items.append(("Load", f"{kind} from {low} to {high} {setup.load_unit}{how}"))
    if load.counted_in != "cycles":
        order = "spread evenly, as their order is not known" if block.mixed else "by rainflow, in order"
        items.append(("Cycles", f"{figure(block.count)} in one repeat, {order}"))
    items += facts.signal_items(load.history) if load.history else []
    return facts.with_options(items, setup.options, (TIME, LOAD), per="")


def _inputs(outcome: Outcome[Grown]) -> Items:
    setup, row = outcome.detail.setup, outcome.row
    geometry, has_compression = setup.crack.geometry, (outcome.detail.stresses.block.cycles.low < 0).any()
    sizes = (f", {key} = {value:g}" + " mm" * (key != "Y") for key, value in geometry.dimensions.items())
    return [
        ("Material", card_label(setup.card)),
        ("Growth law", fracture_words(setup.card)),
        ("Geometry", geometry.form.about + "".join(sizes)),
        *_load_items(outcome),
        *[("Compression", COMPRESSION[row["compression"]])] * bool(has_compression),
        *[("Retardation", row["retardation"])] * bool(row["retardation"]),
    ]


def _answers(outcome: Outcome[Grown]) -> Items:
    row, setup, is_cycle = outcome.row, outcome.detail.setup, outcome.load.counted_in == "cycles"
    counted = "cycles" if is_cycle else "repeats"

    def life_text(repeats: float, cycles: float) -> str:
        text = f"{figure(repeats)} repeats = " * (not is_cycle) + f"{figure(cycles)} cycles"
        return (
            "infinite"
            if math.isinf(repeats)
            else text + facts.service_text(outcome.load.service.keys(repeats))
        )

    def length(a: float, c: float | None = None) -> str:
        inches = f" ({figure(a / 25.4)} in)" * (setup.card.units == "ksi")
        return f"{figure(a)} mm{inches}" + (f", with c = {length(c)}" if c else "")

    start, end, critical = length(setup.crack.size[0]), ENDS[row["end"]], row["critical_length"]
    if row.get("target_life") and not setup.options.target_life:
        wanted = facts.requirement_text(row["target_life"], counted)
        which = "for which Y holds. It outlasts" if outcome.detail.starts_at_limit else "that lasts"
        start += f", the largest {which} {wanted}" if row["initial"] else f". It does not last {wanted}"
    if math.isinf(row["repeats"]) and math.isfinite(row.get("repeats_without_retardation", math.inf)):
        end = "retardation after an overload stops the crack"
    wide = ", in a part much wider than that" * setup.crack.geometry.has_no_edge
    wide += ", under the highest load" * (not is_cycle)
    items = [
        ("Initial length", start),
        ("Life", f"0: {row['message']}" if row["message"] else life_text(row["repeats"], row["cycles"])),
        ("End", f"{row['end']}: {end}, at {length(row['final_length'], row.get('final_half_length'))}"),
        ("Critical length", "none is known" if critical is None else length(critical) + wide),
    ]
    if setup.crack.retardation:
        items.append(("Without retardation", f"{figure(row['repeats_without_retardation'])} {counted}"))
    if "detectable" in row:
        interval = life_text(row["inspection_interval"], row["inspection_cycles"])
        why = f"the life from {length(row['detectable'], row.get('detectable_half_length'))}"
        items.append(("Inspection interval", f"{interval}: {why}, divided by {row['inspections']}"))
    return items + facts.requirement_lines(row, setup.options, f" {setup.load_unit}", counted)


def _steps(outcome: Outcome[Grown]) -> list[Section]:
    found, setup, growth = outcome.detail, outcome.detail.setup, outcome.detail.growth
    part, block, first = setup.part, found.stresses.block, growth.sizes[0]
    if not (outcome.life.repeats and block.count):
        return [Facts("The calculation", _answers(outcome))]
    K, units = setup.units["stress_intensity"], setup.card.units
    ranges, ratios = part.driving(block.cycles.high, block.cycles.low)
    at = int(ranges.argmax())
    Y, unit_K = part.geometry.factors(first.tolist())[0], part.geometry.intensities(first.tolist())[0]
    rate = part.rates(first, ranges[at : at + 1], ratios[at : at + 1])[0, 0] / 1000 / METRES[units]
    dK, stress = setup.intensity(unit_K * ranges[at]), ranges[at] / setup.card.to_mpa(1.0)
    a = f"{figure(first[0] / 1000 / METRES[units])} {RATE_UNITS[units].removesuffix('/cycle')}"
    rows = []
    for index in np.unique(np.linspace(0, len(growth.sizes) - 1, 8).round().astype(int)):
        size = growth.sizes[index]
        peak_K = found.stresses.peak * max(part.geometry.intensities(size.tolist()))
        both = (setup.intensity(each) for each in (found.largest_range(size), peak_K))
        rows.append([*size.tolist(), part.geometry.factors(size.tolist())[0], *both, growth.cycles[index]])
    headings = [*("a\nmm", "c\nmm")[: first.size], "Y", f"largest ΔK\n{K}", f"Kmax\n{K}", "cycles"]
    intensity = [
        f"Y = {figure(Y)}, for {part.geometry.form.about}" + ", with S = P/(B·W)" * setup.is_force,
        f"R = {figure(ratios[at])}. Compression is {COMPRESSION[part.compression]}"
        + ", or at its own R if that is faster" * (part.compression == ends.INCLUDE and part.law.has_closure),
        f"ΔK = Y·ΔS·√(πa) = {figure(Y)} × {figure(stress)} × √(π × {a}) = {figure(dK)} {K}",
    ]
    law = [fracture_words(setup.card), f"da/dN = {part.law.equation} = {figure(rate)} {RATE_UNITS[units]}"]
    by_step = setup.step_damage(outcome.life) if outcome.load.program else np.zeros(0)
    names, most = outcome.load.step_names, np.argsort(-by_step)[:10]
    shares = [[names[step], percent(by_step[step] / by_step.sum())] for step in most if by_step[step]]
    return [
        Step("The range of stress intensity in the largest cycle, at the initial length", intensity),
        Step("The growth in that cycle, before any retardation", law),
        Step("The life", ["The growth in every cycle is added to a, and Y and ΔK follow it."]),
        Grid("", headings, rows),
        *[Grid("The steps that grow the initial crack most", ["step", "share"], shares)] * bool(shares),
        Facts("", _answers(outcome)),
    ]


def _draw_curve(axes: "Axes", outcome: Outcome[Grown]) -> str:
    from fatigue_cli.report.plots.style import LOOKS

    growth, row = outcome.detail.growth, outcome.row
    hours = service_keys(outcome.load, growth.repeats).get("hours")
    times, label = (growth.cycles, "Cycles") if hours is None else (hours, "Service (hours)")
    shown = np.isfinite(times)
    for lengths, look, name in zip(growth.sizes.T, LOOKS, ("length a", "half-length c"), strict=False):
        axes.plot(times[shown], lengths[shown], **look.line(label=name))
    if shown[-1]:
        axes.plot(times[-1], growth.sizes[-1, 0], **LOOKS[0].point(label=f"end: {row['end']}"))
    for key, look in (("critical_length", LOOKS[2]), ("detectable", LOOKS[3])):
        if row.get(key) and row[key] < 3 * growth.sizes.max():
            axes.axhline(row[key], **look.line(label=f"{key.replace('_', ' ')}: {figure(row[key])} mm"))
    axes.set(
        xlabel=label, ylabel="Crack length (mm)", xlim=(0, None if times[shown].any() else 1), ylim=(0, None)
    )
    return "The curve has no allowance for scatter." if shown[-1] else "The crack stops growing."
