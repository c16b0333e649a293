"""Faults of a recording, such as spikes and clipping. Each is warned of only if it would move the life."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.counting.rated_cycles import pseudo_rated
from fatigue_cli.core.counting.reversals import Reversals, find_reversals
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling
from fatigue_cli.core.signals.quality import Clipping, Spikes, find_drift, missed_peaks
from fatigue_cli.files.histories.channels import Channel, HistoryMetadata, SampledChannel
from fatigue_cli.loads.histories import History

FILTERED_MEAN = "mean-filtered-out"
USUAL_SLOPE = 5.0  # of the pseudo-damage by which a fault is judged, if the run has no S-N curve
SLIGHT_LOSS = 0.02  # the share of its range that a cycle may lose between samples without a second look
MOST_RANGES = 2048  # that are looked at, to see whether a long record has too few samples in a cycle


class _Fault(NamedTuple):
    text: str
    repaired: Channel  # the channel without the fault


def quality_warnings(
    history: History,
    place: str,
    life_of: Callable[[History], float],
    repeats: float | None = None,
    relative: bool = False,
) -> list[Notice]:
    """Repair each kind of fault in all the channels at once, and warn where that changes the life.

    Args:
        history: The channels as recorded.
        place: How the warnings name the history.
        life_of: The life in repeats under a repaired copy of the history.
        repeats: The life under the history as it is, if that is known already.
        relative: The lives are 1 over a pseudo-damage, and only their ratio has a meaning.
    """
    found: list[Notice] = []
    # A side calculation that has no answer must not stop the run.
    with suppress(InputError), np.errstate(all="ignore"):
        found += (
            Notice(code, f"{place}: {text}", place, other)
            for code, text, other in _faults(history, life_of, repeats, relative)
        )
    return found


def pseudo_damage_warnings(history: History, slope: float) -> list[Notice]:
    """The warnings of signal quality where there is no life to judge them by."""

    def life_of(each: History) -> float:
        scaling = Scaling(1 / np.ptp(history.reversals.values))  # so that no power overflows
        return 1 / pseudo_rated(LoadBlock.of(each.reversals.values), scaling, slope).damage.sum()

    return quality_warnings(history, history.place, life_of, relative=True)


def missing_code_warnings(history: History | None) -> list[Notice]:
    """The one warning of signal quality that is given whatever the fault does to the damage."""
    return quality_warnings(history, history.place, lambda each: 1.0) if history else []


def _faults(
    history: History, life_of: Callable[[History], float], repeats: float | None, relative: bool
) -> Iterator[tuple[str, str, float]]:
    recorded = channels = history.channels
    if codes := [_missing_code(each) for each in recorded if each.quality and each.quality.missing_code]:
        # Such a code also looks like a spike or like clipping, so those are not looked for.
        yield "missing-value-code", _described(history, codes), np.inf
        return
    for code, (find, trial, remedy) in _FAULTS.items():
        faults = [
            find(original, now) if original.quality and original.quality.sampled else None
            for original, now in zip(recorded, channels, strict=True)
        ]
        if not any(faults):
            continue
        repaired = tuple(each.repaired if each else now for each, now in zip(faults, channels, strict=True))
        repeats = life_of(history) if repeats is None else repeats
        other = life_of(replace(history, channels=repaired))
        if repeats > NOTABLE * other or (other > NOTABLE * repeats and code != FILTERED_MEAN):
            effect = (
                f"the life would be {figure(other)} repeats" if other < np.inf else "there would be no damage"
            )
            if relative and other < np.inf:
                effect = f"the pseudo-damage would be {figure(repeats / other, 2)} times as large"
            advice = (
                "Check that part of the record."
                if code == "spike" and history.conditioning.despike
                else remedy
            )
            fault = _described(history, [each for each in faults if each])
            yield code, f"{fault} {trial} {effect}. {advice}", other
        if code in ("spike", "burst"):  # these would hide the faults that follow
            channels, repeats = repaired, other


def _described(history: History, faults: list[_Fault]) -> str:
    """The faults of one kind. Channels that have the very same fault share a sentence."""
    if len(history.channels) == 1:
        return faults[0].text
    names: dict[str, dict[str, None]] = {}
    for fault in faults:
        names.setdefault(fault.text, {})[fault.repaired.column.name if fault.repaired.column else ""] = None
    return " ".join(f"In {' and '.join(each)}, {text}" for text, each in names.items())


def _missing_code(channel: Channel) -> _Fault:
    assert channel.quality and channel.quality.missing_code
    return _Fault(missing_code_text(channel, *channel.quality.missing_code), channel)


def _spikes(recorded: Channel, channel: Channel) -> _Fault | None:
    if not (recorded.quality and (spikes := recorded.quality.spikes).samples.size):
        return None
    return _Fault(spike_text(channel, spikes), _without(spikes, channel))


def _bursts(recorded: Channel, channel: Channel) -> _Fault | None:
    if not (recorded.quality and (bursts := recorded.quality.bursts).samples.size):
        return None
    return _Fault(burst_text(channel, bursts), _without(bursts, channel))


def _clipping(recorded: Channel, channel: Channel) -> _Fault | None:
    if not (recorded.quality and (limits := recorded.quality.clipping)):
        return None
    (values, samples), most = _points(channel), np.ptp(channel.reversals.values) / 4
    raised = values.copy()
    for limit in limits:
        at = np.flatnonzero(np.isin(samples, limit.samples))
        raised[at] += limit.sign * np.interp(samples[at], limit.samples, limit.overshoots.clip(0, most))
    text = " Also, ".join(clipping_text(channel, limit) for limit in limits)
    return _Fault(text, _with_values(channel, raised, samples))


def _drift(recorded: Channel, channel: Channel) -> _Fault | None:
    reversals = channel.reversals
    if channel.conditioning.detrend or not (drift := find_drift(reversals.values, reversals.samples)):
        return None
    values, samples = _points(channel)
    level = values - drift * (samples - samples.min()) / np.ptp(samples)
    return _Fault(drift_text(channel, drift), _with_values(channel, level, samples))


def _filtered_mean(recorded: Channel, channel: Channel) -> _Fault | None:
    if not (mean := channel.filtered_mean):
        return None
    values, samples = _points(channel)
    text = f"the high-pass filter removes a mean of {_load_text(channel, mean)}."
    return _Fault(text, _with_values(channel, values + mean, samples))


def _too_few_samples(recorded: Channel, channel: Channel) -> _Fault | None:
    """With no time base, the values may be chosen peaks and valleys, which lose nothing."""
    peaks, numbers = channel.reversals.values, channel.reversals.samples
    if not channel.timing or peaks.size < 3:
        return None
    # An even spread of the ranges between reversals, and those at the extremes, weighted about as damage is.
    spread = np.arange(0, peaks.size - 1, peaks.size // MOST_RANGES + 1)
    at = np.append(spread, np.minimum([peaks.argmax(), peaks.argmin()], peaks.size - 2))
    ranges = np.abs(peaks[at + 1] - peaks[at])
    losses = missed_peaks(peaks, numbers, np.array([at, at + 1])).sum(axis=0) / ranges
    weights = [(part, (ranges[part] / ranges[part].max()) ** 5) for part in (slice(-2), slice(-2, None))]
    if (loss := max(losses[part] @ each / each.sum() for part, each in weights)) < SLIGHT_LOSS:
        return None
    outwards = np.sign(np.diff(peaks, prepend=peaks[1]))
    values, samples = _points(channel)
    raised = values.copy()
    turning = numbers - channel.first if isinstance(channel, SampledChannel) else slice(None)
    raised[turning] += outwards * missed_peaks(peaks, numbers, np.arange(peaks.size))
    text = f"the cycles have too few samples to catch their peaks. Their ranges may be {loss:.0%} too small."
    return _Fault(text, _with_values(channel, raised, samples))


# For each warning's code: what finds the fault, how the trial life is introduced, and the remedy.
_FAULTS: dict[str, tuple[Callable[[Channel, Channel], _Fault | None], str, str]] = {
    "spike": (_spikes, "Without that", "If the load did not do that, add --despike."),
    "burst": (
        _bursts,
        "Without that",
        "If the load did not do that, empty those cells in the file and add --missing skip.",
    ),
    "clipping": (
        _clipping,
        "With rounded peaks",
        "Record the signal again with a wider range, or leave that part out with --start and --end. If that "
        "value is the logger's missing-value code, give it to --missing-value.",
    ),
    "drift": (_drift, "Without that", "If the load did not drift, add --detrend."),
    FILTERED_MEAN: (
        _filtered_mean,
        "With that mean",
        "If the mean is a real load, use --detrend in place of the filter.",
    ),
    "too-few-samples": (
        _too_few_samples,
        "With the likely peaks",
        "Record with at least ten samples in a cycle.",
    ),
}
REMEDIES = {code: remedy for code, (_, _, remedy) in _FAULTS.items()}


def _points(channel: Channel) -> tuple[Floats, Indices]:
    """The values that a channel keeps, and their sample numbers."""
    if isinstance(channel, SampledChannel):
        return channel.values, np.arange(channel.first, channel.first + channel.values.size)
    return channel.reversals.values, channel.reversals.samples


def _with_values(channel: Channel, values: Floats, samples: Indices) -> Channel:
    if isinstance(channel, SampledChannel):
        return replace(channel, values=values)
    found = find_reversals(values)
    return replace(channel, reversals=Reversals(found.values, samples[found.samples - 1]))


def _without(spikes: Spikes, channel: Channel) -> Channel:
    """Where only the reversals are kept, each spike's two neighbours take its place, as they may turn."""
    values, samples = _points(channel)
    at = np.flatnonzero(np.isin(samples, spikes.samples))
    which, repaired = np.searchsorted(spikes.samples, samples[at]), values.copy()
    if isinstance(channel, SampledChannel):
        repaired[at] = spikes.repaired[which]
        return _with_values(channel, repaired, samples)
    before, after = (
        np.where(np.isnan(side), spikes.repaired, side) for side in (spikes.before, spikes.after)
    )
    repaired[at] = after[which]
    return _with_values(
        channel, np.insert(repaired, at, before[which]), np.insert(samples, at, samples[at] - 1)
    )


def _sample_text(channel: HistoryMetadata, sample: int) -> str:
    times = channel.timing.at([sample]) if channel.timing else None
    return f"sample {sample:,}" + ("" if times is None else f" ({times[0]:.10g} s)")


def _load_text(channel: HistoryMetadata, value: float) -> str:
    return figure(value) + channel.unit_suffix


def spike_text(channel: HistoryMetadata, spikes: Spikes) -> str:
    at = int(np.abs(spikes.values - spikes.repaired).argmax())
    place, sides = _sample_text(channel, int(spikes.samples[at])), (spikes.before[at], spikes.after[at])
    neighbours = [figure(each) for each in sides if not np.isnan(each)]
    value = _load_text(channel, spikes.values[at])
    value += f", {'between' if neighbours[1:] else 'beside'} {' and '.join(neighbours)}"
    if spikes.samples.size == 1:
        return f"{place} is {value}, so it looks like a spike."
    return f"{spikes.samples.size:,} samples look like spikes. The largest, {place}, is {value}."


def burst_text(channel: HistoryMetadata, bursts: Spikes) -> str:
    first, *others = np.split(bursts.samples, np.flatnonzero(np.diff(bursts.samples) > 1) + 1)
    more = f" The same happens in {len(others)} more place{'s' * (len(others) > 1)}." if others else ""
    return (
        f"the signal jumps from {figure(bursts.before[0])} to {_load_text(channel, bursts.values[0])} at "
        f"{_sample_text(channel, int(first[0]))}, and jumps back after {first.size} samples, which looks "
        f"like a burst of interference.{more}"
    )


def missing_code_text(channel: HistoryMetadata, value: float, sample: int) -> str:
    return (
        f"the signal jumps to {value:g} at {_sample_text(channel, sample)}. That looks like a logger's "
        f"missing-value code. If it is not a real load, add --missing-value {value:g} --missing skip."
    )


def drift_text(channel: HistoryMetadata, drift: float) -> str:
    return f"the signal drifts steadily, by {_load_text(channel, float(f'{drift:.2g}'))} overall."


def clipping_text(channel: HistoryMetadata, clipping: Clipping) -> str:
    return (
        f"{clipping.held:,} samples lie flat at {_load_text(channel, clipping.level)}, the "
        f"{'highest' if clipping.sign > 0 else 'lowest'} value, first at "
        f"{_sample_text(channel, int(clipping.samples[0]))}, so the signal looks clipped."
    )
