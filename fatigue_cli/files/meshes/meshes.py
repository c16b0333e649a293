"""Building a stress field from the nodes, elements and results of a .frd or .vtu file."""

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.cells import CELL_KINDS
from fatigue_cli.core.mesh.stress_field import Field, Mesh, Sites
from fatigue_cli.core.mesh.surface import find_surface
from fatigue_cli.files.meshes.contents import LARGEST_VALUE, AtNodes, Loaded, Unusable
from fatigue_cli.files.meshes.harmonic import harmonic_field

Cells = dict[str, Indices]  # for each kind of element, an array of node numbers: elements × nodes

NEGLIGIBLE_PLASTIC_STRAIN = 1e-6  # it changes the stress in a steel by 0.2 MPa
SOLVE_ELASTIC = (
    "A load case must be linear-elastic, since a job scales its stresses and then allows for yielding "
    "itself. Solve the model again with an elastic material, or give its steps as the job's 'sequence', "
    "in place of 'history' and 'cases'."
)


def field_on_mesh(
    name: str,
    numbers: Indices,
    points: Floats,
    cells: Cells,
    stressed: Indices,
    stress: Floats,
    element: Indices | None = None,
) -> Loaded:
    """The field of the file `name`, whose nodes have these `numbers` and coordinates.

    `stress` has a row of COMPONENTS for each node number in `stressed`. A harmonic result has twelve
    columns: the real parts, then the imaginary parts. A row that is all NaN is left out, with a warning.
    `element` gives the element of each row, if the stresses are not averaged.
    """
    numbers, points = sorted_nodes(name, numbers, points)
    missing = np.isnan(stress).all(axis=1)
    known = np.flatnonzero(~missing)
    known = known[np.argsort(stressed[known], kind="stable")]
    _check_finite(name, "stress", stressed[known], stress[known])
    blocks = {kind: positions_in(name, numbers, rows) for kind, rows in cells.items() if rows.size}
    mesh = Mesh(numbers, np.full(numbers.size, ""), points, blocks)
    elements = np.zeros(known.size, np.int64) if element is None else element[known]
    sites = Sites(positions_in(name, numbers, stressed[known]), elements, np.full(known.size, ""))
    field, warnings = Field(mesh, sites, stress[known, :6]), list[Notice]()
    if stress.shape[1] > 6:
        field = harmonic_field(field, stress[known, 6:])
    if missing.any():
        text = (
            f"{name}: the stress is NaN at node {stressed[missing.argmax()]} ({missing.sum():,} in all), "
            "and such stresses are not assessed. Check that the solution converged, and that no hot spot "
            "is among them."
        )
        warnings.append(Notice("nan-stress", text, name))
    lacks = (_dimensions(mesh) > 1) & ~np.isin(numbers, stressed)  # a spring has no stress
    if lacks.any() and (absent := numbers[lacks & find_surface(mesh).holds]).size:
        text = (
            f"{name}: has stresses for only part of its mesh, so node {absent[0]} and others like it are not "
            "assessed. Write the stresses of all nodes, or list those nodes under 'exclude' in the job."
        )
        warnings.append(AtNodes("stress-missing", text, name).at(absent))
    if (flat := stressed_nodes_on(field, 2)).size:
        text = (
            f"{name}: has flat elements with one stress at each node. That is right for a plane model. If "
            "they are shells that bend, both faces are needed: export both, or run a job for each face."
        )
        warnings.append(AtNodes("one-face", text, name).at(flat))
    return Loaded(field, None, tuple(warnings))


def sorted_nodes(name: str, numbers: Indices, points: Floats) -> tuple[Indices, Floats]:
    """The node numbers of the file `name` in rising order, with their coordinates."""
    if not numbers.size:
        raise InputError(f"{name}: lists no nodes. Export the mesh with its stresses.")
    order = np.argsort(numbers, kind="stable")
    numbers, points = numbers[order], points[order]
    if (twice := numbers[1:] == numbers[:-1]).any():
        raise InputError(
            f"{name}: lists node {numbers[twice.argmax()]} twice. Give each node its own number."
        )
    _check_finite(name, "coordinate", numbers, points)
    return numbers, points


def positions_in(name: str, numbers: Indices, wanted: Indices) -> Indices:
    """The position of each wanted node among the sorted `numbers`."""
    if (unknown := ~np.isin(wanted, numbers)).any():
        raise InputError(f"{name}: uses node {wanted[unknown][0]}, but does not list it. Export it again.")
    return np.searchsorted(numbers, wanted)


def _check_finite(name: str, what: str, nodes: Indices, values: Floats) -> None:
    if (bad := ~(np.abs(values) <= LARGEST_VALUE).all(axis=1)).any():
        raise InputError(
            f"{name}: node {nodes[bad.argmax()]} has a {what} that is not a number, or is too large. "
            "Check that the solution converged."
        )


def stressed_sites_on(field: Field, dimension: int) -> Flags:
    """Whether each site has a stress, and lies on elements of this dimension but of no higher one."""
    return (_dimensions(field.mesh)[field.sites.node] == dimension) & field.stress.any(axis=1)


def stressed_nodes_on(field: Field, dimension: int) -> Indices:
    return field.mesh.numbers[field.sites.node[stressed_sites_on(field, dimension)]]


def _dimensions(mesh: Mesh) -> Indices:
    """The highest dimension among the elements at each node."""
    highest = np.zeros(len(mesh), np.int64)
    for kind, rows in mesh.cells.items():
        highest[rows] = np.maximum(highest[rows], CELL_KINDS[kind].dimension)
    return highest


def check_elastic(name: str, array: str, plastic_strain: Floats) -> list[Notice]:
    """Why a result cannot be a load case, if its plastic or creep strain shows that it has yielded."""
    largest = np.abs(plastic_strain).max(initial=0, where=~np.isnan(plastic_strain))
    if largest <= NEGLIGIBLE_PLASTIC_STRAIN:
        return []
    text = f"{name}: the model has yielded or crept: {array} reaches {largest:.3g}. {SOLVE_ELASTIC}"
    return [Unusable("yielded", text, name)]
