"""The named sets of a CalculiX or Abaqus input file (.inp), placed on the mesh of its results."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.sets import element_set, node_set, told_apart
from fatigue_cli.core.mesh.stress_field import Mesh
from fatigue_cli.files.meshes.contents import read_whole
from fatigue_cli.files.source import Source
from fatigue_cli.files.stream import open_stream

INSTANCE = 2**40  # a label is the number of a node or an element, plus this times the number of its instance
MOST_GENERATED, MOST_NESTED = 50_000_000, 20
MOVED = 0.02  # of the model's size. Results may give deformed coordinates, but another mesh differs by more.
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY")
_AS_SOLVED = "Give the input that the solver ran, or a file with only the *NSET blocks that the job needs."
_NONE = np.empty(0, np.int64)

_Sets = defaultdict[tuple[str, str], list[Indices]]  # labels, by the kind of set and its name


@dataclass
class Input:
    """What a part or a whole model defines."""

    sets: _Sets = field(default_factory=lambda: defaultdict(list))
    nodes: list[Floats] = field(default_factory=list)  # rows of a number, x, y and z
    elements: list[Indices] = field(default_factory=list)  # rows of a label and the labels of its nodes
    instances: list[str] = field(default_factory=lambda: [""])
    sources: list[Source] = field(default_factory=list)
    sections: list[tuple[str, str]] = field(default_factory=list)  # a set of elements, and its material
    types: list[str] = field(default_factory=list)  # of each block of `elements`
    has_local_axes: bool = False

    def labels(self, kind: str, name: str) -> Indices:
        if (kind, name) not in self.sets:
            raise ValueError(f"'{name[:40]}' is neither a number nor a set that is defined above")
        return np.concatenate(self.sets[kind, name])

    def assign_materials(self) -> None:
        """Make a set of each material. A section takes its set as it finally is, and the last one counts."""
        taken = _NONE
        for name, material in reversed(self.sections):
            if ("elements", name) not in self.sets:
                raise ValueError(f"a section names the set '{name[:40]}', which has no *ELSET")
            members = self.labels("elements", name)
            self.sets["material", material].append(members[~np.isin(members, taken)])
            taken = np.append(taken, members)

    def place(self, part: "Input", instance: str) -> None:
        """Add an instance of a part. Its sets are known as INSTANCE.NAME, and its materials by their own."""
        offset = INSTANCE * len(self.instances)
        self.instances.append(instance)
        part.assign_materials()
        self.elements += [rows + offset for rows in part.elements]
        self.types += part.types
        self.sets["elements", instance] += [_NONE, *(rows[:, 0] + offset for rows in part.elements)]
        for (kind, name), members in part.sets.items():
            known_as = name if kind == "material" else f"{instance}.{name}"
            self.sets[kind, known_as] += [each + offset for each in members]


def read_input(path: str) -> Input:
    """The nodes, elements and sets of an input file, which may be compressed, and of those it includes."""
    model = scope = Input()
    parts, instance = dict[str, Input](), ""
    for place, keyword, given, data in _blocks(path, model.sources):
        try:
            if keyword == "PART":
                scope = parts[given["NAME"]] = Input()
            elif keyword == "INSTANCE":  # it may add a mesh and sets of its own
                scope, instance = Input(), given["NAME"]
                if (part := parts.get(given["PART"])) is None:
                    raise ValueError(f"the part '{given['PART']}' is not defined above")
                scope.elements += part.elements
                scope.types += part.types
                scope.sections += part.sections
                scope.sets |= {key: list(members) for key, members in part.sets.items()}
            elif keyword in ("ENDPART", "ENDINSTANCE"):
                if scope is model:
                    raise ValueError("no *PART or *INSTANCE is open")
                if keyword == "ENDINSTANCE":
                    model.place(scope, instance)
                scope = model
            else:
                _define(scope, keyword, given, data)
        except (KeyError, ValueError, OverflowError) as error:
            fault = f"it lacks {error.args[0]}=" if isinstance(error, KeyError) else str(error)
            fault = re.sub(r"^(?:could not convert|invalid literal).*?: (.*)", r"\1 is not a number", fault)
            raise InputError(f"{place}: *{keyword} cannot be read: {fault}. {_AS_SOLVED}") from None
    try:
        model.assign_materials()
    except ValueError as error:
        raise InputError(f"{path}: {error}. {_AS_SOLVED}") from None
    if not model.sets:
        raise InputError(f"{path}: defines no set. Give a CalculiX or Abaqus input with *NSET or *ELSET.")
    return model


def _blocks(path: str, sources: list[Source]) -> Iterator[tuple[str, str, dict[str, str], str]]:
    """The place, keyword, parameters and data of each keyword line. Included data continues its block."""
    block, data = None, list[str]()
    for place, keyword, given, text in _pieces(path, os.path.dirname(path), sources, 0):
        if keyword:
            if block:
                yield *block, "\n".join(data)
            block, data = (place, keyword, given), []
        data.append(text)
    if block:
        yield *block, "\n".join(data)


def _pieces(
    path: str, folder: str, sources: list[Source], depth: int
) -> Iterator[tuple[str, str, dict[str, str], str]]:
    with open_stream(path) as stream:
        text = read_whole(stream).decode("utf-8-sig", "replace").replace("\r", "")
        sources.append(stream.finish())
    first, *pieces = re.split(r"\n[ \t]*\*", "\n" + text)
    yield path, "", {}, first
    line = first.count("\n") + 1
    for piece in pieces:
        place, line = f"{path}, line {line}", line + piece.count("\n") + 1
        head, _, data = piece.partition("\n")
        if head.startswith("*"):  # a comment
            head = ""
        while head.rstrip().endswith(",") and "=" in data.partition("\n")[0]:
            more, _, data = data.partition("\n")
            head += more
        keyword, *pairs = (each.partition("=") for each in head.split(","))
        written = {_plain(key): value for key, _, value in pairs}
        name, given = _plain(keyword[0]), {key: _name(value) for key, value in written.items()}
        yield place, "" if name == "INCLUDE" else name, given, ""
        if "INPUT" in given and name in ("INCLUDE", "NODE", "ELEMENT"):
            included = written["INPUT"].strip(' \t"').replace("\\", "/")
            if included.startswith("//") or depth > MOST_NESTED or len(sources) > 50 * MOST_NESTED:
                raise InputError(f"{place}: includes itself, or a file that is not local. Check INPUT=.")
            if not os.path.isfile(included := os.path.join(folder, included)):
                raise InputError(f"{place}: there is no file '{included}'. Copy the included file there.")
            yield from _pieces(included, folder, sources, depth + 1)
        yield place, "", {}, data


def _plain(word: str) -> str:
    return "".join(word.upper().split())


def _name(word: str) -> str:
    """The solvers ignore blanks in a name, unless it is in quotes."""
    return word.strip(' \t"').upper() if '"' in word else _plain(word)


def _define(scope: Input, keyword: str, given: dict[str, str], data: str) -> None:
    if keyword == "NODE":
        cells = ([*line.upper().replace("D", "E").split(","), "", "", ""][:4] for line in _lines(data))
        rows = np.array([[float(each.strip() or 0) for each in row] for row in cells]).reshape(-1, 4)
        if not (np.abs(rows) < INSTANCE).all():
            raise ValueError("a value is too large, or is not a number")
        scope.nodes.append(rows)
        scope.has_local_axes |= given.get("SYSTEM", "R") != "R"
        if "NSET" in given:
            scope.sets["nodes", given["NSET"]].append(rows[:, 0].astype(np.int64))
    elif keyword == "ELEMENT":
        # Only a solid has too many nodes for one line.
        solid = re.match(r"D?C3D(\d+)(?!.*V$)", given["TYPE"])
        widths = defaultdict(list)
        for line in [_solid_rows(data, int(solid[1]) + 1)] if solid else _lines(data):
            labels = _listed(scope, "nodes", line, 0)
            widths[int(solid[1]) + 1 if solid else labels.size].append(labels)
        for width, found in widths.items():
            scope.elements.append(np.concatenate(found).reshape(-1, width))
            scope.types.append(given["TYPE"])
            if "ELSET" in given:
                scope.sets["elements", given["ELSET"]].append(scope.elements[-1][:, 0])
    elif keyword in ("NSET", "ELSET"):
        kind = "nodes" if keyword == "NSET" else "elements"
        named = given.get("INSTANCE", "") if scope.instances[1:] else ""  # CalculiX ignores it
        if named not in scope.instances:
            raise ValueError(f"the instance '{named[:40]}' is not defined above")
        instance = scope.instances.index(named)
        if any(len(key) > 2 and key in "GENERAT" for key in given):
            raise ValueError("GENERATE is cut short, which Abaqus accepts and CalculiX ignores")
        if any(key.startswith("GENERATE") for key in given):
            members = [_generated(line) + INSTANCE * instance for line in _lines(data)]
        elif keyword == "NSET" and "ELSET" in given:
            chosen = scope.labels("elements", given["ELSET"])
            members = [rows[np.isin(rows[:, 0], chosen), 1:].ravel() for rows in scope.elements]
        else:
            members = [_listed(scope, kind, data, instance)]
        scope.sets[kind, given[keyword]] += [_NONE, *members]
    elif keyword.endswith("SECTION") and given.keys() >= {"MATERIAL", "ELSET"}:
        scope.sections.append((given["ELSET"], given["MATERIAL"]))
    elif keyword in _GENERATORS and given.keys() & {"NSET", "ELSET", "NEWSET"}:
        raise ValueError("the sets that it generates are not supported. List their members under *NSET")
    scope.has_local_axes |= keyword in ("SYSTEM", "NMAP", "IMPERFECTION")


def _lines(data: str) -> list[str]:
    return [line for line in data.split("\n") if line.strip()]


def _solid_rows(data: str, width: int) -> str:
    """The number and the nodes of each solid. As in CalculiX, any more on its last line are ignored."""
    kept, row = list[str](), list[str]()
    for line in data.replace(",", " ").split("\n"):
        if len(row := row + line.split()) >= width:
            kept.append(",".join(row[:width]))
            row = []
    if row:
        raise ValueError(f"element {row[0][:40]} has fewer than {width - 1} nodes")
    return ",".join(kept)


def _generated(line: str) -> Indices:
    first, last, step = [*map(int, line.replace(",", " ").split()), 1, 0, 0][:3]
    if not (step > 0 and 0 <= (last - first) // step < MOST_GENERATED):
        raise ValueError(f"'{line.strip()[:40]}' is not a first number, a last one and a step")
    return np.arange(first, last + 1, step)


def _listed(scope: Input, kind: str, data: str, instance: int) -> Indices:
    """The labels in a list of numbers, names of sets, and numbers after an instance's name, as in BAR.12."""
    if not re.search(r"[^\d\s,]", data):
        return np.array(data.replace(",", " ").split(), np.int64) + INSTANCE * instance
    found = [_NONE]
    for word in filter(None, map(_name, re.split("[,\n]", data))):
        name = f"{scope.instances[instance]}.{word}" if instance else word
        owner, _, number = name.rpartition(".")
        if number.isdecimal() and owner in scope.instances:
            found.append(np.array([int(number) + INSTANCE * scope.instances.index(owner)], np.int64))
        else:
            found.append(scope.labels(kind, name))
    return np.unique(np.concatenate(found))


def with_input(mesh: Mesh, model: Input) -> Mesh:
    """The mesh of the results, with the sets and element types of an input file as well as its own sets."""
    labels = mesh.numbers + INSTANCE * _instances(mesh, model)
    origins = _origins(mesh, model, labels)
    used, order = (
        np.concatenate([_NONE, *(rows[:, 1:].ravel() for rows in model.elements)]),
        origins.argsort(),
    )
    element = np.concatenate([_NONE, *(rows[:, 0].repeat(rows.shape[1] - 1) for rows in model.elements)])
    if mesh.elements and (origins != labels).any():  # the results' own elements have the new nodes
        element = np.concatenate(
            [mesh.elements[kind].repeat(rows.shape[1]) for kind, rows in mesh.cells.items()]
        )
        at = np.concatenate([rows.ravel() for rows in mesh.cells.values()])
    else:
        at = order[np.searchsorted(origins[order], used).clip(max=len(mesh) - 1)]
        element, at = element[origins[at] == used], at[origins[at] == used]
    found = {(name.upper(), each.kind): each for name, each in mesh.sets.items()}
    for (kind, name), members in model.sets.items():
        chosen = np.concatenate(members)
        if kind == "nodes":
            nodes = np.flatnonzero(np.isin(origins, chosen))
            found[name, kind] = node_set(nodes)._replace(expanded=bool((origins != labels)[nodes].any()))
        elif kind != "material" or (name, kind) not in found:  # the solver knows its materials best
            found[name, kind] = element_set(at, np.isin(element, chosen), kind)
    blocks = defaultdict(list)
    for name, rows in zip(model.types, model.elements, strict=True):
        blocks[name].append(rows[:, 0])
    types = {name: np.unique(at[np.isin(element, np.concatenate(each))]) for name, each in blocks.items()}
    return replace(mesh, sets=told_apart((name, each) for (name, _), each in found.items()), types=types)


def _instances(mesh: Mesh, model: Input) -> Indices:
    """The number of the instance that each node of the results is in."""
    parts, part = np.unique(np.char.upper(mesh.parts), return_inverse=True)
    if parts.size == 1 and len(model.instances) <= 2:
        return part + len(model.instances) - 1
    if not set(parts.tolist()) & set(model.instances[1:]):
        raise InputError(
            f"{model.sources[0].path}: has the instances {', '.join(model.instances[1:]) or '(none)'}, but "
            f"the results have the parts {', '.join(filter(None, parts)) or '(none)'}. Node numbers repeat "
            "between parts, so export the results with the names of the instances."
        )
    return np.array([model.instances.index(name) if name in model.instances else 0 for name in parts])[part]


def _origins(mesh: Mesh, model: Input, labels: Indices) -> Indices:
    """The label that each node of the results has in the input.

    CalculiX turns shells and beams into solids with new nodes, but keeps the numbers of the elements.
    Each new node stands for the nearest node of the element as it was written.
    """
    if not model.nodes or len(model.instances) > 1:
        return labels
    nodes, origins, path = np.concatenate(model.nodes), labels.copy(), model.sources[0].path
    nodes = nodes[nodes[:, 0].argsort()]

    def point(wanted: Indices) -> Floats:
        return nodes[np.searchsorted(nodes[:, 0], wanted).clip(max=len(nodes) - 1), 1:]

    known = np.isin(labels, nodes[:, 0].astype(np.int64))
    if mesh.points is not None and not model.has_local_axes:
        moved = np.abs(point(labels) - mesh.points).max(axis=1) > MOVED * np.ptp(nodes[:, 1:], axis=0).max()
        if (moved := moved & known).any():
            raise InputError(
                f"{path}: has {mesh.name(int(moved.argmax()))} at other coordinates than the results. Give "
                "the input that the solver ran, and export the results in its unit of length."
            )
        for kind, numbers in mesh.elements.items():
            for rows in model.elements if not known[mesh.cells[kind]].all() else ():
                _, here, there = np.intersect1d(numbers, rows[:, 0], return_indices=True)
                new, old = mesh.cells[kind][here], rows[there, 1:]
                gaps = np.linalg.norm(mesh.points[new][:, :, None] - point(old)[:, None], axis=3)
                origins[new] = np.where(known[new], labels[new], np.take_along_axis(old, gaps.argmin(2), 1))
        known = np.isin(origins, nodes[:, 0].astype(np.int64))
    if not known.all():
        raise InputError(
            f"{path}: does not have {mesh.name(int(known.argmin()))} of the results. Give the input that "
            "the solver ran. The new nodes of *REFINE MESH or of composite shells cannot be matched to sets."
        )
    return origins
