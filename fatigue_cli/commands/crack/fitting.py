"""`fit --crack`: a growth law from crack lengths against cycles."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fatigue_cli.base.checks import POSITIVE, check_choice, check_range
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.base.warnings import NOTABLE, Notice, grouped
from fatigue_cli.commands.crack.api import Quantity, cyclic_load, mixed_loads
from fatigue_cli.core.counting.program import Level
from fatigue_cli.core.fracture.geometries import Geometry
from fatigue_cli.core.fracture.growth import IGNORE, CrackedPart, Integrator
from fatigue_cli.core.fracture.laws import INTENSITY_UNITS, LAWS, METRES, RATE_UNITS, unit_slips
from fatigue_cli.core.fracture.reduction import POINTS, REDUCTIONS, fit_law
from fatigue_cli.core.fracture.sequences import in_order
from fatigue_cli.core.materials.material import FAMILIES, Material
from fatigue_cli.files.crack_geometry import bare_lengths, read_geometry
from fatigue_cli.files.in_memory import PathOrValues, as_file
from fatigue_cli.files.lab.crack_tests import Specimen, read_crack_tests
from fatigue_cli.files.lab.reading import LabTable
from fatigue_cli.files.lab.side_columns import SAME_TEMPERATURE, is_hot_or_cold
from fatigue_cli.files.lab.stated import differs, typical
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.methods.crack_growth import check_crack
from fatigue_cli.methods.crack_model import stress_per_load
from fatigue_cli.options.public import public
from fatigue_cli.report.card_text import fracture_words
from fatigue_cli.report.panel import Panel, Sheet
from fatigue_cli.report.sections import Facts, Section, Step, grid_of
from fatigue_cli.report.views import Views
from fatigue_cli.run.result import Result, by_column

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FITTED_LAWS = ("paris", "walker", "forman", "table")
MOST_DROPPED = 0.02  # of the rates. With more not above 0, noise in the readings biases the fit.
SPECIMEN_SPREAD = 2  # the factor in life between like specimens that is taken for scatter
Test = tuple[Specimen, float, float]  # with its highest and lowest gross stress, in MPa


class Reduced(NamedTuple):
    """The rates by one method, in the units of the card, and the law that was fitted to them."""

    material: Material
    points: dict[str, Any]  # columns: reduction, specimen, stress_ratio, length, delta_k and rate
    row: dict[str, Any]
    warnings: list[Notice]
    is_noisy: bool


class CrackFit(Result[Reduced]):
    reduction: str
    law: str
    C: float
    m: float
    gamma: float
    specimens: int
    rates: int
    log_rate_sd: float
    predicted_cycles: float  # this and the next two are medians over the specimens
    measured_cycles: float
    life_ratio: float
    on_card: bool

    @property
    def material(self) -> Material:
        """The card to calculate with or to save. It has the law of the row that is `on_card`."""
        return self.work.material


@public
def fit_crack_growth(
    tests: PathOrValues,
    *,
    geometry: str,
    maximum: Quantity | None = None,
    minimum: Quantity | None = None,
    law: str | None = None,
    reduction: str | None = None,
    toughness: float | None = None,
    y_table: PathOrValues | None = None,
    stress_unit: str | None = None,
    family: str | None = None,
    columns: Mapping[str, str] | None = None,
    reading: ReadOptions | None = None,
    curve: bool = False,
) -> CrackFit:
    """Fit a growth law to constant-amplitude tests, with a row for each method of ASTM E647.

    Args:
        tests: A path, or a mapping of headings to columns: cycles, crack length, and perhaps specimen.
        geometry: That of the specimens, as in `crack_life`.
        maximum: The highest gross stress, or for "compact" a force in N. The table may have a column of it.
        minimum: The lowest.
        law: "paris", which it is unless given; or "walker", "forman" or "table".
        reduction: "secant" or "polynomial", for that method alone.
        toughness: For the card and for Forman's law, in MPa√m; or with ksi, in ksi√in.
        y_table: For the geometry "table", as in `crack_life`.
        stress_unit: "MPa" or "ksi": of the loads and of the constants.
        family: The kind of metal, such as "steel", for the card.
        columns: A role's column where the headings do not give it, as in {"length": "a_avg"}.
        reading: How the file is written, where that cannot be worked out.
        curve: Give a row for each growth rate, in place of the constants.
    """
    unit, law = stress_unit or "MPa", law or "paris"
    choices = {"law": (law, FITTED_LAWS), "reduction": (reduction, REDUCTIONS), "family": (family, FAMILIES)}
    for name, (value, known) in (choices | {"stress_unit": (unit, STRESS_UNITS)}).items():
        if value is not None:
            check_choice(name, value, list(known))
    if toughness is not None:
        check_range("toughness", toughness, *POSITIVE)
    shape, sources = read_geometry(geometry, y_table)
    if shape.name == "surface":
        raise InputError(
            "A surface crack changes its shape, so its depth alone gives no ΔK. Use a table of Y."
        )
    specimens, table = read_crack_tests(as_file(tests, "the tests"), columns or {}, reading or ReadOptions())
    loaded = [_loaded(each, shape, unit, {"max": maximum, "min": minimum}) for each in specimens]
    for test in loaded:
        _warn_of_stated(table, shape, *test)
    # ASTM E647 leaves compression out of ΔK.
    loaded = [(specimen, high, max(low, 0.0)) for specimen, high, low in loaded]
    source, file = table.cells.source, os.path.basename(table.name)
    origin = f"Fitted to {file} (SHA-256 {source.sha256()[:12]})"
    card = Material(os.path.splitext(file)[0], origin, quality="measured", family=family, units=unit)
    card = replace(card, temperature=_temperature(table, specimens))
    names = [reduction] if reduction else list(REDUCTIONS)
    if "polynomial" in names and min(each.cycles.size for each in specimens) < POINTS:
        text = f"the polynomial method needs {POINTS} readings of each specimen."
        if reduction:
            raise table.error(f"{text} Give --reduction secant.")
        table.warn("few-readings", f"{text} Only the secant method is used.")
        names.remove("polynomial")
    fits = [_reduced(name, loaded, shape, card, law, toughness) for name in names]
    # Noise in close readings flattens the secant fit long before it makes any rate negative.
    smoothest = min(fits, key=lambda each: (each.is_noisy, each.row["log_rate_sd"]))
    most = max(2 * smoothest.row["log_rate_sd"], 0.1)
    sound = [each for each in fits if not each.is_noisy and each.row["log_rate_sd"] <= most] or fits[-1:]
    chosen = min(sound, key=lambda each: each.row["life_ratio"])
    own = (notice for each in fits for notice in each.warnings)
    mixed = mixed_loads(shape, unit, max=maximum, min=minimum)
    warnings = grouped([*table.warnings, *bare_lengths(shape, {}, unit), *mixed, *own])
    units = {
        "stress": unit,
        "length": "mm",
        "stress_intensity": INTENSITY_UNITS[unit],
        "rate": RATE_UNITS[unit],
    }
    rows = by_column(each.row | {"on_card": each is chosen} for each in fits)
    result = CrackFit("fit", rows, units, warnings, (source, *sources), work=chosen, views=CrackFitViews)
    points = {key: np.concatenate([each.points[key] for each in fits]) for key in chosen.points}
    return result.with_detail_rows(points) if curve else result


def _loaded(specimen: Specimen, shape: Geometry, unit: str, given: dict[str, Quantity | None]) -> Test:
    stresses, place = [], f"Specimen {specimen.name}"
    for name, value in given.items():
        if (value is None) == (name not in specimen.loads):
            raise InputError(f"Give the tests' load once: as --{name}, or as a column '{name}'.")
        load = cyclic_load(name, specimen.loads[name] if value is None else value, shape, unit)
        stresses.append(load * stress_per_load(shape, unit))
    if stresses[0] <= max(stresses[1], 0):
        raise InputError(f"{place}: the maximum load must be above the minimum, and above 0.")
    if (R := specimen.ratio) is not None and abs(max(R, 0) - max(stresses[1] / stresses[0], 0)) > 0.05:
        raise InputError(f"{place}: the table gives R = {R:g}, but the loads do not. Correct one of them.")
    if specimen.lengths[-1] <= specimen.lengths[0]:
        raise InputError(f"{place}: the crack does not grow. Check its readings, or leave it out.")
    for length in (specimen.lengths.min(), specimen.lengths.max()):
        check_crack(shape, length, f"{place}: a length")
        if length <= 0 or length > shape.longest([length])[0]:
            raise InputError(f"{place}: Y does not hold at {length:g} mm. Leave that reading out.")
    return specimen, stresses[0], stresses[1]


def _warn_of_stated(table: LabTable, shape: Geometry, specimen: Specimen, high: float, low: float) -> None:
    """Warn where the file gives a specimen another size, load or ΔK than the fit uses."""
    sizes = {key: [each] for key, each in shape.dimensions.items() if key in ("W", "B")}
    known = typical(specimen.stated) | dict(shape.dimensions)
    area = known.get("W", 0) * known.get("B", 0) * (shape.name in ("compact", "centre"))
    spans, mean = [high - low, high - max(low, 0)], (high + low) / 2
    loads = {"max": [high], "min": [low], "mean": [mean], "range": spans, "amplitude": [spans[0] / 2]}
    loads["load"] = [x for each in loads.values() for x in each]
    for key, kind, values, label, _ in specimen.stated:
        if key == "B" and (net := known.get("Bn")):
            values = np.sqrt(values * net)
        elif key == "Bn" and "B" in sizes and not any(each.key == "B" for each in specimen.stated):
            key = "B"
        if key in sizes and differs(values, *sizes[key]):
            text = f"{label} is not the {sizes[key][0]:g} mm of --geometry, which is used."
            remedy = "Correct one of them, or fit each size alone. With side grooves, give √(B·Bn) as B."
            table.warn("sizes-differ", f"{text} {remedy}")
        elif key in ("ΔK", "Kmax"):
            K = np.array([shape.intensities([a])[0] for a in specimen.lengths])
            if differs(values, *(K * x for x in (spans if key == "ΔK" else [high])), tolerance=0.05):
                text = f"{label} is over 5% from the {key} that the fit finds and uses."
                table.warn("loads-differ", f"{text} Check --geometry and the loads.")
        elif key in loads and (section := area if kind == "force" else shape.name != "compact"):
            # The tolerance is a share of the range, as the minimum or the mean may be near zero.
            offs = (values / section - each for each in loads[key])
            if differs(np.min(np.abs(list(offs)), axis=0) + spans[0], spans[0]):
                text = f"{label} does not agree with the maximum and minimum loads, which are used."
                table.warn("loads-differ", f"{text} Correct one of them.")


def _temperature(table: LabTable, specimens: list[Specimen]) -> float | None:
    """The card's temperature in °C, where all the tests are at one that is far from the room's."""
    found = [typical(each.stated).get("temperature", 20) for each in specimens]
    middle = round(float(np.median(found)), 2)
    if not is_hot_or_cold(middle) or np.ptp(found) > SAME_TEMPERATURE:
        return None
    for each in (each for each in specimens[0].stated if each.key == "temperature" and not each.unit):
        table.warn("temperature-unit", f"{each.label} has no unit, so °C is assumed. Add the unit.")
    return middle


def _reduced(
    name: str, tests: list[Test], shape: Geometry, card: Material, law: str, toughness: float | None
) -> Reduced:
    metres, parts, texts = METRES[card.units], [], {}
    for specimen, high, low in tests:
        lengths, rates = REDUCTIONS[name](specimen.cycles, specimen.lengths)
        dK = (
            np.array([shape.intensities([a])[0] for a in lengths])
            * (high - low)
            / card.to_mpa(math.sqrt(metres))
        )
        same = (np.full(lengths.size, each) for each in (name, specimen.name, low / high))
        parts.append((*same, lengths, dK, rates / 1000 / metres))
    keys = ("reduction", "specimen", "stress_ratio", "length", "delta_k", "rate")
    points = dict(zip(keys, map(np.concatenate, zip(*parts, strict=True)), strict=True))
    grows = points["rate"] > 1e-20
    is_noisy = bool((~grows).mean() > MOST_DROPPED)
    if not grows.all():
        remedy = "That biases the fit: the readings are too close for their noise. Keep them 0.25 mm apart"
        remedy += ", or use the polynomial row (--reduction polynomial)." if name == "secant" else "."
        text = f"{(~grows).sum():,} of {grows.size:,} {name} rates are not above 0, and are not fitted."
        texts[f"no-growth-{name}"] = f"{text} {remedy if is_noisy else 'Check those readings.'}"
    dK, R, rates = (points[key][grows] for key in ("delta_k", "stress_ratio", "rate"))
    fracture = fit_law(law, dK, R, rates, toughness)
    for key, message in fracture.faults():
        raise InputError(f"The tests do not follow this law: {key} {message} Check them, or try another law.")
    for key, text in unit_slips(fracture, card.units, card.family):
        texts[f"growth-units-{key}"] = f"The fitted {key} {text}"
    part = CrackedPart(shape, LAWS[law], fracture.converted(card.units, "MPa").constants(), IGNORE)
    predicted = [_cycles(part, *test) for test in tests]
    measured = [float(np.ptp(test[0].cycles)) for test in tests]
    ratios = np.divide(predicted, measured)
    row = {
        "reduction": name,
        **{key: each for key, each in fracture.given().items() if not isinstance(each, tuple)},
        "specimens": len(tests),
        "rates": int(grows.sum()),
        "log_rate_sd": float(np.log10(rates / LAWS[law].rate(fracture.constants(), dK, R, 1.0)).std(ddof=2)),
        "predicted_cycles": float(np.median(predicted)),
        "measured_cycles": float(np.median(measured)),
        "life_ratio": (ratio := float(np.median(ratios))),
    }
    if not (is_noisy or 1 / NOTABLE < ratio < NOTABLE):
        texts["poor-fit"] = f"The {name} fit gives {figure(ratio)} times the tested lives. Try another law."
    if ratios.max() > SPECIMEN_SPREAD * ratios.min():
        fastest, slowest = (tests[at][0].name for at in (ratios.argmax(), ratios.argmin()))
        texts["mixed-series"] = (
            f"Against the fitted law, specimen {fastest} grows over {SPECIMEN_SPREAD} times as fast as "
            f"specimen {slowest}, so the law may be unsafe. If their conditions differ, fit them apart."
        )
    notes = f"Rates by the {name} method of ASTM E647. The law is a median, with no allowance for scatter."
    warnings = [Notice(*each) for each in texts.items()]
    return Reduced(replace(card, fracture=fracture, notes=notes), points, row, warnings, is_noisy)


def _cycles(part: CrackedPart, specimen: Specimen, high: float, low: float) -> float:
    """The cycles that the law takes from a specimen's first length to its last."""
    crack = Integrator(replace(part, final=specimen.lengths[-1]), specimen.lengths[:1])
    return float(crack.grow(in_order(()), in_order((Level(0, high, low, 1),)), high).cycles[-1])


class CrackFitViews(Views[Reduced]):
    subject = "Fitted crack growth law"

    def summary(self) -> list[Section]:
        row = self.work.row
        items = [("Specimens", f"{row['specimens']:,}"), ("For the card", fracture_words(self.work.material))]
        headings: dict[str, str] = {
            key: key for key in ("reduction", "rates", "C", "m", "gamma") if key in row
        }
        headings |= {"log_rate_sd": "scatter of\nlog10 rate", "life_ratio": "life over\ntested life"}
        note = f"The card takes the {row['reduction']} row." * (len(self.result) > 1)
        return [Facts(self.subject, items), grid_of("", headings, self.result.rows, note)]

    def explanation(self) -> list[Section]:
        first, units = {key: figure(values[0]) for key, values in self.work.points.items()}, self.result.units
        how = REDUCTIONS[first["reduction"]].__doc__ or ""
        rate = f"The first is {first['rate']} {units['rate']}, at a = {first['length']} mm."
        intensity = f"ΔK = Y·ΔS·√(πa) = {first['delta_k']} {units['stress_intensity']}"
        return [
            Step(f"The growth rates, by the {first['reduction']} method of ASTM E647", [how, rate]),
            Step("The range of stress intensity there", [intensity]),
            Step("Least squares on log da/dN", [fracture_words(self.work.material)]),
        ]

    def sheet(self) -> Sheet:
        panel = Panel("Growth rates", self._draw, wide=True, height=4)
        return Sheet(self.subject, [fracture_words(self.work.material)], [panel])

    def _draw(self, axes: "Axes") -> str:
        from fatigue_cli.report.plots.style import GREY, LOOKS

        points, fracture, units = self.work.points, self.work.material.fracture, self.result.units
        assert fracture
        axes.loglog(points["delta_k"], points["rate"], ".", color=GREY, ms=3, rasterized=True, label="tests")
        for ratio, look in zip(np.unique(points["stress_ratio"]), LOOKS, strict=False):
            dK = np.sort(points["delta_k"][points["stress_ratio"] == ratio])
            rates = LAWS[fracture.law].rate(fracture.constants(), dK, ratio, 1.0)
            axes.loglog(dK, rates, **look.line(label=f"{fracture.law} law, R = {ratio:.2g}"))
        axes.set(xlabel=f"ΔK ({units['stress_intensity']})", ylabel=f"da/dN ({units['rate']})")
        return f"The rates are by the {self.work.row['reduction']} method."
