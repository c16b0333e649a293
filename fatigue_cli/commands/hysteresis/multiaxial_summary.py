"""The summary of `hysteresis` under a multiaxial load."""

import numpy as np

from fatigue_cli.commands.hysteresis.tensors import TensorWork
from fatigue_cli.core.plasticity.proportionality import proportion
from fatigue_cli.report.sections import Facts, Grid, Items, Section
from fatigue_cli.report.summaries.life_facts import setup_items, signal_items
from fatigue_cli.report.summaries.multiaxial import shape_items, with_components
from fatigue_cli.run.result import Result


def tensor_items(work: TensorWork) -> Items:
    setup = work.response.setup
    items = setup_items(setup, work.load, "neuber" if setup.input == "stress" else None)
    items = with_components(items, work.response, work.samples) + (
        signal_items(work.history) if work.history else []
    )
    return items + shape_items(proportion(work.path.stress))


def tensor_sections(result: Result[TensorWork]) -> list[Section]:
    """The settings, and the extremes of each component of the local stress and strain."""
    work = result.work
    title = "Local stress and strain, " + (
        "through one settled cycle" if work.samples.repeating else "from rest"
    )
    rows = []
    for kind, unit in (("stress", f", {result.units['stress']}"), ("strain", "")):
        keys = [key for key in result.columns if kind in key and not key.endswith(("angle", "unit"))]
        noise = 1e-9 * max(np.abs(result.columns[key]).max() for key in keys)
        for key in keys:
            low, high = result.columns[key].min(), result.columns[key].max()
            values = (float(each) if abs(each) > noise else 0.0 for each in (low, high, (high - low) / 2))
            rows.append([key + unit, *values])
    note = f"1 and 2 mark the principal values. --format csv gives all {len(result):,} samples."
    return [Facts(title, tensor_items(work)), Grid("", ["", "min", "max", "amplitude"], rows, note)]
