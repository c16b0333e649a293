"""The spectral method at every node of a model, from its modal stresses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice, against_minimum
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.model import Model, build_model, largest_sites
from fatigue_cli.core.mesh.stress_field import principal_stresses
from fatigue_cli.core.spectral.modal import VonMises, dominant_tensors, site_moments
from fatigue_cli.core.spectral.moments import Moments
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.files.modes import ModalJob
from fatigue_cli.loads.vibration import Excitation, Vibration, through
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.spectral import SpectralAssessment, SpectralEvaluator
from fatigue_cli.methods.validity import STATIC_CHECKS
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import VibrationKeywords
from fatigue_cli.run.model.other_nodes import about_node
from fatigue_cli.run.model.regions import Region
from fatigue_cli.run.model.safety_factors import factors_for
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.pipeline import Requirements
from fatigue_cli.run.result import Row

NUDGE = 0.01  # of a mode's stresses, to see how much of the damage follows them
# The units of stress that go with a unit of length in mm, when time is in seconds.
USUAL_UNITS = {1.0: ("MPa", "kPa"), 1000.0: ("Pa",), 25.4: ("psi", "ksi")}


@dataclass(frozen=True, eq=False, repr=False)
class ModalModel:
    """A model under its base acceleration, before any card is chosen. Stresses are in MPa."""

    modal: ModalJob
    stress: Floats  # sites × modes × 6, at every site of the file
    integrals: Floats
    moments: Moments  # of the von Mises stress at those sites
    model: Model  # each site's one load case is a tensor with the size of its RMS stress
    kept: Indices  # the site of the file for each `origin` of the model's

    @classmethod
    def of(cls, modal: ModalJob, fields: Cases, excluded: Flags) -> "ModalModel":
        integrals = modal.modes.integrals(modal.psd.spectrum)
        moments = site_moments(fields.stress, integrals)
        tensors = dominant_tensors(fields.stress, integrals, moments.rms)[:, None]
        model = build_model(fields.mesh, fields.sites, tensors, np.array([[-1.0, 1.0]]), excluded)
        if not model.sites.node.size:
            raise InputError(
                f"{modal.job.source.path}: no node on the surface has a stress. Check 'exclude'."
            )
        kept = np.flatnonzero((model.left_out[fields.sites.node] == 0) & tensors.any(axis=(1, 2)))
        return cls(modal, fields.stress, integrals, moments, model, kept)

    def of_region(self, model: Model, region: Region, inside: Flags) -> "ModalRun":
        if region.material.stress == "shear":
            raise InputError(
                f"{region.material.name} is for the shear stress along a weld, and a model under vibration "
                "gives the von Mises stress. Give a class for normal stress."
            )
        evaluator = cast(SpectralEvaluator, region.jobs[0].evaluator)
        options = replace(region.options, stress_unit=evaluator.setup.material.units)
        job = ModalSiteJob(evaluator, unit_load(self.modal, options))
        run = self.run(model.only(inside), job, Requirements.of(job.load, options).minimum)
        return replace(run, region=region.name)

    def run(self, model: Model, job: "ModalSiteJob", required: float | None) -> "ModalRun":
        """The lives of the sites of `model`, which is this one or a part of it."""
        rows, nodes = self.kept[model.plane.origin], model.sites.node
        damage = job.damage(Moments(*(each[rows] for each in self.moments)))
        site, worst = np.full(len(model.mesh), -1), largest_sites(nodes, damage)
        site[nodes[worst]] = worst
        at_nodes, planes = np.where(site >= 0, damage[site], np.nan), np.full((site.size, 2), np.nan)
        return ModalRun(model, cast(Any, job), site, at_nodes, site >= 0, planes, 1.0, required, whole=self)


@dataclass(frozen=True, eq=False, repr=False)
class ModalSiteJob:
    """What is done to every site of one region."""

    spectral: SpectralEvaluator
    load: Vibration  # for a stress of 1 MPa for each m/s²
    scale: float = 1.0

    @cached_property
    def evaluator(self) -> SpectralEvaluator:
        """The same evaluator under the name of its criterion, which is what the rows of a model show."""
        return replace(self.spectral, name="von-mises")

    @property
    def factor(self) -> float:
        """From a stress in MPa to one in the unit of the results, after --scale."""
        return self.load.factor * abs(self.spectral.setup.scaling().scale)

    def damage(self, moments: Moments) -> Floats:
        """In one repeat, from moments in MPa."""
        rates = self.spectral.damage_rates(moments, self.load.factor * self.scale)
        return rates * (self.load.service.duration or 0.0)


@dataclass(frozen=True)
class ModalRun(FieldRun):
    """The run of one region. Every node is calculated in full, as that costs less than screening would."""

    whole: ModalModel = field(kw_only=True)

    @property
    def site_job(self) -> ModalSiteJob:
        return cast(ModalSiteJob, self.job)

    def rows_of(self, nodes: Indices) -> Indices:
        """The site of the file that gave each of `nodes` its life."""
        return self.whole.kept[self.model.plane.origin[self.site[nodes]]]

    def method_columns(self, nodes: Indices) -> dict[str, Floats]:
        rows, job = self.rows_of(nodes), self.site_job
        moments = Moments(
            *(np.where(self.site[nodes] >= 0, each[rows], np.nan) for each in self.whole.moments)
        )
        rates = {name: getattr(moments, name) for name in ("zero_crossing_rate", "peak_rate", "irregularity")}
        return {"rms": moments.rms * job.factor, **rates}

    @property
    def stress(self) -> Floats:
        """The worst node's modal stresses, as modes × 6."""
        return self.whole.stress[self.rows_of(self.spots[:1])[0]]

    @cached_property
    def evaluator(self) -> Any:
        """The evaluator of the worst node."""
        return self._evaluator_at(self.spots[0])

    def _evaluator_at(self, node: int) -> SpectralEvaluator:
        by, load = self.site_job.spectral, self.site_job.load
        options = replace(by.setup.options, stress_unit=by.setup.material.units)
        transfer = VonMises(self.whole.modal.modes, self.whole.stress[self.rows_of(np.array([node]))[0]])
        return replace(by, at_node=through(load.excitation, transfer, "stress", options))

    @cached_property
    def life(self) -> Life[Any]:
        life: Life[SpectralAssessment] = self.evaluator.life(self.site_job.load, self.site_job.scale)
        return life

    def weld_warnings(self) -> Iterator[str]:
        """A weld class is for a normal stress, which under biaxial tension is above the von Mises stress."""
        card, whole, worst = self.worst.setup.part.specimen, self.whole, self.damage[self.spots[0]]
        if card.quality != "standard" or not 0 < worst < math.inf:
            return
        rows = self.rows_of(nodes := np.flatnonzero(self.damage > worst / 100))
        tensors = dominant_tensors(whole.stress[rows], whole.integrals, np.ones(rows.size))
        ratios = np.abs(principal_stresses(tensors)).max(axis=-1)
        damage = self.site_job.damage(Moments(*(each[rows] * ratios**2 for each in whole.moments)))
        at, required = damage.argmax(), self.required or 0
        if damage[at] > NOTABLE * worst or damage[at] * required > 1 >= worst * required:
            hours = self.site_job.load.service.keys(1 / damage[at])["hours"]
            text = (
                f"{card.name} is for a normal stress. At {self.model.mesh.name(nodes[at])} the largest "
                f"normal stress is {ratios[at]:.2f} times the von Mises stress that is used, and gives a "
                f"life of only {figure(hours)} hours. Rely on that life."
            )
            notice = Notice("biaxial-weld", text, card.name, 1 / damage[at])
            yield from against_minimum([notice], 1 / worst, required)

    def other_warnings(self, given: Sequence[str]) -> Iterator[str]:
        """The warnings that are not among those `given` for the worst node, from two nodes that may do less
        damage: that with the highest stress, and that with the shortest narrow-band life.
        """
        job, nodes = self.site_job, np.flatnonzero(self.site >= 0)
        moments = Moments(*(each[self.rows_of(nodes)] for each in self.whole.moments))
        bound = replace(job, spectral=replace(job.spectral, name="narrow-band")).damage(moments)
        for sizes, codes in ((moments.rms, STATIC_CHECKS), (bound, ("distant-bands",))):
            if (node := nodes[sizes.argmax()]) == self.spots[0]:
                continue
            by = self._evaluator_at(node)
            found = (each for each in by.warnings(by.life(job.load, job.scale)) if each.code in codes)
            yield from about_node(self, node, found, given)

    def worst_at(self, scale: float) -> Any:
        """The evaluator of the node that is the worst with the acceleration multiplied by `scale`."""
        return self.whole.run(self.model, replace(self.site_job, scale=scale), None).evaluator

    def safety_factors_of(self, sites: Indices, target: float) -> Floats:
        rows = self.whole.kept[self.model.plane.origin[sites]]

        def damage(at: Indices, factors: Floats) -> Floats:
            return self.site_job.damage(
                Moments(*(each[rows[at]] * factors**2 for each in self.whole.moments))
            )

        return factors_for(
            damage, 1 / target, np.ones(sites.size), np.outer([1e-9, 1e9], np.ones(sites.size))
        )

    def mode_rows(self) -> list[Row]:
        """Each mode at the worst node: its RMS stress alone, and its share of the damage.

        Damage is not a sum over modes. So a mode's share is how much the damage grows with that mode's
        stress, over how much it grows with all of them. The shares add up to 1.
        """
        modes, job, size = self.whole.modal.modes, self.site_job, len(self.stress)
        alone, more, less = (
            site_moments(self.stress * factors[:, :, None], self.whole.integrals)
            for factors in (np.eye(size), 1 + NUDGE * np.eye(size), 1 - NUDGE * np.eye(size))
        )
        with np.errstate(invalid="ignore"):
            growth = job.damage(more) - job.damage(less)
            shares = growth / growth.sum()
        rms = alone.rms * job.factor
        rows = enumerate(np.array([*modes[:2], rms, shares]).T.tolist(), 1)
        keys = ("mode", "frequency", "damping", "rms", "share")
        return [
            dict(zip(keys, (at, *row, None if math.isnan(share) else share), strict=True))
            for at, (*row, share) in rows
        ]


def unit_load(modal: ModalJob, options: Options) -> Vibration:
    """The base acceleration as if it were a stress, for what needs no node: the time, and the options."""
    return through(Excitation.of_table(modal.psd), None, "stress", options)


def check_options(options: Options, missing: str | None) -> None:
    """Refuse the options of `field` that are for loads in time."""
    for name, value in (*options.given(), *[("missing", missing)] * bool(missing)):
        is_taken = name in VibrationKeywords.__annotations__ and name not in options.steps
        if not (is_taken or name == "scale" or value in ("stress-life", "miner")):
            raise InputError(f"{flag(name)} does not go with a job's 'modes' and 'psd'. Leave it out.")


def field_warnings(job: Job, fields: Cases) -> Iterator[Notice]:
    """The warnings about the files of modes, and about units that do not go together."""
    yield from (each for each in fields.warnings if each.code not in ("mode-shape", "real-part"))
    unit = fields.units[0].symbol
    if unit not in USUAL_UNITS.get(job.millimetres("psd"), (unit,)):
        text = (
            f"A model with stresses in {unit} does not usually have this 'length_unit'. The stresses are "
            "proportional to the length unit, so check both against the solver's input."
        )
        yield Notice("unusual-units", text)
