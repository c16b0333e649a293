"""Quick upper bounds on the damage at each site, so that only the sites that matter are calculated in full.

On each plane the elastic stresses are linear combinations of the loads, whose cycle histograms are known.
The k-th largest shear is paired with the k-th largest normal strain, whatever their phase. Neuber's rule is
applied to the k-th largest von Mises amplitude. Every loop reaches the highest normal stress of its plane,
and compression earns no credit. The criterion then rates those loops as it does real ones.

This is an estimate and not a proof. So it has margins, and `screening` checks it against every full result.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.damage.criteria import BrownMiller, Criterion, Equivalent, PlaneCycles
from fatigue_cli.core.damage.model import DamageModel
from fatigue_cli.core.damage.plane_cycles import Plane, resolving
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.mesh.load_histograms import LoadHistograms, Loads, count_histograms, enclosing_ball
from fatigue_cli.core.mesh.one_case import interpolating
from fatigue_cli.core.plasticity.loops import Loops
from fatigue_cli.core.plasticity.tensors import MISES, Metal, principal_stresses

STRESS_MARGIN = 1.03  # for the planes between those that are tried, which matters most at long lives
TURNING_MARGIN = 2.0  # on damage, for the extra plastic strain of a path that turns
STRAIGHT_MARGIN = 1.2  # in its place under one load case, whose bounds are interpolated
ENDURANCE_MARGIN = 10.0  # on the life at the endurance limit, as no margin on damage can raise a damage of 0
LATERAL = 0.3  # an upper bound on 0.5 − ν, by which yielding raises the lateral contraction
HIGH_MEAN = (0.5, 1.0)  # the doubled mean over σf′, from which and at which a plane gets the greatest stress
SITES_AT_ONCE = 64

_ANGLES = range(0, 180, 15)
_SHEAR_PLANES = [
    Plane(angle, tilt, counted)
    for tilt, counted in ((90, "along"), (60, "along"), (60, "into"), (45, "into"))
    for angle in _ANGLES
]
# A high equibiaxial mean stress puts the critical plane between those two tilts.
_SHEAR_PLANES += [Plane(angle, 52.5, "into") for angle in _ANGLES[::2]]
_NORMAL_PLANES = [Plane(angle, tilt, "normal") for tilt in (90, 45) for angle in _ANGLES]
# Unit vectors over half of the space in which von Mises is a length. None is over 13° from the nearest.
_SPIRAL = np.arange(48) + 0.5
_HEIGHT, _TURN = _SPIRAL / _SPIRAL.size, np.pi * (1 + np.sqrt(5)) * _SPIRAL
_MISES = (
    np.column_stack((_HEIGHT, *np.sqrt(1 - _HEIGHT**2) * np.array([np.cos(_TURN), np.sin(_TURN)]))) @ MISES
)


@dataclass(frozen=True)
class DamageBounds:
    """`rough` and `close` each give an upper bound on the damage in one repeat, for every site.

    They take plane stresses for unit loads, as sites × cases × 3. Where no bound holds, they give infinity.
    """

    metal: Metal
    criterion: Criterion | None  # None for a signed equivalent
    damage_model: DamageModel
    histograms: LoadHistograms
    jumps: float  # the cycles in which a signed equivalent may jump from one sign to the other
    hardening: float = 0.0  # α of the extra hardening, which raises K′ by up to that share

    @classmethod
    def of(
        cls,
        metal: Metal,
        criterion: Criterion | None,
        damage_model: DamageModel,
        loads: Loads,
        stress: Floats,
        hardening: float = 0.0,
    ) -> "DamageBounds":
        """Count the combinations of `loads` that the planes of the most stressed sites will need."""
        centre, radii = enclosing_ball(loads.values)
        ranked = np.argsort(-np.linalg.norm(stress.swapaxes(1, 2) @ radii, axis=(1, 2)), kind="stable")
        sample = stress[ranked[np.unique(np.geomspace(1, ranked.size, 100).astype(int)) - 1]]
        likely = (_MISES @ sample.swapaxes(1, 2)).reshape(-1, stress.shape[1])
        samples = loads.values.shape[1] if loads.weights is None else loads.weights.sum()
        jumps = samples / 2 if criterion is None and stress.shape[1] > 1 else 0
        if damage_model.endurance_cycles is not None:
            limit = ENDURANCE_MARGIN * damage_model.endurance_cycles
            damage_model = replace(damage_model, endurance_cycles=limit)
        histograms = count_histograms(loads, centre, radii, likely)
        return cls(metal, criterion, damage_model, histograms, jumps, hardening)

    def rough(self, stress: Floats) -> Floats:
        """From the von Mises stress alone, as if every plane had the worst of everything."""
        return TURNING_MARGIN * self._bounds(DamageBounds._rough, stress, 16 * SITES_AT_ONCE)

    def close(self, stress: Floats) -> Floats:
        """Plane by plane, which is tighter and slower."""
        bound = DamageBounds._close if self.criterion else DamageBounds._rough
        if stress.shape[1] > 1:
            return TURNING_MARGIN * self._bounds(bound, stress, SITES_AT_ONCE)
        # In principal axes, so that the bound does not ripple with the direction of the stress.
        principal = np.column_stack((*principal_stresses(stress[:, 0].T)[:2], np.zeros(len(stress))))
        found = interpolating(
            principal, lambda at: self._bounds(bound, principal[at, None], SITES_AT_ONCE), 0.03
        )
        return STRAIGHT_MARGIN * found(np.arange(len(stress)))

    def _bounds(self, bound: Callable[["DamageBounds", Floats], Floats], stress: Floats, size: int) -> Floats:
        """Apply `bound` to `size` sites at a time, with the margin on stress."""
        # The other rules let a large loop add to the damage of small ones, without any known limit.
        if self.damage_model.summing_rule.name != MINER.name:
            return np.full(len(stress), np.inf)
        starts = range(0, len(stress), size)
        found = np.concatenate([[], *(bound(self, STRESS_MARGIN * stress[at : at + size]) for at in starts)])
        if not self.hardening or stress.shape[1] == 1:  # a proportional load gets no extra hardening
            return found
        # Hardening lowers the local strain but raises the stress, so either metal may do the more damage.
        curve = replace(self.metal.curve, K=self.metal.curve.K * (1 + self.hardening))
        hardened = replace(self, metal=replace(self.metal, curve=curve), hardening=0.0)
        return np.maximum(found, hardened._bounds(bound, stress, size))

    def _rough(self, stress: Floats) -> Floats:
        vectors = MISES @ stress.swapaxes(1, 2)
        swing = vectors @ self.histograms.radii
        radius = np.sqrt(np.linalg.eigvalsh(swing @ swing.swapaxes(1, 2))[:, -1])
        peak = np.linalg.norm(vectors @ self.histograms.centre, axis=1) + radius
        elastic = peak if self.jumps else radius * self.histograms.envelope[:, None]
        (local, plastic), (local_peak, plastic_peak) = self._neuber(elastic), self._neuber(peak)
        strain, highest = local / self.metal.curve.E + plastic, local_peak + 0 * local
        if self.criterion is None:
            # Yielding leaves a lateral strain. Near zero, the principal strain jumps by that much.
            lateral = LATERAL * np.minimum(plastic_peak, local_peak / self.metal.curve.E)
            strain = strain + np.where(elastic > 0, lateral, 0.0)
            loops = Equivalent(strain, strain, local, highest - local)
        else:
            # Of a von Mises stress of 1, a plane can have a shear of 1/√3 and a normal stress of 2/√3.
            shear = (2 * (1 + self.metal.poisson) * local / self.metal.curve.E + 3 * plastic) / np.sqrt(3)
            highest *= 2 / np.sqrt(3)
            counted = shear if self.criterion.counts_shear else strain
            loops = self.criterion.equivalent(_flat(counted, highest - local, highest, strain))
        return self._damage(loops, np.array([self.jumps]) if self.jumps else self.histograms.cycles)

    def _close(self, stress: Floats) -> Floats:
        assert self.criterion is not None
        distinct, mises, normal, strains = self._factors
        # The axes are classes × combinations or planes × sites, as NumPy is quickest along whole rows.
        amplitudes, lowest, tops = self.histograms.of(np.tensordot(distinct, stress, (1, 2)))
        amplitudes = np.moveaxis(amplitudes, -1, 0)
        # What yielding makes of each class of cycles, and of the peak, for each unit of elastic stress.
        amplitude = np.maximum(mises.of(amplitudes).max(axis=1, keepdims=True), 1e-30)
        kept, flow = (each / amplitude for each in self._neuber(amplitude))
        peak = np.maximum(mises.of(np.maximum(tops, -lowest)).max(axis=0), 1e-30)
        kept_of_peak = self._neuber(peak)[0] / peak

        swing = kept * normal.of(amplitudes)
        # After yielding in compression, the highest stress is a whole range above the lowest.
        highest = np.maximum(kept_of_peak * normal.of(tops), kept_of_peak * normal.of(lowest) + 2 * swing[0])
        # Under compression the critical plane tilts away from those tried here, to where there is less of it.
        highest = np.maximum(highest, swing[0])
        if isinstance(self.criterion, BrownMiller):
            # As the doubled mean nears σf′ the life falls steeply, and the critical plane turns towards the
            # greatest normal stress. So every plane is given more and more of that stress.
            greatest = highest.max(axis=0)
            highest += (greatest - highest) * np.interp(
                2 * greatest / self.criterion.sigma_f, HIGH_MEAN, (0, 1)
            )
        counted, strain = (
            kept * each.of(amplitudes) + flow * other.of(amplitudes) for each, other in strains
        )
        plane_cycles = _flat(counted, highest - 2 * swing, np.broadcast_to(highest, swing.shape), strain)
        damage = self._damage(self.criterion.equivalent(plane_cycles), self.histograms.cycles)
        return damage.reshape(-1, len(stress)).max(axis=0)

    @cached_property
    def _factors(self) -> tuple[Floats, "_Multiples", "_Multiples", list[list["_Multiples"]]]:
        """The distinct combinations of σx, σy and τxy, and the multiples of those that `_close` needs.

        They are for von Mises; for σn on each plane; and for its counted strain and its εn. A strain has an
        elastic part, and a plastic part of 1 for each unit of stress. Only half of them are distinct.
        """
        assert self.criterion is not None
        counted, stress, strain = resolving(_SHEAR_PLANES if self.criterion.counts_shear else _NORMAL_PLANES)
        elastic, plastic = (
            np.array([[1, -nu, 0], [-nu, 1, 0], [0, 0, 2 * (1 + nu)], [-nu, -nu, 0]]) / modulus
            for nu, modulus in ((self.metal.poisson, self.metal.curve.E), (0.5, 1.0))
        )
        groups = _MISES, stress, counted @ elastic, counted @ plastic, strain @ elastic, strain @ plastic
        sizes = np.linalg.norm(factors := np.vstack(groups), axis=1, keepdims=True)
        units = factors / sizes
        _, first, alike = np.unique(units.round(10), axis=0, return_index=True, return_inverse=True)
        cuts = np.cumsum([len(each) for each in groups[:-1]])
        mises, normal, *parts = map(_Multiples, np.split(alike.ravel(), cuts), np.split(sizes, cuts))
        return units[first], mises, normal, [parts[:2], parts[2:]]

    def _neuber(self, elastic: Floats) -> tuple[Floats, Floats]:
        """The local stress and plastic strain of an elastic stress."""
        load, stress, plastic = self._neuber_table
        at = np.log(elastic + 1e-300)
        return elastic * np.exp(np.interp(at, load, stress)), elastic * np.exp(np.interp(at, load, plastic))

    @cached_property
    def _neuber_table(self) -> tuple[Floats, Floats, Floats]:
        """ln L, ln(σ/L) and ln(εp/L), where L² = σ·(σ + E·εp)."""
        curve, plastic = self.metal.curve, np.geomspace(1e-30, 1e6, 600)
        stress = curve.K * plastic**curve.n
        load = np.sqrt(stress * (stress + curve.E * plastic))
        return np.log(load), np.log(stress / load), np.log(plastic / load)

    def _damage(self, loops: Equivalent, cycles: Floats) -> Floats:
        """The sum over the classes, which are the first axis before the loops were flattened."""
        _, strain, stress, mean = (each.ravel() for each in loops)
        unplaced = [np.zeros(strain.size, np.int8)] * 4
        flat = Loops(np.ones(strain.size), strain, stress, mean, strain, *unplaced)
        with np.errstate(divide="ignore", over="ignore"):
            damage = flat.cycles / self.damage_model.lives(flat).cycles_to_failure
        return np.einsum("ij,i->j", damage.reshape(cycles.size, -1), cycles)


class _Multiples(NamedTuple):
    """Combinations that are positive multiples of others."""

    rows: Indices  # which of the others each one is a multiple of
    sizes: Floats  # as a column

    def of(self, values: Floats) -> Floats:
        """Their amplitudes or extremes, from those of the others, which are on the last axis but one."""
        return values.take(self.rows, axis=-2) * self.sizes


def _flat(*arrays: Floats) -> PlaneCycles:
    return PlaneCycles(*(each.ravel() for each in arrays))
