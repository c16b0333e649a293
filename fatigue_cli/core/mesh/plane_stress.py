"""Each site's tensors, rotated into its surface: the σx, σy and τxy for the multiaxial calculation."""

from collections.abc import Iterator
from math import sqrt
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats, Indices, chunks
from fatigue_cli.core.mesh.stress_field import matrices
from fatigue_cli.core.mesh.surface import unit_vectors

# A free surface carries no traction, but a coarse mesh leaves up to about this share of the stress on it.
LARGE_TRACTION = 0.25
GRIP = 0.15  # a traction with more than this share of shear comes from a support
NEGLIGIBLE = 0.02  # a normal that keeps only this share of a stress more than another is not assessed too
TIE_BREAK = 0.1  # the weight of the other loads in the choice among normals that all keep one load


class PlaneStress(NamedTuple):
    """The stresses in the surface, and what was left out of them. Each array has a row for every site.

    Where the normal is uncertain, a site has several rows in a run, one for each plausible normal.
    """

    stress: Floats  # σx, σy and τxy of each load case: sites × cases × 3
    axes: Floats  # x, y and the normal, as rows in the axes of the file: sites × 3 × 3
    whole: Floats  # the von Mises stress of each load case, before anything is left out: sites × cases
    normal_stress: Floats  # σz of each load case, which is left out: sites × cases
    traction: Floats  # on the surface, as a share of the largest traction on any plane
    gripped: Flags  # whether much of the traction is shear, as at a support but not on a plane of symmetry
    origin: Indices  # the site that the row belongs to

    def only(self, kept: Flags) -> "PlaneStress":
        return PlaneStress._make(each[kept] for each in self)


def into_surface(stress: Floats, normals: Floats, loads: Floats) -> PlaneStress:
    """Rotate the tensors into the surface, and leave out the traction on it.

    Where the mesh gives no normal, or the traction is large, the direction of least traction is the normal.
    That is the true normal of a free surface, and at a support it leaves out the least stress. But the least
    stress may do the most damage. So a site gets a further row for each normal that keeps what the first
    leaves out. All the rows are assessed, and the shortest life counts.

    Args:
        stress: sites × cases × 6 components, for a unit load, in any unit of stress.
        normals: the mesh's unit normal at each site, or zeros.
        loads: the history of each case's load, as cases × samples.
    """
    peaks, measures = np.abs(loads).max(axis=1), cyclic_measures(loads)
    proportional = np.linalg.matrix_rank(loads / np.where(peaks > 0, peaks, 1)[:, None], rtol=1e-6) < 2
    parts = []
    for some in chunks(max(len(stress), 1)):
        tensors, of_mesh = matrices(stress[some]), normals[some]
        total, known = _Tractions.of(tensors, peaks), np.linalg.norm(of_mesh, axis=1) > 0
        free = known & (total.share(of_mesh) <= LARGE_TRACTION)
        found = [(np.arange(len(tensors)), np.where(free[:, None], of_mesh, total.least_direction()))]
        cyclic = [] if proportional else [_Tractions.of(tensors, each) for each in measures]
        if cyclic:
            found.append((np.flatnonzero(known & ~free), of_mesh[known & ~free]))
            found += _other_normals(tensors, peaks, total, cyclic, free, found[0][1])
        at, normal = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(at, kind="stable")
        at, normal = at[order], normal[order]
        tensors, face = tensors[at], np.where(known[at, None], of_mesh[at], normal)
        pressing = np.linalg.norm(_normal_stress(tensors, face) * peaks, axis=1)
        pulling = np.linalg.norm(np.einsum("scij,sj->sci", tensors, face) * peaks[:, None], axis=(1, 2))
        axes = surface_axes(normal)
        turned = axes[:, None, :2] @ tensors @ axes[:, None, :2].swapaxes(-1, -2)
        parts.append(
            PlaneStress(
                turned[..., [0, 1, 0], [0, 1, 1]],
                axes,
                _von_mises(stress[some])[at],
                _normal_stress(tensors, normal),
                np.max([each.share(face, at) for each in (total, *cyclic[:1])], axis=0),
                (known & ~free)[at] & (pressing < sqrt(1 - GRIP**2) * pulling),
                at + some.start,
            )
        )
    return PlaneStress._make(map(np.concatenate, zip(*parts, strict=True)))


def cyclic_measures(loads: Floats) -> tuple[Floats, Floats]:
    """The range of each case's load, and the distance that it travels, in which a ramp counts little."""
    return np.ptp(loads, axis=1), np.array([np.abs(np.diff(each)).sum() for each in loads])


def _other_normals(
    tensors: Floats,
    peaks: Floats,
    total: "_Tractions",
    cyclic: "list[_Tractions]",
    free: Flags,
    first: Floats,
) -> Iterator[tuple[Indices, Floats]]:
    """Sites and further normals for them, which keep the cycles, or one load case, that others leave out."""
    others = total.squares + cyclic[-1].squares
    so_far = [first]

    def keeping(load: _Tractions, margin: Floats, weight: float = TIE_BREAK) -> tuple[Indices, Floats]:
        lost = np.min([load.share(each) for each in so_far], axis=0) - margin
        at = np.flatnonzero(lost > 0)
        normal = first.copy()
        normal[at] = _Tractions.solved(load.squares[at] + weight**2 * others[at]).least_direction()
        at = at[load.share(normal[at], at) < lost[at]]
        so_far.append(first.copy())
        so_far[-1][at] = normal[at]
        return at, normal[at]

    for load in cyclic:  # the mesh's normal on a free surface is questioned only for more than mesh error
        for weight in (TIE_BREAK, 0.0):
            yield keeping(load, np.where(free, LARGE_TRACTION, NEGLIGIBLE), weight)
    sizes = np.abs(tensors).max(axis=(2, 3)) * peaks
    for case, matters in enumerate((sizes > NEGLIGIBLE * sizes.max(axis=1, keepdims=True)).T):
        yield keeping(_Tractions.of(tensors[:, [case]], np.ones(1)), np.where(matters, LARGE_TRACTION, 1))


class _Tractions(NamedTuple):
    """How the traction at each site varies with the direction n of the plane that it acts on."""

    squares: Floats  # n·squares·n is Σ|traction|² over the load cases, scaled so that its largest is 1
    values: Floats  # the eigenvalues of `squares`, smallest first
    directions: Floats  # its eigenvectors, as columns

    @classmethod
    def of(cls, tensors: Floats, loads: Floats) -> "_Tractions":
        loaded = tensors * loads[:, None, None]
        size = np.abs(loaded).max(axis=(1, 2, 3), keepdims=True)
        loaded /= np.where(size > 0, size, 1)  # so that no square overflows
        return cls.solved((loaded @ loaded).sum(axis=1))

    @classmethod
    def solved(cls, squares: Floats) -> "_Tractions":
        values, directions = np.linalg.eigh(squares)
        largest = np.maximum(values[:, 2:], 1e-300)
        return cls(squares / largest[..., None], values / largest, directions)

    def share(self, normal: Floats, sites: Indices | slice = slice(None)) -> Floats:
        """The traction on the plane with this normal, over the largest traction on any plane."""
        return np.sqrt(np.maximum(np.einsum("si,sij,sj->s", normal, self.squares[sites], normal), 0))

    def least_direction(self) -> Floats:
        """The normal of least traction. Uniaxial stress has many, so take the nearest to z, or to y."""
        normal = self.directions[:, :, 0].copy()
        uniaxial = self.values[:, 1] <= 1e-12
        along = self.directions[uniaxial, :, 2]
        toward = np.where(np.abs(along[:, 2:]) < 0.9, [0.0, 0.0, 1.0], [0.0, 1.0, 0.0])
        normal[uniaxial] = unit_vectors(toward - along * (along * toward).sum(axis=1, keepdims=True))
        largest = np.take_along_axis(normal, np.abs(normal).argmax(axis=1)[:, None], axis=1)
        return normal * np.sign(largest)


def _normal_stress(tensors: Floats, normal: Floats) -> Floats:
    """n·σ·n of each load case, as sites × cases."""
    return np.einsum("si,scij,sj->sc", normal, tensors, normal)


def _von_mises(stress: Floats) -> Floats:
    """The von Mises stress of tensors that have their six components on the last axis."""
    normal, shear = stress[..., :3], stress[..., 3:]
    return np.sqrt(((normal - np.roll(normal, 1, axis=-1)) ** 2 / 2 + 3 * shear**2).sum(axis=-1))


def surface_axes(normal: Floats) -> Floats:
    """The surface's x, y and normal, as rows. x is the file's x projected onto the surface.

    Where the surface faces within 25° of the file's x, the file's z is projected instead.
    """
    toward = np.where(np.abs(normal[:, :1]) < 0.9, [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])
    x = unit_vectors(toward - normal * (normal * toward).sum(axis=1, keepdims=True))
    return np.stack((x, np.cross(normal, x), normal), axis=1)
