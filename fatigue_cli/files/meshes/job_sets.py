"""The sets that a job names: where they are found, and which nodes it excludes."""

import re
from collections.abc import Iterable

import numpy as np

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.core.arrays import Flags
from fatigue_cli.core.mesh.sets import all_sets, node_set
from fatigue_cli.core.mesh.stress_field import Mesh, NamedSet
from fatigue_cli.files.jobs import Job, named_file, node_range
from fatigue_cli.files.meshes.input_sets import read_input, with_input
from fatigue_cli.files.source import Source
from fatigue_cli.files.yaml_nodes import Node


def with_job_sets(job: Job, mesh: Mesh) -> tuple[Mesh, list[Source]]:
    """The mesh with the sets of the job's input file as well as its own, and the files that were read."""
    if "sets" not in job.keys:
        return mesh, []
    path = named_file(job.keys["sets"])
    try:
        model = read_input(path)
        return with_input(mesh, model), model.sources
    except InputError as error:
        raise job.keys["sets"].error(f"cannot be used. {error}") from error


def named_set(mesh: Mesh, key: Node, nodes_first: bool = False) -> NamedSet:
    """The set that a key of the job names, in any letter case. It may leave out the instance and the kind.

    With `nodes_first`, a name that sets of several kinds share means the set of nodes.
    """
    sets, name = all_sets(mesh), key.text().strip()
    word = " *".join(map(re.escape, name.upper().split()))
    kinds = ("", *[r" \(NODES\)"] * nodes_first, r" \([A-Z]+\)")
    patterns = (f"{instance}{word}{kind}" for instance in ("", r".*\.") for kind in kinds)
    found = next(filter(None, (list(filter(re.compile(each).fullmatch, sets)) for each in patterns)), [])
    if len(found) > 1:
        raise key.error(
            f"names '{name}', which several different sets share. Write one of: {', '.join(found)}."
        )
    if not found:
        hint = suggestion(name[:80], sets) if sets else "The results name no sets."
        if not any(each.kind in ("nodes", "elements") for each in sets.values()):
            hint += " For the sets of a CalculiX or Abaqus input file, add 'sets: FILE.inp' to the job."
        raise key.error(f"names the set '{name[:80]}', which the model does not have. {hint}")
    if not sets[found[0]].nodes.size:
        raise key.error(f"names the set '{name}', but the results have none of its nodes. Export them too.")
    return sets[found[0]]


def listed_set(mesh: Mesh, key: Node) -> NamedSet:
    """The set that a key names, or the nodes that it lists by their numbers and ranges."""
    if not isinstance(key.value, list):
        return named_set(mesh, key, nodes_first=True)
    if not key.value:
        raise key.error("lists no node. Give node numbers, or the name of a set.")
    return node_set(np.flatnonzero(_in_ranges(mesh, map(node_range, key.items()), key)))


def _in_ranges(mesh: Mesh, ranges: Iterable[tuple[int, int]], key: Node) -> Flags:
    found = np.zeros(len(mesh), bool)
    for first, last in ranges:
        if not (run := (mesh.numbers >= first) & (mesh.numbers <= last)).any():
            raise key.error(f"names node {first}, which the model does not have. Check the number.")
        found |= run
    return found


def excluded_nodes(job: Job, mesh: Mesh) -> Flags:
    """Whether the job's `exclude` lists each node, by its number or in a set."""
    excluded = np.zeros(len(mesh), bool)
    if job.excluded:
        excluded = _in_ranges(mesh, job.excluded, job.keys["exclude"])
    for key in job.excluded_sets:
        excluded[named_set(mesh, key, nodes_first=True).nodes] = True
    return excluded
