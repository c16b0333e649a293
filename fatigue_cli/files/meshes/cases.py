"""Reading the load cases of a job, and checking that they are all on one mesh."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.stress_field import Field, Mesh, Sites
from fatigue_cli.files.jobs import Case, Job
from fatigue_cli.files.meshes.contents import AtNodes, Unusable, choose
from fatigue_cli.files.meshes.formats import FieldFile, read_field_file
from fatigue_cli.files.meshes.harmonic import HarmonicField
from fatigue_cli.files.meshes.job_sets import excluded_nodes, with_job_sets
from fatigue_cli.files.meshes.sections import without_bending
from fatigue_cli.files.source import Source

# As a share of the largest coordinate. Some programs print coordinates to only five digits.
COORDINATE_TOLERANCE = 2e-4
HARMONIC_MEAN = 0.05  # of the range of a harmonic case's load; a larger mean gets a warning
_SAME_MESH = "Solve every case on one mesh, and export the same nodes in the same way."


class Cases(NamedTuple):
    mesh: Mesh
    sites: Sites
    stress: Floats  # in MPa for a load of 1: sites × cases × 6
    units: tuple[Unit, ...]  # of each case's file
    sources: tuple[Source, ...]
    warnings: tuple[Notice, ...]
    imaginary: Mapping[int, Floats] = {}  # of each harmonic case, whose real part is in `stress`
    frequencies: Mapping[int, float | None] = {}  # of those cases, in Hz


def read_cases(
    job: Job, node: int | None = None, modulus: float | None = None, loads: Floats | None = None
) -> Cases:
    """The stresses of every case, in MPa for a load of 1. A file is read once, however many cases use it.

    The rest is for checks: the one `node` to assess, the card's `modulus` in MPa, and each case's `loads`.
    """
    files: dict[tuple[str, str | None], FieldFile] = {}
    sources: dict[Source, None] = {}
    warnings: dict[Notice, None] = {}
    units, imaginary, frequencies = [], dict[int, Floats](), dict[int, float | None]()
    for at, case in enumerate(job.cases):
        try:
            if (key := (case.path, case.decimal)) not in files:
                files[key] = read_field_file(*key)
            results = files[key].results if case.position is None else [files[key].results[case.position]]
            stored, of_choice = choose(results, case.path, case.step, case.time, case.mode)
            field, stated, of_result = stored.load(case.order)
        except InputError as error:
            raise case.node.error(f"cannot be used. {error}") from error
        if at == 0:
            mesh, inputs = with_job_sets(job, field.mesh)
            excluded = mesh.numbers[excluded_nodes(job, mesh)]
        try:
            of_result = that_apply(of_result if case.bending else without_bending(of_result), excluded, node)
            in_file_unit = modulus / case.unit.factor if modulus and case.unit else None
            of_result += that_apply(stored.check_strains(in_file_unit), excluded, node)
            if not (field.stress.any() or (isinstance(field, HarmonicField) and field.imaginary.any())):
                raise InputError(f"{case.path}: {stored.label} has no stress at any node. Check its loads.")
        except InputError as error:
            raise case.node.error(f"cannot be used. {error}") from error
        sources[files[key].source] = None
        if case.unit == stored.title_unit:  # the job has given the unit that the title names
            of_result = tuple(each for each in of_result if each.code != "unit-in-title")
        # A steady load is applied as it was solved, so its contact cannot open or close.
        of_result = tuple(each for each in of_result if each.code != "contact" or case.column is not None)
        warnings |= dict.fromkeys((*of_choice, *of_result))
        if all(later.path != case.path for later in job.cases[at + 1 :]):
            del files[key]
        if at == 0:
            sites, stress = field.sites, np.empty((len(field.stress), len(job.cases), 6))
        elif difference := mesh_difference(mesh, sites, field):
            raise case.node.error(f"({case.path}) is not on the mesh of case 1: {difference}. {_SAME_MESH}")
        if (field.mesh.cells and not mesh.cells) or mesh.points is None:
            mesh = replace(field.mesh, sets=field.mesh.sets | mesh.sets, types=mesh.types)
        units.append(unit_of(case, stated))
        stress[:, at] = field.stress * (units[-1].factor / case.solved_for)
        if isinstance(field, HarmonicField) and field.imaginary.any():
            imaginary[at], frequencies[at] = (
                field.imaginary * (units[-1].factor / case.solved_for),
                stored.time,
            )
            same = [hz for other, hz in frequencies.items() if job.cases[other].column == case.column]
            warnings |= dict.fromkeys(
                _check_harmonic(case, np.zeros(1) if loads is None else loads[at], same)
            )
    return Cases(
        mesh, sites, stress, tuple(units), (*sources, *inputs), tuple(warnings), imaginary, frequencies
    )


def that_apply(warnings: Iterable[Notice], excluded: Indices, node: int | None) -> tuple[Notice, ...]:
    """The warnings, less those about nodes that are not assessed. One that is `Unusable` is raised."""
    kept = []
    for each in warnings:
        text = str(each)
        if isinstance(each, AtNodes) and each.nodes is not None:
            left = each.nodes if node is None else each.nodes[each.nodes == node]
            if not (left := left[~np.isin(left, excluded)]).size:
                continue
            text = text.replace(f"node {each.nodes[0]} ", f"node {left[0]} ")
        if isinstance(each, Unusable):
            raise InputError(text)
        kept.append(Notice(each.code, text, each.place))
    return tuple(kept)


def _check_harmonic(case: Case, load: Floats, same_load: list[float | None]) -> list[Notice]:
    """`same_load` has the frequency of each harmonic case so far that has this case's column."""
    if case.column is None:
        raise case.node.error(
            f"is constant, but {case.path} holds the amplitude of a harmonic stress. Give it a 'column', "
            "in which each cycle stands for one harmonic cycle."
        )
    if len(set(same_load)) > 1:
        raise case.node.error(
            "is a harmonic result, and shares its load with one at another frequency. Give each frequency "
            "a column of its own, with a sine of that frequency."
        )
    if min(abs(load.mean()), abs(load.max() + load.min()) / 2) > HARMONIC_MEAN * np.ptp(load):
        text = (
            f"{case.path}: is a harmonic result, but its load has a mean, which does not give a true mean "
            "stress. Give the load a mean of zero, and give any steady stress as a 'constant' case of a "
            "static step."
        )
        return [Notice("harmonic-mean", text, case.path)]
    return []


def unit_of(case: Case, stated: Unit | None) -> Unit:
    """The unit of a case's stresses: the one that its file states, or else the job's."""
    if stated and case.unit and stated.factor != case.unit.factor:
        raise case.node.error(
            f"has 'units: {case.unit.symbol}', but {case.path} says {stated.symbol}. "
            f"Give this case 'units: {stated.symbol}'."
        )
    if (unit := stated or case.unit) is None:
        raise case.node.error(
            f"has no unit: {case.path} does not state one. Add 'units: MPa' to the job if the model is in "
            "N and mm, 'units: Pa' if it is in N and m, or 'units: psi' if it is in lbf and inches."
        )
    return unit


def mesh_difference(mesh: Mesh, sites: Sites, field: Field) -> str | None:
    """The first difference between the mesh of `field` and that of case 1, in words; or None.

    Part names are compared only if both files have them.
    """
    other = field.mesh
    if not np.array_equal(mesh.numbers, other.numbers):
        odd = np.setxor1d(mesh.numbers, other.numbers)
        example = f", and node {odd[0]} is in only one of them" if odd.size else ""
        return f"it has {len(other):,} nodes where case 1 has {len(mesh):,}{example}"
    named = mesh.parts[0] and other.parts[0]
    if named and (renamed := mesh.parts != other.parts).any():
        return (
            f"it has {other.name(int(renamed.argmax()))} where case 1 has {mesh.name(int(renamed.argmax()))}"
        )
    if mesh.points is not None and other.points is not None:
        moved = (
            np.abs(mesh.points - other.points).max(axis=1) > COORDINATE_TOLERANCE * np.abs(mesh.points).max()
        )
        if moved.any():
            return f"{mesh.name(int(moved.argmax()))} is in another place, or in another unit of length"
    counts = [np.bincount(each.node, minlength=len(mesh)) for each in (sites, field.sites)]
    if (unlike := counts[0] != counts[1]).any():
        node = int(unlike.argmax())
        return f"it has {counts[1][node]} stresses at {mesh.name(node)} where case 1 has {counts[0][node]}"
    if (unlike := (sites.element != field.sites.element) | (sites.face != field.sites.face)).any():
        return f"its stress at {mesh.name(int(sites.node[unlike.argmax()]))} is for another element or face"
    return None
