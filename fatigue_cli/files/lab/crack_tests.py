"""Crack lengths against cycles, as a laboratory records them for ASTM E647."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.units import MILLIMETRES
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import count_unit, is_scaled, terms
from fatigue_cli.files.lab.reading import NOT_GIVEN, LabTable, listed
from fatigue_cli.files.lab.side_columns import SERIES, is_ratio, is_temperature, warn_of_invalid
from fatigue_cli.files.lab.stated import Stated, stated_in
from fatigue_cli.files.tables.heading_rows import read_table
from fatigue_cli.files.tables.options import ReadOptions

# The words of a heading that give each role. A column takes the first role that fits.
ROLES = {
    "cycles": {"cycles", "cycle", "n", "kcycles", "kilocycles"},
    "length": {"a", "length", "depth", "crack"},
    "max": {"max", "maximum", "smax", "pmax"},
    "min": {"min", "minimum", "smin", "pmin"},
    "specimen": {"specimen", "panel", "test", "id", "sample"},
}
# Headings of something other than the length a: a whole length, an increase, or a ratio.
NOT_THE_LENGTH = re.compile(
    r"(?<![\w.])2\s*[*·×]?\s*[ac]\b|tip.to.tip|\ba\s*/\s*[wtdrb]\b|\ba (over )?w\b|[δ∆α]|^x$"
    r"|(from|beyond) (the )?notch"
    r"|\b(total|full|whole|overall|exten|delta|increm|increas|advance|growth|da\b|alpha|ratio|relativ|normali)"
)
# Headings of other measurements, which may have a word of a role, as 'Max K' and 'Test time' do.
NO_ROLE = re.compile(
    r"(?i)\b(cm?od|opening|displacement|time|date)\b|^(k m(ax|in)|m(ax|in)\w* k|notch (depth|length))$"
    r"|^(initial|final) (crack|notch)|^gau?ge length"
)
LOAD_WORDS = {"r", "ratio", "stress", "load", "force", "range", "amplitude", "s", "p", "δs", "δp", "δσ", "σ"}
CONDITIONS = {*SERIES, *LOAD_WORDS, "orientation", "frequency", "thickness", "width"}
SIDES = ({"front", "back"}, {"front", "rear"}, {"left", "right"}, {"top", "bottom"})


class Specimen(NamedTuple):
    name: str
    cycles: Floats
    lengths: Floats  # mm
    loads: dict[str, str]  # its 'max' and 'min' with their units, where the table gives them
    stated: list[Stated]  # what else the file says of it, with a value for each reading
    ratio: float | None = None  # its R, where the table gives that too


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W\d_]+", column.name.lower())


def numbers(table: LabTable, column: Column) -> Floats:
    """The cells of a column, with NaN for an empty one."""
    values = []
    for row, text in zip(table.cells.rows, table.texts(column), strict=True):
        if (value := table.cells.number(text)) is None and text.lower() not in NOT_GIVEN:
            raise table.error(f"{column.label} holds '{text[:40]}', which is not a number. Correct it.", row)
        values.append(value)
    return np.array(values, dtype=float)


def length_unit(column: Column) -> str:
    """The unit in the heading of a column of lengths, if it has one."""
    words = re.findall(r"[^\W\d_]+", re.sub(r'inches|"$', " in", column.name.lower()))
    return column.unit_text or next((word for word in words[:0:-1] if word in MILLIMETRES), "")


def length_factor(table: LabTable, column: Column) -> float:
    """The millimetres in one unit of a column of crack lengths."""
    if NOT_THE_LENGTH.search(column.heading.lower().replace("_", " ")):
        raise table.error(
            f"{column.label} does not seem to be the crack length a. Give that length under the heading 'a "
            "(mm)'. Include any notch, and give half the length of a centre crack."
        )
    if (unit := length_unit(column) or "mm") not in MILLIMETRES:
        raise table.error(f"{column.label} is in {unit}. Give the crack length in mm, m or in.")
    return MILLIMETRES[unit]


def read_crack_tests(
    path: str, choices: Mapping[str, str], reading: ReadOptions
) -> tuple[list[Specimen], LabTable]:
    """The specimens in a table. They are told apart by a column that names them, or have a column each."""
    for word in choices.keys() - ROLES.keys():
        raise InputError(f"--column {word} is not a role in a crack growth test. {suggestion(word, ROLES)}")
    table = LabTable(read_table(path, reading), choices, ROLES)
    found: dict[str, list[Column]] = {
        role: [column] if (column := table.chosen.get(role)) else [] for role in ROLES
    }
    for column in table.free_columns:
        named = set(_words(column))
        named -= {"n"} if named & {"pmax", "pmin", "force", "load"} and _words(column)[-1] == "n" else set()
        role = next((role for role, words in ROLES.items() if words & named), None)
        if column.name == "a0" and any(each.name == "a" for each in table.columns):
            continue  # the initial length
        if is_temperature(column) or (role == "specimen" and CONDITIONS & set(_words(column))):
            continue  # 'test frequency' names no specimen
        is_rate = re.search(r"(?i)rate|da\s*/?\s*dn|/\s*cyc|cycles per s", column.heading)
        is_other = role != "cycles" and NO_ROLE.search(column.name)
        if role and role not in table.chosen and not (is_rate or is_other):
            found[role].append(column)
    cycles, lengths = found["cycles"], found["length"]
    # ASTM E647 averages the two faces of a specimen, and the two tips of a centre crack.
    sides = [set(_words(column)) & set().union(*SIDES) for column in lengths]
    are_sides = len(cycles) == 1 and all(sides) and set().union(*sides) in SIDES and len(lengths) == 2
    measured = [numbers(table, column) * length_factor(table, column) for column in lengths]
    if are_sides:
        lengths, measured = lengths[:1], [(measured[0] + measured[1]) / 2]
    if not (cycles and lengths) or (len(cycles) != len(lengths) and min(len(cycles), len(lengths)) > 1):
        raise table.error(
            "needs a column of cycles and one of crack length. Name them, as in --column cycles=1 --column "
            f"length=2. {listed(table.columns)}"
        )
    names = np.array(table.texts(found["specimen"][0]) if found["specimen"] else [""] * len(table.cells.rows))
    for at in range(1, names.size):  # a name may stand only in the first row of its specimen
        names[at] = names[at] or names[at - 1]
    specimens, many = [], max(len(cycles), len(lengths))
    for role in (role for role in ("max", "min") if len(found[role]) not in (0, 1, many)):
        raise table.error(f"several columns may be the {role} load. Name one, as in --column {role}=3.")
    used = [column for columns in found.values() for column in columns]
    ratios = [table.values(column) for column in table.free_columns if is_ratio(column)]
    for column in (column for column in table.free_columns if column not in used):
        _check_unused(table, column, names, bool(found["max"] and found["min"]))
    warn_of_invalid(table, table.free_columns)
    said = stated_in(table, used)
    for at in range(many):
        count, length = cycles[at % len(cycles)], lengths[at % len(lengths)]
        scaled = count.number in table.factors or count_unit(count) or is_scaled(count)
        N = numbers(table, count) * (table.count_factor(count, "cycles") if scaled else 1)
        if "reversals" in terms(count.name) and count.number not in table.factors:
            N /= 2
        a = measured[at % len(lengths)]
        for name in dict.fromkeys(names.tolist()):
            own = (names == name) & np.isfinite(N) & np.isfinite(a)
            label = f"{name} {(count if len(cycles) > 1 else length).name * (many > 1)}".strip() or "1"
            for wrong in np.flatnonzero(own)[1:][np.diff(N[own]) <= 0]:
                text = "the cycles do not rise. If a new specimen starts here, add a column 'specimen'."
                raise table.error(text, table.cells.rows[wrong])
            loads = {
                role: _load(table, found[role][at % len(found[role])], own, label)
                for role in ("max", "min")
                if found[role] and own.any()
            }
            stated = [R for each in ratios[: len(ratios) == 1] for R in each[own] if np.isfinite(R)]
            rest = [x._replace(values=np.broadcast_to(x.values, own.shape)[own]) for x in said]
            rest = [each for each in rest if np.isfinite(each.values).any()]
            specimens += [Specimen(label, N[own], a[own], loads, rest, *stated[:1])] * bool(own.any())
    return specimens, table


def _check_unused(table: LabTable, column: Column, names: np.ndarray, has_loads: bool) -> None:
    """A column that is steady in each test, and differs between them, may be a load or a dimension."""
    values = table.values(column)
    texts = np.array(table.texts(column))
    is_text = np.isnan(values[texts != ""]).any() if is_temperature(column) else np.isnan(values).all()
    if is_text and (is_temperature(column) or (CONDITIONS - LOAD_WORDS) & set(_words(column))):
        # Each different text becomes a level.
        values = np.where(texts == "", np.nan, np.unique(texts, return_inverse=True)[1])
    tests = [own for name in set(names) if (own := values[(names == name) & np.isfinite(values)]).size]
    if not tests or any(np.ptp(own) > 0.05 * np.abs(own).max() for own in tests):
        return
    is_load, levels = LOAD_WORDS & set(_words(column)), [own.mean() for own in tests]
    if np.ptp(levels) > 0.05 * np.abs(levels).max() and not (is_load and has_loads):
        text = f"{column.label} differs between the specimens, and is not used."
        if is_load:
            raise table.error(f"{text} Give each specimen's load in columns named max and min.")
        table.warn("unused-column", f"{text} If it affects growth, fit each specimen alone.", column)


def _load(table: LabTable, column: Column, rows: np.ndarray, name: str) -> str:
    values = numbers(table, column)[rows]
    if len(distinct := set(values[np.isfinite(values)].tolist())) != 1:
        raise table.error(
            f"specimen {name} needs one value in {column.label}. Give each load its own specimen."
        )
    if "net" in _words(column):
        raise table.error(f"{column.label} is on the net section. Give the stress on the gross section.")
    unit, bare = table.stated_unit(column), "N" * ("force" in terms(column.name))  # a force is never in MPa
    return f"{distinct.pop()!r} {unit.symbol if unit else column.unit_text or bare}"
