"""Histories as the public functions take them: one signal, or the channels of a multiaxial load."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.reversals import Reversals, as_samples
from fatigue_cli.core.signals.combinations import Combination, parse_sum
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.core.signals.rosettes import (
    ROSETTES,
    dead_gauge,
    middle_gauge,
    named_rosette,
    rosette_matrix,
)
from fatigue_cli.files.histories.channels import (
    Channel,
    HistoryMetadata,
    SampledChannel,
    array_channel,
    read_channels,
    read_reversals,
)
from fatigue_cli.files.in_memory import PathOrValues, as_file, is_mapping, series_names
from fatigue_cli.files.source import Source, can_reread
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.declared import Components, Conditioning
from fatigue_cli.options.keywords import ConditioningKeywords, TensorKeywords
from fatigue_cli.options.public import public

COMPONENTS = ("xx", "yy", "xy")
_TEE = (
    "A tee rosette cannot sense shear, so its gauges are taken to lie along the principal directions. If "
    "they do not, the life is too long: measure with three gauges."
)


@dataclass(frozen=True, kw_only=True)
class History(HistoryMetadata):
    """Channels that were recorded together, after conditioning, in the units that they are written in.

    A uniaxial history has one channel, of which only the reversals are kept. A multiaxial history has every
    sample of each gauge or component, and its `conditioning` says which gauge or component each channel is.
    """

    channels: tuple[Channel, ...]
    read_again: "Callable[[Any], History] | None" = field(default=None, repr=False, compare=False)
    series_names: tuple[str, ...] = ()  # of pandas Series. Arithmetic keeps a name, so its unit is not used.

    @classmethod
    def of(cls, channels: Sequence[Channel]) -> "History":
        """Join channels that were read in one pass."""
        first = channels[0]
        about = {name: getattr(first, name) for name in HistoryMetadata.__dataclass_fields__}
        about["warnings"] = tuple(dict.fromkeys(text for each in channels for text in each.warnings))
        if isinstance(first, SampledChannel):
            names = ", ".join(each.column.name for each in channels if each.column)
            about["column"] = Column(0, names) if first.source else None
            about["changes"] = _total_changes(channels)
        return cls(channels=tuple(channels), **about)

    @property
    def reversals(self) -> Reversals:
        """The reversals of the first channel."""
        return self.channels[0].reversals

    @property
    def is_multiaxial(self) -> bool:
        return bool(self.conditioning.components)

    @property
    def place(self) -> str:
        """How messages name this history."""
        return f"{self.source.path}, {self.column.name}" if self.source and self.column else "The history"

    @property
    def sources(self) -> tuple[Source, ...]:
        return (self.source,) if self.source else ()

    @property
    def rosette(self) -> str | None:
        """The kind of rosette whose gauges the channels are, if any."""
        return self.conditioning.components.get("rosette")

    @property
    def components(self) -> list[str]:
        """Which of xx, yy and xy the channels are. The list is empty for a rosette and for one signal."""
        return [name for name in COMPONENTS if name in self.conditioning.components]

    @property
    def matrix(self) -> Floats:
        """The 3 × channels matrix that gives xx, yy and xy from the channels of a multiaxial history."""
        if self.rosette:
            return rosette_matrix(self.rosette, self.conditioning.components.get("transverse_sensitivity", 0))
        return np.eye(3)[:, [COMPONENTS.index(name) for name in self.components]]

    def lacks_lateral_strain(self, input: str | None) -> bool:
        """Whether these are strains with no yy. The stress along y is then 0, as in a thin-walled tube."""
        return input == "strain" and not self.rosette and "yy" not in self.components

    def origin(self, input: str | None) -> str:
        """Where the components of a multiaxial history come from, in words."""
        names = [each.column.name for each in self.channels if each.column]
        if self.rosette:
            angles = zip(names, ROSETTES[self.rosette], strict=True)
            text = f"a {self.rosette} rosette: " + ", ".join(f"{name} at {angle}°" for name, angle in angles)
            sensitivity = self.conditioning.components.get("transverse_sensitivity")
            return text + (
                f", with a transverse sensitivity of {100 * sensitivity:g}%" if sensitivity else ""
            )
        pairs = zip(self.components, names, strict=True)
        text = ", ".join(
            component if component == name else f"{component} = {name}" for component, name in pairs
        )
        return text + ", with no stress along y" * self.lacks_lateral_strain(input)

    def times(self, **samples: ArrayLike) -> dict[str, Floats]:
        """The times in s of each array of sample numbers, under the same keys. Empty with no time base."""
        found = {key: self.timing.at(numbers) for key, numbers in samples.items()} if self.timing else {}
        return {key: times for key, times in found.items() if times is not None}

    def conditioned(self, conditioning: Conditioning) -> "History":
        """This history with further conditioning, for which it is read again."""
        if conditioning.steps.items() <= self.conditioning.steps.items():
            return self
        if self.read_again is None:
            raise InputError("This history cannot be read again. Give its conditioning to read_history().")
        return self.read_again(replace(self.conditioning, **conditioning.steps))


AnyHistory = History | PathOrValues


def _total_changes(channels: Sequence[Channel]) -> dict[str, Any]:
    """What conditioning did to all the channels. Each has its own drift, which only `condition` shows."""
    totals = {"spikes_removed": sum, "stand_ins_skipped": sum, "samples_changed": max}
    return {
        key: totals[key](each.changes[key] for each in channels)  # type: ignore[operator]
        for key in channels[0].changes
        if key in totals
    }


def as_history(history: AnyHistory, conditioning: Conditioning) -> History:
    """A history, the path of a file with one load, or an array, conditioned as asked."""
    if isinstance(history, History):
        return history.conditioned(conditioning)
    if isinstance(history, str | os.PathLike) or is_mapping(history):
        return read_one(as_file(history, "the history"), [], "refuse", ReadOptions(), conditioning)
    channel = array_channel(as_samples(cast(ArrayLike, history)), conditioning)
    return replace(History.of([channel]), series_names=series_names(history))


def read_histories(
    path: str, columns: Sequence[str], missing: str, reading: ReadOptions, conditioning: Conditioning
) -> list[History]:
    """A history for each of `columns`; or if `conditioning` names components, the one multiaxial history."""
    if not conditioning.components:
        return [History.of([each]) for each in read_reversals(path, columns, missing, reading, conditioning)]
    wanted = wanted_channels(columns, conditioning)
    return [_multiaxial(read_channels(path, wanted, missing, reading, conditioning))]


def read_one(
    path: str, columns: Sequence[str], missing: str, reading: ReadOptions, conditioning: Conditioning
) -> History:
    histories = read_histories(path, columns, missing, reading, conditioning)
    if len(histories) != 1:
        raise InputError(f"{path}: only one column is used, not {len(histories)}. Name one with --column.")
    again = partial(read_one, path, columns, missing, reading) if can_reread(path) else None
    return replace(histories[0], read_again=again, series_names=getattr(path, "series_names", ()))


def wanted_channels(columns: Sequence[str], conditioning: Conditioning) -> Sequence[str | Combination]:
    """What to read for a multiaxial history: the columns of the gauges, or each component's combination."""
    given = conditioning.components
    if "rosette" in given:
        return columns or ["all"]
    if columns:
        raise InputError("--xx, --yy and --xy name their own columns. Leave --column out.")
    return [_combination(given[name], f"--{name}") for name in COMPONENTS if name in given]


def _combination(text: str, flag: str) -> Combination:
    """A whole number alone names a column. So does a name with its unit in brackets."""
    is_column = text.strip().isdigit() or (text.strip().endswith((")", "]")) and not set(text) & set("*+"))
    return Combination.of_column(text.strip()) if is_column else parse_sum(text, flag)


def _multiaxial(channels: Sequence[SampledChannel]) -> History:
    """Join gauges or components, and check that they belong together."""
    history = History.of(channels)
    place, kind = history.place, history.rosette
    check_lengths(channels, place)
    if kind and len(channels) != len(angles := ROSETTES[kind]):
        raise InputError(
            f"{history.source.path if history.source else place}: a {kind} rosette needs {len(angles)} "
            f"different gauges, not {len(channels)}. Name each with its own --column, in the order of "
            f"{', '.join(f'{angle}°' for angle in angles)}."
        )
    warnings = _rosette_warnings(kind, channels, place) if kind else ()
    return replace(history, warnings=(*history.warnings, *warnings))


def _rosette_warnings(kind: str, gauges: Sequence[SampledChannel], place: str) -> Iterator[Notice]:
    """Refuse gauges whose names give other angles, and warn of those that may be out of order or dead."""
    columns = [each.column for each in gauges if each.column]
    names, numbers = tuple(each.name for each in columns), [each.number for each in columns]
    if (named := named_rosette(names)) and named != (kind, names):
        raise InputError(
            f"{place}: by their names, these gauges are a {named[0]} rosette in the order "
            f"{', '.join(named[1])}. Give --rosette {named[0]}, and name each gauge with its own --column "
            "in that order. If the names are wrong, change them."
        )
    # Of a rectangular rosette, only the middle gauge must be in its place.
    if kind == "rectangular" and numbers == sorted(numbers) and middle_gauge(names) not in (None, names[1]):
        text = (
            f"{names[1]} is taken as the gauge at 45°. If it is not, name the gauges in order with --column."
        ) + " For the components of a strain, use --xx, --yy and --xy." * ("xy" in names[2].lower())
        yield Notice("gauge-order", f"{place}: {text}", place)
    if kind == "tee":
        yield Notice("tee-rosette", _TEE)
    # A gauge that reads flat is probably dead. A steady component, on the other hand, is a real load.
    if dead := dead_gauge([each.values for each in gauges]):
        text = f"{names[dead[0]]} reads flat from sample {gauges[0].first + dead[1]:,}, unlike the others."
        yield Notice("dead-gauge", f"{place}: {text} Check that it was working.", place)


def check_lengths(channels: Sequence[SampledChannel], place: str) -> None:
    """Refuse channels of which one starts or ends well before another."""
    known = [np.isfinite(each.values) for each in channels]
    spans = [each.size - int(each[::-1].argmax()) - int(each.argmax()) for each in known]
    if len({each.size for each in known}) > 1 or max(spans) - min(spans) > max(2, max(spans) // 100):
        raise InputError(
            f"{place}: the columns have different lengths, {' and '.join(f'{span:,}' for span in spans)} "
            "samples. They must be recorded together. Cut them to the same samples."
        )


def _from_arrays(arrays: Mapping[str, Any], conditioning: Components) -> History:
    channels = []
    for name, values in arrays.items():
        if not (samples := as_samples(values)).size:
            raise InputError(f"The array for {name} is empty. Give it samples, or leave it out.")
        channels.append(replace(array_channel(samples, conditioning, SampledChannel), column=Column(1, name)))
    names = series_names(*arrays.values())
    return replace(_multiaxial(channels), read_again=partial(_from_arrays, arrays), series_names=names)


def at_rest(columns: Sequence[str], conditioning: Conditioning) -> History:
    """A history with no load, on which a batch tries its options before it reads a file."""
    if not conditioning.components:
        return replace(as_history([], Conditioning()), conditioning=conditioning)
    wanted, kind = wanted_channels(columns, conditioning), conditioning.components.get("rosette")
    about: dict[str, Any] = {"column": Column(0, "load"), "conditioning": conditioning}
    return _multiaxial([SampledChannel(np.zeros(1), **about) for _ in (ROSETTES[kind] if kind else wanted)])


@public
def read_history(
    path: PathOrValues,
    column: str | int | None = None,
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[ConditioningKeywords],
) -> History:
    """One column of a history file, with what its header says, to pass in place of its values.

    It keeps only the reversals, so the functions for vibration and for test rigs take the file itself.

    Args:
        path: The file, or a mapping of its headings to its columns.
        column: A name, or a number from 1. It is needed where the file has several channels.
        missing: What to do with a cell that is no number: "refuse" or "skip".
        reading: How the file is written, where its content does not show that.
    """
    columns = [] if column is None else [str(column)]
    return read_one(
        as_file(path, "the history"), columns, missing, reading or ReadOptions(), Conditioning(**options)
    )


@public
def read_tensor_history(
    path: PathOrValues,
    column: Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[TensorKeywords],
) -> History:
    """A multiaxial history from a file, for `history_life` and `hysteresis`.

    Args:
        path: The file, or a mapping of its headings to its columns.
        column: With `rosette`, the gauges in order, by name or by number from 1. Without it, every channel.
        missing: What to do with a cell that is no number: "refuse" it, or "skip" that sample.
        reading: How the file is written, where its content does not show that.
    """
    columns, conditioning = list(map(str, several(column))), Components(**options)
    if not conditioning.components:
        raise InputError("Say what the columns are: give --rosette, or any of --xx, --yy and --xy.")
    return read_one(as_file(path, "the history"), columns, missing, reading or ReadOptions(), conditioning)


@public
def tensor_history(
    *, xx: ArrayLike | None = None, yy: ArrayLike | None = None, xy: ArrayLike | None = None
) -> History:
    """A multiaxial history from arrays of one length: fractions of strain, or stresses in the card's unit.

    Args:
        xx: The normal component along x. It is 0 if left out.
        yy: The normal component along y. If it is left out, the stress along y is 0.
        xy: The shear stress, or the engineering shear strain. It is 0 if left out.
    """
    arrays = {name: each for name, each in zip(COMPONENTS, (xx, yy, xy), strict=True) if each is not None}
    if not arrays:
        raise InputError("Give at least one of xx, yy and xy.")
    names: dict[str, Any] = {name: name for name in arrays}
    return _from_arrays(arrays, Components(**names))


@public
def rosette_history(
    kind: str, gauges: Sequence[ArrayLike], transverse_sensitivity: float | None = None
) -> History:
    """A multiaxial history from the readings of a rosette.

    Args:
        kind: "rectangular" (0°, 45° and 90°), "delta" (0°, 60° and 120°) or "tee" (0° and 90°).
        gauges: An array for each gauge, in that order, as fractions of strain.
        transverse_sensitivity: The transverse sensitivity of the gauges, as a fraction.
    """
    conditioning = Components(rosette=kind, transverse_sensitivity=transverse_sensitivity)
    if not len(gauges):
        raise InputError("There are no gauges. Give an array for each gauge of the rosette.")
    return _from_arrays({f"gauge {at}": each for at, each in enumerate(gauges, 1)}, conditioning)
