"""Seam welds in a model. Each is a region whose stresses are the structural hot-spot stresses of its toe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.materials.welds import CLASS_CYCLES, REFERENCE_THICKNESS
from fatigue_cli.core.mesh.model import AT_WELD, EXCLUDED, Model
from fatigue_cli.core.mesh.plane_stress import PlaneStress
from fatigue_cli.core.mesh.stress_field import SKEWED_SHELL, Sites
from fatigue_cli.core.mesh.weld_toes import (
    ELEMENT_LENGTH,
    READ_OUT,
    SAME_THICKNESS,
    HotSpots,
    find_toe,
    hot_spots,
    on_elements,
)
from fatigue_cli.core.plasticity.tensors import MISES
from fatigue_cli.files.job_entries import Weld
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.files.meshes.job_sets import listed_set, named_set
from fatigue_cli.run.model.regions import Region, place_regions
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.result import Row, known

SINGULAR = 0.399  # of the thickness: nearer to the toe than this, the stress is that of the sharp notch
MOST_FROM_TOE = 0.15  # the weight of the toe's own stress in the extrapolation, on a mesh that is fine enough
STRESSED = 0.5  # a place with this share of the worst weld stress matters to the warnings
TOO_LONG = 1.3  # an element beside the toe may be this many times as long as the rule asks
HIGHEST_CLASS = 100  # of the IIW for the structural hot-spot stress in steel, as welded
OBLIQUE = 1.05  # a stress range in another direction may be this many times that across the toe
AT_END = 1.2  # solids give about this many times the stress of shells beyond the end of a joint
_ANGLES = np.radians(np.arange(0, 180, 5))
_DIRECTIONS = np.column_stack((np.cos(_ANGLES) ** 2, np.sin(_ANGLES) ** 2, np.sin(2 * _ANGLES)))


@dataclass(frozen=True)
class PlacedWeld:
    """A weld on the mesh. Each row of `spots` is a site of the model."""

    entry: Weld
    spots: HotSpots
    ranges: Floats  # of the normal stress, as rows × directions, of which the first is across the toe
    first: int  # the `origin` of its first site
    millimetres: float  # in the model's unit of length
    may_lack_bending: bool

    @property
    def counted_ranges(self) -> Floats:
        return self.ranges.max(axis=1) if self.entry.any_direction else self.ranges[:, 0]

    def model_in(self, whole: Model) -> Model:
        """The model with the sites of this weld alone, as another weld may share a node."""
        kept = (whole.plane.origin >= self.first) & (whole.plane.origin < self.first + len(self.ranges))
        support = (
            None if whole.gradients is None else np.ones(len(whole.mesh))
        )  # a class already includes the gradient
        sites, plane = whole.sites.only(kept), whole.plane.only(kept)
        return replace(whole, sites=sites, plane=plane, gradients=None, support=support)


def place_welds(
    job: Job, cases: Cases, model: Model, regions: Sequence[Region], unit: str
) -> tuple[Model, list[tuple[Region, Flags]], dict[str, PlacedWeld]]:
    """As `place_regions`, but the sites near each toe give way to its structural hot-spot stresses."""
    welds, singular, origin = {}, np.zeros(len(model.mesh), bool), model.plane.origin.max() + 1
    for region in regions:
        if (entry := region.weld) is not None:
            spots, near = _on_mesh(entry, cases, model, entry.thickness / job.millimetres("welds"))
            spots, loads = (
                spots._replace(
                    stress=spots.stress / STRESS_UNITS[unit], readings=spots.readings / STRESS_UNITS[unit]
                ),
                region.jobs[0].loads.values,
            )
            ranges = np.array([np.ptp(_DIRECTIONS @ each.T @ loads, axis=1) for each in spots.stress])
            welds[entry.name] = PlacedWeld(
                entry, spots, ranges, origin, job.millimetres("welds"), _may_lack_bending(cases, spots)
            )
            singular, origin = singular | near, origin + len(ranges)
    left_out = np.where(singular & (model.left_out == 0), AT_WELD, model.left_out)
    model = replace(model.only(~singular), left_out=left_out) if welds else model
    model, placed = place_regions(model, [region for region in regions if region.weld is None])
    for region in regions:
        if region.weld is not None:
            model, inside = _with_sites(model, welds[region.weld.name])
            placed.append((region, inside))
    return model, placed, welds


def _on_mesh(entry: Weld, cases: Cases, model: Model, thickness: float) -> tuple[HotSpots, Flags]:
    """The structural hot-spot stresses in MPa, and the nodes whose own stress is singular."""
    from scipy.spatial import KDTree

    mesh, members = cases.mesh, listed_set(cases.mesh, entry.toe)
    plate = np.isin(
        np.arange(len(mesh)), named_set(mesh, entry.plate).nodes if entry.plate else range(len(mesh))
    )
    try:
        toe, faces = find_toe(mesh, model.surface, cases.sites, members, plate, thickness, entry.mesh)
        if not (toe := toe.only(model.left_out[toe.node] != EXCLUDED)).node.size:
            raise InputError("Its whole toe is under 'exclude'. Remove the toe from that list.")
        refused = toe.on_edge & (np.abs(np.log(toe.wall / thickness)) > SAME_THICKNESS)
        if (refused := refused & ~np.isin(toe.node, toe.node[~refused])).any():
            raise InputError(
                f"At {mesh.name(toe.node[refused.argmax()])} the toe is on the edge of a plate (the IIW's "
                "type b), where reading the stress at 0.4 t and 1.0 t gives too long a life. Leave that part "
                "out of the toe, and give its stress to `fatigue life` by the rule for type b."
            )
        if (~on_elements(mesh)).sum() > sum(map(len, mesh.cells.values())):
            toe = toe._replace(linear=toe.linear & False)  # the file gives only the corners of its elements
        spots = hot_spots(mesh, cases.sites, cases.stress, toe, faces, entry.mesh)
    except InputError as error:
        raise entry.node.error(f"({entry.name}) cannot be used. {error}") from error
    assert mesh.points is not None
    seam = np.union1d(members.nodes, toe.node)
    near = KDTree(mesh.points[seam]).query(mesh.points, distance_upper_bound=SINGULAR * thickness)[0] < np.inf
    near &= ~model.surface.inside_corner  # another toe, which the job may have missed, stays in view
    near[seam] = True
    return spots, near


def _may_lack_bending(cases: Cases, spots: HotSpots) -> bool:
    """Whether the toe is on linear solids, or on expanded shells that have the same stress on both faces."""
    if not spots.toe.linear.any():
        return False
    for shape in {"tetra", "wedge", "hexahedron"} & cases.mesh.cells.keys():
        cells = cases.mesh.cells[shape]
        on_toe = np.isin(cells, spots.toe.node).sum(axis=1)
        if not (shells := cells[on_toe == 4]).size:
            if (on_toe > 1).any():
                return True
            continue
        sites = np.searchsorted(cases.sites.node, shells).clip(max=len(cases.stress) - 1)
        bottom, top = np.split(cases.stress[sites], 2, axis=1)
        if np.abs(top - bottom).max() <= 1e-5 * np.abs(top).max():
            return True
    return False


def _with_sites(model: Model, weld: PlacedWeld) -> tuple[Model, Flags]:
    spots, node = weld.spots, weld.spots.toe.node
    stress, none = (
        spots.stress * (1 if weld.entry.any_direction else np.array([1, 0, 0])),
        np.zeros(node.size),
    )
    sites = Sites(node, 0 * node, np.array(spots.face))
    whole, origin = np.linalg.norm(stress @ MISES.T, axis=2), weld.first + np.arange(node.size)
    plane = PlaneStress(stress, spots.toe.axes, whole, 0 * whole, none, none > 0, origin)
    order = np.argsort(np.append(model.sites.node, node), kind="stable")
    inside = np.bincount(node, minlength=len(model.mesh)) > 0
    size = np.where(inside & (model.left_out > 0), 0, model.size)
    np.maximum.at(size, node, weld.counted_ranges / 2)
    return replace(
        model,
        sites=Sites._make(map(np.concatenate, zip(model.sites, sites, strict=True))).only(order),
        plane=PlaneStress._make(np.concatenate(each)[order] for each in zip(model.plane, plane, strict=True)),
        left_out=np.where(inside, 0, model.left_out),
        size=size,
        flags={name: flagged & ~inside for name, flagged in model.flags.items()},
    ), inside


@dataclass(frozen=True, kw_only=True)
class WeldRun(FieldRun):
    """The lives along one weld."""

    weld: PlacedWeld

    @classmethod
    def of(cls, run: FieldRun, weld: PlacedWeld) -> "WeldRun":
        return cls(**{each.name: getattr(run, each.name) for each in fields(FieldRun)}, weld=weld)

    def method_columns(self, nodes: Indices) -> dict[str, Floats]:
        largest = np.full(self.site.size, np.nan)
        np.fmax.at(largest, self.weld.spots.toe.node, self.weld.counted_ranges)
        return super().method_columns(nodes) | {"stress_range": largest[nodes]}

    @property
    def worst_row(self) -> int:
        """The worst site, as a row of the weld's `spots`."""
        return int(self.model.plane.origin[self.site[self.spots[0]]]) - self.weld.first

    def facts(self) -> Row:
        """The weld at its worst node. `side` is the direction from the toe to the read-out points."""
        entry, toe, node = self.weld.entry, self.weld.spots.toe, self.spots[:1]
        away, thickness = toe.axes[self.worst_row, 0], entry.thickness
        if toe.other_plate[self.worst_row]:
            thickness = float(f"{toe.thickness[self.worst_row] * self.weld.millimetres:.4g}")
        side = f"({', '.join(f'{each:g}' for each in away.round(2) + 0)})"
        if abs(away[axis := np.abs(away).argmax()]) > 0.999:
            side = f"{'+' if away[axis] > 0 else '-'}{'xyz'[axis]}"
        return {
            "weld": entry.name,
            "class": self.worst.setup.part.specimen.name,
            "thickness": thickness,
            "node": int(self.model.mesh.numbers[node[0]]),
            "side": side,
            "read_out": [far * thickness for far, _ in READ_OUT[entry.mesh]],
            "stress_range": known(self.method_columns(node)["stress_range"][0]),
        }

    def warnings(self) -> Iterator[Notice]:
        weld, entry, spots = self.weld, self.weld.entry, self.weld.spots

        def notice(code: str, row: int, text: str) -> Notice:
            node = self.model.mesh.name(spots.toe.node[row])
            return Notice(code, f"The weld {entry.name}, at {node}: {text}", entry.name)

        row, wall = self.worst_row, spots.toe.wall * weld.millimetres
        odd = np.abs(np.log(wall / entry.thickness)) > SAME_THICKNESS
        if (odd := odd & ~spots.toe.other_plate).sum() > 0.25 * (~spots.toe.other_plate).sum():
            at = int(odd.argmax())
            found = f"is {figure(wall[at])} mm thick" if wall[at] < np.inf else "has no parallel faces"
            text = (
                f"the plate in the mesh {found}, but 'thickness' is {entry.thickness:g} mm. Check that, and "
                "'length_unit'. For plates of two thicknesses, list the weld once with each as its 'plate'."
            )
            yield notice("weld-thickness", at, text)
        # The toe's own stress may make a place look better than it is, so all but the least stressed count.
        matters = weld.counted_ranges >= STRESSED * weld.counted_ranges[row]
        length = spots.toe.length / spots.toe.thickness
        is_coarse = (spots.from_toe > MOST_FROM_TOE) | (length > TOO_LONG * ELEMENT_LENGTH[entry.mesh])
        if entry.mesh == "coarse":
            is_coarse |= spots.toe.linear & (length > TOO_LONG * ELEMENT_LENGTH["fine"])
        if (is_coarse := is_coarse & matters).any():
            at = int((length * is_coarse).argmax())
            text = (
                f"the mesh is too coarse, with elements {figure(round(length[at], 1))} t long, so the "
                "life may be far too long. Make the elements beside the toe at most 0.4 t long. "
                "'mesh: coarse' is only for quadratic elements of length t."
            )
            yield notice("weld-mesh", at, text)
        elif entry.mesh == "coarse" and length[row] <= TOO_LONG * ELEMENT_LENGTH["fine"]:
            text = (
                f"'mesh: coarse' is for elements of length t, but these are {length[row]:.2g} t long, so the "
                "life may be too long. Leave that key out."
            )
            yield notice("weld-mesh", row, text)
        thick = spots.toe.thickness * weld.millimetres > 1.01 * max(entry.thickness, REFERENCE_THICKNESS)
        if (thick := thick & matters).any():
            text = (
                f"the other plate is {figure(wall[thick.argmax()])} mm thick, but its class is not lowered "
                "for that. List the weld once with each plate as its 'plate', and with its 'thickness'."
            )
            yield notice("weld-thickness", int(thick.argmax()), text)
        if (ends := weld.counted_ranges * spots.toe.beyond_end).max() * AT_END > weld.counted_ranges[row]:
            text = (
                "the worst place may be beyond the end of the joint. Shells give too low a stress there, so "
                "the life may be too long. Check this end with a model of solids."
            )
            yield notice("weld-end", int(ends.argmax()), text)
        if (on_edge := spots.toe.on_edge & matters).any():
            text = (
                "the face beside the toe is narrower than the plate is thick. Check that it is a slice of a "
                "wide plate. On the edge of a plate (the IIW's type b) the life may be far too long."
            )
            yield notice("weld-edge", int(on_edge.argmax()), text)
        if (skewed := spots.skewed & matters).any():
            yield notice("skewed-shell", int(skewed.argmax()), SKEWED_SHELL)
        card = self.worst.setup.material
        amplitude = card.stress_life.parameter(np.array([2 * CLASS_CYCLES]))[0] if card.stress_life else 0
        if card.quality == "standard" and card.to_mpa(2 * amplitude) > 1.01 * HIGHEST_CLASS:
            text = (
                f"{card.name} is above the classes for the structural hot-spot stress of a joint as welded, "
                f"which reach {HIGHEST_CLASS} MPa. Use it only if your standard allows it for a ground or "
                "treated toe. FAT 225 is for the effective notch stress, which this is not."
            )
            yield notice("weld-class", row, text)
        if weld.may_lack_bending:
            text = (
                "the elements are linear. Those with one integration point, such as C3D8R, C3D4 and "
                "CalculiX's S4R, lose much or all of the bending, so the life may be far too long. Use "
                "quadratic elements."
            )
            yield notice("weld-elements", row, text)
        if not entry.any_direction and (oblique := self._oblique_row()) is not None:
            text = (
                "the stress along the toe, or at an angle to it, is more severe than that across it. Only "
                "the stress across the toe is counted, so the life may be too long. Give the weld "
                "'stress: principal'."
            )
            yield notice("weld-direction", oblique, text)

    def _oblique_row(self) -> int | None:
        """A place where another direction has a larger range, or does more damage in smaller cycles."""
        ranges, stress = self.weld.ranges.max(axis=1), self.weld.spots.stress
        if ranges.max() > OBLIQUE * self.weld.counted_ranges.max():
            return int(ranges.argmax())
        loads, normal = self.job.loads.values, stress @ _DIRECTIONS.T
        tried = {self.worst_row}
        for signal in (loads, np.diff(loads, append=loads[:, :1])):
            variances = np.atleast_2d(np.cov(signal, bias=True, aweights=self.job.loads.weights))
            tried.add(int((normal * (variances @ normal)).sum(axis=1).max(axis=1).argmax()))
        allowed = OBLIQUE**3 * self.damage[self.spots[0]]
        across = stress * np.array([OBLIQUE, 0, 0])  # on a flat S-N curve, a little stress is much damage
        damage = self.job.damage
        return next(
            (at for at in sorted(tried) if damage(stress[at]) > max(allowed, damage(across[at]))), None
        )
