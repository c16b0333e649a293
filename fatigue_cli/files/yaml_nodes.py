"""Safe YAML, with the line of every value.

Scalars stay text until the reader asks for a number. So `2.03e5` is a number though YAML 1.1 says text,
`name: 1045` is a name, and `010` is never octal.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import yaml

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.quantities import not_a_quantity, parse_quantity
from fatigue_cli.base.units import parse_number
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.source import MemoryFile, Source, read_small

FORMAT = 1  # of cards and block programs
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = (None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "map", "seq")))
_USUAL_REMEDY = "Indent with spaces, not tabs, and put text that holds ': ' in quotes."
_REMEDIES = {  # by words in the parser's complaint
    "nesting": "Flatten it.",
    "expected ','": "Close the bracket that opens on or above this line.",
    "end of stream": "Close the quotes that open on or above this line.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """A YAML value with its file and line. Each method that reads it refuses a value of the wrong kind."""

    value: "str | list[Node] | dict[str, Node] | None"
    file: str
    line: int  # 0 for a value from Python
    label: str = ""  # how messages name it: a dotted key, or a step
    size: int = 1  # the values within, with aliases written out
    depth: int = 0

    @property
    def place(self) -> str:
        """The start of a message about this value: its file, its line if it has one, and its label."""
        if self.line:
            return f"{self.file}, line {self.line}: {self.label}".rstrip()
        return self.file if self.label in ("", self.file) else f"{self.file}, {self.label}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place} {message}")

    def labelled(self, label: str) -> "Node":
        return replace(self, label=label)

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error(
                "has no value. Give one, or remove it." if self.value is None else "must be a single value."
            )
        return self.value

    def number(self) -> float:
        text = self.text()
        value = parse_number(text.replace("_", ""))
        if value is None:
            raise self.error(
                f"is '{text[:40]}', not a number. Write digits and a decimal point, with no unit."
            )
        return value

    def quantity(self, kind: str | None, stress_unit: str = "MPa", bare_factor: float = 1.0) -> float:
        """A number that may have a unit of this kind, as in `parse_quantity`. With no kind, it may not.

        `bare_factor` converts a number that has no unit.
        """
        text = self.text().replace("_", "")
        if kind is None or parse_number(text) is not None:
            return self.number() * bare_factor
        if (value := parse_quantity(text, kind, stress_unit)) is None:
            raise self.error(f"is '{text[:40]}', which is {not_a_quantity(text, kind)}")
        return float(value)

    def count(self, whole: bool = True) -> float:
        count = self.number()
        if not 0 <= count <= limits.PROGRAM_NUMBER:
            raise self.error(f"is {count:g}, but a count must be from 0 to {limits.PROGRAM_NUMBER:g}.")
        if whole and count != int(count):
            raise self.error(f"is {count:g}, but must be a whole number. Round it.")
        return count

    def choice(self, known: Collection[str]) -> str:
        text = self.text()
        for name in known:
            if name.lower() == text.strip().lower():
                return name
        raise self.error(f"cannot be '{text[:40]}'. {suggestion(text[:40], known)}")

    def items(self) -> "list[Node]":
        if not isinstance(self.value, list):
            raise self.error("must be a list.")
        return [item.labelled(self.label) for item in self.value]

    def keys(self, known: Collection[str], prefix: str = "") -> "dict[str, Node]":
        """The entries of a mapping that may have only `known` keys, each labelled `prefix` + its key."""
        if not isinstance(self.value, dict):
            raise self.error(f"must be 'key: value' pairs, such as '{next(iter(known))}: …'.")
        for key, node in self.value.items():
            if key not in known:
                hint = " A decimal comma splits a number: write a point." if key[:1].isdigit() else ""
                message = f"has an unknown key '{key[:40]}'.{hint or ' ' + suggestion(key[:40], known)}"
                raise node.labelled(self.label).error(message)
        return {key: node.labelled(prefix + key) for key, node in self.value.items()}

    def check_format(self) -> None:
        """Refuse a file from a later release before its keys are judged."""
        if isinstance(self.value, dict) and "format" in self.value:
            node = self.value["format"].labelled("format")
            if node.number() != FORMAT:
                raise node.error(
                    f"is {node.text()}, but this release reads format {FORMAT}. Upgrade fatigue-cli."
                )


def is_yaml(path: str) -> bool:
    return path.root is not None if isinstance(path, MemoryFile) else path.lower().endswith((".yaml", ".yml"))


def read_yaml(path: str, kind: str) -> tuple[Node, Source]:
    """The root and the source of a "program" or a "job", in a file or in memory."""
    if isinstance(path, MemoryFile):
        return path.root, Source(path)
    data, source = read_small(path, limits.PROGRAM_BYTES, f"a {kind}")
    return parse_yaml(data, path, f"the {kind}"), source


def parse_yaml(data: bytes, file: str, label: str) -> Node:
    """The one document in `data`. `label` is what messages call it."""
    # A bad byte spoils only its own value. No-break spaces come with text pasted from a page or a document.
    text = data.decode(detect_encoding(data), "replace").replace("\xa0", " ")
    try:
        events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        documents = [
            _Composer(events, file).node(next(events), 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        remedy = next((cure for sign, cure in _REMEDIES.items() if sign in str(error.problem)), _USUAL_REMEDY)
        raise InputError(f"{file}{line}: is not valid YAML: {error.problem}. {remedy}") from error
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{file}: holds characters that YAML forbids. Check that it is a text file."
        ) from error
    documents = [document for document in documents if document.value is not None]
    if len(documents) != 1:
        found = "is empty" if not documents else "holds several YAML documents"
        raise InputError(f"{file}: {found}. It must hold one YAML document, {label}.")
    return documents[0].labelled(label)


class _Composer:
    """Builds nodes from parser events, within the limits. No tag constructs anything."""

    def __init__(self, events: Iterator[Any], file: str) -> None:
        self.events, self.file = events, file
        self.anchors: dict[str, Node] = {}
        self.values = 0

    def node(self, event: Any, depth: int) -> Node:
        here = Node(None, self.file, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise here.error(
                    f"*{event.anchor} is not complete before this line. A part cannot include itself."
                )
            node = self.anchors[str(event.anchor)]
            self._admit(here, node.size, depth + node.depth)
            return node
        self._admit(here, 1, depth)
        if event.tag not in _PLAIN_TAGS:
            raise here.error(f"the tag '{event.tag[:60]}' is not allowed. Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            node = (
                here if not event.style and event.value in _NULLS else Node(event.value, self.file, here.line)
            )
        else:
            before, children = self.values, []
            while not isinstance(inner := next(self.events), yaml.CollectionEndEvent):
                children.append(self.node(inner, depth + 1))
            value = children if isinstance(event, yaml.SequenceStartEvent) else _mapping(children)
            deepest = max((child.depth for child in children), default=0)
            node = replace(here, value=value, size=self.values - before + 1, depth=deepest + 1)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _admit(self, here: Node, values: int, depth: int) -> None:
        self.values += values
        if depth > limits.YAML_DEPTH:
            raise here.error(f"is nested over {limits.YAML_DEPTH} levels deep, the limit. Flatten it.")
        if self.values > limits.YAML_VALUES:
            raise here.error(
                f"exceeds the limit of {limits.YAML_VALUES:,} values, aliases included. Use 'repeats'."
            )


def _mapping(children: list[Node]) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for key, node in zip(children[::2], children[1::2], strict=True):
        name = key.labelled("a key").text()
        if name in entries:
            raise key.error(f"the key '{name[:40]}' is also on line {entries[name].line}. Keep one.")
        entries[name] = replace(node, line=key.line)
    if merged := entries.pop("<<", None):
        for parent in merged.value if isinstance(merged.value, list) else [merged]:
            if not isinstance(parent.value, dict):
                raise merged.error("'<<' must merge 'key: value' pairs.")
            entries = parent.value | entries
    return entries
