"""Reading a job for `fatigue field`: the stress field of each load case, and the load that drives it."""

import os
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import ratio_of
from fatigue_cli.base.units import MILLIMETRES, Unit, find_unit, split_number
from fatigue_cli.core.signals.combinations import Combination, parse_sum
from fatigue_cli.files import limits
from fatigue_cli.files.cards.library import is_bundled_name
from fatigue_cli.files.meshes.components import ORDERS, read_order
from fatigue_cli.files.programs.events import EVENT_KEYS
from fatigue_cli.files.source import MemoryFile, Source
from fatigue_cli.files.tables.options import DECIMALS
from fatigue_cli.files.yaml_nodes import Node, is_yaml, read_yaml
from fatigue_cli.options.declared import OPTIONS

MOST_CASES = 1000
NOT_FOR_FIELDS = ("column", "combine", "unit", "scale", "offset")  # keys of an event that a job does not take
_TOP_KEYS = (
    *("cases", "units", "history", "program", "exclude", "format", "name", "source", "notes"),
    *("sets", "length_unit", "regions", "support", "modes", "psd", "welds", "gauges", "sequence"),
    *(key for key in EVENT_KEYS if key not in NOT_FOR_FIELDS),
)
_CASE_KEYS = (
    *("file", "column", "combine", "constant", "solved_for"),
    *("step", "subcase", "mode", "time", "order", "units", "decimal", "bending", "name"),
)


class Case(NamedTuple):
    """A load case. Its stress is the file's stress × the load (`column` or `constant`) / `solved_for`."""

    node: Node  # its place in the YAML, for messages
    name: str
    path: str
    step: str | None
    time: float | None
    order: str | None
    unit: Unit | None
    column: str | Combination | None  # None for a constant load
    constant: float
    solved_for: float
    decimal: str | None = None  # the decimal mark of a delimited table
    load_unit: str = ""  # of `solved_for`, where it is written with one
    bending: bool = True  # False says that its lines and surfaces are trusses and membranes
    position: int | None = None  # among the results of its file, from 0, in place of `step` and `time`
    mode: int | None = None


class JobRegion(NamedTuple):
    """An entry of `regions`."""

    node: Node  # its place in the YAML, for messages
    name: str
    key: Node  # names its set
    material: str | None  # the name or the path of its card
    options: dict[str, Any]  # its finish or its surface factor
    constants: dict[str, str]  # which change its card, as --set does


@dataclass(frozen=True)
class Job:
    source: Source
    name: str | None
    cases: tuple[Case, ...]
    keys: dict[str, Node]  # the top-level keys, which include either `history` or `program`
    excluded: tuple[tuple[int, int], ...]  # the first and last node number of each range
    excluded_sets: tuple[Node, ...] = ()
    regions: tuple[JobRegion, ...] = ()
    length_unit: float | None = None  # the model's unit of length, in mm
    unit: Unit | None = None  # of the stresses, as the top-level `units` gives it

    @property
    def is_modal(self) -> bool:
        """Whether the load is a random vibration. `files.modes` then reads it, and makes the cases."""
        return "modes" in self.keys or "psd" in self.keys

    def millimetres(self, needed_by: str) -> float:
        """The model's unit of length in mm, which the job's key `needed_by` cannot do without."""
        if self.length_unit is None:
            raise self.keys[needed_by].error(
                "needs the model's unit of length. Add 'length_unit: mm' to the job, or m or in."
            )
        return self.length_unit

    @property
    def varying(self) -> list[bool]:
        """For each case, whether its load varies with the history."""
        return [case.column is not None for case in self.cases]


def read_job(path: str) -> Job:
    if not is_yaml(path):
        raise InputError(
            f"{path}: is not a job. Write a .yaml file that names the stress files under 'cases' and the "
            "loads under 'history'. `fatigue field --help` shows an example."
        )
    root, source = read_yaml(path, "job")
    root.check_format()
    keys = root.keys(_TOP_KEYS)
    unit = _unit(keys["units"]) if "units" in keys else None
    cases = () if keys.keys() & {"modes", "psd", "sequence"} else _cases(root, keys, unit)
    for key in ("welds", "gauges", "sequence") if keys.keys() & {"modes", "psd"} else ():
        if key in keys:
            raise keys[key].error("does not go with 'modes' and 'psd'. Leave it out.")
    if "support" in keys:
        keys["support"].choice(["siebel-stieler"])
    left_out = keys["exclude"].items() if "exclude" in keys else []
    sets = tuple(each for each in left_out if not re.fullmatch(r"[-+.\d\s]*", each.text()))
    return Job(
        source,
        keys["name"].text() if "name" in keys else None,
        cases,
        keys,
        tuple(node_range(each) for each in left_out if each not in sets),
        sets,
        _regions(keys["regions"]) if "regions" in keys else (),
        MILLIMETRES[keys["length_unit"].choice(MILLIMETRES)] if "length_unit" in keys else None,
        unit=unit,
    )


def _cases(root: Node, keys: dict[str, Node], unit: Unit | None) -> tuple[Case, ...]:
    if ("history" in keys) == ("program" in keys):
        raise root.error("needs either 'history', a file of loads, or 'program', a schedule of such files.")
    if "cases" not in keys:
        raise root.error("has no 'cases'. List each stress field under it, with its 'file' and its 'column'.")
    items = keys["cases"].items()
    if not 0 < len(items) <= MOST_CASES:
        raise keys["cases"].error(f"must list from 1 to {MOST_CASES:,} load cases.")
    cases = tuple(read_case(item.labelled(f"case {count}"), unit) for count, item in enumerate(items, 1))
    if all(case.column is None for case in cases):
        raise keys["cases"].error("are all constant, so there are no cycles. Give a case a 'column'.")
    return cases


def _regions(listed: Node) -> tuple[JobRegion, ...]:
    regions: dict[str, JobRegion] = {}
    for count, item in enumerate(listed.items(), 1):
        node = item.labelled(f"region {count}")
        keys = node.keys(
            ("set", "material", "finish", "surface_factor", "constants", "name"), f"{node.label}: "
        )
        if "set" not in keys:
            raise node.error("has no 'set'. Name a set of nodes or elements, or a material of the model.")
        if (name := keys.get("name", keys["set"]).text().strip()) in regions:
            raise node.error(f"is called '{name}', as an earlier region is. Give it a 'name' of its own.")
        options: dict[str, Any] = {}
        if "finish" in keys:
            options["finish"] = keys["finish"].choice(OPTIONS["finish"].choices)
        if "surface_factor" in keys:
            options["surface_factor"] = keys["surface_factor"].number()
        card = named_card(keys["material"]) if "material" in keys else None
        regions[name] = JobRegion(node, name, keys["set"], card, options, constants_of(keys))
    return tuple(regions.values())


def constants_of(keys: dict[str, Node]) -> dict[str, str]:
    """The `constants` of a region or a weld. The keys are those of --set, which checks them."""
    if (node := keys.get("constants")) is None:
        return {}
    given = node.keys(node.value if isinstance(node.value, dict) else ["slope"], f"{node.label}: ")
    return {key: each.text() for key, each in given.items()}


def named_card(node: Node) -> Any:
    """The name of a card in the library, the path of a card relative to the job, or a card from Python."""
    if isinstance(node.value, MemoryFile):
        return node.value.root
    name = node.text().strip()
    is_file = os.path.isfile(os.path.join(os.path.dirname(node.file), name))
    return named_file(node) if is_file or not is_bundled_name(name) else name


def named_file(node: Node) -> str:
    """The file that a key names, relative to the file that holds the key."""
    if isinstance(node.value, MemoryFile):
        return node.value
    name = node.text().replace("\\", "/")
    if name.startswith(("//", "/??/")) or "\0" in name:
        raise node.error("is not a local path. Give it relative to this file.")
    path = os.path.join(os.path.dirname(node.file), "./-" if name == "-" else name)
    if not os.path.isfile(path):
        raise node.error(f"there is no file '{path}'. Give its path relative to this file.")
    return path


def read_case(node: Node, unit: Unit | None) -> Case:
    keys = node.keys(_CASE_KEYS, f"{node.label}: ")
    if "file" not in keys:
        raise node.error("has no 'file'. Name the file that holds its stresses.")
    if len(keys.keys() & {"column", "combine", "constant"}) != 1:
        raise node.error(
            "needs one of 'column', its load in the history; 'combine', a linear combination of channels; "
            "or 'constant'."
        )
    texts = {
        key: keys[key].text().strip() for key in ("name", "step", "order", "column", "combine") if key in keys
    }
    if "subcase" in keys:
        if "step" in keys:
            raise node.error("has both 'step' and 'subcase', which mean the same. Remove either key.")
        texts["step"] = keys["subcase"].text().strip()
    mode = keys["mode"].number() if "mode" in keys else None
    if mode is not None and not (mode >= 1 and mode % 1 == 0):
        raise keys["mode"].error("must be the number of a mode, counted from 1.")
    numbers, load_unit = _loads(keys)
    numbers |= {"time": keys["time"].quantity("time")} if "time" in keys else {}
    if "order" in texts and read_order(texts["order"]) is None:
        raise keys["order"].error(
            f"cannot be '{texts['order'][:40]}'. Use {', '.join(ORDERS)}, "
            "or the six components in turn, such as 'xx yy zz xy xz yz'."
        )
    if not 1 / limits.PROGRAM_NUMBER < abs(numbers.get("solved_for", 1)) < limits.PROGRAM_NUMBER:
        raise keys["solved_for"].error(
            "is out of range. Give the load that the solver applied, in the unit of the column."
        )
    if abs(numbers.get("constant", 0)) > limits.PROGRAM_NUMBER:
        raise keys["constant"].error(f"is over {limits.PROGRAM_NUMBER:g}, the limit. Check it.")
    decimal = keys["decimal"].text().strip().lower() if "decimal" in keys else None
    if decimal not in (None, *DECIMALS, *DECIMALS.values()):
        raise keys["decimal"].error("must be point or comma.")
    bending = keys["bending"].text().strip().lower() if "bending" in keys else "true"
    if bending not in ("true", "false"):
        raise keys["bending"].error("must be true or false.")
    path, column = named_file(keys["file"]), texts.get("column")
    try:
        total = parse_sum(texts["combine"], "the sum") if "combine" in texts else None
    except InputError as error:
        raise keys["combine"].error(f"cannot be used: {error}") from error
    return Case(
        node,
        texts.get("name") or column or texts.get("combine") or os.path.basename(path),
        path,
        texts.get("step"),
        numbers.get("time"),
        texts.get("order"),
        _unit(keys["units"]) if "units" in keys else unit,
        total or column,
        numbers.get("constant", 0.0),
        numbers.get("solved_for", 1.0),
        decimal,
        load_unit,
        bending == "true",
        mode=None if mode is None else int(mode),
    )


def _loads(keys: dict[str, Node]) -> tuple[dict[str, float], str]:
    """A case's `constant` and `solved_for`, both in the unit that the second is written with, if any."""
    nodes = {key: keys[key] for key in ("solved_for", "constant") if key in keys}
    unit = split_number(keys["solved_for"].text().replace("_", ""))[1] if "solved_for" in keys else ""
    if not unit:
        return {key: node.number() for key, node in nodes.items()}, ""
    loads: dict[str, float] = {}
    for key, node in nodes.items():
        if (load := ratio_of(node.text(), f"1 {unit}")) is None:
            raise node.error(
                f"is '{node.text()[:40]}'. Write 'solved_for' and any 'constant' as plain numbers, or both "
                "with units of one kind, such as 2kN or 150Nm."
            )
        loads[key] = load
    return loads, unit


def _unit(node: Node) -> Unit:
    unit = find_unit(node.text())
    if unit is None or unit.quantity != "stress":
        raise node.error(f"is '{node.text()[:40]}', not a unit of stress. Use MPa, Pa, kPa, GPa, psi or ksi.")
    return unit


def node_range(node: Node) -> tuple[int, int]:
    """The first and last node number of an entry of `exclude`, such as 12 or 4580-4837."""
    found = re.fullmatch(r"(\d{1,15})(?: *- *(\d{1,15}))?", node.text().strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise node.error("must list node numbers, ranges of them or sets, such as [12, 4580-4837, CLAMP].")
    return int(found[1]), int(found[2] or found[1])
