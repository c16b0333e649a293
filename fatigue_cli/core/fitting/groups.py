"""Whether a group of tests lies on a different curve from the others (analysis of covariance)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fatigue_cli.base.warnings import NOTABLE
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.fitting.fit import Specimens
from fatigue_cli.core.fitting.regression import ROUNDING

RISK = 0.01  # about the chance that any group in a sound series is named
MARGIN = 0.3  # of the span of log amplitude; tests this near the shared amplitudes are compared too


def unlike_group(tests: Specimens, groups: Mapping[str, Flags]) -> tuple[str, float] | None:
    """The group that most surely lies apart, and the factor between its lives and the others'."""
    found = []
    for amplitude in (tests.strain_amplitude, tests.plastic_strain_amplitude, tests.stress_amplitude):
        used = (amplitude > 0) & (tests.reversals > 0) & ~tests.runout
        u, v = np.log10(amplitude[used]), np.log10(tests.reversals[used])
        # Two columns may divide the tests alike, and that counts as one comparison.
        splits = {tuple(own[used] ^ own[used][:1]): name for name, own in reversed([*groups.items()])}
        found += [(*each, name) for own, name in splits.items() for each in _compare(u, v, own)]
    clear = [each for each in found if each[0] < RISK / len(found) and each[1] > NOTABLE**2]
    return (min(clear)[2], min(clear)[1]) if clear else None


def _compare(u: Floats, v: Floats, members: Sequence[bool]) -> Iterator[tuple[float, float]]:
    """The F test's p and the largest factor in life, for a shifted curve and for a tilted one.

    The common curve is a parabola, and only shared amplitudes count, so that a bend is not taken for a group.
    """
    from scipy.special import fdtrc

    own = np.array(members, dtype=bool)
    if own.all() or not own.any():
        return
    low, high = max(u[own].min(), u[~own].min()), min(u[own].max(), u[~own].max())
    near = np.abs(u - u.clip(low, high)) <= MARGIN * np.ptp(u)
    u, v, own = u[near] - low, v[near], own[near]
    if low > high or min(own.sum(), (~own).sum()) < 3:
        return
    terms, fits = np.column_stack([u**0, u, u**2, own, own * u]), []
    for count in (3, 4, 5):
        beta, _, rank, _ = np.linalg.lstsq(terms[:, :count], v, rcond=None)
        fits.append((beta, rank, max(np.sum((v - terms[:, :count] @ beta) ** 2), ROUNDING)))
    (_, common_rank, common), *apart = fits
    for beta, rank, left in apart:
        if rank - common_rank == beta.size - 3 and rank < u.size:
            F = max(common - left, 0) / (beta.size - 3) / (left / (u.size - rank))
            gap = np.abs(terms[own, 3 : beta.size] @ beta[3:]).max()
            yield float(fdtrc(beta.size - 3, u.size - rank, F)), float(10 ** min(gap, 9))
