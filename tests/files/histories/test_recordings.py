"""What the readers hand on: aligned blocks of channels, and their time base."""

import gzip

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals import recording as recording_module
from fatigue_cli.core.signals.recording import ArrayRecording, Column
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.histories.recordings import choose_channels
from tests.builders import npy, rpc3


@pytest.fixture
def read(write):
    """The recording in `content`, its chosen channels, and their times."""

    def read(content, *wanted, missing="refuse", times=True):
        with open_recording(str(write("h", content)), missing=missing) as recording:
            blocks = list(recording.blocks(choose_channels(recording, wanted), times=times))
        assert [block.first for block in blocks[1:]] == [b.first + len(b.values[0]) for b in blocks[:-1]]
        seconds = None if blocks[0].times is None else np.concatenate([block.times for block in blocks])
        return recording, np.hstack([block.values for block in blocks]), seconds

    return read


@pytest.mark.parametrize(
    ("heading", "cells", "seconds"),
    [
        ("time", "2|2.5|3", [2, 2.5, 3]),
        ("Time (ms)", "0|5|10", [0, 0.005, 0.01]),
        ("t_ms", "0|5|10", [0, 0.005, 0.01]),
        ("hours", "0|1|2", [0, 3600, 7200]),
        ("Zeit [min]", "1|2|3", [60, 120, 180]),
        ("when", "2024-02-28T23:59:59.5|2024-02-29T00:00:00.0|2024-02-29T00:00:00.5", [0, 0.5, 1]),
        ("when", "2024-03-31 01:00+01:00|2024-03-31 03:00+02:00|2024-03-31 04:00+02:00", [0, 3600, 7200]),
        ("when", "01/03/2024 23:00|02/03/2024 00:00|02/03/2024 01:00", [0, 3600, 7200]),
        ("when", "3/1/2024 11:00 PM|3/2/2024 12:00 AM|3/2/2024 1:00 AM", [0, 3600, 7200]),
        ("when", "31-Dec-23 23:59:59|01-Jan-24 00:00:00|01-Jan-24 00:00:01", [0, 1, 2]),
        ("when", "23:59:58|23:59:59|00:00:00", [0, 1, 2]),
        ("when", "00:59.5|01:00.0|01:00.5", [0, 0.5, 1]),
        ("when", "2024-03-01|2024-03-02|2024-03-03", [0, 86400, 172800]),
        ("date,time", "28.02.2023,23:59:00|01.03.2023,00:00:00|01.03.2023,00:01:00", [0, 60, 120]),
        ("when,Time (s)", "10:00:00,0.25|10:00:00,0.5|10:00:00,0.75", [0.25, 0.5, 0.75]),
        ("sample", "1|2|3", None),
        ("when", "10:00|10:01|10:02", None),
        ("timestamp", "1700000000000|1700000000010|1700000000020", None),
    ],
)
def test_the_clock_of_a_table(read, heading, cells, seconds):
    text = f"{heading},stress\n" + "".join(f"{cell},{-n}.5\n" for n, cell in enumerate(cells.split("|")))
    found = read(text)[2]
    assert found is None if seconds is None else found == pytest.approx(seconds)
    duration = seconds and pytest.approx(3 * (seconds[1] - seconds[0]))
    assert read(text, times=False)[0].duration == duration


def test_channels_stay_aligned_through_gaps(read):
    rows = [f"{n / 8},{n % 7},{-n}" for n in range(30_000)]
    rows[20_000] = "2500,,-20000"
    recording, (b, a), seconds = read("time,a,b\n" + "\n".join(rows), "b", "a", missing="skip")
    assert np.flatnonzero(np.isnan(a)).tolist() == [20_000]
    assert b.tolist() == (-8 * seconds).tolist() == list(range(0, -30_000, -1))
    assert (recording.samples, recording.duration, recording.notices()) == (30_000, 3750, ())
    (notice,) = recording.notices(*recording.columns)
    assert (notice.code, notice.place) == ("gaps-skipped", f"{recording.name}, a")


def test_a_missing_time_matters_only_where_times_are_wanted(read):
    text = "time,a\n0,1\n1,5\n,2\n3,7\n"
    assert read(text, times=False)[1].tolist() == [[1, 5, 2, 7]]
    assert read("time,a\nNaN,1\n1,5\n2,2\n3,7\n", times=False)[0].duration == 4
    with pytest.raises(InputError, match=r"line 4: .* holds no time"):
        read(text)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_clocks_of_binary_files(read, pack):
    recording, values, seconds = read(pack(rpc3([[1, 2, 3, 4], [4, 3, 2, 1]])), "2", "1")
    assert values.tolist() == [[4, 3, 2, 1], [0.5, 1, 1.5, 2]]
    assert (*seconds, recording.duration) == pytest.approx([0, 0.004, 0.008, 0.012, 0.016])
    stamps = np.array([("2024-03-01T00:00", 1), ("2024-03-01T00:02", -1)], [("when", "M8[m]"), ("x", "f4")])
    assert read(pack(npy(stamps)))[2].tolist() == [0, 120]


def test_arrays_in_memory(monkeypatch):
    monkeypatch.setattr(recording_module, "BLOCK_SAMPLES", 3)
    a, b = Column(1, "a"), Column(2, "b")
    recording = ArrayRecording("arrays", [a, b], [np.zeros(4), np.array([1, np.nan, 3, 4])], rate=2)
    first, second = recording.blocks([b], times=True)
    assert [each.tolist() for each in first.finite()] == [[1, 3], [1, 3]]
    assert (second.first, second.times.tolist(), recording.duration) == (4, [1.5], 2)
