"""Numbers with their units: a quantity such as 40ksi or 0.1in, and an amount of service such as 120 km."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any, NamedTuple

from fatigue_cli.base.checks import ANY, Range, check_range, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import MILLIMETRES, NEWTONS, STRESS_UNITS, find_unit, parse_number, split_number
from fatigue_cli.base.warnings import Notice

_HOURS = {
    spelling: hours
    for hours, spellings in {
        1 / 3600: "s sec secs second seconds",
        1 / 60: "min mins minute minutes",
        1.0: "h hr hrs hour hours",
    }.items()
    for spelling in spellings.split()
}


class Kind(NamedTuple):
    unit: str  # that values are converted to. A bare number is in it too, unless it is a stress.
    examples: str
    factors: dict[str, float]  # to that unit. `find_unit` knows the other spellings of a load's unit.


_POUND_INCH = NEWTONS["lbf"] * 0.0254  # N·m
KINDS = {
    "stress": Kind("MPa", "250MPa, 40ksi or 30000psi", {}),
    "length": Kind(
        "mm", "2.5mm or 0.1in", MILLIMETRES | {"inches": 25.4, '"': 25.4, "ft": 304.8, "thou": 0.0254}
    ),
    "area": Kind("mm²", "28.3mm2 or 0.05in2", {"mm2": 1, "cm2": 100, "m2": 1e6, "in2": 25.4**2}),
    "force": Kind("N", "2kN or 450lbf", NEWTONS),
    "moment": Kind(
        "N·m",
        "150Nm or 1200lbf.in",
        {"N·m": 1, "N·mm": 1e-3, "kN·m": 1e3, "lbf·in": _POUND_INCH, "lbf·ft": 12 * _POUND_INCH}
        | {"knmm": 1, "kipin": 1e3 * _POUND_INCH, "kipft": 12e3 * _POUND_INCH},
    ),
    "temperature": Kind("°C", "450C, 800F or 720K", {"c": 1, "k": 1, "f": 5 / 9}),
    "time": Kind("s", "30s, 6min or 2h", {"ms": 1e-3} | {name: 3600 * each for name, each in _HOURS.items()}),
    "frequency": Kind(
        "Hz",
        "25Hz, 1500rpm or 6/h",
        {"hz": 1, "khz": 1e3, "rpm": 1 / 60, "cpm": 1 / 60}
        | {f"/{name}": 1 / (3600 * each) for name, each in _HOURS.items()},
    ),
}
_FREEZING = {"k": 273.15, "f": 32.0}  # 0 °C on the other scales


class Written(float):
    """A quantity that was written with its unit. Its value is in the unit of its kind."""

    text: str


def parse_quantity(text: str, kind: str, stress_unit: str = "MPa") -> float | None:
    """A quantity of one of the `KINDS` in that kind's unit, or a stress in `stress_unit`; or None.

    A bare number is returned as it is, and any other as a `Written`.
    """
    number, written = split_number(text)
    if number is None or not written:
        return number
    unit, factors = find_unit(written), KINDS[kind].factors
    spelling = re.sub(r"[\s*·.°º^-]|^deg", "", written.lower().replace("²", "2"))
    if kind == "stress" and unit and unit.quantity == kind:
        factor = unit.factor / STRESS_UNITS[stress_unit]
    else:
        factor = factors.get(unit.symbol if unit else spelling, math.nan)
    # Rounding in decimal makes 0.1in the very same float as 2.54.
    value = Written(f"{(number - _FREEZING.get(spelling, 0.0)) * factor:.15g}")
    value.text = text.strip()
    return value if math.isfinite(value) else None


def in_inches(values: Iterable[object]) -> bool:
    """Whether any of these lengths was written in a US unit."""
    return any(re.search('in|ft|thou|mil$|"', getattr(each, "text", "").lower()) for each in values)


def bare_beside(values: Mapping[str, object], unit: str) -> Iterator[Notice]:
    """A warning about a number that is taken in `unit`, though one of its fellows is written in another."""
    bare = [flag(name) for name, x in values.items() if x and not isinstance(x, Written)]
    other = [x.text for x in values.values() if isinstance(x, Written) and split_number(x.text)[0] != x]
    if bare and other:
        text = f"{bare[0]} has no unit, so it is in {unit}, and not in the unit of {other[0]}."
        yield Notice("mixed-units", f"{text} Write its unit.")


def not_a_quantity(text: str, kind: str) -> str:
    """Why `parse_quantity` refused `text`, and the remedy. It continues a sentence such as "'2kN' is"."""
    other = next((f"{_a(each)}, " for each in KINDS if parse_quantity(text, each) is not None), "")
    return f"{other}not {_a(kind)}. Write it like {KINDS[kind].examples}."


def _a(kind: str) -> str:
    return f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}"


def quantity(name: str, value: object, kind: str, within: Range = ANY, stress_unit: str = "MPa") -> float:
    """The value of the option `name`, which is a number or a text with a unit, as in `parse_quantity`."""
    number = parse_quantity(value, kind, stress_unit) if isinstance(value, str) else value
    if not isinstance(number, Real | float):
        raise InputError(f"{flag(name)} is {value!r}, which is {not_a_quantity(str(value), kind)}")
    check_range(name, number, *within)
    return number if isinstance(number, Written) else float(number)


_METRES = {
    spelling: metres
    for metres, spellings in {
        1.0: "m metre meter",
        1e3: "km kilometre kilometer",
        1609.344: "mi mile",
    }.items()
    for spelling in spellings.split()
}


def converted(value: Any, name: str, kind: str, stress_unit: str = "MPa") -> Any:
    """As `quantity` for a text. A number or None is returned as it is, for the caller's own checks."""
    return quantity(name, value, kind, ANY, stress_unit) if isinstance(value, str) else value


def kind_of_load(text: str) -> str | None:
    """Which kind of load, other than a strain, `text` gives with its unit."""
    kinds = ("stress", "force", "moment", "length")
    return next((kind for kind in kinds if isinstance(parse_quantity(text, kind), Written)), None)


def ratio_of(text: str, other: str) -> float | None:
    """One load over another, both written with units of the same kind; or None."""
    if (
        (kind := kind_of_load(text))
        and kind == kind_of_load(other)
        and (below := parse_quantity(other, kind))
    ):
        return (parse_quantity(text, kind) or 0.0) / below
    return None


class Amount(NamedTuple):
    amount: float
    unit: str

    def in_unit(self, unit: str) -> float | None:
        """The amount in another unit of time or of distance, or None if it cannot be converted."""
        own, other = self.unit.lower(), unit.lower()
        if own in _HOURS and other in _HOURS:
            return self.amount * _HOURS[own] / _HOURS[other]
        if "ms" in (own, other):  # which is no plural of metres
            return self.amount if own == other else None
        own, other = own.removesuffix("s"), other.removesuffix("s")
        if own in _METRES and other in _METRES:
            return self.amount * _METRES[own] / _METRES[other]
        return self.amount if own == other else None


def parse_amount(text: str) -> Amount | None:
    """An amount above 0 and its unit, or None."""
    parts = re.fullmatch(r"([\d.]++(?:[eE][-+]?\d++)?+)\s*([^\d\s.,].{0,39})", text.strip())
    amount = parse_number(parts[1]) if parts else None
    return Amount(amount, parts[2]) if parts and amount else None


def hours_in(unit: str) -> float | None:
    """A day or a year is not here: the hours of service in one are the user's to say."""
    return _HOURS.get(unit.lower())
