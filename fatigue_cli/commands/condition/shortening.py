"""A drive with its quiet stretches removed, and the damage that each channel keeps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import POSITIVE, check_range
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import percent
from fatigue_cli.base.quantities import quantity
from fatigue_cli.base.warnings import NOTABLE, Notice, grouped
from fatigue_cli.commands.condition.api import ConditionedHistory, condition_history, unit_columns
from fatigue_cli.commands.condition.shortening_views import ShorteningViews
from fatigue_cli.commands.condition.work import Shortening
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.rated_cycles import pseudo_rated
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling
from fatigue_cli.core.signals.shortening import Shortened, busiest_when_cut, shorten
from fatigue_cli.files.histories.channels import SampledChannel
from fatigue_cli.files.in_memory import PathOrValues
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.drives import DriveReader
from fatigue_cli.loads.histories import History
from fatigue_cli.options.keywords import DriveKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Row
from fatigue_cli.run.severity import Rating, Severity, damage_of

SHORTEST_JOIN = 4  # samples
USUAL_SLOPE = 5.0  # for a combination of channels, which is no stress that a card could rate


@public
def shorten_history(
    history: PathOrValues,
    keep_damage: float,
    *,
    slope: float | None = None,
    material: Material | None = None,
    join_time: float | str | None = None,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[DriveKeywords],
) -> ConditionedHistory:
    """A row for each sample of the conditioned history, with its quiet stretches removed.

    All channels are cut at the same times, and keep their own units and their extremes.
    `details["shortening"]` has the time saved, the cuts, and each channel's damage, counted afresh.

    Args:
        history: The path of a file, a mapping of headings to columns, or a flat sequence of numbers.
        keep_damage: The share of its damage that each channel must keep, such as 0.95.
        slope: The damage is the pseudo-damage, Σ count × range^slope, of the history as it repeats.
        material: A card, in place of the slope. The damage is then 1 over the life in repeats.
        join_time: The shortest join, in s. Without it, that is about two of the damaging cycles.
        column: Names, or numbers from 1. Without it, every channel is taken.
        missing: What to do with a cell that is no number: "refuse" it, or "skip" it and leave a gap.
        reading: How the file is written, where its content does not show that.
    """
    check_range(
        "keep_damage", keep_damage, lambda x: 0 < x <= 1, "above 0 and at most 100%, such as 0.95 or 95%"
    )
    severity = Severity.of(slope, material, options)
    how = severity.options
    severity.refuse_requirements("--keep-damage")
    if how.gate:
        raise InputError(
            "--gate does not go with --keep-damage, which counts the damage of every cycle. Lower the share "
            "to remove more."
        )
    if not severity.card and (how.scale or how.offset):
        raise InputError(
            "--scale and --offset change neither the cuts at a --slope nor the loads that are written. Leave "
            'them out. To scale a channel, use --combine, as in "1.2*Fz".'
        )
    whole = condition_history(history, column, missing, reading, unit=how.unit, **how.steps)
    whole = whole if severity.card or how.input or how.unit else _with_summed_unit(whole)
    return shortened_result(whole, *shorten_channels(whole.work.channels, keep_damage, severity, join_time))


def _with_summed_unit(whole: ConditionedHistory) -> ConditionedHistory:
    """A weighted sum that is made no stress keeps the unit of its columns, which a rig needs."""
    key, channel = next(iter(whole.work.channels.items()))
    if not (channel.column and len(units := set(channel.summed_units)) == 1 and (unit := units.pop())):
        return whole
    key, channel = f"{key} ({unit})", replace(channel, column=replace(channel.column, unit_text=unit))
    work: Any = replace(whole.work, channels={key: channel})
    return replace(whole, work=work, details={"changes": {key: channel.changes}})


def shorten_channels(
    channels: dict[str, SampledChannel],
    share: float,
    severity: Severity,
    join_time: float | str | None = None,
) -> tuple[Shortening, list[str]]:
    """The shortened channels with their damage, and the warnings."""
    first, reader = next(iter(channels.values())), DriveReader(severity.options, severity.card_unit)
    if first.timing and not first.timing.step:
        raise InputError(
            f"{History.of([first.reduced]).place}: a drive signal needs evenly spaced samples, and these are "
            "uneven. Select an even part with --start and --end. If only the time stamps are uneven, give "
            "the true rate with --rate."
        )
    loads = [reader.of_history(History.of([each.reduced])).load for each in channels.values()]
    ratings = [severity.rate(load) for load in loads]
    for load, rating in zip(loads, ratings, strict=True):
        rating.refuse_static_failure(load.place)
    if severity.card and not any(rating.damage for rating in ratings):
        raise InputError(
            f"No channel does any damage on {severity.card.name}, so there is no damage to keep. Check "
            "--scale and --kt, or give --slope in place of the card."
        )

    def recount(at: int, values: Floats) -> float:
        known = values[np.isfinite(values)] if np.isnan(values.max()) else values
        return damage_of(ratings[at].evaluator.life(replace(loads[at], content=LoadBlock.of(known))))

    cycles = [
        each.cycles._replace(start=each.cycles.start - first.first, end=each.cycles.end - first.first)
        for each in ratings
    ]
    found = shorten(
        [each.values for each in channels.values()], cycles, recount, share, _window(first, join_time)
    )
    warnings = [*(text for each in ratings for text in each.warnings), *_warnings(channels, ratings, found)]
    warnings += _combination_warnings(channels, found, share, severity.slope or USUAL_SLOPE)
    return Shortening(severity, share, found, [each.damage for each in ratings], ratings[0].row), warnings


def _window(channel: SampledChannel, join_time: float | str | None) -> int | None:
    """--join-time, in samples."""
    if join_time is None:
        return None
    seconds = quantity("join_time", join_time, "time", POSITIVE)
    if not (channel.timing and channel.timing.step):
        raise InputError("--join-time needs a time base. Give the sampling rate in Hz with --rate.")
    if not SHORTEST_JOIN <= (samples := seconds / channel.timing.step + 0.5) <= channel.values.size:
        raise InputError(
            f"--join-time is {seconds:g} s, but must be from {SHORTEST_JOIN} samples to the whole record."
        )
    return int(samples)


def _warnings(
    channels: dict[str, SampledChannel], ratings: list[Rating], found: Shortened
) -> Iterator[Notice]:
    for (key, channel), rating in zip(channels.items(), ratings, strict=True):
        if channel.varies and not rating.damage:
            text = (
                f"{key} does no damage by this measure, so only its extremes are sure to be kept. If its "
                "cycles matter, give --slope."
            )
            yield Notice("channel-without-damage", text, key)
    if not found.cuts.start.size:
        why = "every part holds damage that a channel needs. Lower --keep-damage, or name fewer channels"
        if found.steepest is not None:
            why = (
                f"no join is as smooth as {list(channels)[found.steepest]} was recorded. If that channel is "
                "not a load, leave it out by naming the others"
            )
        yield Notice("not-shortened", f"Nothing was removed, because {why} with --column.")


def _combination_warnings(
    channels: dict[str, SampledChannel], found: Shortened, share: float, slope: float
) -> Iterator[Notice]:
    """Each channel keeps its damage, but a place on the part may feel a difference between channels."""
    recorded = [each.values for each in channels.values()]
    if (factors := busiest_when_cut(recorded, found.cuts)) is None:
        return
    sums = [
        np.sum([k * x for k, x in zip(factors, each, strict=True) if k], 0)
        for each in (recorded, found.channels)
    ]
    blocks = [LoadBlock.of(each[np.isfinite(each)]) for each in sums]
    scaling = Scaling(1 / np.ptp(blocks[0].count.values))
    before, after = (pseudo_rated(each, scaling, slope).damage.sum() for each in blocks)
    if NOTABLE * after < share * before:
        terms = " ".join(f"{k:+.3g} × {key}" for k, key in zip(factors, channels, strict=True) if k)
        text = (
            f"The combination {terms.removeprefix('+')} keeps only {percent(after / before)} of its "
            f"pseudo-damage at slope {slope:g}. If that combination loads the part, add it to the file as a "
            "channel."
        )
        yield Notice("combination-loses-damage", text)


def shortened_result(
    whole: ConditionedHistory, shortening: Shortening, warnings: list[str]
) -> ConditionedHistory:
    """The conditioned history, with the rows of the shortened one. Its samples are numbered afresh."""
    found, channels, key = shortening.found, whole.work.channels, shortening.severity.key
    first, size = next(iter(channels.values())), found.channels[0].size
    step = first.timing.step if first.timing else None
    times = [None] * size if step is None else (np.arange(size) * step).round(12 - int(np.log10(size * step)))
    rows: list[Row] = [
        {
            "column": name,
            f"{key}_before": before,
            key: after,
            "damage_kept": after / before if before else None,
        }
        | {"maximum": float(np.fmax.reduce(values)), "minimum": float(np.fmin.reduce(values))}
        for name, before, after, values in zip(
            channels, shortening.damage_before, found.damage, found.channels, strict=True
        )
    ]
    cuts = zip(*(each.tolist() for each in found.cuts), strict=True)
    about = {
        "samples_before": len(whole),
        "samples": size,
        "duration_before": first.duration,
        "duration": step and size * step,
        "time_saved": step and (len(whole) - size) * step,
        "share_saved": 1 - size / len(whole),
        "channels": rows,
        "cuts": [
            {"start_sample": start + first.first, "end_sample": stop - 1 + first.first, "join_samples": join}
            for start, stop, join in cuts
        ],
    }
    card_unit = shortening.severity.card_unit
    return ConditionedHistory(
        whole.command,
        sources=whole.sources,
        columns={"sample": np.arange(1, size + 1), "time": times}
        | dict(zip(channels, found.channels, strict=True))
        | unit_columns(channels, whole.work.how, size),
        units={**whole.units, **({"stress": card_unit} if card_unit else {})},
        warnings=grouped([*whole.warnings, *warnings]),
        details={**whole.details, "shortening": about},
        work=replace(whole.work, shortening=shortening),
        views=ShorteningViews,
    )
