"""CalculiX's beams and shells that were written as lines and surfaces, and not expanded into solids."""

from collections.abc import Iterable, Iterator

import numpy as np

from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.mesh.stress_field import Field
from fatigue_cli.files.meshes.contents import AtNodes, Unusable
from fatigue_cli.files.meshes.meshes import stressed_nodes_on, stressed_sites_on

_REMEDY = (
    "give *EL FILE and *NODE FILE the parameter OUTPUT=3D from the first step, and solve again; or list "
    "such nodes under 'exclude' in the job. For trusses and membranes, give the case 'bending: false'."
)


def section_averages(name: str, field: Field, displacement: Floats | None) -> Iterator[Notice]:
    """Refusals where the bending is lost, and warnings where the file does not show whether there is any."""
    if (nodes := stressed_nodes_on(field, 1)).size:
        text = (
            f"{name}: node {nodes[0]} is on an element that was written as a line. Its values are SECTION "
            "FORCES, or stresses averaged over the section by OUTPUT=2D, which is right only for a truss. "
            f"For a beam, whose bending is then lost, leave out SECTION FORCES, {_REMEDY}"
        )
        yield (AtNodes if _is_axial(field) else Unusable)("beam-stress", text, name).at(nodes)
    flat = stressed_sites_on(field, 2)
    if flat.any() and field.mesh.points is not None:
        # A plane or axisymmetric model lies in the xy plane, and has no shear stress out of that plane.
        extent, stress = np.ptp(field.mesh.points[field.sites.node[flat]], axis=0), np.abs(field.stress[flat])
        nodes = stressed_nodes_on(field, 2)
        if extent[2] > 1e-4 * extent.max() or stress[:, 4:].max() > 1e-3 * stress.max():
            text = (
                f"{name}: has shells whose stresses were averaged through the thickness by OUTPUT=2D, as "
                f"node {nodes[0]} shows. That removes the bending, so {_REMEDY}"
            )
            yield Unusable("shell-stress", text, name).at(nodes)
        elif displacement is None or np.abs(displacement[:, 2:3]).max(initial=0) > 1e-6 * np.abs(
            displacement
        ).max(initial=0):
            text = (
                f"{name}: has flat elements with one stress at each node. That is right for a plane model: "
                f"ask for U under *NODE FILE to show that it is one. For shells that bend, {_REMEDY}"
            )
            yield AtNodes("one-face", text, name).at(nodes)


def without_bending(warnings: Iterable[Notice]) -> Iterator[Notice]:
    """The warnings that remain once a job says that no element bends, which the file cannot show."""
    for each in warnings:
        if isinstance(each, Unusable) and each.code == "beam-stress":
            text = (
                f"{each.place}: has line elements whose stress is not axial, in spite of 'bending: false'. "
                "That is right where a truss joins other elements. Check that these elements are not beams."
            )
            yield Notice(each.code, text, each.place)
        elif each.code not in ("beam-stress", "shell-stress", "one-face"):
            yield each


def _is_axial(field: Field) -> bool:
    """Whether each stress on a line is a sum of stresses along the lines that meet there, as in a truss."""
    mesh, on_lines = field.mesh, stressed_sites_on(field, 1)
    assert mesh.points is not None
    spans = np.zeros((len(mesh), 6, 6))
    for rows in (rows for kind, rows in mesh.cells.items() if kind.startswith("line")):
        along = mesh.points[rows[:, 1]] - mesh.points[rows[:, 0]]
        along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-300)
        axial = along[:, [0, 1, 2, 0, 1, 2]] * along[:, [0, 1, 2, 1, 2, 0]]
        np.add.at(spans, rows, (axial[:, :, None] * axial[:, None, :])[:, None])
    spans, stress = spans[field.sites.node[on_lines]], field.stress[on_lines, :, None]
    rest = stress - spans @ np.linalg.pinv(spans, 1e-6) @ stress
    return bool(np.abs(rest).max() < 1e-4 * np.abs(stress).max())
