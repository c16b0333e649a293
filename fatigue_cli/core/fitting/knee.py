"""An S-N curve with a knee: a sloping line through the failures, and a fatigue limit from the run-outs."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.fitting.design import Trend
from fatigue_cli.core.fitting.regression import Interval, PowerLaw, power_law, student

STRENGTH_SD = (1e-4, 1.0)  # the range that is searched, in log10 stress
REACH = 0.5  # in log10 stress; a confidence bound further than this from the estimate counts as no bound


@dataclass(frozen=True)
class Endurance:
    """Each specimen fails if its stress is above a limit of its own. The limits are lognormal."""

    log_stress: Floats
    failed: Flags
    assumed_sd: float | None  # of log10 stress, where the tests cannot show it

    def _negative_log_likelihood(self, mean: float, sd: float) -> float:
        from scipy.special import log_ndtr

        z = (self.log_stress - mean) / sd
        return -float(log_ndtr(np.where(self.failed, z, -z)).sum())

    def _profile(self, level: float, z: float) -> tuple[float, float]:
        """The least negative log likelihood, and its sd, for a mean that is z·sd above `level`."""
        from scipy.optimize import minimize_scalar

        if self.assumed_sd:
            return self._negative_log_likelihood(
                level + z * self.assumed_sd, self.assumed_sd
            ), self.assumed_sd
        found = minimize_scalar(
            lambda log_sd: self._negative_log_likelihood(level + z * math.exp(log_sd), math.exp(log_sd)),
            bounds=np.log(STRENGTH_SD),
            options={"xatol": 1e-8},
        )
        return float(found.fun), math.exp(found.x)

    def likeliest(self) -> tuple[float, float]:
        """The mean and the standard deviation of log10 limit, by maximum likelihood (probit analysis)."""
        from scipy.optimize import minimize_scalar

        highest_runout, lowest_failure = (
            self.log_stress[~self.failed].max(),
            self.log_stress[self.failed].min(),
        )
        if self.assumed_sd and lowest_failure - highest_runout > 10 * self.assumed_sd:
            return float(lowest_failure + highest_runout) / 2, self.assumed_sd  # the maximum is flat
        span = self.log_stress.min() - REACH, self.log_stress.max()
        found = minimize_scalar(lambda mean: self._profile(mean, 0)[0], bounds=span, options={"xatol": 1e-9})
        return float(found.x), self._profile(found.x, 0)[1]

    def bound(self, survival: float, confidence: float, side: int = -1) -> float | None:
        """A one-sided bound, by profile likelihood, on the stress that a share `survival` endure."""
        from scipy.optimize import brentq
        from scipy.special import ndtri

        (mean, sd), z = self.likeliest(), float(ndtri(survival))
        # Student's t widens the bound for the few tests that lie near the limit.
        near = int((self.log_stress <= self.log_stress[~self.failed].max()).sum())
        allowed = self._negative_log_likelihood(mean, sd) + student(max(near - 2, 3), confidence) ** 2 / 2
        start = mean - z * sd

        def excess(level: float) -> float:
            return self._profile(level, z)[0] - allowed

        if excess(start) >= 0:
            return float(10**start)
        end = start + side * REACH
        return float(10 ** brentq(excess, start, end)) if excess(end) > 0 else None


@dataclass(frozen=True)
class KneeFit:
    """N = cycles·(σa/limit)^−slope above the limit, and no failure below it. The arrays hold every test."""

    stress: Floats  # amplitudes
    reversals: Floats
    runout: Flags
    sloping: Flags  # the failures that the line rests on
    interrupted: Flags  # run-outs that were stopped too soon to say anything of the limit
    law: PowerLaw  # σa against 2N, with the life dependent
    endurance: Endurance
    limit: float  # the median, an amplitude
    limit_sd: float  # of log10 stress
    limit_interval: tuple[float | None, float | None]

    @property
    def slope(self) -> float:
        return -self.law.line.slope

    @property
    def slope_interval(self) -> Interval:
        assert self.law.t and self.law.line.covariance is not None
        half_width = self.law.t * math.sqrt(self.law.line.covariance[1, 1])
        return self.slope - half_width, self.slope + half_width

    @property
    def cycles(self) -> float:
        """The life at the knee."""
        return float(10 ** self.law.log_x(np.array(self.limit)) / 2)

    @property
    def highest_runout(self) -> float:
        return float(self.stress[self.runout & ~self.interrupted].max())

    @property
    def trend(self) -> Trend:
        used = self.sloping
        return Trend(
            "stress_amplitude", self.stress[used], self.reversals[used], self.runout[used], self.law.log_x
        )


def fit_knee(stress: Floats, reversals: Floats, runout: Flags, confidence: float) -> KneeFit:
    """The S-N line and the fatigue limit of tests, from their stress amplitudes and lives 2N.

    The line goes through the failures above the highest run-out, where every specimen fails.
    Lower down, the failures are only the weaker specimens. They count towards the limit, and towards the line
    only if there are too few above.
    """
    known = (stress > 0) & (reversals > 0)
    failed, stopped = known & ~runout, known & runout

    def line(used: Flags) -> PowerLaw | None:
        law = power_law(reversals[used], stress[used], x_dependent=True, confidence=confidence)
        return law if law and law.line.sd is not None and law.exponent < 0 else None

    if (rough := line(failed)) is None:
        raise InputError(
            "--knee needs 3 or more failures at 2 or more stresses, with shorter lives at higher stress."
        )
    # A test that was stopped before the failures at the lowest failing stress would break shows no limit.
    expected = min(10 ** rough.log_x(stress[failed]).max(), reversals[failed].max())
    interrupted = stopped & (reversals < expected)
    stopped &= ~interrupted
    if not stopped.any():
        raise InputError(
            "--knee needs run-outs that outlasted the failures, to show the endurance limit. "
            "Write a run-out's life as >1e7, give --runout CYCLES, or leave --knee out."
        )
    sloping = failed & (stress > stress[stopped].max())
    if (law := line(sloping)) is None:
        law, sloping = rough, failed
    used = failed | stopped
    log_stress, broke = np.log10(stress[used]), failed[used]
    # Only failures below a run-out show the scatter of the limit. Otherwise it is the line's, in stress.
    overlap = (
        stress[failed].min() < stress[stopped].max() and log_stress[broke].mean() > log_stress[~broke].mean()
    )
    assumed = None if overlap else max((law.log_x_sd or 0) * -law.exponent, STRENGTH_SD[0])
    endurance = Endurance(log_stress, broke, assumed)
    mean, sd = endurance.likeliest()
    low, high = (endurance.bound(0.5, (1 + confidence) / 2, side) for side in (-1, 1))
    return KneeFit(stress, reversals, runout, sloping, interrupted, law, endurance, 10**mean, sd, (low, high))
