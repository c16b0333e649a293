"""Prints the tables of the performance page. Name measures to run only those. Needs Linux or macOS."""

import os
import platform
import sys

import cracks
import drives
import fields
import formats
import in_memory
import multiaxial
import numpy
import processes
import releases
import vibration

MEASURES = (
    *(releases.chain, releases.last_release, processes.against_polars),
    *(in_memory.against_peers, in_memory.counting, processes.long_file, processes.one_off),
    *(in_memory.awkward_signals, in_memory.memory, processes.batch, in_memory.writing),
    *(
        formats.binary_formats,
        multiaxial.rosette,
        multiaxial.plane_search,
        fields.every_node,
        fields.three_cases,
        fields.one_case,
        vibration.modal,
        fields.stress_life,
        fields.gradients,
        drives.shortening,
        cracks.long_cracks,
        cracks.retarded_cracks,
    ),
)

if __name__ == "__main__":
    known = {measure.__name__: measure for measure in MEASURES}
    if unknown := set(sys.argv[1:]) - set(known):
        raise SystemExit(f"No measure {unknown}. There are: {', '.join(known)}.")
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {numpy.__version__}\n")
    print("| measure | result | target |\n|---|---|---|")
    for chosen in sys.argv[1:] or known:
        for name, result, target, met in known[chosen]():
            print(
                f"| {name} | {result} | {target}{'' if met is None or met else ': **missed**'} |", flush=True
            )
