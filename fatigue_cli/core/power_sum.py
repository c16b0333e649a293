"""One solver for A·x^p + B·x^q = y, the form of the cyclic curve, the notch rules and the life equations."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import CHUNK, Floats, chunks

MOST_STEPS = 60
# The error after a step is at most about (r·step)³/12, so an r·step this small leaves only rounding error.
LAST_STEP = 1e-5
MANY = 200  # values. So many are worth a table of solutions to start from.
TABLE_SIZE = 8192


class ConvergenceError(InputError):
    """An equation could not be solved to full precision."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message or "An equation has no numerical solution. Check the size of the loads and the card."
        )


def solve_power_sum(A: ArrayLike, p: float, B: ArrayLike, q: float, y: ArrayLike) -> Floats:
    """The x at which A·x^p + B·x^q = y, for A, B > 0, y ≥ 0, and p and q of one sign.

    With e^s the first term's share of y and r = q/p, the equation is s + ln(1 + e^(k + (r−1)s)) = 0.
    That is rising and nearly straight, so Halley's method needs about three steps from the nearer
    one-term solution. From a table of s against k, it needs only one.
    """
    A, B, y = np.asarray(A, dtype=float), np.asarray(B, dtype=float), np.asarray(y, dtype=float)
    shape = np.broadcast(A, B, y).shape
    y = y if y.shape == shape else np.broadcast_to(y, shape)
    with np.errstate(all="ignore"):  # anything not finite fails the test of convergence
        if y.size <= CHUNK:
            return _solve(A, p, B, q, np.atleast_1d(y)).reshape(shape)
        A, B, y = (np.broadcast_to(each, shape).ravel() if each.ndim else each for each in (A, B, y))
        x = np.empty(y.size)
        for part in chunks(y.size):
            x[part] = _solve(A[part] if A.ndim else A, p, B[part] if B.ndim else B, q, y[part])
    return x.reshape(shape)


def _solve(A: Floats, p: float, B: Floats, q: float, y: Floats) -> Floats:
    """`solve_power_sum` for one chunk of y."""
    if np.count_nonzero(zero := y == 0):
        return np.where(zero, 0.0 if p > 0 else np.inf, _solve(A, p, B, q, np.where(zero, 1.0, y)))
    r = q / p
    log_A = np.log(A)
    first_alone = np.log(y) - log_A  # p·ln x, were there no second term
    k = (r - 1) * first_alone + (np.log(B) - log_A)
    if y.size < MANY:
        s = np.minimum(0.0, k / -r)
    else:
        lowest, spacing, intercepts, slopes = _table(r)
        line = ((k - lowest) * (1 / spacing)).astype(np.intp)
        s = slopes.take(line, mode="clip") * k + intercepts.take(line, mode="clip")
    return np.exp((_refined(s, k, r) + first_alone) / p)


@lru_cache(maxsize=32)
def _table(r: float) -> tuple[float, float, Floats, Floats]:
    """s against k in straight lines: the lowest k, their spacing, and the intercept and slope of each.

    Beyond either end one term is under e⁻¹⁸ of y, so the line at that end goes on.
    """
    k, spacing = np.linspace(-18, 18 * r, TABLE_SIZE, retstep=True)
    s = _refined(np.minimum(0.0, k / -r), k, r)
    slopes = np.diff(s) / spacing
    return k[0], float(spacing), s[:-1] - slopes * k[:-1], slopes


def _refined(s: Floats, k: Floats, r: float) -> Floats:
    """The root of s + ln(1 + e^(k + (r−1)s)), by Halley's method from `s`, which it overwrites."""
    for _ in range(MOST_STEPS):
        z = np.exp(k + (r - 1) * s)
        total = 1 + z
        residual, slope = s + np.log(total), 1 + r * z  # the true slope is `slope` / `total`
        # step = residual·total / (slope − (r−1)²/2 · residual·z / slope), in place to stay in the cache.
        step = np.multiply(residual, total, out=total)
        residual *= (r - 1) ** 2 / 2
        residual *= z
        residual /= slope
        slope -= residual
        step /= slope
        s -= step
        if np.count_nonzero(np.abs(step, out=step) < LAST_STEP / max(r, 1 / r)) == step.size:
            return s
    raise ConvergenceError
