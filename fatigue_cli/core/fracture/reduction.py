"""Growth rates from crack lengths against cycles (ASTM E647, appendix X1), and a law fitted to them."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.fracture.laws import Fracture

POINTS = 7  # through which the incremental polynomial is fitted
TABLE_POINTS = 8


def secant(cycles: Floats, lengths: Floats) -> tuple[Floats, Floats]:
    """The mean length of each pair of readings, and the slope between them."""
    return (lengths[1:] + lengths[:-1]) / 2, np.diff(lengths) / np.diff(cycles)


def polynomial(cycles: Floats, lengths: Floats) -> tuple[Floats, Floats]:
    """The length and the slope at the middle of each seven readings, from a parabola through them."""
    N, a = sliding_window_view(cycles, POINTS), sliding_window_view(lengths, POINTS)
    span = N[:, -1] - N[:, 0]
    x = (N - N[:, POINTS // 2, None]) / span[:, None]
    fitted = np.linalg.pinv(x[..., None] ** np.arange(3)) @ (a - a[:, :1])[..., None]
    return a[:, 0] + fitted[:, 0, 0], fitted[:, 1, 0] / span


REDUCTIONS = {"secant": secant, "polynomial": polynomial}


def fit_law(law: str, dK: Floats, R: Floats, rates: Floats, toughness: float | None) -> Fracture:
    """The law by least squares on log da/dN, in the units of the values."""
    x, y, one_ratio = np.log(dK), np.log(rates), np.ptp(R) < 0.05
    if dK.size < 3 or np.ptp(x) < 0.05:
        raise InputError("There are too few growth rates, or ΔK hardly varies. Give more readings.")
    if law == "walker" and one_ratio:
        raise InputError(
            "Walker's law needs tests at two or more stress ratios. Add the columns max and min."
        )
    if law in ("paris", "table") and not one_ratio:
        raise InputError(
            "The tests are at several stress ratios. Give --law walker, or fit each ratio alone."
        )
    if toughness and (dK / (1 - R)).max() >= toughness:
        raise InputError(f"Kmax reaches {(dK / (1 - R)).max():.4g} in the tests. Give a higher --toughness.")
    if law == "forman":
        if not toughness:
            raise InputError("Forman's law needs --toughness. Give that too.")
        y = y + np.log((1 - R) * toughness - dK)
    common = Fracture(law, toughness=toughness, tested=(float(dK.min()), float(dK.max())))
    terms = np.column_stack([np.ones(x.size), x, *[np.log(1 - R)] * (law == "walker")])
    log_C, m, *more = np.linalg.lstsq(terms, y, rcond=None)[0].tolist()
    found: dict[str, Any] = {"C": float(np.exp(log_C)), "m": m}
    if law == "table":  # the centre of the rates in each equal band of log ΔK
        band = np.minimum((x - x.min()) / np.ptp(x) * TABLE_POINTS, TABLE_POINTS - 1).astype(int)
        centres = np.exp([(x[band == each].mean(), y[band == each].mean()) for each in np.unique(band)])
        found = {"points": tuple(map(tuple, centres.tolist()))}
    if law != "forman":
        found |= {"gamma": 1 + more[0] / m, "R": float(R.max())} if more else {"R": float(R.mean())}
    return Fracture(**vars(common) | found)
