"""The sizes, loads and temperatures that a file states, to compare with those that the run uses."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.quantities import parse_quantity
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.lab.reading import LabColumns, LabTable
from fatigue_cli.files.lab.record_columns import is_tube
from fatigue_cli.files.lab.side_columns import NOT_OF_TEST, REVERSED, is_temperature, specimen_temperatures

# A mean load is judged by these where the size of a specimen, or its stress amplitude, is not known.
SMALLEST_SECTION, SMALLEST_AMPLITUDE = 7, 100  # mm² and MPa
_LOAD = "(?:load|force|stress|[pfsσ])"
# The whole of a name, in lower case and without spaces or the words in _PLAIN.
_SIZES = {
    "area": "(?:cross)?section(?:al)?(?:area)?|area|[as]0",
    "diameter": "(?:gau?ge)?dia(?:meter)?d?|d0",
    "W": "(?:gau?ge)?widthw?|w",
    "B": "(?:gau?ge)?thickness[bt]?|b",
    "Bn": "netthickness(?:bn)?|bn",
    "gauge length": "(?:extensometer)?gau?gelength|le",
}
_LOADS = {
    "max": f"max(?:imum)?{_LOAD}|{_LOAD}max",
    "min": f"min(?:imum)?{_LOAD}|{_LOAD}min",
    "mean": f"(?:mean|midrange|static|steady){_LOAD}|{_LOAD}mean|[pf]m|mittel(?:last|kraft)",
    "range": f"(?:δ|∆|d|delta){_LOAD}|{_LOAD}range",
    "amplitude": f"{_LOAD}a(?:mp|mplitude)?",
    "load": _LOAD,
}
# The MPa√m in one unit of stress intensity, by the letters of that unit.
_INTENSITIES = {"mpam": 1, "mnm": 1, "ksiin": 1.0988, "mpamm": 1000**-0.5, "nmm": 1000**-0.5}
_PLAIN = r"\b(?:specimen|sample|initial|original|nominal|applied|gross|test)\b|[\W_]"
_SETTING = re.compile(  # as in 'Diameter,8,mm' and 'W = 50 mm, B = 12.5 mm'
    r'([^\W\d][^,;:=\t"]{0,60}?)(?:"?[:=,;\t]| at )[\s,;"]*([-−]?\d+(?:[.,]\d+)?)[\s,;"]*'
    r"((?:(?:[cm]?m|in|inch)(?:\^?[2²])?|k?N|lbf|kip|MPa|[kp]si|(?:[°º]|deg)? ?[CFK])(?!\w|\s*[:=]))?"
)


class Stated(NamedTuple):
    key: str  # of _SIZES or _LOADS; or ΔK, Kmax, temperature or tube
    kind: str  # a kind of quantity, such as force
    values: Floats  # in the unit of that kind: one for each row, or one for the whole file
    label: str
    unit: str = ""  # as written


def stated(
    columns: Iterable[Column], read: Callable[[Column], Floats], above: Mapping[int, str], loads: bool = True
) -> list[Stated]:
    """What the `columns` state, and what the lines `above` the headings do."""
    settings: dict[Column, tuple[float, str]] = {}
    for line, text in above.items():
        for name, number, unit in _SETTING.findall(text[:500]):
            named = re.sub(r"(?i)^tested\b.*", "test temperature", name.strip())
            column = describe(-len(settings), named, *[unit] * bool(unit))
            is_of_test = re.search("(?i)test.*temp", named) or (
                re.search("(?i)temp|^T$", column.name) and not NOT_OF_TEST.search(text)
            )
            if is_of_test or not is_temperature(column):
                plain = re.sub(r"(?<!^0),(?=\d{3}$)", "", number).replace(",", ".").replace("−", "-")
                settings[column] = float(plain), f"line {line} ('{column.name}')"
    every, found = [*columns, *settings], []
    heated = specimen_temperatures(every)[:1]
    for column in every:
        key, kind = ("temperature", "temperature") if column in heated else _meaning(column)
        unit = column.unit_text or ""
        zero, one = (parse_quantity(f"{x} {unit}", kind) for x in (0, 1))
        if key in ("ΔK", "Kmax"):
            zero, one = 0, _INTENSITIES.get(re.sub("sqrt|root|[^a-z]", "", unit.lower()))
        if key and zero is not None and one is not None and (loads or key not in _LOADS):
            own, label = settings.get(column) or (read(column), column.label)
            values = zero + (one - zero) * np.atleast_1d(own)
            if column in heated and not unit:  # from 60 to 80 it is the room's, in °F
                values = np.where(np.abs(values - 70) <= 10, 20, values)
            if np.isfinite(values).any():
                found.append(Stated(key, kind, values, label, unit))
    return found


def stated_in(table: LabTable, used: Iterable[Column] = ()) -> list[Stated]:
    """What a small table states outside the columns that the run uses."""
    taken = {*table.readings, *(column.number for column in used)}
    above = {line: text for line, text in table.cells.lines.items() if line < table.cells.header.start}
    return stated((each for each in table.free_columns if each.number not in taken), table.values, above)


def _meaning(column: Column) -> tuple[str, str]:
    """The key and the kind of quantity that a heading names. The key is empty if it names none."""
    name = re.sub(_PLAIN, "", column.name.lower().replace("_", " "))
    if found := re.fullmatch("((?:δ|∆|d|delta)k)|kmax|maxk", name):
        return "ΔK" if found[1] else "Kmax", "stress"
    is_load = column.quantity in ("force", "stress")
    patterns = _LOADS if is_load else _SIZES
    key = next(
        (key for key, each in patterns.items() if re.fullmatch(each, name)), "tube" * is_tube([column])
    )
    return key, str(column.quantity) if is_load else "area" if key == "area" else "length"


def typical(found: Iterable[Stated]) -> dict[str, float]:
    """The median of each quantity."""
    return {each.key: float(np.nanmedian(each.values)) for each in found}


def differs(values: Floats, *used: float | Floats, tolerance: float = 0.02) -> bool:
    """Whether over a fifth of the stated values agree with none of those that are `used`."""
    agrees = np.any([np.abs(values - each) <= tolerance * np.abs(each) for each in used], axis=0)
    return bool((np.isfinite(values) & ~agrees).sum() > np.isfinite(values).sum() / 5)


def _sections(found: Iterable[Stated]) -> list[float]:
    """The section in mm², by each way in which the file gives it."""
    size = typical(found)
    solid = [math.pi / 4 * size.get("diameter", 0) ** 2, size.get("W", 0) * size.get("B", 0)]
    return [each for each in (size.get("area", 0), *solid * (not size.get("tube"))) if each > 0]


def warn_of_sizes(table: LabColumns, found: list[Stated], area: float | None, length: float | None) -> None:
    """Warn where the file gives another section or gauge length than the run uses."""
    lengths = [own] if (own := typical(found).get("gauge length")) else []
    for name, used, sizes, unit in (
        ("area", area, _sections(found), "mm²"),
        ("gauge length", length, lengths, "mm"),
    ):
        if used and sizes and differs(np.array([used]), *sizes, tolerance=0.01):
            text = f"the file shows the {name} to be {sizes[0]:.4g} {unit}, but {used:.4g} {unit} is used."
            table.warn("sizes-differ", f"{text} Check --{name.replace(' ', '-')}.")


def implied_area(column: Column, stresses: Floats, largest_force: float) -> Iterator[Stated]:
    """The section by which the machine found a column of stress from the force, which is in N."""
    if column.unit and (largest := np.fmax.reduce(np.abs(stresses), initial=0) * column.unit.factor):
        yield Stated("area", "area", np.array([largest_force / largest]), column.label)


def warn_of_mean(table: LabColumns, found: list[Stated], amplitudes: Floats) -> None:
    """Warn of a mean load that the fit does not read. `amplitudes` are the tests' stresses in MPa."""
    amplitudes = np.nan_to_num(amplitudes, nan=SMALLEST_AMPLITUDE)
    for kind, size in (("stress", 1), ("force", min(_sections(found), default=SMALLEST_SECTION))):
        own = {each.key: each for each in found if each.kind == kind}
        x = {key: each.values for key, each in own.items()}
        half = x.get("amplitude", x.get("range", 2 * size * amplitudes) / 2)
        if "max" in x and x.keys() & {"min", "amplitude", "range"}:
            # A minimum may be written without its sign.
            half = (x["max"] - x["min"]) / 2 if "min" in x else half
            x.setdefault("mean", np.where(half > REVERSED * np.abs(x["max"]) / 2, x["max"] - half, 0))
        if "mean" in x and (np.abs(x["mean"]) > REVERSED * half).any():
            label = (own.get("mean") or own["max"]).label
            text = f"{label} shows a mean load, but the fit takes every test as fully reversed."
            table.warn("not-fully-reversed", text)
