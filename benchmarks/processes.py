"""Whole processes, as a user or a script starts them."""

import sys
import tempfile
from pathlib import Path

import signals
from timing import FATIGUE, best, cpu_time, paired, peak_megabytes, process

LIFE = [*FATIGUE, "life", "-m", "man-ten", "--kt", "3"]
HISTORIES, POINTS, SINGLE_CALLS = 2000, 5000, 40


def long_file():
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "long.csv"))
        signals.write_csv(path, signals.gaussian(10**7))
        read = f"import numpy; numpy.loadtxt({path!r}, delimiter=',', skiprows=1, usecols=1)"
        ours, theirs = best(5, process(*LIFE, path), process(sys.executable, "-c", read))
        peak = peak_megabytes(*LIFE, path)
        repairs = [*LIFE, path, "--despike", "--lowpass", "200"]
        repaired, plain = best(5, process(*repairs), process(*LIFE, path))
        repaired_peak = peak_megabytes(*repairs)
    measured = f"{ours / theirs:.2f} × ({ours:.2f} s)"
    yield "`life` on a 10⁷-row CSV: time over `numpy.loadtxt`", measured, "≤ 1.5", ours / theirs <= 1.5
    yield "… peak memory", f"{peak:.0f} MB", "≤ 300", peak <= 300
    ratio = repaired / plain
    yield "… with `--despike --lowpass`: time over the plain run", f"{ratio:.2f} ×", "≤ 2.5", ratio <= 2.5
    yield "… and its peak memory", f"{repaired_peak:.0f} MB", "< 500", repaired_peak < 500


def against_polars():
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "long.csv"))
        signals.write_csv(path, signals.gaussian(4 * 10**6))
        read = f"import polars; polars.read_csv({path!r})"
        two_cores = process(sys.executable, "-c", read, POLARS_MAX_THREADS="2")
        ours, theirs = best(15, process(*LIFE, path), two_cores)
        cpu_ratio, _ = paired(7, cpu_time(process(*LIFE, path)), cpu_time(two_cores))
    name = "`life` on a CSV of 4×10⁶ rows: time over reading it with polars on two cores"
    yield name, f"{ours / theirs:.2f} × ({ours:.2f} s)", "≤ 1.3", ours / theirs <= 1.3
    yield "… in CPU time", f"{cpu_ratio:.2f} ×", "", None


def one_off():
    bracket = str(Path(__file__).parents[1] / "sample_histories" / "bracket.csv")
    amplitude = *LIFE, "--strain-amplitude", "0.002"
    # With more threads, OpenBLAS would add their idle spinning to NumPy's time.
    numpy = cpu_time(process(sys.executable, "-c", "import numpy", OPENBLAS_NUM_THREADS="1"))
    for name, call, most in (
        ("an amplitude", process(*amplitude), 1.7),
        ("an amplitude, in colour as on a terminal", process(*amplitude, FORCE_COLOR="1"), 1.7),
        ("a 3,000-row history", process(*LIFE, bracket), 2.5),
    ):
        ratio, taken = paired(30, cpu_time(call), numpy)
        measured = f"{ratio:.2f} × ({taken:.2f} s)"
        yield f"one-off `life` on {name}: time over `import numpy`", measured, f"≤ {most}", ratio <= most


def batch():
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, f"{number:04}.csv")) for number in range(HISTORIES)]
        for seed, path in enumerate(paths):
            signals.write_csv(path, signals.gaussian(POINTS, seed))
        command = [*LIFE, "--format", "csv"]
        jobs = ([], ["--jobs", "1"], ["--jobs", "2"])
        usual, one, two, some = best(
            3,
            *(process(*command, folder, *how) for how in jobs),
            lambda: [process(*command, path)() for path in paths[:SINGLE_CALLS]],
        )
    gain = some / SINGLE_CALLS * HISTORIES / usual
    name = f"{HISTORIES:,} histories of {POINTS:,} points, against single calls (timed on {SINGLE_CALLS})"
    yield name, f"{gain:.0f} × ({usual:.1f} s)", "≥ 50", gain >= 50
    yield "… 2 jobs against 1", f"{one / two:.2f} ×", "≥ 1.6", one / two >= 1.6
