"""The keys that say how to read a history, beside an event of a program or in a job."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import KINDS
from fatigue_cli.base.units import parse_strain
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.files.yaml_nodes import Node
from fatigue_cli.options.declared import OPTIONS, TIME, Components, Conditioning
from fatigue_cli.options.keywords import ComponentKeywords

_TEXT_KEYS = ("encoding", "separator", "decimal", "sheet", "split_by")
_CONDITIONING = tuple(name for name, about in OPTIONS.items() if about.group == TIME)
EVENT_KEYS = ("column", "unit", "scale", "offset", "missing", "header_line", *_TEXT_KEYS, *_CONDITIONING)
COMPONENT_KEYS = tuple(ComponentKeywords.__annotations__)  # any of these makes an event multiaxial
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0")


class ReadSettings(NamedTuple):
    """How a history is read."""

    missing: str | None  # "refuse" or "skip" a cell with no number; None where neither is asked for
    reading: ReadOptions
    conditioning: Conditioning

    @classmethod
    def of(cls, keys: dict[str, Node]) -> "ReadSettings":
        """What the keys beside a `history` say."""
        missing = keys["missing"].choice(("refuse", "skip")) if "missing" in keys else None
        header_line = int(keys["header_line"].count()) if "header_line" in keys else None
        texts = {key: keys[key].text() for key in _TEXT_KEYS if key in keys}
        given = {
            name: _value(name, keys[name])
            for name in (*_CONDITIONING, *COMPONENT_KEYS, "unit")
            if name in keys
        }
        try:
            return cls(missing, ReadOptions(header_line=header_line, **texts), Components(**given))
        except InputError as error:
            raise unusable(keys["history"], error) from error

    def overridden_by(self, other: "ReadSettings") -> "ReadSettings":
        written = {name: value for name, value in vars(other.reading).items() if value is not None}
        steps = self.conditioning.steps | other.conditioning.steps
        return ReadSettings(
            other.missing or self.missing, replace(self.reading, **written), Conditioning(**steps)
        )


def _value(name: str, node: Node) -> Any:
    """The value of the option `name`, as it is written in a program."""
    about = OPTIONS[name]
    if about.choices:
        return node.choice(about.choices)
    if about.kind == "share" and node.text().strip().endswith("%"):
        share = parse_strain(node.text())
        return node.number() if share is None else share
    if about.kind in KINDS:
        return node.quantity(about.kind)
    read: dict[str, Callable[[Node], Any]] = {
        "text": Node.text,
        "flag": lambda node: node.choice((*_YES, *_NO)) in _YES,
    }
    return read.get(about.kind, Node.number)(node)


def event_columns(keys: dict[str, Node]) -> list[str]:
    """The columns that an event names. A rosette's are a list, or in a schedule's cell, names with commas."""
    if (column := keys.get("column")) is None:
        return []
    if keys.keys().isdisjoint(COMPONENT_KEYS):
        return [column.text()]
    if isinstance(column.value, list):
        return [item.text() for item in column.items()]
    return [name.strip() for name in column.text().split(",")]


def for_an_event(text: str) -> str:
    """A message about a history, with the options that it advises turned into the keys of an event."""
    keys = {}

    def as_key(found: re.Match[str]) -> str:
        key = found[1].replace("-", "_")
        if key not in (*EVENT_KEYS, *COMPONENT_KEYS):
            return found[0]
        keys[key] = f"'{key}'"
        value = " yes" if key in OPTIONS and OPTIONS[key].kind == "flag" else found[2]
        return f"'{key}:{value}'" if value else f"'{key}'"

    keyed = re.sub(r"--([a-z][a-z-]*)((?<=missing) skip|(?<=missing-value) -?[\d.]+)?", as_key, text)
    keyed = keyed.replace("' 'missing:", "' and 'missing:")
    named = " or ".join(keys.values())
    return keyed + f" Give {named} as a key of the event, or as a column of a schedule." * bool(keys)


def unusable(history: Node, error: InputError) -> InputError:
    return history.error(f"cannot be used. {for_an_event(str(error))}")
