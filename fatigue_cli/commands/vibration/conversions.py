"""What `vibration` gives besides a life: a PSD, or a history."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import POSITIVE, check_range, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import quantity
from fatigue_cli.base.vibration_units import GRAVITY
from fatigue_cli.base.warnings import Notice, grouped
from fatigue_cli.commands.vibration.views import CurvesViews
from fatigue_cli.commands.vibration.work import Curve, Curves, excitation_items
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.spectral import signals
from fatigue_cli.core.spectral.spectra import Spectrum, Transfer, grid
from fatigue_cli.files.in_memory import PathOrValues, as_file
from fatigue_cli.files.spectra import holds_psd, is_logarithmic, read_transfer
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads import vibration
from fatigue_cli.loads.vibration import ACCELERATION, Excitation, Vibration
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import ResponseKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result

MOST_SAMPLES = 50_000_000
SAMPLES_FOR_A_PEAK = 32  # so that the peaks of a synthesised history are 0.2% low on average
Columns = str | int | None


class Spectra(Result[Curves]):
    """A row for each frequency or sample. A column that is to be read again has its unit in its key."""

    frequency: float
    damage: float
    extreme_response: float


def one_excitation(
    given: PathOrValues | None, column: Columns, missing: str, reading: ReadOptions | None, options: Options
) -> Excitation:
    path, columns = None if given is None else as_file(given, "the PSD"), list(map(str, several(column)))
    first, *others = vibration.read_excitations(path, columns, missing, reading or ReadOptions(), options)
    if others:
        raise InputError(f"{path}: only one column is used, not {len(others) + 1}. Name one with --column.")
    return first


def _response(excitation: Excitation, transfer: Any, options: Options) -> Vibration:
    table = None if transfer is None else read_transfer(as_file(transfer, "the transfer function"))
    return vibration.vibration_loading(excitation, table, options)


def _written_in(load: Vibration, options: Options) -> tuple[str, float]:
    """The unit to write a load in, and the factor to that unit with --scale in it."""
    unit = {"stress": options.stress_unit or "MPa", "strain": "mm/mm", ACCELERATION: "g"}[load.input]
    return unit, (options.scale or 1.0) / (GRAVITY if unit == "g" else 1.0)


def spectra_result(
    columns: dict[str, Any],
    work: Curves,
    warnings: Any,
    sources: Any,
    command: str = "vibration",
    **units: str,
) -> Spectra:
    return Spectra(command, columns, units, grouped(warnings), sources, work=work, views=CurvesViews)


@public
def power_spectrum(
    psd: PathOrValues,
    *,
    transfer: PathOrValues | None = None,
    column: Columns = None,
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[ResponseKeywords],
) -> Spectra:
    """The one-sided PSD of a history, or of the response to an acceleration, as a table to read back.

    Args:
        psd: A history or a table of a PSD: a path, or a mapping of headings to columns.
        transfer: For an acceleration, a table of the stress for each unit of it, against frequency.
        column: A column's name, or its number from 1.
        missing: "refuse" or "skip" a sample that is not a number.
        reading: How the file is written, where its content does not show that.
    """
    how = Options(**options)
    return psd_table(_response(one_excitation(psd, column, missing, reading, how), transfer, how), how)


def close_points(psd: Spectrum, shapes: Sequence[Transfer]) -> Floats:
    """Frequencies so close that it does not matter how a reader joins them. A step stays sharp."""
    edges, steps = grid(*psd.band, shapes), psd.frequencies[1:][np.diff(psd.frequencies) == 0]
    found = np.interp(np.arange(4 * edges.size - 3) / 4, np.arange(edges.size), edges)
    return np.unique([*found, *np.outer(steps, [1 - 1e-6, 1 + 1e-6]).ravel().clip(*psd.band)])


def psd_table(load: Vibration, how: Options, command: str = "vibration") -> Spectra:
    """The PSD of a random load, with the scale of `how` in it."""
    (unit, factor), shape = _written_in(load, how), load.excitation.shape
    assert isinstance(shape, Spectrum) and load.moments
    frequencies, values = shape.frequencies, shape.values * (factor * load.factor) ** 2
    if load.transfer or shape.logarithmic or is_logarithmic(frequencies):
        frequencies = close_points(shape, load.shapes)
        values = load.psd(frequencies) * factor**2
    items = [
        *excitation_items(load.excitation, how),
        ("RMS", f"{figure(load.moments.rms * abs(factor))} {unit}"),
    ]
    warnings = [*vibration.record_faults(load.excitation), *load.warnings(how)]
    if load.mean:
        items.append(("Mean", mean := f"{figure(load.mean * factor)} {unit}, which a PSD does not hold"))
        if load.input != ACCELERATION and load.mean * factor > 0.1 * load.moments.rms * abs(factor):
            text = f"The mean is {mean}. For a life from this PSD, give the mean stress with --mean-stress."
            warnings.append(Notice("mean-not-in-psd", text))
    key = f"psd (({unit})^2/Hz)" if "/" in unit else f"psd ({unit}^2/Hz)"
    work = Curves("Power spectral density", items, [Curve("PSD", "Frequency (Hz)", key, frequencies, values)])
    return spectra_result({"frequency (Hz)": frequencies, key: values}, work, warnings, load.sources, command)


@public
def synthesise_history(
    psd: PathOrValues,
    length: float | str,
    *,
    seed: int = 0,
    transfer: PathOrValues | None = None,
    mean_stress: float | str | None = None,
    column: Columns = None,
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[ResponseKeywords],
) -> Spectra:
    """A Gaussian history with a PSD. Its `columns` can be given to `history_life`.

    Args:
        psd: A table of a PSD, or a history whose PSD is estimated: a path, or a mapping of columns.
        length: How long the history is: in seconds, or with a unit such as "10min".
        seed: The same seed gives the same history.
        transfer: For an acceleration, a table of the stress for each unit of it, against frequency.
        mean_stress: A steady stress to add.
        column: A column's name, or its number from 1.
        missing: "refuse" or "skip" a sample that is not a number.
        reading: How the file is written, where its content does not show that.
    """
    how, seconds = Options(**options), quantity("synthesise", length, "time", POSITIVE)
    check_range("seed", seed, lambda x: x >= 0 and x == int(x), "a whole number, 0 or more")
    is_table = holds_psd(as_file(psd, "the PSD"), reading or ReadOptions(), how.unit)
    read_with = replace(how, rate=None) if is_table else how  # a table's --rate is that of the new history
    load = _response(one_excitation(psd, column, missing, reading, read_with), transfer, how)
    unit, factor = _written_in(load, how)
    assert load.moments
    if mean_stress and load.input != "stress":
        raise InputError(f"--mean-stress cannot be added to a history of {load.input}. Leave it out.")
    mean = factor * load.mean + (
        quantity("mean_stress", mean_stress, "stress", stress_unit=unit) if mean_stress else 0
    )
    top, wanted = load.excitation.band[1], SAMPLES_FOR_A_PEAK * load.moments.peak_rate
    step = 10 ** math.floor(math.log10(least := max(2.5 * top, wanted)))
    rate = how.rate if how.rate and is_table else float(math.ceil(least / step) * step)
    if rate < 2 * top:
        raise InputError(f"--rate {rate:g} is too low for a PSD to {top:g} Hz. Give {least:.0f} Hz or more.")
    if not signals.FEWEST_SAMPLES <= (size := round(seconds * rate)) <= MOST_SAMPLES:
        raise InputError(
            f"--synthesise gives {size:,} samples at {rate:g} Hz, but takes from {signals.FEWEST_SAMPLES} to "
            f"{MOST_SAMPLES:,}. Change the length, or --rate."
        )
    values, rms = factor * signals.synthesise(load.psd, size, rate, int(seed)), abs(factor) * load.moments.rms
    if abs(values.std() / rms - 1) > 0.01:
        raise InputError(f"--synthesise {seconds:g}s is too short to resolve the PSD. Give a longer time.")
    warnings = [*vibration.record_faults(load.excitation), *load.warnings(how)]
    cycles = seconds * load.moments.zero_crossing_rate
    if rate < wanted / 3:
        text = f"At {rate:g} Hz the samples miss peaks, so lives are too long. Give --rate {least:.0f}."
        warnings.append(Notice("too-few-samples", text))
    if cycles < 1000:
        text = (
            f"The history has only {cycles:.0f} cycles. It lacks the rare large ones, so a life from it "
            "may be too long. Give --synthesise a longer time."
        )
        warnings.append(Notice("few-cycles", text))
    times, key = np.arange(size) / rate, f"{load.input} ({unit})"
    items = [
        *excitation_items(load.excitation, how),
        ("History", f"{size:,} samples at {figure(rate)} Hz, from seed {seed}. -o FILE.csv writes them."),
        ("RMS", f"{figure(rms)} {unit}, about a mean of {figure(float(mean))}"),
        ("Largest peak", f"{figure(np.abs(values).max() / rms, 3)} times the RMS"),
    ]
    values += mean
    curve = Curve("The first samples", "Time (s)", key, times[:4000], values[:4000], False)
    work = Curves("Synthesised history", items, [curve])
    return spectra_result({"time (s)": times, key: values}, work, warnings, load.sources)
