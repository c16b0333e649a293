"""The `Loading` of a vibration: a PSD, a history whose PSD is estimated, or a sine."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import Amount, Written, parse_amount, parse_quantity
from fatigue_cli.base.units import STRESS_UNITS, Unit, split_number
from fatigue_cli.base.vibration_units import amplitude_unit, gain_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.core.spectral import signals
from fatigue_cli.core.spectral.moments import Moments
from fatigue_cli.core.spectral.spectra import Resonance, Sine, Spectrum, Transfer, variances
from fatigue_cli.files.histories.channels import read_channels
from fatigue_cli.files.source import Source
from fatigue_cli.files.spectra import (
    HIDDEN_QUALITY,
    SpectrumTable,
    coarse_peaks,
    holds_psd,
    is_logarithmic,
    read_psds,
)
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.events import Event, pressure_warnings
from fatigue_cli.loads.histories import History
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.service import Service
from fatigue_cli.loads.signal_quality import USUAL_SLOPE, pseudo_damage_warnings
from fatigue_cli.options.declared import Options

HOUR = 3600.0  # s; one repeat, unless --duration gives another
EXTREME = 3  # times the RMS: the peak for the static checks
ACCELERATION = "acceleration"
LONGEST_BARE_TIME = 1000  # a smaller number with no unit may be meant as hours


class Record(NamedTuple):
    """A history whose PSD was estimated."""

    event: Event
    values: Floats  # in the unit of its excitation
    rate: float  # Hz
    statistics: signals.Statistics


@dataclass(frozen=True, eq=False, repr=False)
class Excitation:
    """A vibration as it is given, in MPa, fractions of strain or m/s², before --scale."""

    shape: Spectrum | Sine
    unit: Unit  # of its amplitude, as written
    origin: str  # in words, for a summary
    source: Source | None = None
    column: str | None = None
    notices: tuple[str, ...] = ()
    record: Record | None = None
    one_sweep: float | None = None  # s

    @classmethod
    def of_table(cls, table: SpectrumTable) -> "Excitation":
        psd = table.spectrum
        joined = "breakpoints, joined on log-log axes" if psd.logarithmic else "points, joined linearly"
        if psd.logarithmic and not (psd.values.all() and psd.frequencies[0]):
            joined += ", and linearly beside a zero"
        origin = f"{psd.values.size:,} {joined}"
        unit = amplitude_unit(table.unit.symbol) or table.unit  # without the factor of a PSD per rad/s
        return cls(psd, unit, origin, table.source, table.column.name, table.warnings)

    @property
    def place(self) -> str:
        return self.source.path if self.source else "The sine"

    @property
    def sources(self) -> tuple[Source, ...]:
        return (self.source,) if self.source else ()

    @property
    def band(self) -> tuple[float, float]:
        return (self.shape.low, self.shape.high) if isinstance(self.shape, Sine) else self.shape.band

    @property
    def loaded_band(self) -> tuple[float, float]:
        """An estimate runs from 0 Hz to half of the sampling rate. This band has 99% of its variance."""
        if isinstance(self.shape, Sine) or not self.record:
            return self.band
        shares = np.cumsum(self.shape.values) / self.shape.values.sum()
        low, high = self.shape.frequencies[np.searchsorted(shares, [0.005, 0.995])]
        return float(low), float(high)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Vibration(Loading):
    """A vibration of the stress or strain at a site. Its `content` is one cycle between its extremes."""

    excitation: Excitation
    transfer: Transfer | None  # from the excitation, in MPa or as a fraction
    factor: float  # from MPa, or a fraction, to the unit of the loads
    moments: Moments | None  # of a random load, in the unit of the loads
    mean: float  # of a history; unlike `mean_stress`, a scale multiplies it
    named: tuple[str, str]  # the column that names the stress or strain, and its file

    @property
    def mean_option(self) -> str:
        return "--mean-stress"

    def gains(self, frequencies: Floats) -> Floats:
        """The load for an excitation of amplitude 1."""
        return self.factor * (self.transfer.at(frequencies) if self.transfer else np.ones(frequencies.size))

    @property
    def shapes(self) -> list[Transfer]:
        """All that a grid of frequencies must resolve."""
        return [
            each for each in (self.excitation.shape, self.transfer) if each and not isinstance(each, Sine)
        ]

    def psd(self, frequencies: Floats) -> Floats:
        assert isinstance(self.excitation.shape, Spectrum)
        return self.excitation.shape.at(frequencies) * self.gains(frequencies) ** 2


def read_excitations(
    path: str | None, columns: Sequence[str], missing: str, reading: ReadOptions, options: Options
) -> list[Excitation]:
    """One for each column of a PSD table or a history; or with no `path`, the sine that the options give."""
    if not (path is None) == bool(options.level) == bool(options.sweep or options.dwell):
        raise InputError("Give either a file of a PSD or a history, or --sweep or --dwell with its --level.")
    if path is None or holds_psd(path, reading, options.unit):
        unused = [*options.steps, *["missing"] * (missing != "refuse"), *["input"] * bool(options.input)]
        for name in unused:
            raise InputError(f"{flag(name)} is for a history, and not a PSD or a sine. Leave it out.")
        if path is not None:
            tables = read_psds(path, columns, reading, options.unit, options.interpolation)
            return list(map(Excitation.of_table, tables))
        of_file = {"column": columns, "unit": options.unit, "interpolation": options.interpolation}
        for name in (name for name, value in (of_file | vars(reading)).items() if value):
            raise InputError(f"{flag(name)} is for a file, and not a sine. Leave it out.")
        return [_sine(options)]
    if options.interpolation:
        raise InputError(f"--interpolation is for a table of a PSD, and {path} is a history. Leave it out.")
    histories = (History.of([each]) for each in read_channels(path, columns, missing, reading, options))
    return [_of_event(*_event(history, options)) for history in histories]


def _sine(options: Options) -> Excitation:
    number, text = split_number(str(options.level))
    if not (number and number > 0 and (unit := amplitude_unit(text))):
        raise InputError(f"--level is '{options.level}', but must be an amplitude such as 2g or 80MPa.")
    if options.dwell:
        return Excitation(Sine(options.dwell, options.dwell, number * unit.factor), unit, "a dwell")
    low, high = frequency_range("sweep", str(options.sweep))
    origin = f"a sweep at {options.octaves_per_minute:g} oct/min"
    one_sweep = 60 * math.log2(high / low) / (options.octaves_per_minute or 1)
    sweeps = options.duration / one_sweep if options.duration else 1
    if sweeps < 0.98:
        raise InputError(
            f"--duration covers only {sweeps:.0%} of one sweep, which takes {one_sweep / 60:.4g} min. Give "
            "a longer time with its unit, or give --sweep only the frequencies that are reached."
        )
    notices = tuple(part_sweep("--duration", sweeps))
    return Excitation(
        Sine(low, high, number * unit.factor), unit, origin, notices=notices, one_sweep=one_sweep
    )


def part_sweep(name: str, sweeps: float) -> Iterator[Notice]:
    """A warning if the sweep that a time leaves unfinished could add over a tenth to its damage."""
    if (whole := math.ceil(sweeps - 0.02)) > 1.1 * sweeps:
        text = (
            f"{name} is {sweeps:.3g} sweeps. The damage is taken as even over a sweep, but a resonance "
            f"does it all at once, so it may be {whole / sweeps:.2g} times as high. Give whole sweeps."
        )
        yield Notice("part-sweep", text)


def bare_time(name: str, seconds: float | None) -> Iterator[Notice]:
    if seconds and seconds < LONGEST_BARE_TIME and not isinstance(seconds, Written):
        text = f"{flag(name)} {seconds:g} is taken as seconds. Write its unit: {seconds:g}s or {seconds:g}h."
        yield Notice("bare-time", text, flag(name))


def split_frequencies(name: str, text: str, mark: str) -> list[str]:
    """The parts of a range or a list. In 600:9000rpm the first is meant as rpm, but in 10:2kHz as Hz."""
    units = {split_number(each)[1].lower() for each in text.split(mark)}
    if "" in units and units - {"", "hz"}:
        raise InputError(f"{flag(name)} is '{text}'. Give every number its unit, as in 600rpm{mark}9000rpm.")
    return text.split(mark)


def frequency_range(name: str, text: str) -> tuple[float, float]:
    """The two ends, in Hz, of a range such as 10:500."""
    ends = sorted(parse_quantity(each, "frequency") or 0.0 for each in split_frequencies(name, text, ":"))
    if len(ends) != 2 or not 0 < ends[0] < ends[1]:
        raise InputError(f"{flag(name)} is '{text}', but must be two different frequencies, such as 10:500.")
    return float(ends[0]), float(ends[1])


def _event(history: History, options: Options) -> tuple[Event, Unit]:
    """The history in MPa, as a fraction or in m/s², and the unit that it is written in."""
    column = history.channels[0].column
    unit = amplitude_unit(options.unit or (column.unit_text if column else None) or "")
    summed = [amplitude_unit(each) for each in history.summed_units]
    if summed and not (options.unit or options.input) and all(summed):
        if len({each.factor for each in summed if each}) > 1:
            raise InputError(
                f"{history.place}: its columns are in {' and '.join(history.summed_units)}. Make the factors "
                "bring them to one unit, and name that with --unit."
            )
        unit = summed[0]
    if unit and unit.quantity == ACCELERATION and not options.input:
        return Event.as_written(history, unit.factor), unit
    stress_unit = options.stress_unit or "MPa"
    event = Event.of(history, options.input, options.unit, stress_unit)
    if event.input is None and not (column and (column.unit_text or column.quantity)):
        raise InputError(f"{history.place}: has no unit. Give one, such as --unit MPa or --unit g.")
    if (input := event.known_input(options.scale is not None)) == "true-stress":
        raise InputError(f"{history.place}: is a true stress, but a PSD is elastic. Give --input stress.")
    if input == "strain":
        return event, event.meanings[0].unit if unit and event.meanings[0].unit else Unit("mm/mm", input, 1.0)
    return replace(event, scale=STRESS_UNITS[stress_unit]), Unit(
        stress_unit, input, STRESS_UNITS[stress_unit]
    )


def _of_event(event: Event, unit: Unit) -> Excitation:
    history, place = event.history, event.history.place
    if not (history.timing and history.timing.step):
        fault = "is sampled unevenly" if history.timing else "has no time base"
        raise InputError(f"{place}: {fault}, so it has no PSD. Give its rate in Hz with --rate.")
    (values,), numbers = event.samples()
    if numbers is not None:  # the reader has warned of each gap
        values = np.interp(np.arange(numbers[0], numbers[-1] + 1), numbers, values)
    values, rate = values * event.factors[0], 1 / history.timing.step
    if values.size < signals.FEWEST_SAMPLES or not 0 < np.ptp(values) < 1e30:
        raise InputError(
            f"{place}: a PSD needs at least {signals.FEWEST_SAMPLES} samples of a load that varies. Check "
            "the column, or count the history with `fatigue life`."
        )
    psd = signals.estimate_psd(values, rate)
    origin = f"estimated from {figure(values.size / rate)} s, in steps of {figure(psd.frequencies[1], 3)} Hz"
    record = Record(event, values, rate, signals.statistics(values, rate, psd))
    return Excitation(
        psd, unit, origin, history.source, history.column.name if history.column else None, (), record
    )


def record_warnings(excitation: Excitation) -> Iterator[Notice]:
    """Where a PSD does not describe the history that it was estimated from."""
    if not excitation.record:
        return
    found, place = excitation.record.statistics, excitation.record.event.history.place
    remedy = "Count its cycles with `fatigue life`"
    if excitation.unit.quantity == ACCELERATION:
        remedy = "Use --fds, which counts the cycles of the record itself"
    if not found.is_gaussian:
        quality = excitation.record.event.history.channels[0].quality
        is_long = found.kurtosis > 2.7 or (quality and quality.clipping)
        text = (
            f"{place}: is not Gaussian. Its kurtosis is {found.kurtosis:.3g} and its skewness "
            f"{found.skewness:.2f}, where a Gaussian record has 3 and 0. A life from its PSD may be far too "
            f"{'long' if is_long else 'short'}. {remedy}."
        )
        yield Notice("not-gaussian", text, place)
    if not found.is_stationary:
        text = (
            f"{place}: is not stationary. Split into ten parts, its RMS runs from {found.quietest:.0%} to "
            f"{found.loudest:.0%} of the overall RMS, so a life from its PSD may be far too long. {remedy}, "
            "or take one steady part with --start and --end."
        )
        yield Notice("not-stationary", text, place)


def record_faults(excitation: Excitation, slope: float = USUAL_SLOPE) -> list[Notice]:
    """The warnings of signal quality where there is no life to judge them by, from the pseudo-damage."""
    if not (record := excitation.record):
        return []
    found = pseudo_damage_warnings(record.event.history, slope)
    return [each for each in found if each.code != "too-few-samples"]  # a PSD does not count peaks


def stress_transfer(
    excitation: Excitation, table: SpectrumTable | None, options: Options
) -> tuple[Transfer | None, str, list[str]]:
    """The transfer function that the options give, the quantity that it leads to, and any warnings."""
    given, (low, high) = "--transfer" if table else "--resonance", excitation.loaded_band
    if table and options.resonance:
        raise InputError("--transfer and --resonance contradict each other. Give only one of them.")
    if options.quality and not options.resonance:
        raise InputError("--quality needs --resonance or --fds. Give one of them, or leave it out.")
    if not (table or options.resonance):
        return None, excitation.unit.quantity, []
    if excitation.unit.quantity != ACCELERATION:
        raise InputError(
            f"{excitation.place}: is already a {excitation.unit.quantity}, and {given} is for an "
            "acceleration. Leave it out."
        )
    if not table:
        number, text = split_number(options.gain or "")
        if not (
            number and options.resonance and options.quality and (unit := gain_unit(text)) and unit[1] == 2
        ):
            raise InputError(
                "--resonance needs --quality, and --gain with its unit: the stress under a steady "
                "acceleration, such as 5MPa/g."
            )
        return Resonance(options.resonance, options.quality, number * unit[0].factor), unit[0].quantity, []
    first, last = table.spectrum.frequencies[[0, -1]]
    if low < first * (1 - 1e-6) or high > last * (1 + 1e-6):
        raise InputError(
            f"{table.source.path}: runs from {first:g} to {last:g} Hz, but the load runs from {low:.6g} to "
            f"{high:.6g} Hz. Extend the transfer function, as a resonance outside it would be missed."
        )
    psd = excitation.shape if isinstance(excitation.shape, Spectrum) else None
    notices = [*table.warnings, *coarse_peaks(table, low, excitation.band[1], psd)]
    if psd and excitation.record:  # a resonance can make much of the weak vibration above the loaded band
        frequencies, shares = variances(psd, [table.spectrum])
        beyond = shares[frequencies > last].sum() * table.spectrum.values[-1] ** 2
        if beyond * HIDDEN_QUALITY * math.pi / 2 > 0.1 * shares @ table.spectrum.at(frequencies) ** 2:
            text = (
                f"{table.source.path}: ends at {last:g} Hz, and the record's vibration above that is left "
                "out. A resonance there would shorten the life. Extend the transfer function."
            )
            notices.append(Notice("short-transfer", text, table.source.path))
    return table.spectrum, table.unit.quantity, notices


def vibration_loading(
    excitation: Excitation, table: SpectrumTable | None, options: Options, mean_stress: float = 0.0
) -> Vibration:
    """The load at a point, in the unit of `options.stress_unit`. `table` is that of --transfer."""
    transfer, input, notices = stress_transfer(excitation, table, options)
    load = through(excitation, transfer, input, options)
    record, sources = excitation.record, (*load.sources, *([table.source] if table else []))
    return replace(
        load,
        mean_stress=mean_stress,
        sources=sources,
        notices=(*load.notices, *notices, *beyond_record(load), *_filtered_resonance(load)),
        named=(table.column.name, table.source.path) if table else load.named,
        events={0: record.event} if record else {},
        from_event=lambda event: vibration_loading(
            _of_event(event, excitation.unit), table, options, mean_stress
        ),
    )


def beyond_record(load: Vibration) -> Iterator[Notice]:
    """A warning if the part would respond mainly above a record's band, were its PSD to go on level."""
    if not (load.transfer and load.moments and isinstance(psd := load.excitation.shape, Spectrum)):
        return
    if psd.logarithmic or psd.frequencies[0] or is_logarithmic(psd.frequencies):
        return  # a profile, as the PSD of a record starts at 0 Hz and has even steps
    top = 0.8 * psd.frequencies[-1]  # where a logger's anti-aliasing filter usually starts
    level, above = np.median(psd.at(np.linspace(0.7 * top, top))), load.transfer.corners()
    gains = load.gains(above := above[above > top])
    if level * (gains[1:] * gains[:-1]) @ np.diff(above) > 2 * load.moments.rms**2:
        text = (
            f"{load.place}: holds frequencies only up to {psd.frequencies[-1]:g} Hz, and misses any at "
            f"{above[gains.argmax()]:.3g} Hz, where the part responds. The life may be far too long. Record "
            "at a higher rate."
        )
        yield Notice("resonance-beyond-record", text, load.place)


def _filtered_resonance(load: Vibration) -> Iterator[Notice]:
    """A warning if a filter takes over 2% off an acceleration at one of the part's high resonances."""
    if not ((record := load.excitation.record) and load.transfer):
        return
    frequencies, how = load.transfer.corners(), record.event.history.conditioning
    frequencies = frequencies[frequencies < record.rate / 2]
    gains = load.gains(frequencies)
    for kind, cutoff in how.filters.items() if gains.size else ():
        is_cut = frequencies > 0.61 * cutoff if kind == "lowpass" else 0.61 * frequencies < cutoff
        at = (gains * is_cut).argmax()
        is_peak = 0 < at < gains.size - 1 and is_cut[at] and gains[at] >= gains[at - 1 : at + 2].max()
        if is_peak and gains[at] > 0.3 * gains.max():
            text = (
                f"{load.place}: --{kind} {cutoff:g} Hz removes vibration at {frequencies[at]:.3g} Hz, where "
                "the part responds, so the life may be far too long. Let the filter pass from half to twice "
                "that frequency."
            )
            yield Notice("filtered-resonance", text, load.place)


def through(excitation: Excitation, transfer: Transfer | None, input: str, options: Options) -> Vibration:
    """The load that an excitation gives through a transfer function, which leads to the quantity `input`."""
    shape, record, seconds = excitation.shape, excitation.record, float(options.duration or HOUR)
    factor = 1 / STRESS_UNITS[options.stress_unit or "MPa"] if input == "stress" else 1.0
    mean = factor * float(record.values.mean()) if record and input == excitation.unit.quantity else 0.0
    length, moments = parse_amount(options.block_length or ""), None
    if length and not options.duration:
        raise InputError("--block-length needs --duration, the time that it stands for. Give that too.")
    if isinstance(shape, Sine):
        peak = factor * float(shape.cycles(transfer)[1].max())
        if excitation.one_sweep and not length:
            length = Amount(seconds / excitation.one_sweep, "sweeps")
    else:
        frequencies, shares = variances(shape, [transfer] if transfer else [])
        moments = Moments.of(
            frequencies, shares * (factor * (transfer.at(frequencies) if transfer else 1)) ** 2
        )
        peak = EXTREME * moments.rms
    notices = [*excitation.notices, *record_warnings(excitation), *bare_time("duration", options.duration)]
    if excitation.unit.quantity == "stress" and not (record or options.scale):
        notices += pressure_warnings(excitation.column or "", excitation.place)
    if not 1e-100 < peak < 1e30:
        raise InputError(
            f"{excitation.place}: gives a load that peaks at {peak:.4g}. Check the file, and any gain."
        )
    return Vibration(
        input=input,
        content=LoadBlock.of([mean + peak, mean - peak]),
        place=excitation.place,
        has_unit=record.event.has_unit if record and not transfer else True,
        service=Service(seconds, length, "a vibration is measured in time"),
        sources=excitation.sources,
        notices=tuple(notices),
        excitation=excitation,
        transfer=transfer,
        factor=factor,
        moments=moments,
        mean=mean,
        named=(excitation.column or "", excitation.place),
    )
