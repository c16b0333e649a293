"""The role of each column (time, index, text or load), and choosing the columns that the user names."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import describe, named_quantity, words_of
from fatigue_cli.files.tables.dialect import either_number

UNEVENNESS = 1.5  # the longest step of an unnamed time column over its shortest, allowing for rounding
LISTED = 30
SAMPLE_STEPS = 5
MANY_IDS = 100  # this many ids at a single time are enough to show a long table
_EXTREME = re.compile(r"(max|min)(imum)?\b|\b(peak|valley)s?\b")
_PLACES = {
    "id",
    "node",
    "nodes",
    "element",
    "elem",
    "knoten",
    "location",
    "probe",
    "site",
    "place",
    "station",
}
_FREQUENCY = {"freq", "freqs", "frequency", "frequencies", "frequenz", "fréquence", "hz", "khz", "hertz"}
_WITHIN_A_TIME = {"millisecond", "milliseconds", "millis", "us", "sample", "scan", "seq", "counter"}
# The days that a spreadsheet and MATLAB count for the years 1982 to 2064, and the steps that loggers use.
_SERIAL_DAYS = ((30_000, 60_000), (723_960, 753_960))
_LOGGING_SECONDS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600)


def named_role(column: Column) -> str | None:
    """'value' or 'time' if the heading alone shows the column's role, and otherwise None."""
    if column.quantity or column.unit or (column.unit_text and named_quantity(column.name)):
        return "value"
    if (column.unit_text or "").lower() in vocabulary.TIME_UNITS:
        return "time"
    found = set(words_of(column.name) if column.heading else ())
    if found and found <= vocabulary.TIME:
        return "time"
    timelike = found & vocabulary.TIME and not found & vocabulary.NOT_TIME
    return "time" if timelike and column.unit_text in (None, "-") else None


def is_telling(names: Sequence[str]) -> bool:
    """Whether any of `names` names a time, a load or a unit, and so is clearly a heading."""
    columns = (describe(1, name) for name in names)
    return any(named_role(column) or column.unit_text or column.name.lower() == "t" for column in columns)


def may_be_time_base(column: Column, *, first: bool) -> bool:
    """Whether the role of a column depends on its values."""
    return find_role(column, range(SAMPLE_STEPS), first=first)[0] != "value"


def names_ids(column: Column) -> bool:
    """Whether a heading is that of a long table's ids, such as `node` or `Element ID`."""
    found = set(words_of(column.name) if column.heading else ())
    return bool(found & _PLACES) and found <= _PLACES | vocabulary.MAYBE_INDEX and not column.unit_text


def find_ids(head: Mapping[Column, Sequence[object]], time_base: Column) -> Column | None:
    """The column of a long table that goes through the same ids at every time, judged by the first rows."""
    first, *later = (len(list(run)) for _, run in groupby(head[time_base]))
    loads = [column for column in head if column.role == "value"]
    for column, cells in head.items():
        ids, then = cells[:first], cells[first : first + sum(later[:1])]
        whole = all(re.fullmatch(r"\d+(\.0*)?", str(each)) for each in ids) and not column.unit_text
        if not (column.role == "text" or (whole and column.role != "time")) or not set(loads) - {column}:
            continue
        named = {*words_of(column.name)} if column.heading else set()
        if named and named <= vocabulary.MAYBE_TIME | _WITHIN_A_TIME and whole:
            continue  # some loggers write the whole seconds in one column, and the rest in another
        if names_ids(column) or vocabulary.CHANNELS.intersection(words_of(column.name)):
            recurs = all(each in ids for each in then) and (bool(then) or first > MANY_IDS)
        else:  # counts from a converter may come twice in one order by chance, but hardly three times
            rounds = 2 if column.role == "text" else 3
            recurs = (
                later[: rounds - 1] == [first] * (rounds - 1) and cells[: rounds * first] == [*ids] * rounds
            )
        if len(set(map(str, ids))) == first > 1 and recurs:
            return column
    return None


def names_channels(column: Column) -> bool:
    """Whether this is a column of text under a heading such as `sensor` or `Gauge name`."""
    return column.role == "text" and not vocabulary.CHANNELS.isdisjoint(words_of(column.name)[:1])


def names_places(column: Column) -> bool:
    """Whether the heading says that the ids are those of places. A bare `id` could also be that of a run."""
    words = {*words_of(column.name)}
    spots = column.role == "text" and not words.isdisjoint(
        {"position", "point", "spot", "hotspot", "messstelle"}
    )
    return spots or names_channels(column) or (names_ids(column) and bool(words & _PLACES - {"id"}))


def holds_places(column: Column, cells: Sequence[object]) -> bool:
    """Whether a column named like ids says of each row which of several places it belongs to."""
    ids = {str(each) for each in cells} - {"", column.heading}
    if len(ids) < 2 or (column.role != "text" and not all(re.fullmatch(r"\d+(\.0*)?", each) for each in ids)):
        return False
    return len(ids) <= len(cells) / 2 or not {"id", "probe", "location"} >= {*words_of(column.name)} & _PLACES


def names_counts(column: Column) -> bool:
    return not column.unit_text and column.name.lower() in ("n", "cycles", "count", "number of cycles")


def holds_counts(cells: Sequence[object]) -> bool:
    """Whether these are each row's count of cycles, and do not merely number the rows or the cycles."""
    values = [value for each in cells if (value := either_number(str(each))) is not None]
    steps = {b - a for a, b in pairwise(values)}
    return min(values, default=0) > 0 and len(steps) > 1 and not steps <= {0, 0.5, 1}


def names_extremes(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a column is one of a pair such as `F max` and `F min`, or is the maximum of numbered cycles."""
    name = " ".join(words_of(column.name))
    if name == (rest := _EXTREME.sub("", name)) or "principal" in name:
        return False
    names = [" ".join(words_of(each.name)) for each in columns]
    is_paired = any(name != each != rest == _EXTREME.sub("", each) for each in names)
    return is_paired or ("peak" not in name and "cycle" in names)


def names_frequency(column: Column) -> bool:
    """Whether a heading is that of a frequency, such as `Freq`, `f` or `x (Hz)`. An `F` is a force."""
    words = {*words_of(column.name), (column.unit_text or "").lower()}
    return not column.unit and (column.name == "f" or not _FREQUENCY.isdisjoint(words))


def is_density(column: Column) -> bool:
    """Whether the unit is that of a spectral density, such as MPa²/Hz or g/√Hz."""
    return bool(re.search(r"(?i)/ ?(√|sqrt)?\(?hz\b", f"{column.heading} {column.unit_text}"))


def is_monotonic(cells: Sequence[object]) -> bool:
    """Whether the numbers among `cells`, of which there must be three, only rise or only fall."""
    values = [value for each in cells if (value := either_number(str(each))) is not None]
    return len(values) > 2 and {(b > a) - (b < a) for a, b in pairwise(values)} in ({1}, {-1})


def are_serial_dates(values: Sequence[float]) -> bool:
    """Whether the first numbers of a column count days, as the dates of a spreadsheet or of MATLAB do."""
    if len(values) < 4 or not any(low < values[0] < high for low, high in _SERIAL_DAYS):
        return False
    step = (values[-1] - values[0]) / (len(values) - 1) * 86_400
    return 0 < step < 0.6 or any(abs(step / usual - 1) < 0.01 for usual in _LOGGING_SECONDS)


def find_role(column: Column, values: Sequence[float], *, first: bool) -> tuple[str, bool]:
    """The role of a column of numbers, and whether that role was guessed from its first `values` rising.

    `first` says whether this is the table's first column.
    """
    named, found = named_role(column), set(words_of(column.name) if column.heading else ())
    steps = [after - before for before, after in pairwise(values)]
    if named == "time" and (found & vocabulary.TIME or (found and found <= vocabulary.MAYBE_TIME)):
        return "time", False
    if named == "time":  # by its unit alone, and the H of `Gauge (H)` need not be hours
        plain = column.unit_text in ("s", "sec", "ms")
        return ("value", False) if any(step < 0 for step in steps) else ("time", not plain)
    # RN is the unit that Campbell's loggers give to their record numbers, and X_Value is LabVIEW's time.
    if named or column.unit_text not in (None, "-", "RN") or any(step < 0 for step in steps):
        return "value", False
    rises = bool(values) and all(step > 0 for step in steps)
    timelike = column.heading == "X_Value" or (found and found <= vocabulary.MAYBE_TIME)
    if timelike and (rises or len(set(values)) > 2):
        return "time", True
    if rises and (column.heading == "#" or (found and found <= vocabulary.MAYBE_INDEX)):
        return "index", True
    if first and are_serial_dates(values) and "load" not in found:
        return "time", True
    if not first or not rises or "load" in found:
        return "value", False
    if set(steps) <= {1} and (len(steps) > 2 or (values[0] in (0, 1) and (steps or not column.heading))):
        return "index", True
    even = len(steps) > 1 and max(steps) < UNEVENNESS * min(steps)
    stamped = 1e9 < values[0] < 3e9 and len(steps) >= SAMPLE_STEPS  # the seconds since 1970
    return ("time", True) if even and (stamped or column.heading in ("", "X")) else ("value", False)


def choose(columns: Sequence[Column], wanted: Sequence[str], name: str, warnings: list[str]) -> list[Column]:
    """The columns that `wanted` names, each once. With none named, the only one that could be a load."""
    loads = [column for column in columns if column.role == "value"]
    if not wanted and len(loads) == 1:
        return loads
    if not wanted:
        found = (
            f"{len(loads)} columns that could be the load" if loads else "no column that looks like a load"
        )
        raise InputError(
            f"{name}: has {found}. Choose with --column NAME, or by its number: {_listed(loads or columns)}."
        )
    chosen: list[Column] = []
    for word in (str(word).strip() for word in wanted):
        if word.lower() != "all":
            chosen.append(find_column(columns, word, name, warnings))
        elif loads:
            chosen += loads
        else:
            raise InputError(
                f"{name}: no column looks like a load. Choose with --column: {_listed(columns)}."
            )
    return list(dict.fromkeys(chosen))


def find_column(
    columns: Sequence[Column], word: str, name: str, warnings: list[str], option: str = "--column"
) -> Column:
    """The column that `word` gives by name or number. `name` is the file's."""
    matches = _named(columns, word)
    if word.isdecimal() and len(word) < 9 and 1 <= int(word) <= len(columns):
        column = columns[int(word) - 1]
        if matches and column not in matches:
            remedy = f"For the column named '{word}', give {option} {matches[0].number}."
            text = f"{name}: {option} {word} is read as a column number. {remedy}"
            warnings.append(Notice("column-as-position", text, f"{name}, {column.name}"))
        return column
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"{name}: several columns are named '{word}'. Give a number: {_listed(matches)}.")
    hint = suggestion(word, [column.name for column in columns if column.heading])
    hint = f" {hint}" if hint.startswith("Did") else ""
    raise InputError(f"{name}: has no column '{word}'.{hint} Its columns are: {_listed(columns)}.")


def _named(columns: Sequence[Column], word: str) -> list[Column]:
    """The columns that `word` matches exactly or, failing that, in any letter case."""
    for plain in (str, lambda text: "".join(text.casefold().split())):
        if matches := [column for column in columns if plain(word) in map(plain, _spellings(column))]:
            return matches
    return []


def _spellings(column: Column) -> list[str]:
    with_unit = [f"{column.name} ({column.unit_text})", f"{column.name} [{column.unit_text}]"]
    return [column.name, column.heading or column.name, *(with_unit if column.unit_text else ())]


def _listed(columns: Sequence[Column]) -> str:
    shown = [
        f"{column.number}"
        + (f" '{column.name[:60]}'" if column.heading else "")
        + (f" ({column.unit_text[:20]})" if column.unit_text else "")
        for column in columns[:LISTED]
    ]
    more = f", and {len(columns) - LISTED} more that `fatigue inspect` shows" if len(columns) > LISTED else ""
    return ", ".join(shown) + more
