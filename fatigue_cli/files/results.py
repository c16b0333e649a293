"""Reading a stored JSON result."""

import json
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.source import Source, read_small

FORMAT = 1
_REMOTE = re.compile(r"[/\\]{2}|[/\\]\?\?[/\\]|[A-Za-z][\w+.-]+://")  # a share, a Windows device or a URL
_REMEDY = "Run the original command again with `-o FILE.json`."


@dataclass(frozen=True)
class StoredResult:
    source: Source
    version: str
    command: str
    options: dict[str, Any]
    inputs: dict[str, str]  # each file's SHA-256, by its path as seen from this file, or its bundled name
    bundled: frozenset[str]  # those of the inputs that came with the program
    units: dict[str, Any]
    rows: list[dict[str, Any]]


def is_remote(path: str) -> bool:
    """Whether looking up `path` would use the network. A stored result must never cause that."""
    return bool(_REMOTE.match(path))


def read_result(path: str) -> StoredResult:
    data, source = read_small(path, limits.RESULT_BYTES, "a stored result")
    try:
        # Windows PowerShell saves redirected output as UTF-16.
        stored = json.loads(data.decode(detect_encoding(data)), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is not valid JSON: {error.msg}. {_REMEDY}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not JSON text. {_REMEDY}") from error
    if not isinstance(stored, dict) or "format" not in stored:
        raise InputError(f"{path}: is not a result file that fatigue wrote. {_REMEDY}")
    if stored["format"] != FORMAT:
        raise InputError(f"{path}: is not in format {FORMAT}, which this release reads. Upgrade fatigue-cli.")
    for key, is_sound in _SHAPES.items():
        if not is_sound(stored.get(key)):
            raise InputError(f"{path}: '{key}' is missing or malformed. {_REMEDY}")
    inputs = {entry["path"]: entry["sha256"] for entry in stored["inputs"]}
    return StoredResult(
        source,
        stored["version"],
        stored["command"],
        stored["options"],
        inputs,
        frozenset(entry["path"] for entry in stored["inputs"] if entry.get("bundled")),
        stored["units"],
        stored["results"],
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"has the key '{key[:40]}' twice in one object. Keep one.")
        entries[key] = value
    return entries


def _is_flat(row: Any) -> bool:
    return isinstance(row, dict) and all(map(_is_cell, row.values()))


def _is_cell(value: Any) -> bool:
    if isinstance(value, int | float):
        return abs(value) <= sys.float_info.max  # which NaN is not
    return value is None or isinstance(value, str)


def _is_input(entry: Any) -> bool:
    return isinstance(entry, dict) and all(isinstance(entry.get(key), str) for key in ("path", "sha256"))


_SHAPES: dict[str, Callable[[Any], bool]] = {
    "version": lambda value: isinstance(value, str),
    "command": lambda value: isinstance(value, str),
    "options": lambda value: isinstance(value, dict),
    "inputs": lambda value: isinstance(value, list) and all(map(_is_input, value)),
    "units": _is_flat,
    "results": lambda value: isinstance(value, list) and all(map(_is_flat, value)),
}
