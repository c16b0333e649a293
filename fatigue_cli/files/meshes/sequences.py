"""A job's `sequence`: the results of a transient or elastic-plastic run, one after another."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.stress_field import Field
from fatigue_cli.files.jobs import Case, Job, read_case
from fatigue_cli.files.meshes.cases import Cases, mesh_difference, that_apply, unit_of
from fatigue_cli.files.meshes.contents import Loaded, Stored, listed, of_step
from fatigue_cli.files.meshes.formats import read_field_file
from fatigue_cli.files.meshes.harmonic import HarmonicField
from fatigue_cli.files.meshes.job_sets import excluded_nodes, with_job_sets
from fatigue_cli.files.meshes.sections import without_bending
from fatigue_cli.files.programs.events import EVENT_KEYS
from fatigue_cli.files.yaml_nodes import Node

_OF_FILE = ("file", "order", "units", "decimal", "bending")
_OF_SCALING = ("contact", "nonlinear", "yielded")  # warnings that matter only where a result is scaled
MOST_TURN = 0.25  # radians, which move a life by about 5%
UNLOADED = 1e-6  # of the largest stress; a result with less holds only rounding
STRESSED = 0.5  # of the largest stress range; a site with less is not looked at for rotation


class Steps(NamedTuple):
    """One repeat. In `cases`, each result stands in the place of a load case."""

    case: Case  # names the file
    cases: Cases
    labels: list[str]
    duration: float | None  # in s
    strain: Floats | None  # where the model has yielded: like the stress, with tensor shear strains
    before: Floats | None  # the strain of each site as the repeat starts, if an earlier result has it
    shows_yield: bool  # the file would show that the model has yielded
    assessed: Flags  # each site is not under 'exclude'
    step: Indices  # of each result, counted from 0
    time: Floats  # of each result, or NaN


def read_sequence(job: Job, node: int | None, modulus: float | None) -> Steps:
    """`node` is the one node to assess, and `modulus` is the card's E in MPa. Both are for checks."""
    entry = job.keys["sequence"]
    for key in (key for key in ("cases", "history", "program", *EVENT_KEYS) if key in job.keys):
        raise job.keys[key].error("does not go with 'sequence', whose steps are the history. Remove one key.")
    keys = entry.keys((*_OF_FILE, "steps", "start", "end", "duration"), "sequence: ")
    own = {key: keys[key] for key in _OF_FILE if key in keys} | {"column": replace(entry, value="step")}
    case = read_case(replace(entry, value=own), job.unit)
    duration = keys["duration"].quantity("time") if "duration" in keys else None
    if duration is not None and not 0 < duration < math.inf:
        raise keys["duration"].error("must be more than 0. Give the time that one repeat takes, such as 2s.")
    try:
        file = read_field_file(case.path, case.decimal)
    except InputError as error:
        raise entry.error(f"cannot be used. {error}") from error
    chosen, warnings = _chosen(file.results, keys, entry), dict[Notice, None]()
    results, notices = [file.results[at] for at in chosen], list[tuple[Notice, ...]]()
    for at, stored in enumerate(results):
        field, stated, found = _load(case, stored)
        unit = unit_of(case, stated)
        if at == 0:
            first, (mesh, inputs) = field, with_job_sets(job, field.mesh)
            excluded = mesh.numbers[excluded_nodes(job, mesh)]
            # Single precision, as solvers write it, halves the memory of a long run.
            stress: Any = np.empty((len(field.stress), len(results), 6), np.float32)
        elif difference := mesh_difference(mesh, first.sites, field):
            difference = difference.replace("case 1", results[0].label)
            raise entry.error(f"changes its mesh at {stored.label}: {difference}. Export the same nodes.")
        stress[:, at] = field.stress * unit.factor
        try:
            found += tuple(stored.check_strains(modulus and modulus / unit.factor))
        except InputError as error:
            raise entry.error(f"cannot be used. {error}") from error
        notices.append(found if case.bending else tuple(without_bending(found)))
    sizes = np.maximum(stress.max(axis=(0, 2)), -stress.min(axis=(0, 2)))
    for at in np.flatnonzero(sizes >= UNLOADED * sizes.max()).tolist():
        dropped = (*_OF_SCALING, *["unit-in-title"] * (case.unit == results[at].title_unit))
        try:
            for each in that_apply([one for one in notices[at] if one.code not in dropped], excluded, node):
                if all(each.code != earlier.code for earlier in warnings):
                    warnings[each] = None
        except InputError as error:
            raise entry.error(f"cannot be used. {error}") from error
    strain = before = None
    if any(each.code == "yielded" for found in notices for each in found):
        warnings = {each: None for each in warnings if each.code not in ("maybe-yielded", "state-variables")}
        strain = np.stack([_strain(case, each, first) for each in results], axis=1)
        if chosen[0] and (earlier := file.results[chosen[0] - 1]).strain:
            before = _strain(case, earlier, first)
    cases = Cases(mesh, first.sites, stress, (unit,), (file.source, *inputs), tuple(warnings))
    assessed = ~np.isin(mesh.numbers[first.sites.node], excluded)
    cases = cases._replace(warnings=(*cases.warnings, *_rotation(case.path, results, cases, assessed)))
    labels, shows_yield = [each.label for each in results], all(each.shows_yield for each in results)
    step = np.cumsum([0, *(one.step != other.step for one, other in pairwise(results))])
    time = np.array([each.time for each in results], float)
    return Steps(case, cases, labels, duration, strain, before, shows_yield, assessed, step, time)


def _rotation(path: str, results: list[Stored], cases: Cases, assessed: Flags) -> Iterator[Notice]:
    """Stresses are written in fixed axes, so the planes of a part that turns are lost."""
    mesh, moved = cases.mesh, [each.displacement for each in results if each.displacement]
    if not (moved and mesh.cells) or mesh.points is None:
        return
    ranges = np.ptp(cases.stress, axis=1).max(axis=1) * assessed
    edges = np.vstack([cells[:, [0, at]] for cells in mesh.cells.values() for at in (1, -1)])
    edges = edges[np.isin(edges, cases.sites.node[ranges > STRESSED * ranges.max()]).any(axis=1)]
    low, high = np.full((len(edges), 3), np.nan), np.full((len(edges), 3), np.nan)
    for numbers, values in (each() for each in moved):
        known, at_nodes = np.isin(numbers, mesh.numbers), np.full((len(mesh), 3), np.nan)
        at_nodes[np.searchsorted(mesh.numbers, numbers[known])] = values[known]
        change = at_nodes[edges[:, 1]] - at_nodes[edges[:, 0]]
        low, high = np.fmin(low, change), np.fmax(high, change)
    lengths = np.linalg.norm(mesh.points[edges[:, 1]] - mesh.points[edges[:, 0]], axis=1)
    for edge in edges[np.linalg.norm(high - low, axis=1) > MOST_TURN * lengths][:1]:
        text = (
            f"{path}: the part turns by over {np.degrees(MOST_TURN):.0f}° at {mesh.name(edge[0])} during the "
            "repeat. The stresses are in axes that do not turn with it, so the life may be far too long. "
            "Solve in a frame that turns with the part, or give the stress along the part to `fatigue life`."
        )
        yield Notice("large-rotation", text, path)


def _chosen(results: list[Stored], keys: dict[str, Node], entry: Node) -> list[int]:
    """The positions of the results that make one repeat, in their order in it."""
    chosen, steps = list(range(len(results))), keys.get("steps")
    if steps and (isinstance(steps.value, list) or steps.text().strip().lower() != "all"):
        chosen = [
            at
            for item in (steps.items() if isinstance(steps.value, list) else [steps])
            for at in _named(results, item)
        ]
    for key, sign in (("start", 1), ("end", -1)):
        if key in keys:
            limit, times = keys[key].quantity("time"), [results[at].time for at in chosen]
            if None in times:
                raise keys[key].error("needs times, which the file does not give. Choose with 'steps'.")
            chosen = [at for at in chosen if sign * ((results[at].time or 0) - limit) >= -1e-5 * abs(limit)]
    if len(chosen) < 2:
        raise entry.error(
            f"has {len(chosen)} result, but a cycle needs two. The file holds {listed(results)}."
        )
    return chosen


def _named(results: list[Stored], item: Node) -> Iterator[int]:
    """The positions of the results of one step, or of a range of steps such as 3-6."""
    name, position = item.text().strip(), {id(each): at for at, each in enumerate(results)}
    span = re.fullmatch(r"(\d{1,6}) *- *(\d{1,6})", name)
    for step in (
        map(str, range(int(span[1]), int(span[2]) + 1)) if span and int(span[1]) <= int(span[2]) else [name]
    ):
        if not (found := of_step(results, step)):
            raise item.error(
                f"names step {step[:40]}, which has no stresses. The file holds {listed(results)}."
            )
        yield from (position[id(each)] for each in found)


def _load(case: Case, stored: Stored) -> Loaded:
    try:
        loaded = stored.load(case.order)
    except InputError as error:
        raise case.node.error(f"cannot be used. {error}") from error
    if isinstance(loaded.field, HarmonicField) or any(
        each.code in ("mode-shape", "real-part") for each in loaded.warnings
    ):
        raise case.node.error(
            f"includes {stored.label}, which is a mode shape or a harmonic result, and not a point in time. "
            "Leave it out with 'steps'. Give a harmonic result under 'cases'."
        )
    return loaded


def _strain(case: Case, stored: Stored, field: Field) -> Floats:
    """The strain at each site of `field`."""
    if stored.strain is None:
        raise case.node.error(
            f"has yielded, so its life needs the total strain, which {case.path} does not give for "
            f"{stored.label}. In CalculiX, ask for ME under *EL FILE. Strains are read only from a .frd: "
            "from another solver, give a node's strains to `fatigue life`."
        )
    nodes, strain = stored.strain()
    wanted, order = field.mesh.numbers[field.sites.node], np.argsort(nodes)
    at: Indices = order[np.searchsorted(nodes, wanted, sorter=order).clip(max=nodes.size - 1)]
    if (lacking := (nodes[at] != wanted) | ~np.isfinite(strain[at]).all(axis=1)).any():
        raise case.node.error(f"has no strain at node {wanted[lacking][0]} in {stored.label}. Export it too.")
    return strain[at]
