"""Units of load, and numbers as people write them."""

import math
import re
import unicodedata
from typing import NamedTuple

MPA_PER_KSI = 6.894757293168361
STRESS_UNITS = {"MPa": 1.0, "ksi": MPA_PER_KSI}  # those that cards and results may be in, as MPa
NEWTONS = {
    "mN": 1e-3,
    "N": 1,
    "daN": 10,
    "kN": 1e3,
    "MN": 1e6,
    "kgf": 9.80665,
    "lbf": 4.4482216152605,
    "kip": 4448.2216152605,
}
MILLIMETRES = {"mm": 1, "um": 1e-3, "µm": 1e-3, "μm": 1e-3, "cm": 10, "m": 1e3, "in": 25.4, "inch": 25.4}


class Unit(NamedTuple):
    symbol: str
    quantity: str  # stress, strain, force or moment
    factor: float  # to MPa, or to a plain fraction; 1 for a force or moment, which only --scale converts


_SPELLINGS = {
    Unit("MPa", "stress", 1.0): "mpa n/mm2 nmm-2 mn/m2",
    Unit("GPa", "stress", 1e3): "gpa kn/mm2",
    Unit("kPa", "stress", 1e-3): "kpa kn/m2",
    Unit("Pa", "stress", 1e-6): "pa n/m2 pascal pascals",
    Unit("ksi", "stress", MPA_PER_KSI): "ksi kpsi kip/in2",
    Unit("psi", "stress", MPA_PER_KSI / 1e3): "psi lbf/in2 lb/in2",
    Unit("daN/mm²", "stress", 10.0): "dan/mm2",
    Unit("kN/cm²", "stress", 10.0): "kn/cm2",
    Unit("kgf/mm²", "stress", 9.80665): "kgf/mm2 kp/mm2",
    Unit("mm/mm", "strain", 1.0): "mm/mm m/m in/in fraction strain",
    Unit("%", "strain", 1e-2): "% percent pct",
    Unit("mm/m", "strain", 1e-3): "mm/m ‰ millistrain mε mstrain",
    Unit("µε", "strain", 1e-6): "uε ue um/m uin/in microstrain microstrains micro-strain ustrain ustr ueps "
    "ustrn microm/m",
    **{Unit(symbol, "force", 1.0): symbol.lower() for symbol in ("daN", "kN", "MN", "kgf")},
    Unit("N", "force", 1.0): "n newton newtons",
    Unit("lbf", "force", 1.0): "lbf lb lbs pound pounds",
    Unit("kip", "force", 1.0): "kip kips",
    Unit("N·m", "moment", 1.0): "nm n-m newtonmeter newtonmeters",
    Unit("N·mm", "moment", 1.0): "nmm n-mm",
    Unit("kN·m", "moment", 1.0): "knm kn-m",
    Unit("lbf·in", "moment", 1.0): "lbfin lbf-in inlb in-lb inlbf in-lbf lb-in inchpounds",
    Unit("lbf·ft", "moment", 1.0): "lbfft lbf-ft ftlb ft-lb ftlbf ft-lbf lb-ft footpounds",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_MINUSES = str.maketrans("−–", "--")  # as pasted from a paper
_NUMBER = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d+)?", re.ASCII)


def find_unit(text: str) -> Unit | None:
    """The unit of load that `text` spells, or None. Letter case matters only to mN, which is not MN."""
    if text.strip().startswith("mN"):
        return Unit("mN", "force", 1.0) if text.strip() == "mN" else None
    plain = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("−", "-")
    return _UNITS.get(re.sub(r"[\s^*·.]", "", plain))


def parse_number(text: str) -> float | None:
    """A finite decimal number, or None. Unlike `float`, this takes neither 'nan' nor 'inf'."""
    plain = text.strip().translate(_MINUSES)
    if not _NUMBER.fullmatch(plain):
        return None
    value = float(plain)
    return value if math.isfinite(value) else None


def split_number(text: str) -> tuple[float | None, str]:
    """The number that `text` starts with, or None, and what follows it."""
    plain = text.strip().translate(_MINUSES)
    number = _NUMBER.match(plain)
    return (parse_number(number[0]), plain[number.end() :].strip()) if number else (None, plain)


def parse_strain(text: str) -> float | None:
    """A strain written as a fraction or with its unit (0.004, 0.4%, 4000ue), as a fraction; or None."""
    value, written = split_number(text)
    if value is None or not written:
        return value
    unit = find_unit(written)
    if unit is None or unit.quantity != "strain":
        return None
    # Scaling in decimal makes 0.7% the very same float as 0.007.
    return float(f"{value * unit.factor:.15g}")
