"""Comparing the rows of two runs of one command."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fatigue_cli.run.result import Row

# Rows are matched by their text and their sample positions, and then by their order. These texts are
# answers, not names, so a change in one is shown as a change in its row.
ANSWERS = (
    "status",
    "end",
    "regime",
    "cyclic_behaviour",
    "cyclic_curve",
    "nominal",
    "quality",
    "assessed",
    "flags",
)
POSITIONS = ("sample", "start_sample", "end_sample", "node")
PATHS = ("file", "material", "program")  # as typed, so only their endings can be compared
# Prose, which may hold paths too; and the codes of warnings, which --ignore changes.
UNCOMPARED = ("message", "source", "notes", "warnings")
# A mean stress of 1e-13 is 0 on another machine. It is judged against the row's other values of its kind.
KINDS = (re.compile("stress|^load$|^mean$|^range$"), re.compile("(?<!plastic_)strain"))
NOISE = 1e-12


class Comparison(NamedTuple):
    """One stored value beside its current value, or a row that only one of the runs has."""

    row: str  # which row: its number, and its names
    key: str | None
    stored: Any
    current: Any
    change: float | None  # as a share of the stored value
    status: str  # ok, new, drift, appeared or vanished


def compare_rows(
    stored: Sequence[Row],
    current: Sequence[Row],
    tolerance: float,
    growing: Collection[str] = (),
    gains_keys: bool = False,
) -> Iterator[Comparison]:
    """Yield a comparison for each stored value, and for each row that only one run has.

    `growing` lists the keys whose option was `all`: a row for a model that was added since is `new`, and
    passes. With `gains_keys`, a value where none was stored is `new` too.
    """
    stored, current = [_plain(row) for row in stored], [_plain(row) for row in current]
    for key in PATHS:
        _name_paths_alike(key, stored, current)
    names = _naming_keys(stored, current)
    before, after = _by_identity(stored, names), _by_identity(current, names)
    for identity, (number, row) in before.items():
        label = _label(number, row, names)
        if identity not in after:
            yield Comparison(label, None, None, None, None, "vanished")
            continue
        _, now = after[identity]
        for key in (key for key in row if key not in names):
            if gains_keys and row[key] is None and now.get(key) is not None:
                yield Comparison(label, key, None, now[key], None, "new")
            elif key in now:
                yield Comparison(label, key, row[key], now[key], *_judge(row, key, now[key], tolerance))
            elif row[key] is not None:
                yield Comparison(label, key, row[key], None, None, "vanished")
    models = {key: {row.get(key) for row in stored} for key in growing}
    subjects = set(map(_subject, stored))
    for identity, (number, row) in after.items():
        if identity not in before:
            is_new = _subject(row) in subjects and any(row.get(key) not in models[key] for key in growing)
            yield Comparison(
                _label(number, row, names), None, None, None, None, "new" if is_new else "appeared"
            )


def _subject(row: Row) -> tuple[Any, ...]:
    return tuple(row.get(key) for key in (*PATHS, "column"))


def _name_paths_alike(key: str, stored: Sequence[Row], current: Sequence[Row]) -> None:
    """Give each file one name in both runs: its own, or where others share that, its stored path."""
    then, now = (
        list(dict.fromkeys(row[key] for row in rows if isinstance(row.get(key), str)))
        for rows in (stored, current)
    )
    partners = _paired(then, now)
    shared = {name for paths in (then, now) for name, alike in _by_ending(paths, 1).items() if len(alike) > 1}
    for rows, renamed in ((stored, {}), (current, partners)):
        for row in rows:
            if isinstance(path := row.get(key), str):
                name = path.rpartition("/")[2]
                row[key] = renamed.get(path, path) if name in shared else name


def _paired(then: list[str], now: list[str]) -> dict[str, str]:
    """Map each current path to the stored path with the longest matching ending. Order breaks ties."""
    partners: dict[str, str] = {}
    for depth in range(max((path.count("/") + 1 for path in then), default=0), 0, -1):
        taken = set(partners.values())
        earlier = _by_ending((path for path in then if path not in taken), depth)
        for ending, paths in _by_ending([path for path in now if path not in partners], depth).items():
            if depth == 1 or len(paths) == len(earlier[ending]):
                partners.update(zip(paths, earlier[ending], strict=False))
    return partners


def _by_ending(paths: Iterable[str], depth: int) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for path in paths:
        groups["/".join(path.split("/")[-depth:])].append(path)
    return groups


def _naming_keys(stored: Sequence[Row], current: Sequence[Row]) -> list[str]:
    """The keys that identify a row. A text that is the same in every row is compared as a value instead."""
    if not stored or not current:
        return []
    names = []
    for key in (key for key in stored[0] if key in current[0] and key not in ANSWERS):
        then, now = ({row.get(key) for row in rows} for rows in (stored, current))
        is_name = key in POSITIONS or any(isinstance(value, str) for value in then | now)
        if is_name and max(len(then), len(now)) > 1:
            names.append(key)
    return names


def _plain(row: Row) -> Row:
    """The row as JSON stores it, without free text, and with forward slashes in paths."""
    plain = {key: value for key, value in row.items() if key not in UNCOMPARED}
    for key, value in plain.items():
        if isinstance(value, float) and not math.isfinite(value):
            plain[key] = None
        elif key in PATHS and isinstance(value, str):
            plain[key] = value.replace("\\", "/")
    return plain


def _by_identity(rows: Sequence[Row], names: list[str]) -> dict[tuple[Any, ...], tuple[int, Row]]:
    """Each (row number, row), keyed by its values for `names` and by its order among rows that share them."""
    seen: Counter[tuple[Any, ...]] = Counter()
    found = {}
    for number, row in enumerate(rows, 1):
        name = tuple(row.get(key) for key in names)
        seen[name] += 1
        found[*name, seen[name]] = number, row
    return found


def _label(number: int, row: Row, keys: list[str]) -> str:
    names = ", ".join(
        f"{key} {row[key]}" if key in POSITIONS else str(row[key]) for key in keys if row.get(key) is not None
    )
    return f"{number}: {names}" if names else str(number)


def _judge(row: Row, key: str, now: Any, tolerance: float) -> tuple[float | None, str]:
    """The relative change of one value, or None if it has none, and the status 'ok' or 'drift'."""
    then = row[key]
    if not (_is_number(then) and _is_number(now)):
        return None, "ok" if then == now else "drift"
    if then == now:
        return 0.0, "ok"
    kind = next((kind for kind in KINDS if kind.search(key)), None)
    alike = [value for other, value in row.items() if kind and kind.search(other) and _is_number(value)]
    if abs(now - then) <= NOISE * max(map(abs, [then, *alike])):
        return 0.0, "ok"
    change = (now - then) / abs(then) if then else None
    return change, "ok" if change is not None and abs(change) <= tolerance else "drift"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
