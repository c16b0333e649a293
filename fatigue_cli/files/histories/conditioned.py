"""Conditioning a recording's channels, in this order: time window, missing-value codes, spikes, drift,
filters.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals import conditioning
from fatigue_cli.core.signals.recording import BLOCK_SAMPLES, Block, Column, Recording
from fatigue_cli.core.signals.timing import Stamps, Timing, stamps_of
from fatigue_cli.files.histories.recordings import FileRecording
from fatigue_cli.files.histories.timeline import Timeline
from fatigue_cli.options.declared import Conditioning

WIDENED = 1.05  # warn if --detrend multiplies the range by more than this
PAUSED = 1.1  # warn if pauses multiply the duration by more than this
NARROWED = {"lowpass": 0.75, "highpass": 0.5}  # warn if a filter leaves less than this share of the range


@dataclass(eq=False, repr=False)
class Changes:
    """What conditioning did to one channel."""

    missing_codes: int = 0
    first_missing_code: int = 0
    spikes: list[int] = field(default_factory=list)  # their samples
    drift: float = 0.0  # over the record, in the channel's unit
    mean: float = 0.0  # that a high-pass filter removed
    warnings: dict[str, str] = field(default_factory=dict)  # the texts of warnings, by code


class Conditioned:
    """One pass over some channels. `timing`, `changes` and `samples` are complete once `blocks` has run out.

    A window and missing-value codes keep memory flat. The other steps gather the channels that they work on.
    """

    def __init__(
        self,
        recording: Recording,
        channels: Sequence[Column],
        how: Conditioning,
        skips_gaps: bool,
        read_stamps: Callable[[], Stamps | None] = lambda: None,
    ) -> None:
        self.recording, self.channels, self.how, self.skips_gaps = recording, list(channels), how, skips_gaps
        self.changes = {channel: Changes() for channel in channels}
        self.timing: Timing | None = None
        self.first = self.samples = 0  # of those in the window
        self._read_stamps, self._stamps = read_stamps, list[Stamps]()
        self.windowed = how.start is not None or how.end is not None
        if not (recording.time_base or how.rate) and (self.windowed or how.filters):
            raise InputError(
                f"{recording.name}: has no time base, which --start, --end and the filters need. Give its "
                "sampling rate in Hz with --rate."
            )

    def blocks(self) -> Iterator[Block]:
        stream = self._in_window()
        if self.how.missing_value is not None:
            stream = self._without_missing_codes(stream, self.how.missing_value)
        return self._repaired(stream) if self.how.despike or self.how.detrend or self.how.filters else stream

    def notices(self, channels: Sequence[Column]) -> list[Notice]:
        """The warnings of the reading, and of the conditioning of these channels."""
        name, found = self.recording.name, list(map(as_notice, self.recording.notices(*channels)))
        found = [each for each in found if not (self.how.unit and each.code.startswith("unit-in-"))]
        if self.windowed and self.timing and self.timing.step and not self.how.rate:
            found = [each for each in found if each.code != "time-jumps"]  # it jumps outside the window
        if self.timing and any(each.code == "time-jumps" for each in found):
            found += self._of_pauses(self.timing)
        for channel in channels:
            done = self.changes[channel]
            texts = {code: f"{name}, {channel.name}: {text}" for code, text in done.warnings.items()}
            if done.missing_codes:
                texts["missing-value-codes-skipped"] = (
                    f"{name}: skipped {done.missing_codes:,} of the samples of {channel.label}, which hold "
                    f"the missing-value code {self.how.missing_value or 0:g}. The first is sample "
                    f"{done.first_missing_code:,}."
                )
            found += (Notice(code, text, f"{name}, {channel.name}") for code, text in texts.items())
        return found

    def _of_pauses(self, timing: Timing) -> list[Notice]:
        """A warning if pauses in the recording make up much of its duration."""
        name, step = self.recording.name, self._timeline and self._timeline.step
        if not step or timing.duration < PAUSED * self.samples * step:
            return []
        text = (
            f"{name}: {figure(timing.duration - self.samples * step)} s of its {figure(timing.duration)} s "
            "have no samples. A life in hours counts that time as service with no load. If the recording "
            f"only paused, give --rate {1 / step:.6g}."
        )
        return [Notice("time-pauses", text, name)]

    @property
    def _timeline(self) -> Timeline | None:
        return self.recording.timeline if isinstance(self.recording, FileRecording) else None

    def _in_window(self) -> Iterator[Block]:
        how, span = self.how, [math.inf, -math.inf]
        for block in self.recording.blocks(self.channels, times=self.windowed and not how.rate):
            first, size = block.first, len(block.values[0])
            if self.windowed:
                times = (np.arange(size) + first - 1) / how.rate if how.rate else block.times
                assert times is not None
                span = [np.fmin(span[0], np.fmin.reduce(times)), np.fmax(span[1], np.fmax.reduce(times))]
                part = self._part_inside(first, times)
                first, size = first + part.start, part.stop - part.start
                if not size:
                    continue
                block = Block(first, [values[part] for values in block.values])
                self._stamps.append(stamps_of(first, times[part]))
            self.first, self.samples = self.first or first, self.samples + size
            yield block
        if self.windowed:
            self._check_window(*span)
        self.timing = self._timing()

    def _part_inside(self, first: int, times: Floats) -> slice:
        start = -math.inf if self.how.start is None else self.how.start
        end = math.inf if self.how.end is None else self.how.end
        room = 1e-12 * np.abs(times)  # for the rounding of a time that was worked out
        inside = np.flatnonzero((times + room >= start) & (times - room <= end))
        if not inside.size:
            return slice(0, 0)
        part = slice(int(inside[0]), int(inside[-1]) + 1)
        resumes = self.samples and first + part.start != self.first + self.samples
        if (resumes and times[part.start] <= self._stamps[-1][1][-1]) or (np.diff(times[inside]) < 0).any():
            raise InputError(
                f"{self.recording.name}: its time goes backwards, so --start and --end match several parts "
                "of the record. Split the file, or give --rate to replace its times."
            )
        return part

    def _check_window(self, earliest: float, latest: float) -> None:
        step = (latest - earliest) / max(self.recording.samples - 1, 1) * 1.001
        asked = [time for time in (self.how.start, self.how.end) if time is not None]
        outside = any(not earliest - step <= time <= latest + step for time in asked)
        if outside or self.samples < 2:
            fault = "reaches outside the record" if outside else "holds fewer than two samples of the record"
            raise InputError(
                f"{self.recording.name}: the window {fault}, which runs from {earliest:.10g} to "
                f"{latest:.10g} s. Give --start and --end between these times."
            )

    def _timing(self) -> Timing | None:
        recording, rate, time_base, timeline = (
            self.recording,
            self.how.rate,
            self.recording.time_base,
            self._timeline,
        )
        even = bool(time_base and (time_base.step or (timeline and timeline.even)))
        step = recording.duration / recording.samples if even and recording.duration else None
        if rate and step and time_base and not time_base.assumed:
            # Dates may be rounded to the second, and then say little of the rate of a short record.
            room = max(0.01 * step * recording.samples, 1.0 if time_base.dated else 0.0)
            if abs(step - 1 / rate) * recording.samples > room:
                raise InputError(
                    f"{recording.name}: has its own time base, at {1 / step:.6g} Hz, but --rate is {rate:g} "
                    "Hz. Leave --rate out."
                )
        ends = np.array([self.first, self.first + self.samples - 1], float)
        if rate:
            return Timing(self.samples / rate, 1 / rate, partial(_as_given, ends, (ends - 1) / rate))
        if time_base and self.windowed:
            samples, times = (np.concatenate(each) for each in zip(*self._stamps, strict=True))
            mean_step = (times[-1] - times[0]) / (samples[-1] - samples[0])
            even = (
                even or np.abs(times - times[0] - (samples - samples[0]) * mean_step).max() < 0.4 * mean_step
            )
            stamps = partial(_as_given, samples, times)
            return Timing(mean_step * self.samples, mean_step if even else None, stamps, time_base.assumed)
        if not (time_base and recording.duration):
            return None
        start = timeline.first if timeline and not time_base.step else time_base.start
        found = partial(_as_given, ends, start + (ends - 1) * step) if step else self._read_stamps
        return Timing(recording.duration, step, found, time_base.assumed)

    def _without_missing_codes(self, blocks: Iterator[Block], missing_code: float) -> Iterator[Block]:
        for block in blocks:
            values = list(block.values)
            for at, channel in enumerate(self.channels):
                # A logger may have stored it in single precision.
                found = np.flatnonzero(np.isclose(values[at], missing_code, rtol=1e-7, atol=0))
                if found.size and not self.skips_gaps:
                    raise InputError(
                        f"{self.recording.name}, sample {block.first + found[0]:,}: {channel.label} holds "
                        f"the missing-value code, {missing_code:g}. Drop it with --missing skip."
                    )
                if found.size:
                    done, values[at] = self.changes[channel], values[at].copy()
                    done.first_missing_code = done.first_missing_code or block.first + int(found[0])
                    done.missing_codes, values[at][found] = done.missing_codes + found.size, np.nan
            yield Block(block.first, values)

    def _repaired(self, blocks: Iterator[Block]) -> Iterator[Block]:
        how, gathered = self.how, [bytearray() for _ in self.channels]  # these grow without a second copy
        for block in blocks:
            for whole, values in zip(gathered, block.values, strict=True):
                whole += np.ascontiguousarray(values).data
        arrays, timing = [np.frombuffer(whole) for whole in gathered], self.timing
        rate = self._filter_rate() if how.filters and self.samples else 0.0
        uneven = timing and timing.step is None and how.detrend
        times = timing.at(self.first + np.arange(self.samples)) if timing and uneven else None
        for (column, done), values in zip(self.changes.items(), arrays, strict=True):
            unit = f" {(not how.combine and how.unit) or column.unit_text or ''}".rstrip()
            if how.despike:
                self._despike(values, done)
            if how.detrend:
                _detrend(values, times, done, unit)
            if rate:
                _filter(values, rate, how, done, unit)
        for start in range(0, self.samples, BLOCK_SAMPLES):
            yield Block(self.first + start, [values[start : start + BLOCK_SAMPLES] for values in arrays])

    def _despike(self, values: Floats, done: Changes) -> None:
        quality = conditioning.despike(values)
        done.spikes = (quality.spikes.samples + self.first).tolist()
        if not quality.sampled:
            done.warnings["not-despiked"] = (
                "--despike changed nothing. The history is too short, or nearly every sample is a reversal, "
                "so spikes and real peaks look the same. If a value is wrong, fix it in the file, or name it "
                "with --missing-value."
            )
        elif quality.possible_spikes.size:
            done.warnings["not-despiked"] = (
                f"--despike left sample {quality.possible_spikes[0] + self.first:,}"
                + f" and {quality.possible_spikes.size - 1:,} more" * (quality.possible_spikes.size > 1)
                + ", because in this rough signal a spike of that size may be a real peak. If a value is "
                "wrong, fix it in the file, or name it with --missing-value."
            )

    def _filter_rate(self) -> float:
        """The sampling rate in Hz, once it is known to be even and to suit every cut-off."""
        name, timing = self.recording.name, self.timing
        if not (timing and timing.step):
            raise InputError(
                f"{name}: a filter needs evenly spaced samples, and these are uneven. Choose an evenly "
                "sampled part with --start and --end. If only the time stamps are uneven, give the true rate "
                "with --rate."
            )
        # A rate that comes from the file is no more exact than its rounded times, or its step of six digits.
        resolution = self._timeline.resolution if self._timeline else 0.0
        uncertainty = 1e-9 if self.how.rate else min(1e-5 + resolution / timing.duration, 0.02)
        for flag, cutoff in self.how.filters.items():
            if cutoff >= 0.5 / timing.step * (1 - uncertainty):
                raise InputError(
                    f"{name}: --{flag} {cutoff:g} Hz is not below half of the sampling rate, "
                    f"{0.5 / timing.step:.5g} Hz. Give a lower cut-off frequency."
                )
            if cutoff * timing.duration < 1:
                raise InputError(
                    f"{name}: the record lasts {timing.duration:.4g} s, less than one period of --{flag} "
                    f"{cutoff:g} Hz. Give a cut-off above {1 / timing.duration:.3g} Hz, or use --detrend."
                )
        return 1 / timing.step


def _span(values: Floats) -> float:
    """The range of `values`, without their gaps."""
    return float(np.fmax.reduce(values, initial=-np.inf) - np.fmin.reduce(values, initial=np.inf))


def _filter(values: Floats, rate: float, how: Conditioning, done: Changes, unit: str) -> None:
    before = _span(values)
    if how.highpass and before >= 0:
        done.mean = float(np.nanmean(values))
    conditioning.zero_phase_filter(values, rate, how.highpass, how.lowpass)
    if 0 <= (after := _span(values)) < before * min(NARROWED[kind] for kind in how.filters):
        filters = " and ".join(f"--{kind} {cutoff:g} Hz" for kind, cutoff in how.filters.items())
        done.warnings["filtered-load"] = (
            f"{filters} cut the range from {figure(before)} to {figure(after)}{unit}. If the filter removed "
            "real load, the life is far too long. Plot the signal with `fatigue condition --plot FILE`, and "
            "keep the cut-off far from the frequencies of the load."
        )


def _detrend(values: Floats, times: Floats | None, done: Changes, unit: str) -> None:
    before, done.drift = _span(values), conditioning.detrend(values, times)
    if (after := _span(values)) > WIDENED * before > 0:
        done.warnings["no-drift"] = (
            f"--detrend widened the range from {figure(before)} to {figure(after)}{unit}, so the trend that "
            "it removed seems to be part of the load. Use --detrend only if the signal drifts."
        )


def _as_given(samples: Floats, times: Floats) -> Stamps:
    return samples, times
