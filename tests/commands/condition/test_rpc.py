"""The RPC III files that we write, read back by other people's code and by our own."""

import numpy as np
import pytest
from pytest import approx

from tests.conftest import ROOT
from tests.drives import pseudo_damage, table


@pytest.mark.parametrize("size", [3, 2048, 5000])
def test_an_independent_reader_gets_the_same_channels(fatigue, write, tmp_path, size):
    rpc3 = pytest.importorskip("rpc3")
    drive = dict(
        zip(
            ("Fx (kN)", "Dämpfer (mm)", "gauge (µε)"),
            np.random.default_rng(1).normal(9, 2, (3, size)),
            strict=True,
        )
    )
    assert fatigue("condition", write("h.csv", table(drive, 204.8)), "-o h.rsp").code == 0
    channels, _ = rpc3.read(str(tmp_path / "h.rsp"))
    assert [(each.name, each.unit) for each in channels] == [("Fx", "kN"), ("Dämpfer", "mm"), ("gauge", "ue")]
    for read, values in zip(channels, drive.values(), strict=True):
        assert read.dt == approx(1 / 204.8)
        assert (read.data[:size] == values.astype(np.float32)).all()
        assert (read.data[size:] == read.data[size - 1]).all()


def test_a_shortened_drive_keeps_its_damage_in_the_file_with_its_filling(fatigue, tmp_path):
    track = ROOT / "sample_histories/rig/track.csv"
    assert "Saved" in fatigue("condition", track, "--keep-damage 99% --slope 4 -o s.drv").out
    data = (tmp_path / "s.drv").read_bytes()
    stored = np.frombuffer(data, "<f4", offset=512 * int(data[160:256].strip(b"\0"))).reshape(-1, 3, 2048)
    before = np.loadtxt(track, delimiter=",", skiprows=4)[:, 1:].T
    kept = [pseudo_damage(stored[:, at].ravel(), 4) / pseudo_damage(before[at], 4) for at in range(3)]
    assert min(kept) >= 0.99
    outcome = fatigue("compare", track, "s.drv --slope 4 --format json")
    assert [row["ratio"] for row in outcome.json["results"][3:]] == approx(kept) and not outcome.err


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("F\n1\n5\n2\n", "", "--rate"),
        ("F,G\n1,1\n,3\n2,1\n7,2\n", "--rate 5 --missing skip", "has gaps"),
        ("F\n1000000.01\n1000000.02\n1000000\n", "--rate 5", "seven significant figures"),
        ("F\n1e60\n5\n2\n", "--rate 5", "seven significant figures"),
        ("F\n1\n5\n2\n", "--rate 5 --format csv", "contradicts"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(fatigue, write, tmp_path, text, options, said):
    assert said in fatigue.error("condition", write("h.csv", text), "-o h.rsp", options)
    assert [each.name for each in tmp_path.iterdir()] == ["h.csv"]
