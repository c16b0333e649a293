"""Where the stresses or the loads of a model give away that something is wrong."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fatigue_cli.base.units import Unit
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.mesh.hot_spots import FLAGS, worst_first
from fatigue_cli.core.mesh.plane_stress import cyclic_measures
from fatigue_cli.core.mesh.screening import MATTERS
from fatigue_cli.core.mesh.surface import shell_joints
from fatigue_cli.core.plasticity.notch_rules import neuber
from fatigue_cli.core.plasticity.proportionality import biaxiality_along
from fatigue_cli.core.plasticity.tensors import MISES
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.methods.multiaxial_validity import (
    BY_NORMAL,
    MUCH_BIAXIAL,
    MUCH_SHEAR,
    PROPORTIONAL,
    shape_warnings,
)
from fatigue_cli.methods.tensor_response import samples_of
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.model.welds import WeldRun

# The elastic von Mises stress, as a multiple of σf′, between which a part is worth a fatigue calculation.
PLAUSIBLE = (0.01, 5.0)
LOWERED = 1.05  # the whole von Mises stress over that in the surface, which changes a long life by half
NOTABLE_MEAN = 0.05  # a mean stress of this share of σf′ does about the same
AS_A_TOE = 0.5  # of the largest stress range at a weld: a sharp corner with less is unlikely to fail first
TOO_SOFT = 0.7  # of the stress amplitude on the card's cyclic curve
UNIFORM = 0.05  # of the stress, by which it may vary over the linear elements at a node
UNDERSTATED = 2  # the true stress may be this many times that in linear elements
MOST_TRIED = 8  # sites whose life is calculated again with what was left out


def model_warnings(run: FieldRun, units: Sequence[Unit]) -> list[Notice]:
    """`units` are those of the stress files."""
    return [
        *_of_size(run, units),
        *_of_pressure(run),
        *_of_criterion(run),
        *_of_curve(run),
        *flag_warnings(run),
    ]


def highest_stress(run: FieldRun, among: Flags) -> tuple[int, float]:
    """The site whose elastic von Mises stress peaks highest `among` some, and that peak."""
    vectors, loads = run.model.plane.stress @ MISES.T, run.job.loads.values
    bounds = np.linalg.norm(vectors, axis=2) @ np.abs(loads).max(axis=1)
    tried = worst_first(bounds, among)[:MOST_TRIED].tolist()
    peaks = {site: float(np.linalg.norm(vectors[site].T @ loads, axis=0).max()) for site in tried}
    return max(peaks.items(), key=lambda pair: pair[1])


def _of_size(run: FieldRun, units: Sequence[Unit]) -> Iterator[Notice]:
    model, material, strength = run.model, run.worst.setup.material, typical_strength(run)
    most, peak = highest_stress(run, model.sites.node >= 0)
    if not PLAUSIBLE[0] <= peak / strength <= PLAUSIBLE[1]:
        effect = "far more than the metal can bear" if peak > strength else "far too little for fatigue"
        node = model.mesh.name(model.sites.node[most])
        written = " and ".join(dict.fromkeys(unit.symbol for unit in units))
        text = (
            f"The elastic stress reaches {peak:.4g} {material.units}, at {node}, which is {effect}. Check "
            f"that the files are in {written}, and that each 'solved_for' is in the unit of its column."
        )
        yield Notice("implausible-stress", text)


def typical_strength(run: FieldRun) -> float:
    """σf′; or on a card with none, the amplitude that lasts 1,000 cycles, which is of the same order."""
    model = run.job.evaluator.damage_model
    return model.material.sigma_f or float(model.curve.parameter(np.array(2e3)))


def _of_pressure(run: FieldRun) -> Iterator[Notice]:
    """Warn where the stress normal to the surface, which is left out, could make a node the worst."""
    model, loads, worst = run.model, run.job.loads.values, run.spots[0]
    measures, means = cyclic_measures(loads), (loads.max(axis=1) + loads.min(axis=1)) / 2
    held = np.abs(loads.mean(axis=1)) > 3 * loads.std(axis=1)  # such as a preload that is applied once
    steady = np.abs(means) > measures[0]
    means, steady = np.where(held & ~steady, loads.mean(axis=1), means), steady | held
    # Each is measures × sites. A site goes by the measure of the cycles by which it loses more.
    wholes, kepts = (
        np.array([np.linalg.norm(sizes * each, axis=1) for each in measures])
        for sizes in (model.plane.whole, np.linalg.norm(model.plane.stress @ MISES.T, axis=2))
    )
    by, sites = (wholes[1] * kepts[0] > 1.001 * wholes[0] * kepts[1]) * 1, np.arange(wholes.shape[1])
    whole, kept = wholes[by, sites], kepts[by, sites]
    # Of a site's several normals, only the one that gave the life matters.
    used = (np.bincount(model.plane.origin)[model.plane.origin] == 1) | (run.site[model.sites.node] == sites)

    def could_be_worst(among: Flags, restored: Callable[[int], Floats]) -> int | None:
        """The most stressed such site. `restored` gives a site's stresses with the loss made up."""
        for site in worst_first(wholes[0], among & used)[:MOST_TRIED].tolist():
            larger = whole[site] > kepts[by[site], run.site[worst]]
            if larger or run.job.damage(restored(site)) > run.damage[worst]:
                return site
        return None

    def scaled_up(site: int) -> Floats:
        return model.plane.stress[site] * whole[site] / kept[site]

    def with_tension(site: int) -> Floats:
        return model.plane.stress[site] + np.outer(model.plane.normal_stress[site] * steady, [1, 1, 0])

    # Leaving out a cyclic pressure lowers the shear in the metal.
    if (site := could_be_worst((whole > LOWERED * kept) & (kept > 0), scaled_up)) is not None:
        text = (
            f"At {model.mesh.name(model.sites.node[site])}, the stress normal to the surface is left out, "
            f"which lowers the von Mises stress by {1 - kept[site] / whole[site]:.0%}. If a pressure or a "
            f"contact does act there, the life may be far too long: --scale {whole[site] / kept[site]:.2f} "
            "roughly corrects for that."
        )
        yield Notice("pressed-surface", text)
    # Leaving out a steady pressure is on the safe side, but leaving out a steady tension is not.
    tension, material = model.plane.normal_stress @ (means * steady), run.worst.setup.material
    pulled = (tension > NOTABLE_MEAN * typical_strength(run)) & (whole > 0)
    if (site := could_be_worst(pulled, with_tension)) is not None:
        text = (
            f"At {model.mesh.name(model.sites.node[site])}, a steady tension of {tension[site]:.4g} "
            f"{material.units} normal to the surface is left out, so the life may be too long. A free "
            "surface has no such stress. If the node is inside the part or on a support, list it under "
            "'exclude' in the job."
        )
        yield Notice("pulled-surface", text)


def _of_criterion(run: FieldRun) -> Iterator[Notice]:
    """A criterion that makes too little of some loads also keeps such a node from being the worst."""
    by, setup, stress = run.job.evaluator, run.worst.setup, run.model.plane.stress
    if (by.criterion and by.name not in BY_NORMAL) or any(
        shape_warnings(setup, by.name, run.worst.proportion)
    ):
        return
    # The principal axes of each site's cyclic stress, from the covariance of the loads.
    vectors = stress @ MISES.T
    squares, axes = np.linalg.eigh(
        vectors.swapaxes(1, 2) @ np.atleast_2d(np.cov(run.job.loads.values)) @ vectors
    )
    squares = squares.clip(1e-300)
    size, width = np.sqrt(squares.sum(axis=1)), np.sqrt(squares[:, 1] / squares[:, 2])
    ratio = biaxiality_along(axes[:, :, 2])
    sheared = (ratio < MUCH_SHEAR) & (by.name in BY_NORMAL)
    pulled = (ratio > MUCH_BIAXIAL) & (by.name == "principal") & (not setup.method.elastic)
    # About how far the criterion may underrate the stress: by the von Mises stress over the principal one,
    # by the lateral contraction, and by what the cycles would add if they were in phase.
    factor = np.where(sheared, np.sqrt(1 - ratio + ratio**2), np.where(pulled, 1 / (1 - 0.3 * ratio), 1.0))
    factor *= np.hypot(1, width)
    allowed = min(run.damage[run.spots[0]], 1 / run.required if run.required else np.inf)
    for site in worst_first(size, sheared | pulled | (width > PROPORTIONAL))[:MOST_TRIED].tolist():
        if size[site] > size[run.site[run.spots[0]]] or run.job.damage(stress[site] * factor[site]) > allowed:
            for notice in shape_warnings(setup, by.name, run.job.assess(stress[site]).proportion):
                node = run.model.mesh.name(run.model.sites.node[site])
                yield Notice(notice.code, f"The true life may be shortest at {node}. {notice}", notice.place)
                return


def _of_curve(run: FieldRun) -> Iterator[Notice]:
    """A yielded sequence has no notch rule, even where the solver's material is elastic or too strong.

    By Neuber's rule, the card's cyclic curve would give about the same product of stress and strain.
    """
    if (strains := samples_of(run.job.load).strain) is None:
        return
    stress, curve = run.model.plane.stress, (metal := run.job.evaluator.response.metal).curve

    def largest_cycle(history: Floats) -> tuple[int, float, float, float]:
        """The site where `history` ranges most, its equivalent stress and strain amplitudes, and its mean."""
        ranges = np.ptp(MISES @ stress.swapaxes(1, 2) @ history, axis=2)
        path = run.job.assess(stress[site := int(np.linalg.norm(ranges, axis=1).argmax())]).path
        both = np.array([path.stress, path.strain[:3]])
        first = (both - both.mean(axis=2, keepdims=True)).prod(axis=0).sum(axis=0).argmax()
        halves = (both - both[..., [first]]) / 2
        sigma, strain = halves[..., halves.prod(axis=0).sum(axis=0).argmax()]
        size, mean = np.linalg.norm(np.array([sigma, path.stress[:, first] + sigma]) @ MISES.T, axis=1)
        plastic = max(sigma @ (strain - metal.compliance @ sigma), 0) / (size or 1)
        return site, size, size / curve.E + plastic, mean

    def notice(code: str, site: int, size: float, strain: float, reason: str) -> Notice:
        text = (
            f"At {run.model.mesh.name(run.model.sites.node[site])}, the stress amplitude is {size:.4g} "
            f"{run.worst.setup.material.units}, but the card's cyclic curve gives "
            f"{curve.stress(strain):.4g} for that strain. {reason}, so the life may be too long. Solve the "
            "whole model as elastic, or use kinematic hardening with only two points, fitted to the cyclic "
            "curve at that strain."
        )
        return Notice(code, text)

    site, size, strain, _ = largest_cycle(run.job.loads.values)
    if size > curve.stress(strain):
        factor = curve.strain(neuber(curve, 1, 1, np.array(size), np.array(strain))) / strain
        if run.job.damage(stress[site] * factor) > NOTABLE * run.damage[run.spots[0]]:
            yield notice("stiff-material", site, size, strain, "A model that has yielded gets no notch rule")
    # CalculiX 2.20 gives such a cycle under kinematic hardening with many points.
    site, size, strain, mean = largest_cycle(strains)
    if 0 < size < TOO_SOFT * curve.stress(strain) and mean > size / 2:
        yield notice("soft-material", site, size, strain, "The large mean stress there may be false too")


def unlisted_toes(run: FieldRun) -> Iterator[Notice]:
    """In a welded model, a sharp inside corner or a joint of shells is likely to be a toe."""
    if not (
        ranges := [each.weld.counted_ranges.max() for each in run.by_region if isinstance(each, WeldRun)]
    ):
        return
    free = run.model.surface.inside_corner | shell_joints(run.model.mesh, run.model.surface)
    size = np.zeros(run.site.size)
    for part in run.by_region:
        nodes, cycles = part.model.sites.node, np.ptp(part.job.loads.values, axis=1)[:, None]
        if isinstance(part, WeldRun) or part.worst.setup.part.specimen.quality == "standard":
            free[nodes] = False
        else:
            np.maximum.at(
                size, nodes, np.linalg.norm(part.model.plane.stress @ MISES.T * cycles, axis=(1, 2))
            )
    if (suspect := free & (size > AS_A_TOE * max(ranges))).any():
        node = run.model.mesh.name(worst_first(size, suspect)[0])
        text = (
            f"The sharp inside corner at {node} is highly stressed, but is on no toe under 'welds', so it is "
            "rated as parent metal. If it is a weld, the life may be far too long: list it under 'welds'. "
            "Otherwise check it separately, and list it under 'exclude'."
        )
        yield Notice("unlisted-toe", text)


def element_warnings(run: FieldRun, fields: Cases) -> Iterator[Notice]:
    """Most linear elements understate the stress at a surface, and so may also hide the worst node.

    C3D8I and S4 follow bending well. A .frd shows the shapes of its elements, but not their types.
    """
    mesh, worst, size = fields.mesh, run.spots[0], run.model.size
    one_point = r"four-node.*|(C3D(4|6|8R)|C(PS|PE|AX)(3|4R))[HT]*" + "|S3|S4R" * bool(mesh.elements)
    named = {name: nodes for name, nodes in mesh.types.items() if re.fullmatch(one_point, name)}
    shapes = {"tetra", "wedge", "hexahedron", "triangle", "quad"} & mesh.cells.keys()
    cells = [mesh.cells[each] for each in shapes if mesh.elements]
    full = [nodes for name, nodes in mesh.types.items() if cells and re.fullmatch("C(3D8|(PS|PE|AX)4)", name)]
    linear = np.zeros(len(mesh), bool)
    for nodes in (*named.values(), *(full if mesh.types else cells)):
        linear[nodes] = True
    if linear[worst] and isinstance(run.by_region[run.owners[worst]], WeldRun):
        return  # a toe has a warning of its own
    rivals = (UNDERSTATED * size > size[worst]) | (run.damage > MATTERS * run.damage[worst])
    rounding = 1e-4 * np.abs(fields.stress).max(axis=(0, 2)) if linear.any() else 0
    tried = worst_first(size, linear & rivals & (run.site >= 0))[:MOST_TRIED].tolist()
    for node in [worst] * bool(linear[worst]) + tried:
        if not (kinds := sorted(name for name, nodes in named.items() if node in nodes)):
            near = np.concatenate([each[(each == node).any(axis=1)].ravel() for each in cells])
            stress = fields.stress[np.isin(fields.sites.node, near)]
            least = UNIFORM * np.abs(stress).max(axis=(0, 2), initial=0) + rounding
            if not near.size or (np.ptp(stress, axis=0).max(axis=1) <= least).all():
                continue
        text = (
            f"The model has {' and '.join(kinds) or 'linear'} elements at {mesh.name(node)}, which miss part "
            "of the stress at a notch or in bending. The life may be far too long, so use quadratic elements."
        ) + " If these are C3D8I or S4, name the solver's input file under 'sets'." * (not mesh.types)
        yield Notice("linear-elements", text)
        return


def flag_warnings(run: FieldRun) -> Iterator[Notice]:
    model, worst = run.model, run.spots[0]
    signs = [FLAGS[name] for name, flagged in model.flags.items() if flagged[worst]]
    if signs and run.damage[worst]:
        text = (
            f"This life may come from how the part is modelled: {model.mesh.name(worst)} "
            f"{', and '.join(signs)}. Look at the mesh there. If the real part has no such stress, list "
            "those nodes under 'exclude' in the job."
        ) + " If it is the toe of a weld, list it under 'welds'." * bool(model.flags["corner"][worst])
        yield Notice("flagged-hot-spot", text)
