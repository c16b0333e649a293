"""The full calculation of many nodes, in blocks that processes or a cluster can share."""

import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.progress import PLAIN_SECONDS, WATCHER, quietly
from fatigue_cli.base.version import __version__
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.compiling import is_compiled
from fatigue_cli.core.damage.criteria import NormalStress
from fatigue_cli.core.damage.plane_search import LONG
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS
from fatigue_cli.core.mesh.load_histograms import Loads
from fatigue_cli.core.mesh.strain_life import assess_sites
from fatigue_cli.core.mesh.stress_life import StressLives
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.multiaxial import TensorAssessment, TensorEvaluator
from fatigue_cli.methods.tensor_response import samples_of
from fatigue_cli.run.executors import Executor
from fatigue_cli.run.executors.work import Work

BLOCK, QUICK_BLOCK = 8, 512  # sites
SAMPLES_AT_ONCE = 96_000  # over all the sites of a block, by the strain-life method
WORTH_A_PROCESS = 2.0  # seconds of work


@dataclass(frozen=True)
class SiteJob:
    """What is done to every site. It holds the loads themselves, so workers read no files."""

    evaluator: TensorEvaluator
    load: Loading
    scale: float = 1.0  # on the varying loads, besides --scale
    version: str = __version__
    support: float = 1.0  # the factor on the S-N curve of a site that is assessed alone
    exact: bool = False  # no site is interpolated, or has its S-N life from the quick calculation

    @property
    def is_current(self) -> bool:
        return self.version == __version__

    @cached_property
    def loads(self) -> Loads:
        """The loads after every scale, as the screening takes them."""
        samples = samples_of(self.load)
        return Loads(self.evaluator.response.nominal(self.load, self.scale), samples.weights, samples.labels)

    @property
    def varies(self) -> Flags:
        """Whether a scale factor applies to each load case."""
        steady = samples_of(self.load).constant
        return np.ones(len(self.loads.values), bool) if steady is None else ~steady

    def scaled(self, stress: Floats, factors: Floats) -> Floats:
        """The stresses of sites, as sites × cases × 3, with a factor for each site on the varying cases."""
        return stress * np.where(self.varies, factors[:, None], 1.0)[:, :, None]

    @cached_property
    def many_sites(self) -> StressLives | None:
        """The quick calculation of S-N lives, if it applies."""
        by, samples = self.evaluator, samples_of(self.load)
        if self.exact or not (
            by.response.setup.method.elastic and by.damage_model.rule is MINER and samples.repeating
        ):
            return None
        if by.criterion:
            is_normal = isinstance(by.criterion, NormalStress)
            return StressLives(by.damage_model, self.loads, None) if is_normal else None
        return (
            StressLives(by.damage_model, self.loads, SIGNED_EQUIVALENTS[by.name])
            if len(samples.values) == 1
            else None
        )

    @property
    def in_blocks(self) -> bool:
        """Whether `strain_lives` applies, where Numba is installed."""
        by, samples = self.evaluator, samples_of(self.load)
        if samples.strain is not None:  # the kernels apply a notch rule, and these strains are already local
            return False
        model, is_short = by.damage_model, samples.values.shape[1] < LONG / 2
        is_history = samples.repeating and samples.weights is None and is_short
        is_plain_sum = model.rule is MINER and model.biaxiality >= 0 and model.breaking_load == np.inf
        return bool(by.criterion and by.response.setup.method.plastic_rules and is_history and is_plain_sum)

    def strain_lives(self, stress: Floats) -> Floats:
        """The rows of `assess_sites`, from the stresses under unit loads, as sites × cases × 3."""
        by, setup = self.evaluator, self.evaluator.response.setup
        assert by.criterion is not None
        with np.errstate(over="ignore", invalid="ignore"):  # what is not finite is refused later
            local = stress.transpose(2, 0, 1) @ self.loads.values
        local[0] += setup.site.residual_stress
        how = setup.options.extra_hardening or 0.0, stress.shape[1] == 1 and not setup.site.residual_stress
        return assess_sites(by.response.metal, by.criterion, by.damage_model, local, *how)

    def plain_seconds(self, sites: int) -> float:
        """Roughly how long the full calculation of so many sites takes without Numba."""
        return float(sites * (8e-3 + 1.5e-4 * self.loads.values.shape[1]))

    def stays_plain(self, sites: int) -> bool:
        """Whether so many sites would end before Numba had loaded. If not, the rest of the run uses it."""
        if 3 * self.plain_seconds(sites) >= PLAIN_SECONDS.get():  # nodes that yield take longer
            PLAIN_SECONDS.set(0.0)
        return PLAIN_SECONDS.get() > 0

    def at_node(self, stress: Floats) -> TensorEvaluator:
        """The evaluator of one site, from its plane stresses under unit loads, as cases × 3."""
        by = self.evaluator.at_node(stress)
        return by if self.support == 1 else replace(by, damage_model=by.damage_model.stronger(self.support))

    def assess(self, stress: Floats) -> TensorAssessment:
        """The full calculation for one site's plane stresses under unit loads, as cases × 3."""
        return self.at_node(stress).life(self.load, self.scale).detail

    def damage(self, stress: Floats) -> float:
        return self.assess(stress).damage.per_block


class _Block(NamedTuple):
    start: int
    stress: Floats
    support: Floats | None = None
    plain: bool = False  # it does without Numba, wherever it runs


def _run(job: SiteJob, block: _Block, folder: str = "") -> Floats | InputError:
    """The damage, plane angle and plane tilt of each site. An error comes back as a value."""
    if not job.is_current:
        return InputError(f"A worker has fatigue-cli {__version__}. Install {job.version} there.")
    before = PLAIN_SECONDS.set(np.inf if block.plain else 0.0)
    try:
        found = np.full((len(block.stress), 3), np.nan)
        if job.many_sites:
            found = job.many_sites.assess(block.stress, block.support)
        elif job.in_blocks and not block.plain and is_compiled():
            found = job.strain_lives(block.stress)
        for at in np.flatnonzero(np.isnan(found[:, 0])):
            own = job if block.support is None else replace(job, support=float(block.support[at]))
            site = own.assess(block.stress[at])
            found[at] = site.damage.per_block, site.plane_keys["plane_angle"], site.plane_keys["plane_tilt"]
        return found
    except InputError as error:
        return error
    finally:
        PLAIN_SECONDS.reset(before)


def _lost(block: _Block, cause: str) -> InputError:
    return InputError(f"A block of nodes is not finished: {cause}")


_SITES = Work(_run, _lost)


@dataclass
class SiteExecutor(Executor):
    """The executor of a model's sites, which also counts their progress and times them."""

    done: int = 0
    due: int = 0
    _pace: float = 0.0  # seconds for one site

    def assess(self, job: SiteJob, stress: Floats, support: Floats | None = None) -> Floats:
        """A row of damage, plane angle and plane tilt for each site. `support` multiplies its S-N curve."""
        found = np.empty((len(stress), 3))
        self.due += len(stress)
        # The choice of Numba is made here, so that all workers round alike.
        plain = job.stays_plain(self.due)
        size = QUICK_BLOCK if job.many_sites else BLOCK
        if job.in_blocks and not plain and is_compiled():
            size = min(SAMPLES_AT_ONCE // job.loads.values.shape[1] + 1, QUICK_BLOCK // 2)
        blocks = [
            _Block(at, stress[at : at + size], None if support is None else support[at : at + size], plain)
            for at in range(0, len(stress), size)
        ]
        with ExitStack() as stack:
            progress = WATCHER.get()
            stack.callback(WATCHER.reset, WATCHER.set(quietly))  # one node's own progress is of no interest
            outcomes = stack.enter_context(closing(self._outcomes(job, blocks)))
            for block, outcome in outcomes:
                if isinstance(outcome, InputError):
                    raise outcome
                found[block.start : block.start + size] = outcome
                self.done += len(outcome)
                progress("nodes", self.done / self.due)
        return found

    def _outcomes(self, job: SiteJob, blocks: list[_Block]) -> Generator[tuple[_Block, Floats | InputError]]:
        for at, block in enumerate(blocks):
            left = len(blocks) - at
            worthwhile = int(left * len(block.stress) * self._pace / WORTH_A_PROCESS)
            # The first block of all is done here. That loads the compiled code before any worker is forked.
            if self.scheduler is not None or (self.done and min(left, self.processes(worthwhile)) > 1):
                yield from self.outcomes(_SITES, job, blocks[at:], worthwhile)
                return
            began = time.process_time()
            outcome = _run(job, block)
            self._pace = (time.process_time() - began) / len(block.stress) if self.done else 0.0
            yield block, outcome
