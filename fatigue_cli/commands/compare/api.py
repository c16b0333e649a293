"""The damage in several histories or schedules, channel by channel."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Amount, hours_in, parse_amount
from fatigue_cli.base.warnings import Notice, as_notice, codes_text, grouped
from fatigue_cli.commands.compare.views import CompareViews
from fatigue_cli.commands.compare.work import Compared, CompareWork
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.files.finding import find_files
from fatigue_cli.files.histories.channels import HISTORY_SUFFIXES, read_channels
from fatigue_cli.files.histories.formats.rpc3_writing import in_latin
from fatigue_cli.files.in_memory import PathOrValues, as_program, is_mapping
from fatigue_cli.files.source import MemoryFile, can_reread
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.drives import NO_NAMES, ChannelLoad, Drive, DriveReader, conversion
from fatigue_cli.loads.histories import History
from fatigue_cli.loads.loading import Loading
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import DriveKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result, Row, by_column, known
from fatigue_cli.run.severity import Rating, Severity


class Comparison(Result[CompareWork]):
    file: str
    column: str
    pseudo_damage: float | None
    ratio: float | None
    maximum: float
    minimum: float
    load_unit: str
    cycles_per_repeat: float
    duration: float | None
    correlation: float | None
    regression_slope: float | None
    per: str  # this and the next are given with `per`
    damage_rate: float
    damage: float  # this and the next three are given with a card
    repeats: float
    infinite_life: bool
    status: str


@public
def compare_histories(
    histories: Sequence[PathOrValues],
    *,
    slope: float | None = None,
    material: Material | None = None,
    per: str | None = None,
    block_length: str | Sequence[str] | None = None,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[DriveKeywords],
) -> Comparison:
    """A row for each file and channel, with its damage, its extremes, and its ratio to the first file.

    Args:
        histories: Each is a history, a schedule or a table of levels: as a path, folder or pattern, a
            mapping of headings to columns, a mapping as in a YAML program, or a sequence of numbers.
        slope: Compare the pseudo-damage, Σ count × range^slope, of each load as it repeats.
        material: A card, in place of the slope. The damage is then 1 over the life in repeats.
        per: Compare the damage in an amount of service, such as "h" or "100 km", and not in one repeat.
        block_length: What one repeat of each file stands for, such as "12 km". One length alone is the whole
            of each schedule by shares; or if there is none, the length of every file.
        column: Names, or numbers from 1. Without it, every channel is taken.
        missing: What to do with a cell that is no number: "refuse" or "skip".
        reading: How the files are written, where their content does not show that.
    """
    severity = Severity.of(slope, material, options)
    if isinstance(histories, str | os.PathLike) or is_mapping(histories) or not len(histories):
        raise InputError("Give a list of the histories to compare.")
    amount = None if per is None else parse_amount(per) or parse_amount(f"1 {per}")
    if per is not None and amount is None:
        raise InputError(f"--per is '{per}'. Give a unit of service, such as h, km or 100km.")
    reader = DriveReader(severity.options, severity.card_unit, missing, reading or ReadOptions())
    lengths, columns = several(block_length), list(map(str, several(column)))
    paths, warnings = list[str](), list[str]()
    for at, each in enumerate(histories, 1):
        path = as_program(each, f"history {at}")
        paths += [path] if isinstance(path, MemoryFile) else find_files(path, HISTORY_SUFFIXES, warnings)
    if len(lengths) not in (0, 1, len(paths)):
        raise InputError(
            f"--block-length is given {len(lengths)} times. Give it once for each file, in order."
        )
    drives = [
        reader.read(path, columns, lengths[at % len(lengths)] if lengths else None)
        for at, path in enumerate(paths)
    ]
    warnings += [notice for drive in drives for notice in drive.warnings]
    unmatched: list[list[str]] = [[] for _ in drives]
    loads = _matched(drives, unmatched)
    warnings += [notice for each in unmatched for notice in each]
    if len(lengths) == 1 < len(drives):
        loads = _for_shares_alone(loads)
    if severity.options.steps and not any(each.load.events for _, each in loads.values()):
        raise InputError(
            f"--{next(iter(severity.options.steps)).replace('_', '-')} is for histories, and none is given."
        )
    rows, compared, rates, signals = [], [], dict[str, float](), _Signals(reader, drives)
    for (at, channel), (name, (load, unit, *_)) in loads.items():
        unit = severity.load_unit(load, unit)
        measure = severity.in_unit(unit, load.place)
        rating, repeats = measure.rate(load), _repeats_in(amount, load)
        warnings += (_placed(each, load.place) for each in rating.warnings)
        rate = rating.damage * repeats
        if at == 0:
            rates[channel] = rate
        with np.errstate(all="ignore"):
            ratio = known(np.divide(rate, rates[channel])) if channel in rates else None
        row: Row = {"file": str(drives[at].path), "column": name, "pseudo_damage": None}
        row |= {severity.key: rating.damage, "ratio": ratio, **_extremes(load, rating, measure.options)}
        row |= {"load_unit": unit, "cycles_per_repeat": float(rating.cycles.counts.sum())}
        row |= {"duration": load.service.duration, "correlation": None, "regression_slope": None}
        if at and (0, channel) in loads:
            row |= signals.agreement(loads[0, channel][1].load, load, at)
        row |= {"per": per, "damage_rate": rate} if amount else {}
        row["warnings"] = codes_text([*drives[at].warnings, *unmatched[at], *rating.warnings])
        rows.append(row | {key: value for key, value in rating.row.items() if key not in row})
        compared.append(Compared(at, channel, unit, rating.cycles, repeats))
    return Comparison(
        "compare",
        by_column(rows),
        {"stress": severity.card_unit} if severity.card_unit else {},
        grouped(warnings),
        tuple(dict.fromkeys(source for _, each in loads.values() for source in each.load.sources)),
        any(row.get("passed") is False for row in rows),
        work=CompareWork(severity, [str(drive.path) for drive in drives], per, compared),
        views=CompareViews,
    )


Matched = dict[tuple[int, str], tuple[str, ChannelLoad]]  # by file and channel: its own name, and its load


def _matched(drives: Sequence[Drive], warnings: list[list[str]]) -> Matched:
    """Each channel of each drive, in the unit of the first drive that has a channel of that name.

    Each drive's warnings are added to its own list in `warnings`.
    """
    found, firsts = Matched(), dict[str, ChannelLoad]()
    lone = all(len(drive.channels) == 1 for drive in drives)
    for at, drive in enumerate(drives):
        for name, load_in in drive.channels.items():
            # Names may differ in their spelling, unless that is all that tells two channels apart.
            alike = (each for each in firsts if _alike(each, name) and each not in drive.channels)
            channel = next(iter(firsts) if lone else alike, name)
            if not _alike(channel, name) and NO_NAMES.isdisjoint({channel, name}):
                text = f"its channel '{name}' is compared with '{channel}'. Check that they are alike."
                warnings[at].append(Notice("unlike-names", f"{drive.path}: {text}", drive.path))
            own = load_in(firsts[channel].unit if channel in firsts else None)
            first, load = firsts.setdefault(channel, own), own.load
            if (own.scaled or first.scaled) and conversion(own.written, own.unit, load.place) != 1:
                text = (
                    f"{load.place}: is converted from {own.written} to {own.unit}, so every scale is taken "
                    f"as a factor on {own.unit}. Check the scales. If a schedule's own scales give stresses, "
                    "add --input stress."
                )
                notices = (*load.notices, Notice("scale-after-conversion", text, load.place))
                own = own._replace(load=replace(load, notices=notices))
            found[at, channel] = name, own
    for at, drive in enumerate(drives):
        if lacking := [f"'{channel}'" for channel in firsts if (at, channel) not in found]:
            effect = "is not compared" if at else "has no ratio"
            text = f"has no channel {' or '.join(lacking)}, which {effect}. Check the headings."
            warnings[at].append(Notice("missing-channel", f"{drive.path}: {text}", drive.path))
    return found


def _alike(name: str, other: str) -> bool:
    """Whether two names differ only in their letter case, or as RPC III spells them."""
    return in_latin(name).lower() == in_latin(other).lower()


def _for_shares_alone(loads: Matched) -> Matched:
    """One --block-length is the whole of a mission profile, and says nothing of the files beside it."""

    def by_shares(load: Loading) -> bool:
        return bool(load.program and load.program.by_shares)

    if any(by_shares(each.load) for _, each in loads.values()):
        for key, (name, each) in loads.items():
            if not by_shares(load := each.load):
                service = load.service._replace(length=load.program.block_length if load.program else None)
                loads[key] = name, each._replace(load=replace(load, service=service))
    return loads


def _repeats_in(amount: Amount | None, load: Loading) -> float:
    """How many repeats of a load make up the amount of service that is compared."""
    if amount is None:
        return 1.0
    length, seconds = load.service.length, load.service.seconds
    if hours_in(amount.unit) and seconds:
        length = Amount(seconds, "s")
    if length and (each := length.in_unit(amount.unit)):
        return amount.amount / each
    remedy = ", or give --rate for a history that has no time base" * bool(hours_in(amount.unit))
    raise InputError(
        f"{load.place}: --per needs to know how many {amount.unit} one repeat stands for. Give "
        f"--block-length once for each file, in their order{remedy}."
    )


def _extremes(load: Loading, rating: Rating, options: Options) -> Row:
    """The highest and the lowest load, even if --gate leaves no cycle."""
    if isinstance(block := load.content, LoadBlock) and not block.stated:
        loads = block.count.values * load.conversion * (options.scale or 1.0) + (options.offset or 0.0)
    else:
        cycles = rating.cycles
        loads = np.append(cycles.means + cycles.ranges / 2, cycles.means - cycles.ranges / 2)
    high, low = (float(loads.max()), float(loads.min())) if loads.size else (None, None)
    return {"maximum": high, "minimum": low}


def _placed(warning: str, place: str) -> Notice:
    """A warning about a life, with the file and channel that it is about."""
    notice = as_notice(warning)
    is_placed = notice.place or not isinstance(warning, Notice)
    return notice if is_placed else Notice(notice.code, f"{place}: {notice}", place)


class _Signals:
    """Every sample of the histories. Counting keeps only the reversals, so a file may be read again."""

    def __init__(self, reader: DriveReader, drives: Sequence[Drive]) -> None:
        self._reader, self._drives, self._read = reader, drives, dict[tuple[object, ...], dict[int, Floats]]()

    def agreement(self, first: Loading, other: Loading, at: int) -> Row:
        """The correlation, and the least-squares slope of `other` on `first`, if they share a time base."""
        one, two = first.history, other.history
        if not (one and two and first.input == other.input and _on_one_time_base(one, two)):
            return {}
        x, y = self._values(0, one) * first.conversion, self._values(at, two) * other.conversion
        both = np.isfinite(x + y)
        if both.sum() < 3 or not (np.ptp(x[both]) and np.ptp(y[both])):
            return {}
        (xx, xy), (_, yy) = np.cov(x[both], y[both])
        return {
            "correlation": float(np.clip(xy / np.sqrt(xx) / np.sqrt(yy), -1, 1)),
            "regression_slope": float(xy / xx),
        }

    def _values(self, at: int, history: History) -> Floats:
        drive, reader, key = self._drives[at], self._reader, (at, history.sample_count, history.duration)
        if key not in self._read:
            together = [
                each for each in drive.histories.values() if (at, each.sample_count, each.duration) == key
            ]
            numbers = [each.column.number for each in together if each.column]
            columns = [] if history.conditioning.combine else list(map(str, numbers))
            found = read_channels(drive.path, columns, reader.missing, reader.reading, history.conditioning)
            self._read[key] = {number: each.values for number, each in zip(numbers, found, strict=True)}
        assert history.column
        return self._read[key][history.column.number]


def _on_one_time_base(one: History, other: History) -> bool:
    """Whether two histories have as many samples, over the same duration if both state one."""
    if one.sample_count != other.sample_count or not all(
        each.source and can_reread(each.source.path) for each in (one, other)
    ):
        return False
    return (
        not (one.duration and other.duration)
        or abs(one.duration / other.duration - 1) * one.sample_count < 0.5
    )
