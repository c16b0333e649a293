"""One criterion over a whole model: screening, the full calculation where it matters, and the hot spots."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.mesh.damage_bounds import DamageBounds
from fatigue_cli.core.mesh.hot_spots import find_regions, worst_first
from fatigue_cli.core.mesh.model import Model, largest_sites
from fatigue_cli.core.mesh.one_case import interpolating
from fatigue_cli.core.mesh.screening import MATTERS, Screening, screen_sites
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.multiaxial import TensorAssessment, TensorEvaluator
from fatigue_cli.run.model.nodes import SiteExecutor, SiteJob

MOST_CASES_APART = 12
NOT_WORTH_SCREENING = 10.0  # seconds for every site without Numba, so that both installations choose alike
MOST_ALONE = 4  # of the worst sites, whose S-N lives are calculated again, one at a time


class Safety(Protocol):
    def __call__(self, nodes: Indices) -> Floats: ...

    def is_bound(self, nodes: Indices) -> Flags: ...


@dataclass(frozen=True)
class FieldRun:
    """Each array has an entry for every node, which is that of its most damaged site."""

    model: Model
    job: SiteJob
    site: Indices  # −1 where the node is not assessed
    damage: Floats  # in one repeat: NaN where the node is not assessed, an upper bound where only screened
    full: Flags
    planes: Floats  # angle and tilt in degrees; NaN where no plane was searched for
    slack: float  # how many times too high an upper bound usually is
    required: float | None = None  # the life in repeats that every node must reach
    region: str | None = None  # the name of the region of the worst node, where the job has regions
    parts: "tuple[FieldRun, ...]" = ()  # with several regions: the run of each, and
    owner: Indices | None = None  # which of them gave each node its life
    safety: Safety | None = None  # gives the safety factors of nodes, with --target-life

    def safety_factors_of(self, sites: Indices, target: float) -> Floats | None:
        """The safety factors of some sites, from a method that finds them in a way of its own."""
        return None

    def method_columns(self, nodes: Indices) -> dict[str, Floats]:
        """What only some methods know of each of `nodes`, by the key of its column."""
        own, at = [part.method_columns(nodes) for part in self.parts], np.arange(nodes.size)
        return {
            name: np.array([each.get(name, np.nan * at) for each in own])[self.owners[nodes], at]
            for name in dict.fromkeys(name for each in own for name in each)
        }

    def support_columns(self, nodes: Indices) -> dict[str, Floats]:
        """The relative stress gradient in 1/mm and the support factor, where the job asks for support."""
        if self.model.gradients is None:
            return {}
        factors = np.array([each.model.support for each in self.by_region])[self.owners[nodes], nodes]
        columns = {"gradient": self.model.gradients.relative[nodes], "support_factor": factors}
        return {name: np.where(self.site[nodes] >= 0, each, np.nan) for name, each in columns.items()}

    @property
    def by_region(self) -> "tuple[FieldRun, ...]":
        return self.parts or (self,)

    @property
    def owners(self) -> Indices:
        """For each node, its place in `by_region`."""
        return np.zeros(self.site.size, np.intp) if self.owner is None else self.owner

    @cached_property
    def _severity(self) -> Floats:
        """The damage; but of the nodes that break at once, the most stressed is the worst."""
        return np.where(self.damage == np.inf, 1e200 * self.model.size, self.damage)

    @cached_property
    def hot_spots(self) -> Indices:
        """The number of the hot spot that each node is in, or 0."""
        trusted = self.full & ~self.model.flagged
        worst = self.damage[trusted if self.damage[trusted].any() else self.full].max()
        hot = self.full & (self.damage >= MATTERS * worst) & (self.damage > 0)
        regions = find_regions(hot, self.model.pairs, self._severity)
        if self.required is None:
            return regions
        # A place that fails the requirement is a hot spot too, however much worse another place is.
        failing = self.full & (self.damage * self.required > 1)
        places = find_regions(hot | failing, self.model.pairs, self._severity)
        further = (places > 0) & ~np.isin(places, places[hot])
        return find_regions(hot | further, self.model.pairs, self._severity)

    @cached_property
    def spots(self) -> Indices:
        """The worst node of each hot spot, worst first; or if nothing is damaged, the most stressed."""
        ranked = worst_first(self._severity, self.hot_spots > 0)
        first = np.unique(self.hot_spots[ranked], return_index=True)[1]
        if ranked.size:
            return ranked[first]
        return worst_first(self.model.size, self.full)[:1]

    @property
    def counts(self) -> dict[str, int]:
        """How many nodes were calculated in full, only screened, and not assessed."""
        assessed, full = int((self.site >= 0).sum()), int(self.full.sum())
        return {"full": full, "screened": assessed - full, "no": self.site.size - assessed}

    @property
    def stress(self) -> Floats:
        """The worst node's plane stresses under unit loads, as cases × 3."""
        own = self.by_region[self.owners[self.spots[0]]]  # its stresses hold any gradient support
        return own.model.plane.stress[own.site[self.spots[0]]]

    @property
    def evaluator(self) -> TensorEvaluator:
        """The evaluator of the worst node."""
        return self.job.at_node(self.stress)

    def evaluator_at(self, site: int) -> TensorEvaluator:
        support = site_support(self.model, self.job, np.array([site]))
        job = self.job if support is None else replace(self.job, support=float(support[0]))
        return job.at_node(self.model.plane.stress[site])

    @cached_property
    def life(self) -> Life[TensorAssessment]:
        """The life of the worst node, with its working, which workers do not send."""
        return self.evaluator.life(self.job.load, self.job.scale)

    @property
    def worst(self) -> TensorAssessment:
        return self.life.detail

    @cached_property
    def apart(self) -> dict[int, tuple[float, float]]:
        """For the largest load cases at the worst node: the damage under each alone, and without it."""
        stress, damage = self.stress, self.worst.damage.per_block
        if len(stress) == 1:
            return {0: (damage, 0.0)}
        size = np.linalg.norm(stress, axis=1) * np.abs(self.job.loads.values).max(axis=1)
        alone = np.eye(len(stress))[:, :, None]
        return {
            case: (self.job.damage(stress * alone[case]), self.job.damage(stress * (1 - alone[case])))
            for case in sorted(np.argsort(-size, kind="stable")[:MOST_CASES_APART].tolist())
        }


def run_field(
    model: Model,
    job: SiteJob,
    executor: SiteExecutor,
    exact: bool,
    required: float | None = None,
    share: float = MATTERS,
    shared: Flags | None = None,
) -> FieldRun:
    """Calculate in full the sites that could have `share` of the worst damage, or fail `required` repeats.

    With `exact`, in a small model, and wherever the upper bounds on damage do not hold, every site is
    calculated in full. So are the nodes that are `shared` with another region, whose two lives are compared.
    """
    by, job = job.evaluator, replace(job, exact=True) if exact else job
    stress, nodes = model.plane.stress, model.sites.node
    planes = np.full((len(stress), 2), np.nan)

    def assess(sites: Indices, job: SiteJob = job) -> Floats:
        found = executor.assess(job, stress[sites], site_support(model, job, sites))
        planes[sites] = found[:, 1:]
        return found[:, 0]

    # An endurance limit puts steps into the damage, and a small step can hide between the samples.
    smooth = stress.shape[1] == 1 and by.damage_model.endurance_cycles is None
    smooth &= not (exact or by.response.setup.method.elastic)
    in_full = interpolating(stress[:, 0], assess) if smooth else assess
    job.stays_plain(len(stress))  # or a large model's first few sites would be slow for nothing
    is_small = share < 1 and job.plain_seconds(len(stress)) < NOT_WORTH_SCREENING
    if exact or is_small or (bounds := damage_bounds(job, stress)) is None:
        damage = (assess if is_small else in_full)(np.arange(len(stress)))
        found = Screening(damage, np.ones(len(stress), bool), 1.0)
        if job.many_sites:  # so that the worst rows agree with their explanations to the last digit
            worst = worst_first(found.damage, found.damage > 0)[:MOST_ALONE]
            found.damage[worst] = assess(worst, replace(job, exact=True))
    else:
        found = screen_sites(stress, bounds, in_full, ~model.flagged[nodes], share)
        due = found.damage > (1 / required if required else np.inf)
        due |= False if shared is None else shared[nodes]
        if (undecided := np.flatnonzero(due & ~found.full)).size:
            found.damage[undecided], found.full[undecided] = in_full(undecided), True
    site = np.full(len(model.mesh), -1)
    worst = largest_sites(nodes, found.damage)
    site[nodes[worst]] = worst
    assessed = site >= 0
    run = FieldRun(
        model,
        job,
        site,
        np.where(assessed, found.damage[site], np.nan),
        assessed & found.full[site],
        np.where(assessed[:, None], planes[site], np.nan),
        found.slack,
        required,
    )
    if (support := site_support(model, job, site[run.spots[:1]])) is None:
        return run
    return replace(run, job=replace(job, support=float(support[0])))


def site_support(model: Model, job: SiteJob, sites: Indices) -> Floats | None:
    """The factors on the S-N curve at some sites. By the other methods, the stresses hold the support."""
    if model.support is None or not job.evaluator.response.setup.method.elastic:
        return None
    return model.support[model.sites.node[sites]]


def damage_bounds(job: SiteJob, stress: Floats) -> DamageBounds | None:
    """The upper bounds on damage for sites like these, where the method and the damage rule have any."""
    by = job.evaluator
    if not (by.response.setup.method.plastic_rules and by.damage_model.rule is MINER):
        return None
    hardening = by.response.setup.options.extra_hardening or 0.0
    return DamageBounds.of(by.response.metal, by.criterion, by.damage_model, job.loads, stress, hardening)


def worst_at(run: FieldRun, executor: SiteExecutor, scale: float) -> TensorEvaluator:
    """The evaluator of the node that is the worst with the varying loads multiplied by `scale`."""
    return run_field(
        run.model, replace(run.job, scale=scale, exact=False), executor, exact=False, share=1.0
    ).evaluator
