"""The summary of `hysteresis` under a uniaxial load: its first reversals, or its largest loops."""

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.hysteresis.work import HysteresisWork
from fatigue_cli.report.arrays import largest
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.report.summaries.life_facts import ALL_ROWS, MOST_ROWS, setup_items, signal_items
from fatigue_cli.run.result import Result


def sections(result: Result[HysteresisWork]) -> list[Section]:
    work = result.work
    unit, rules = result.units["stress"], ", ".join(rule for rule in work.responses if rule)
    items = setup_items(work.setup, work.load, rules) + signal_items(work.signal)
    first = {"notch_rule": "notch rule"} if "notch_rule" in result.columns else {}
    total = len(result) // len(work.responses)
    if work.load_block.count.repeating:
        title, which = "Closed loops of one steady repeat", "largest"
        headings = {"start_sample": "from\nsample", "end_sample": "to\nsample"}
        headings["strain_amplitude"] = "strain\namplitude"
        headings["plastic_strain_amplitude"] = "plastic\nstrain\namplitude"
        headings |= {"stress_amplitude": f"stress\namplitude\n{unit}", "mean_stress": f"mean\nstress\n{unit}"}
        if not first:
            headings |= {"max_stress": f"max\nstress\n{unit}", "plastic_work": f"plastic\nwork\n{unit}"}
        shown = largest(result.columns["strain_amplitude"][:total], MOST_ROWS // len(work.responses))
    else:
        title, which = "Stress and strain at each reversal, from rest", "first"
        load = "load" if work.setup.input == "strain" else f"load, {unit}"
        headings = {"sample": "sample", "load": load, "stress": f"stress, {unit}", "strain": "strain"}
        if np.array_equal(result.columns["load"], result.columns["strain"]):  # a local strain
            del headings["load"]
        headings = ({"time": "time, s"} if "time" in result.columns else {}) | headings
        shown = np.arange(min(total, MOST_ROWS // len(work.responses)))
        if total > shown.size:
            for key, suffix in (("stress", f" {unit}"), ("strain", "")):
                values = result.columns[key]
                items.append((key.title(), f"{figure(values.min())} to {figure(values.max())}{suffix}"))
    headings = first | headings
    rows = [
        [result.columns[key][at + rule * total] for key in headings]
        for at in shown
        for rule in range(len(work.responses))
    ]
    note = f"The {which} {shown.size} of {total:,}. {ALL_ROWS}" if total > shown.size else ""
    return [
        Facts(title, items),
        Grid("", list(headings.values()), rows, note if total else "There are none."),
    ]
