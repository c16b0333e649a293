"""Values from Python as files in memory, so that the readers and checks of files serve for them too.

A mapping of columns becomes CSV text, in which `repr` keeps every float exact. A program or a job becomes
the nodes that its YAML would give.
"""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.keywords import VALUES_OF
from fatigue_cli.files import limits
from fatigue_cli.files.source import MemoryFile

if TYPE_CHECKING:
    from fatigue_cli.files.yaml_nodes import Node


class Columns(Protocol):
    """A mapping of headings to columns, such as a dict of sequences or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


PathOrValues = str | os.PathLike[str] | Columns | ArrayLike
_ITEM_NAMES = {"block": "block step ", "initial": "initial step ", "cases": "case ", "regions": "region "}
_ITEM_NAMES |= {"welds": "weld ", "gauges": "gauge "}


def as_file(given: Any, name: str) -> str:
    """A path as it is; or a mapping of columns, or one column, as a file that messages call by `name`."""
    if isinstance(given, str | os.PathLike):
        return os.fspath(given)
    place = VALUES_OF + name
    if not (is_mapping(given) or _is_sequence(given)):
        raise InputError(
            f"{place}: cannot be of the type {type(given).__name__}. Give a path, a sequence of numbers, or "
            "a mapping of headings to columns."
        )
    pairs = list(given.items()) if is_mapping(given) else [("value", given)]
    columns = [_cells(column, f"{place}, column '{heading}'") for heading, column in pairs]
    if not any(columns):
        raise InputError(f"{place}: has no values. Give at least one row.")
    if len(set(map(len, columns))) > 1:
        lengths = (f"'{pair[0]}' has {len(cells):,}" for pair, cells in zip(pairs, columns, strict=True))
        raise InputError(f"{place}: the columns differ in length: {', '.join(lengths)}. Make them equal.")
    # A row of empty cells would be passed over as a blank line, but it is a gap.
    rows = (",".join(row if any(row) else ["NaN"] * len(row)) for row in zip(*columns, strict=True))
    headings = ",".join(_quoted(_heading(*pair)) for pair in pairs)
    file = MemoryFile.of(place, "\n".join([headings, *rows, ""]).encode())
    file.series_names = () if is_mapping(given) else series_names(given)
    return file


def _heading(heading: Any, column: Any) -> Any:
    """A column of timedeltas is written in seconds, whatever unit its heading has."""
    if getattr(getattr(column, "dtype", None), "kind", None) != "m":
        return heading
    from fatigue_cli.files.headings.columns import describe

    described = describe(1, str(heading))
    return f"{described.name} (s)" if described.unit_text else heading


def series_names(*arrays: Any) -> tuple[str, ...]:
    return tuple(name for each in arrays if isinstance(name := getattr(each, "name", None), str))


def as_files(given: Any, name: str) -> list[str]:
    """`as_file` for one path or mapping, or for each of several, which are called `name` 1, 2 and so on."""
    several = given if _is_sequence(given) else [given]
    return [as_file(each, f"{name} {number}") for number, each in enumerate(several, 1)]


def as_program(given: Any, name: str = "the program", depth: int = 0) -> str:
    """`as_document` for a mapping as in the YAML, and `as_file` for a path or a table."""
    if isinstance(given, Mapping):
        columns = [each for each in given.values() if _is_sequence(each) and not isinstance(each, Iterator)]
        is_table = any(len(each) and not any(map(is_mapping, each)) for each in columns)
        if not is_table or ("block" in given and len(columns) < len(given)):
            return as_document(given, name, depth)
    return as_file(given, name)


def as_document(given: Any, name: str, depth: int = 0) -> str:
    """A path as it is; or a mapping as a file that holds its nodes. `name` is "the job", for example."""
    if isinstance(given, str | os.PathLike):
        return os.fspath(given)
    root = _node(given, name, "", "", depth).labelled(name)
    return MemoryFile.of(name, repr(root).encode(), root)


def _node(value: Any, file: str, step: str, key: str, depth: int) -> "Node":
    """The node for the `value` of a `key`. `step` is the step or the case that it is in, if any."""
    from fatigue_cli.files.yaml_nodes import Node

    if depth > limits.YAML_DEPTH:
        raise InputError(f"{file}: has over {limits.YAML_DEPTH} levels, or includes itself. Flatten it.")
    # The readers tell files apart by name, so the steps of an included program carry its name too.
    owner = f"{step} of {file}" if step and " of " in file else step or file
    content: Any
    if value is None:
        content = None
    elif key in ("history", "file", "participation"):
        content = as_file(value, owner)
    elif key in ("material", "class") and hasattr(value, "in_units"):  # a card
        content = MemoryFile.of(value.name, repr(value).encode(), value)
    elif key == "program":
        content = as_program(value, f"the program of {owner}", depth + 1)
    elif is_mapping(value):
        content = {str(name): _node(each, file, step, str(name), depth + 1) for name, each in value.items()}
    elif _is_sequence(value):
        prefix = _ITEM_NAMES.get(key, f"{step}.")
        content = [
            _node(each, file, f"{prefix}{at}", "file" * (key == "files"), depth + 1)
            for at, each in enumerate(value, 1)
        ]
    else:
        content = _number(value) or str(value)
    return Node(content, file, 0)


def is_mapping(value: Any) -> bool:
    """Whether a value maps names to values. A pandas Series has items too, but it is one column."""
    return hasattr(value, "items") and getattr(value, "ndim", 2) == 2


def _is_sequence(value: Any) -> bool:
    return np.iterable(value) and not (isinstance(value, str | bytes) or is_mapping(value))


def _cells(column: Any, place: str) -> list[str]:
    """The text of each cell of a column. None and NaN are empty cells."""
    if not _is_sequence(column):
        raise InputError(f"{place}: must be a sequence, with a value for each row.")
    if hasattr(column, "dtype"):
        array = np.asanyarray(column)
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        column = (array.astype(str) if array.dtype.kind == "M" else array).tolist()
    cells = []
    for row, value in enumerate(column, 1):
        if value is None or (isinstance(value, float | np.floating) and math.isnan(value)):
            cells.append("")
        elif number := _number(value):
            cells.append(number)
        elif _is_sequence(value) or is_mapping(value):
            raise InputError(f"{place}, row {row}: must be one value. Give each column its own heading.")
        else:
            cells.append(_quoted(value))
    return cells


def _number(value: Any) -> str | None:
    """The shortest text that gives a number back exactly, or None for any other value."""
    if isinstance(value, float):  # first, as it is by far the most common
        return repr(float(value))
    if isinstance(value, bool) or not isinstance(value, Real):
        return None
    return str(value) if isinstance(value, Integral) else repr(float(value))


def _quoted(value: Any) -> str:
    """A cell of text, kept on one line so that each row is one line."""
    text = " ".join(str(value).splitlines()).replace('"', '""')
    return text and f'"{text}"'
