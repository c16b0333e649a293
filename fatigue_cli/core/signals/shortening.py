"""Shortening a drive: removing the stretches in which no channel does much damage.

1. Time is divided into windows. A cycle is taken to be lost if either of its turning points is removed.
2. The quietest windows are chosen, until one channel would lose more damage than it may.
3. Each run of chosen windows is replaced by a short join, in which the start of the run fades into its end.
4. The result is counted afresh. If a channel has too little damage, or more than before, fewer are chosen.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.counting.rated_cycles import RatedCycles

SHORTEST_WINDOW = 8  # samples
FEWEST_WINDOWS = 100
MOST_GAIN = 1.005  # of a channel's damage, that the joins may bring it to
MARGIN = 1e-4  # of the damage, so that the share still holds once a file has rounded the values
SEARCHED_SAMPLES = 20_000  # samples, in the search for a combination of channels that the cuts harm
NOISE = 0.03  # of a channel's standard deviation
BUSIER = 1.5  # the ratio of variances, inside and outside the cuts, that makes a combination worth counting


class Cuts(NamedTuple):
    """Each stretch from `start` up to `stop`, counted from 0, is replaced by a join of `join` samples."""

    start: Indices
    stop: Indices
    join: Indices


class Shortened(NamedTuple):
    channels: list[Floats]
    cuts: Cuts
    damage: list[float]  # of each channel, counted afresh
    window: int  # samples; the shortest join is as long
    steepest: int | None  # the channel that most often made a join longer, if any did


def shorten(
    channels: Sequence[Floats],
    cycles: Sequence[RatedCycles],
    damage_of: Callable[[int, Floats], float],
    share: float,
    window: int | None = None,
) -> Shortened:
    """The channels, all cut at the same samples. Each keeps its extremes, and at least `share` of its damage.

    Args:
        channels: Arrays of one length. NaN is a gap.
        cycles: Those of each channel, with their turning points as positions in it.
        damage_of: The damage in new values of the channel at this position, as the sum of its cycles'.
        share: Above 0, and at most 1.
        window: The samples in a window. Without it, that is about two of the damaging cycles.
    """
    size, totals = channels[0].size, [float(each.damage.sum()) for each in cycles]
    window, share = window or _usual_window(cycles, size), min(share + MARGIN, 1.0)
    ranks, count = _quiet_windows(channels, cycles, window, 1 - share)
    limits = [float(np.fmax.reduce(np.abs(np.diff(each)), initial=0)) for each in channels]
    attempt = 0
    while True:
        cuts, joins, steepest = _joined(channels, ranks < count, window, limits)
        if not cuts.start.size:
            return Shortened(list(channels), cuts, totals, window, steepest)
        spliced = _spliced(channels, cuts, joins)
        damage = [damage_of(at, values) for at, values in enumerate(spliced)]
        pairs = zip(damage, totals, strict=True)
        if all(share * (1 - 1e-12) * before <= after <= MOST_GAIN * before for after, before in pairs):
            return Shortened(spliced, cuts, damage, window, steepest)
        attempt += 1
        count = int(count * 0.95 ** (attempt**2))


def _usual_window(cycles: Sequence[RatedCycles], size: int) -> int:
    """About two periods of the cycles that do more than the average damage, in a typical channel."""
    half_periods = [
        np.quantile(np.abs(each.end[large] - each.start[large]), 0.25)
        for each in cycles
        if each.damage.any() and (large := np.flatnonzero(each.damage >= 0.999 * each.damage.mean())).size
    ]
    return int(max(min(4 * np.median(half_periods or [0]), size / FEWEST_WINDOWS), SHORTEST_WINDOW))


def _quiet_windows(
    channels: Sequence[Floats], cycles: Sequence[RatedCycles], window: int, allowance: float
) -> tuple[Indices, int]:
    """The rank of each window from the quietest, and how many can go with a loss of at most `allowance`."""
    windows = -(-channels[0].size // window)
    placed = [
        (each.start // window, each.end // window, each.damage / each.damage.sum())
        for each in cycles
        if each.damage.any()
    ]
    scores = np.zeros(windows)  # the largest share of a channel's damage that depends on each window
    for start, end, shares in placed:
        scores = np.maximum(scores, np.bincount(start, shares, windows) + np.bincount(end, shares, windows))
    scores[[0, -1]] = np.inf  # the drive starts and ends as it did, and so repeats as it did
    for values in channels:
        picks = (np.nanargmax, np.nanargmin) if np.isnan(values.max()) else (np.argmax, np.argmin)
        scores[[int(pick(values)) // window for pick in picks]] = np.inf
    # A join takes up one window, so a window is worth removing only together with a neighbour.
    pairs = np.maximum(np.append(np.inf, scores), np.append(scores, np.inf))
    scores = np.minimum(pairs[:-1], pairs[1:])
    ranks = np.empty(windows, np.intp)
    ranks[np.argsort(scores, kind="stable")] = np.arange(windows)
    count = int(np.isfinite(scores).sum())
    for start, end, shares in placed:
        lost = np.cumsum(np.bincount(np.minimum(ranks.take(start), ranks.take(end)), shares, windows))
        count = min(count, int(np.searchsorted(lost, allowance, "right")))
    return ranks, count


def _joined(
    channels: Sequence[Floats], removed: Flags, window: int, limits: Sequence[float]
) -> tuple[Cuts, list[Floats], int | None]:
    """The cuts, the samples of each channel's joins end to end, and the channel that needed longer joins.

    A join is doubled in length until no channel steps further in one sample than its limit, which is the
    largest step that it was recorded with. A stretch that has no room for such a join stays.
    """
    start, stop = np.flatnonzero(np.diff(removed, prepend=False, append=False)).reshape(-1, 2).T * window
    lengths, too_steep = np.zeros(start.size, np.intp), np.zeros(len(channels), int)
    found: list[list[Floats]] = [[np.empty(0)] for _ in channels]
    owners, length = [np.empty(0, np.intp)], window
    while (trying := np.flatnonzero((lengths == 0) & (stop - start > length))).size:
        along = np.arange(-1, length + 1)  # with the kept sample on each side
        weight = (1 - np.cos(np.pi * (along + 1) / (length + 1))) / 2
        leaving, arriving = start[trying, None] + along, stop[trying, None] - length + along
        fades, fits = [], np.ones(trying.size, bool)
        for at, (values, limit) in enumerate(zip(channels, limits, strict=True)):
            old = values.take(leaving)
            fades.append(old + weight * (values.take(arriving) - old))
            # A gap would hide a step, so a join that meets one does not fit.
            smooth = (np.abs(np.diff(fades[-1])) <= limit * (1 + 1e-9)).all(axis=1)
            too_steep[at] += smooth.size - smooth.sum()
            fits &= smooth
        for parts, fade in zip(found, fades, strict=True):
            parts.append(fade[fits, 1:-1].ravel())
        owners.append(trying[fits].repeat(length))
        lengths[trying[fits]], length = length, 2 * length
    order, made = np.argsort(np.concatenate(owners), kind="stable"), lengths > 0
    joins = [np.concatenate(parts).take(order) for parts in found]
    return (
        Cuts(start[made], stop[made], lengths[made]),
        joins,
        int(too_steep.argmax()) if too_steep.any() else None,
    )


def _spliced(channels: Sequence[Floats], cuts: Cuts, joins: Sequence[Floats]) -> list[Floats]:
    """Each channel with its joins in place of the cuts."""
    edges = np.column_stack((cuts.start, cuts.start + cuts.join, cuts.stop)).ravel()
    sizes = np.diff(edges, prepend=0, append=channels[0].size)
    kinds = np.resize(np.arange(3, dtype=np.int8), sizes.size).repeat(sizes)  # kept, join, removed
    stays = kinds < 2
    in_join, spliced = np.flatnonzero(kinds[stays] == 1), [values[stays] for values in channels]
    for values, join in zip(spliced, joins, strict=True):
        values[in_join] = join
    return spliced


def busiest_when_cut(channels: Sequence[Floats], cuts: Cuts) -> Floats | None:
    """The factors of a linear combination of the channels that is busier in the cuts than outside them.

    Two large loads may move together in the loud stretches, and against each other in the quiet ones. The
    combination is the generalised eigenvector of the covariances inside and outside the cuts.
    """
    if len(channels) < 2 or not cuts.start.size:
        return None
    at = np.unique(np.random.default_rng(0).integers(channels[0].size, size=SEARCHED_SAMPLES))
    values = np.array([each.take(at) for each in channels])
    known = np.isfinite(values).all(axis=0)
    is_cut = np.searchsorted(np.column_stack(cuts[:2]).ravel(), at[known], "right") % 2 == 1
    if min(is_cut.sum(), (~is_cut).sum()) < 10 * len(channels):
        return None
    sizes = np.array([each.std() or np.inf for each in values[:, known]])
    values = values[:, known] / sizes[:, None]
    # The floor passes over combinations that are only the noise of channels which are nearly alike.
    outside = np.cov(values[:, ~is_cut]) + NOISE**2 * np.eye(len(channels))
    whiten = np.linalg.inv(np.linalg.cholesky(outside))
    ratios, directions = np.linalg.eigh(whiten @ np.cov(values[:, is_cut]) @ whiten.T)
    factors = whiten.T @ directions[:, -1]
    factors = np.where(np.abs(factors) > NOISE * np.abs(factors).max(), factors, 0) / sizes
    return factors / factors[np.abs(factors).argmax()] if ratios[-1] > BUSIER else None
