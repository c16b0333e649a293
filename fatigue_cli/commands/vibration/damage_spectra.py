"""The fatigue damage and extreme response spectra, and the shorter test that does the same damage."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import POSITIVE, check_range, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import quantity
from fatigue_cli.base.vibration_units import GRAVITY
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.vibration.conversions import (
    Columns,
    Spectra,
    close_points,
    one_excitation,
    spectra_result,
)
from fatigue_cli.commands.vibration.work import Curve, Curves, excitation_items, time_words
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.spectral import signals
from fatigue_cli.core.spectral.response_spectra import Oscillators, natural_frequencies
from fatigue_cli.core.spectral.spectra import Sine, Spectrum, variances
from fatigue_cli.files.in_memory import PathOrValues
from fatigue_cli.files.spectra import is_logarithmic
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.vibration import (
    ACCELERATION,
    HOUR,
    Excitation,
    bare_time,
    frequency_range,
    record_faults,
    split_frequencies,
)
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import DamageSpectrumKeywords
from fatigue_cli.options.public import public

USUAL_QUALITY = 10.0
OVERTEST = 2.0  # a test whose extreme response is so many times that of the service is warned of


@public
def damage_spectrum(
    psd: PathOrValues | None,
    slope: float,
    *,
    frequencies: str | Sequence[float] | None = None,
    test_duration: float | str | None = None,
    profile: bool = False,
    column: Columns = None,
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[DamageSpectrumKeywords],
) -> Spectra:
    """The fatigue damage spectrum and the extreme response spectrum of a base acceleration.

    The damage is Σ z^slope over the amplitudes of relative displacement in m. The response is in m/s².

    Args:
        psd: A table of a PSD or a history: a path, or a mapping of headings to columns. None for a sine.
        slope: The exponent k of the S-N curve, N·σa^k = C.
        frequencies: The natural frequencies in Hz, or a range such as "10:500". By default, the load's own.
        test_duration: Add the random test that does the same damage in this time, such as "2h".
        profile: Give only that test's PSD, as a table that can be read back.
        column: A column's name, or its number from 1.
        missing: "refuse" or "skip" a sample that is not a number.
        reading: How the file is written, where its content does not show that.
    """
    how = Options(**options)
    check_range("slope", slope, lambda k: 1 <= k <= 25, "from 1 to 25")
    found = one_excitation(psd, column, missing, reading, how)
    shape, record, scale = found.shape, found.record, abs(how.scale or 1.0)
    if found.unit.quantity != ACCELERATION:
        raise InputError(
            f"{found.place}: is a {found.unit.quantity}, but this result needs a base acceleration."
        )
    if (profile or test_duration is not None) and not (how.duration and test_duration is not None):
        raise InputError("A test profile needs both --test-duration and --duration, the time in service.")
    seconds = float(how.duration or (record.values.size / record.rate if record else HOUR))
    axis, tones = _frequencies(found, frequencies)
    if test_duration is not None and (tones.size or isinstance(shape, Sine)) and not how.quality:
        raise InputError(
            f"The load is a sine, or has one, at {_span(tones if record else np.array(found.band))} Hz. A "
            "random test matches that damage only up to a given Q. Give --quality, with the part's highest Q."
        )
    oscillators = Oscillators(axis, how.quality or USUAL_QUALITY, slope)
    if record:
        damage, extreme = oscillators.under_history(scale * record.values, record.rate, seconds)
    elif isinstance(shape, Sine):
        damage, extreme = oscillators.under_sine(shape._replace(amplitude=scale * shape.amplitude), seconds)
    else:
        damage, extreme = oscillators.under_psd(shape.times(scale**2), seconds)
    warnings = [*found.notices, *record_faults(found, slope), *bare_time("duration", how.duration)]
    warnings += record.event.warnings(how.scale) if record else ()
    on_axis = partial(Curve, x_label="Natural frequency (Hz)", x=axis)
    top, at = extreme.max(), axis[extreme.argmax()]
    columns: dict[str, Any] = {"frequency": axis, "damage": damage, "extreme_response": extreme}
    curves = [
        on_axis("Fatigue damage spectrum", y_label=f"Damage (m^{slope:.4g})", y=damage),
        on_axis("Extreme response spectrum", y_label="Acceleration (m/s²)", y=extreme),
    ]
    items = [
        *excitation_items(found, how),
        ("Oscillators", f"Q {figure(oscillators.quality)}, with an S-N slope of {figure(float(slope))}"),
        ("Damage", f"Σ z^k in {time_words(seconds)}, for the amplitudes z of relative displacement in m"),
        ("Counting", "rainflow, with the extremes of the record itself" if record else "from the spectrum"),
        (
            "Largest response",
            f"{figure(top)} m/s² = {figure(top / GRAVITY)} g, at {figure(at)} Hz",
        ),
    ]
    if test_duration is not None:
        short = quantity("test_duration", test_duration, "time", POSITIVE)
        raised = scale * (seconds / short) ** (1 / slope)
        test = _test_psd(found, raised, oscillators, damage, short)
        test_damage, test_extreme = oscillators.under_psd(test, short)
        ratios, rms = test_extreme / extreme, math.sqrt(variances(test)[1].sum()) / GRAVITY
        if record and record.statistics.is_gaussian and not tones.size:
            # The service is longer than its record, and a Gaussian extreme grows as √(ln cycles).
            cycles = np.outer([record.values.size / record.rate, seconds], axis).clip(math.e)
            ratios *= np.sqrt(np.divide(*np.log(cycles)))
        items += [
            ("Test", f"{figure(rms)} g RMS for {time_words(short)}, from {_span(np.array(test.band))} Hz"),
            ("Test damage", f"{_span(test_damage / damage)} times that of the service"),
            ("Test extremes", f"{_span(ratios)} times those of the service"),
        ]
        if isinstance(shape, Sine):
            level = f"{figure(raised * shape.amplitude / found.unit.factor)} {found.unit.symbol}"
            items.append(("Or as a sine", f"{level} for {time_words(short)}, whatever the part's Q"))
        warnings += (
            *bare_time("test_duration", short),
            *_test_warnings(found, test, ratios, short / seconds),
        )
        levels, joined = test.values / GRAVITY**2, "log-log" if test.logarithmic else "linear"
        curves = [
            curve._replace(y=each, service=(axis, curve.y))
            for curve, each in zip(curves, (test_damage, test_extreme), strict=True)
        ]
        drawn = Curve(
            f"Test profile, on {joined} lines", "Frequency (Hz)", "PSD (g²/Hz)", test.frequencies, levels
        )
        if isinstance(shape, Spectrum):
            drawn = drawn._replace(
                service=(test.frequencies, shape.at(test.frequencies) * (scale / GRAVITY) ** 2)
            )
        curves.append(drawn)
        columns |= {"test_psd": test.at(axis) / GRAVITY**2, "test_extreme_response": test_extreme}
        if profile:
            columns = {"frequency (Hz)": test.frequencies, "psd (g^2/Hz)": levels}
    work = Curves("Test profile" if profile else "Fatigue damage spectrum", items, curves, lists_rows=True)
    units = {"frequency": "Hz", "damage": f"m^{slope:.4g}", "extreme_response": "m/s²", "test_psd": "g²/Hz"}
    units["test_extreme_response"] = "m/s²"
    units = {key: unit for key, unit in units.items() if key in columns}
    return spectra_result(columns, work, warnings, found.sources, **units)


def _test_psd(found: Excitation, raised: float, by: Oscillators, damage: Floats, seconds: float) -> Spectrum:
    """A given PSD with its amplitudes multiplied by `raised`, or else the one that does `damage`."""
    if isinstance(shape := found.shape, Spectrum) and not found.record:
        if shape.logarithmic != is_logarithmic(shape.frequencies):  # a file does not say how it is joined
            shape = Spectrum(points := close_points(shape, [shape]), shape.at(points))
        return shape.times(raised**2)
    if by.frequencies[-1] < 1.5 * by.frequencies[0]:
        raise InputError("A test profile needs a range of --frequencies, such as 10:500. Give one.")
    return by.equivalent_psd(damage, seconds)


def _test_warnings(found: Excitation, test: Spectrum, ratios: Floats, length: float) -> Iterator[Notice]:
    """`ratios` are the test's extreme responses over those of the service, and `length` is its time's."""
    if ratios.max() > OVERTEST:
        text = (
            f"The test's extreme response is up to {ratios.max():.2g} times that of the service, so it "
            "may break the part in a way that the service would not. "
            + (
                "Test with the sine itself."
                if isinstance(found.shape, Sine)
                else "Give a longer --test-duration."
            )
        )
        yield Notice("overtest", text)
    if length > 1:
        text = (
            f"The test is {figure(length, 3)} times as long as the service, so its level is lower, and it "
            "may do too little damage. Check --duration, which is the whole time in service."
        )
        yield Notice("longer-test", text)
    shape, (low, high) = found.shape, test.band
    frequencies, shares = shape.cycles(None)[::2] if isinstance(shape, Sine) else variances(shape)
    if (lost := shares[(frequencies < low) | (frequencies > high)].sum() / shares.sum()) > 0.05:
        text = (
            f"The test runs from {low:g} to {high:g} Hz, and {lost:.0%} of the load is outside that. A "
            "resonance there is not tested. Give a wider range of --frequencies."
        )
        yield Notice("narrow-test", text)


def _span(values: Floats) -> str:
    return " to ".join(dict.fromkeys(figure(each, 3) for each in (values.min(), values.max())))


def _frequencies(found: Excitation, asked: str | Sequence[float] | None) -> tuple[Floats, Floats]:
    """The natural frequencies in Hz, and the load's tones within their range. A range takes in each tone."""
    (low, high), shape, record = found.band, found.shape, found.record
    tones = (
        signals.tones(shape) if record and isinstance(shape, Spectrum) else np.array([low] * (low == high))
    )
    if is_range := isinstance(asked, str) and ":" in asked:
        low, high = frequency_range("frequencies", str(asked))
    elif record:
        high = max(record.rate / 4, found.loaded_band[1])
        low = max(10 * record.rate / record.values.size, high / 1000)
    else:
        low, high = (low / 4, 4 * high) if low == high else (low or high / 1000, high)
    if is_range or asked is None:
        chosen = np.union1d(natural_frequencies(low, high), tones[(tones > low) & (tones < high)])
    else:
        listed = split_frequencies("frequencies", asked, ",") if isinstance(asked, str) else several(asked)
        chosen = np.unique([quantity("frequencies", x, "frequency", POSITIVE) for x in listed or [None]])
    if record and chosen[-1] > record.rate / 2 * (1 + 1e-9):
        raise InputError(f"--frequencies passes {record.rate / 2:g} Hz, half of the sampling rate. Lower it.")
    return chosen, tones[(tones >= chosen[0]) & (tones <= chosen[-1])]
