"""What each binary format costs, beside its library's bare read followed by the same calculation.

Run it alone, or through run.py. It needs the `formats` extra.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # for the writers that the tests use

from fatigue_cli import history_life, load_material, read_history
from tests import builders

SAMPLES, ROUNDS, TARGET = 2_000_000, 5, 1.5


def _tdms(path):
    from nptdms import TdmsFile

    with TdmsFile.open(path) as file:
        return file["rig"]["root"][:]


def _mdf(path):
    from asammdf import MDF

    with MDF(path) as file:
        return file.get("root").samples  # which reads its times too


def _parquet(path):
    from pyarrow.parquet import read_table

    return read_table(path, columns=["time", "root"], use_threads=False)["root"].to_numpy()


def _uff(path):
    from pyuff import UFF

    return UFF(path).read_sets(0)["data"]


def _mat(path):
    from scipy.io import loadmat

    return loadmat(path)["root_MPa"].ravel()


def _outb(path):
    """There is no library, so this is NumPy's read of the rows."""
    offset = Path(path).stat().st_size - SAMPLES * 2 * 8
    return np.fromfile(path, offset=offset)[::2]


FORMATS = {
    "TDMS": (lambda channels: builders.tdms(channels, segments=200), _tdms),
    "MDF 4": (builders.mdf, _mdf),
    "MDF 4, compressed": (lambda channels: builders.mdf(channels, compression=2), _mdf),
    "Parquet": (builders.parquet, _parquet),
    "UFF 58": (builders.uff, _uff),
    "UFF 58b": (lambda channels: builders.uff(channels, binary=True), _uff),
    "MATLAB": (builders.mat, _mat),
    "MATLAB, compressed": (lambda channels: builders.mat(channels, compressed=True), _mat),
    "OpenFAST": (builders.outb, _outb),
}


def binary_formats():
    """The life of one of two channels of smoothed noise, in processor time."""
    noise = np.random.default_rng(1).normal(size=(2, SAMPLES))
    root, axle = (np.convolve(each, np.hanning(12), "same") * 25 for each in noise)
    card = load_material("man-ten")
    with tempfile.TemporaryDirectory() as folder:
        for name, (build, bare) in FORMATS.items():
            path = Path(folder, name)
            path.write_bytes(build({("root", "MPa"): root, ("axle", "kN"): axle}))
            ours, theirs = [], []
            for _ in range(ROUNDS):
                start = time.process_time()
                life = history_life(read_history(path, "root"), card).repeats
                middle = time.process_time()
                assert life == history_life(bare(str(path)), card, input="stress", unit="MPa").repeats
                ours.append(middle - start)
                theirs.append(time.process_time() - middle)
            ratio = min(ours) / min(theirs)
            yield (
                f"{name}: time over a bare read and the chain",
                f"{ratio:.2f} ×",
                f"≤ {TARGET}",
                ratio <= TARGET,
            )


if __name__ == "__main__":
    for row in binary_formats():
        print(*row[:3], sep=" | ", flush=True)
