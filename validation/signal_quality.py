"""Hits and false alarms of the signal-quality warnings, on real recordings with and without faults put in.

Run `python -m validation.signal_quality FOLDER` with the folder of third-party data, for the table in
docs/contributing/readers.md.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

from fatigue_cli import condition_history, history_life, load_material

RECORDS = [
    ("exports/unibw_bridge_strain_gauge.csv", ()),
    ("exports/rfcnt_long_series.csv", ()),
    ("exports/ncode_5ch.rsp", ()),
    ("exports/mts793_specimen.dat", ("Ch 1 Kraft", "1944 B")),
    ("exports/openfast_AOC_WSt.out", ("RootMEdg3", "RootMFlp3", "LSShftTq", "RootFxb3")),
    ("lab/s355_cyclic.csv", ("e_true", "Sigma_true")),
    ("sae_keyhole/transmission.txt", ()),
]
FAULTS = {
    "spike": "a spike",
    "burst": "a burst of four samples",
    "clipping": "clipping",
    "drift": "drift",
    "too-few-samples": "samples left out",
}
NOTABLE = 1.5  # a fault counts where it moves the life by this factor
STEEL = load_material("man-ten")


def channels(folder):
    """Each channel as a stress with a range of 700 MPa, and whether it has a time base."""
    for name, columns in RECORDS:
        _, times, *found = condition_history(Path(folder, name), columns).columns.values()
        for values in found:
            yield name, 700 * (values - np.median(values)) / np.ptp(values), times[0] is not None


def with_faults(values, timed, random):
    for size in (0.5, 1, 3):  # of the range
        spiked = values.copy()
        spiked[random.integers(5, values.size - 5)] += size * 700 * random.choice([-1, 1])
        yield "spike", spiked
        burst = values.copy()
        burst[values.size // 3 :][:4] += size * 700 * np.array([1, 0.8, 1.1, 0.9])
        yield "burst", burst
    for share in (0.15, 0.3):  # of the range, cut off the top
        yield "clipping", values.clip(max=values.max() - share * 700)
    for size in (0.5, 1.5):
        yield "drift", values + np.linspace(0, size * 700, values.size)
    for stride in (4, 8, 16) if timed else ():
        yield "too-few-samples", values[::stride]


def run(values, timed):
    result = history_life(values, STEEL, input="stress", rate=100 if timed else None)
    return result.repeats, {warning.code for warning in result.warnings} & FAULTS.keys()


def table(folder, show=lambda *_: None):
    random, tally, clean = np.random.default_rng(0), Counter(), 0
    for name, values, timed in channels(folder):
        life, alarms = run(values, timed)
        clean += 1
        tally.update((code, "false") for code in alarms)
        show(name, "clean", alarms)
        for fault, changed in with_faults(values, timed, random):
            other, codes = run(changed, timed)
            if max(life, other) > NOTABLE * min(life, other):
                tally.update([(fault, "tried"), *[(fault, "hit")] * (fault in codes)])
                show(name, fault, round(other / life, 2), codes)
    lines = ["| fault | found, of those put in | warnings on the records as they are |", "|---|---|---|"]
    lines += [
        f"| {name} | {tally[code, 'hit']} of {tally[code, 'tried']} | {tally[code, 'false']} of {clean} |"
        for code, name in FAULTS.items()
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    print(table(sys.argv[1], print))
