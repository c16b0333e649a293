"""The summary of `condition`: each channel's extremes, and what conditioning changed."""

import numpy as np

from fatigue_cli.commands.condition.work import ConditionWork
from fatigue_cli.options.declared import TIME
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.report.summaries.life_facts import signal_items, with_options
from fatigue_cli.run.result import Result

_CHANGES = {
    "stand_ins_skipped": "values\nskipped",
    "spikes_removed": "spikes\nremoved",
    "drift_removed": "drift\nremoved",
    "samples_changed": "samples\nchanged",
}


def sections(result: Result[ConditionWork]) -> list[Section]:
    work = result.work
    first = next(iter(work.channels.values()))
    numbers = f", numbered {first.first:,} to {first.first + len(result) - 1:,}" * (first.first != 1)
    samples = ("Samples", f"{len(result):,}{numbers}")
    items = [samples, *(item for item in signal_items(first) if item[0] == "Record")]
    items += [("Combination", work.how.combine)] if work.how.combine else []
    changes = {key: heading for key, heading in _CHANGES.items() if key in first.changes}
    rows = [
        [
            key,
            *(float(of(channel.values)) for of in (np.nanmin, np.nanmax, np.nanmean)),
            *map(channel.changes.get, changes),
        ]
        for key, channel in work.channels.items()
    ]
    title = "Conditioned history" + (f" from {first.source.path}" if first.source else "")
    return [
        Facts(title, with_options(items, work.how, (TIME,))),
        Grid(
            "", ["channel", "min", "max", "mean", *changes.values()], rows, "-o FILE.csv writes every sample."
        ),
    ]
