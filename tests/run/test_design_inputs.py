"""A heading or a unit that `crack` or `vibration` could misread is refused, or is warned of."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fatigue_cli as f
from tests.commands.crack.test_growth import WIDE
from tests.commands.crack.test_safeguards import TOUGH, warned
from tests.run.test_chains import PANEL, crack_tests

WELD = f.load_material("iiw-90")


def flat(heading, axis="frequency (Hz)"):
    return {axis: [10, 110], heading: [1, 1]}


def test_a_unit_on_only_one_frequency_is_refused():
    def hours(sweep):
        return f.vibration_life(None, WELD, sweep=sweep, octaves_per_minute=1, level="45MPa").hours

    # The class lasts 2e6 cycles at this amplitude, and a sweep's mean frequency is (f2 - f1)/ln(f2/f1).
    assert [hours("600rpm:9000rpm"), hours("10:150Hz")] == approx([2e6 * math.log(15) / 140 / 3600] * 2)
    with pytest.raises(f.InputError, match="every number its unit"):
        hours("600:9000rpm")
    for frequencies in ("0.02:0.1kHz", "1200,1800rpm"):
        with pytest.raises(f.InputError, match="every number its unit"):
            f.damage_spectrum(flat("psd (g^2/Hz)"), 5, frequencies=frequencies)


def test_a_psd_per_radian_needs_the_unit_of_its_frequencies():
    heading = "psd (MPa^2/(rad/s))"
    assert f.vibration_life(flat(heading, "frequency (rad/s)"), WELD).rms == approx(10)
    with pytest.raises(f.InputError, match="frequencies have no unit"):
        f.vibration_life(flat(heading, "frequency"), WELD)


def test_a_table_of_y_takes_no_other_quantity():
    def cycles(table):
        return f.crack_life(TOUGH, geometry="table", y_table=table, initial=3, final=9, maximum=90).cycles

    lengths = {"a (mm)": [1, 30]}
    constant = f.crack_life(TOUGH, geometry="constant:Y=1.1", initial=3, final=9, maximum=90).cycles
    for heading in ("Y (-)", "F(a/W)", "beta", "geometry factor", "Ym", "weld factor Y"):
        assert cycles({heading: [1.1, 1.1]} | lengths) == approx(constant, rel=1e-4)
    for heading in ("unit K", "J (N/mm)", "Mk", "F (kN)", "stress intensity (MPa m^0.5)", "Y*sqrt(pi*a)"):
        with pytest.raises(f.InputError, match="does not seem to be Y"):
            cycles(lengths | {heading: [0.06, 0.45]})


@pytest.mark.parametrize("name", ["shear stress PSD", "PSD Sxy", "tau"])
def test_a_psd_of_shear_is_warned_of(name):
    psd = flat(f"{name} (MPa^2/Hz)")
    assert "shear-as-normal" in warned(f.vibration_life(psd, WELD))
    assert not f.vibration_life(psd, f.load_material("iiw-shear-80")).warnings


@pytest.mark.parametrize(
    ("name", "scale", "expected"),
    [
        ("line pressure", {}, True),
        ("pressure", {"scale": 20}, False),
        ("pressure stress", {}, False),
        ("rod side pressure", {}, True),
        ("pressure pipe hoop", {}, False),
    ],
)
def test_a_pressure_that_is_taken_as_a_stress_is_warned_of(name, scale, expected):
    history = {f"{name} (psi)": [100, 900]}
    results = [
        f.crack_life(TOUGH, history, **WIDE, **scale),
        f.history_life(history, WELD, **scale),
        f.block_life({"block": [{"history": history, **scale}]}, WELD),
        f.vibration_life(flat(f"{name} PSD (psi^2/Hz)"), WELD, **scale),
    ]
    assert ["pressure-as-stress" in warned(each) for each in results] == [expected] * 4


def test_shear_is_warned_of_in_a_crack_and_in_a_transfer_function():
    for name, expected in (("shear stress", True), ("stress", False)):
        results = [
            f.crack_life(TOUGH, {f"{name} (MPa)": [10, 90]}, **WIDE),
            f.vibration_life(flat("psd (g^2/Hz)"), WELD, transfer=flat(f"{name} (MPa/g)")),
        ]
        assert ["shear-as-normal" in warned(each) for each in results] == [expected] * 2


@pytest.mark.parametrize(
    ("smoothing", "resonance", "expected"),
    [(1, 300, True), (1, 100, False), (1, 240, False), (31, 300, False)],
)
def test_a_resonance_above_a_broadband_record_is_warned_of(smoothing, resonance, expected):
    """A record that dies away well below half of its sampling rate has missed nothing."""
    values = np.convolve(np.random.default_rng(1).normal(size=20000), np.hanning(smoothing), "same")
    record = {"time (s)": np.arange(values.size) / 500, "acceleration (g)": values}
    frequencies = np.arange(1000.0)
    gains = 1 / abs(1 - (frequencies / resonance) ** 2 + 1j * frequencies / resonance / 25)
    for part in (
        {"resonance": resonance, "quality": 25, "gain": "1MPa/g"},
        {"transfer": {"frequency (Hz)": frequencies, "gain (MPa/g)": gains}},
    ):
        assert ("resonance-beyond-record" in warned(f.vibration_life(record, WELD, **part))) == expected


def test_a_bare_number_beside_another_unit_is_warned_of():
    card = f.Material(
        name="steel", family="steel", ultimate_strength=690, yield_strength=580, fatigue_limit=340
    )

    def shaft(bending=200, **more):
        return set(warned(f.shaft_life(card, bending, finish="ground", **more)))

    assert shaft("0.2kNm", torque_mean=0.9, diameter=30) == {"mixed-units"}
    assert not shaft("200Nm", torque_mean=90, diameter=30, kt=2, kts=1.5, radius="500um")
    assert shaft(diameter="1.2in", kt=2, radius=0.6) == {"bare-length"}
    assert shaft(shape="shoulder:D=1.5in,d=1.2in,r=1") == {"bare-length"}
    for minimum, expected in ((-15, True), ("-15ksi", False), (0, False)):
        found = f.crack_life(TOUGH, maximum="15ksi", minimum=minimum, **WIDE)
        assert ("mixed-units" in warned(found)) == expected
    assert "bare-length" in warned(f.crack_life(TOUGH, maximum=90, geometry="edge:W=4in", initial=0.6))
    fitted = f.fit_crack_growth(crack_tests([5e-5, 1e-4], {}), maximum="15ksi", minimum=1.5, **PANEL)
    assert "mixed-units" in warned(fitted)


def mode(frequencies, natural, gain=1.0):
    return gain / (1 - (frequencies / natural) ** 2 + 1j * frequencies / natural / 25)


@pytest.mark.parametrize(("step", "expected"), [(20, True), (0.25, False)])
def test_a_resonance_that_a_table_hides_is_warned_of(step, expected):
    """One is between the first two rows. The other looks small beside a mode that the rows resolve."""
    axis = np.arange(20, 2001, step)
    first, small = abs(mode(axis, 30)), abs(mode(axis, 50, 2) + mode(axis, 1500))
    sweep = {"sweep": "20:2000", "octaves_per_minute": 1, "level": "1g"}
    for gains in (first, small):
        table = {"frequency (Hz)": axis, "gain (MPa/g)": gains}
        for psd, more in ((None, sweep), ({"frequency (Hz)": [20, 2000], "psd (g^2/Hz)": [1, 0.1]}, {})):
            assert (
                "coarse-transfer" in warned(f.vibration_life(psd, WELD, transfer=table, **more))
            ) == expected
    found = f.vibration_life({"frequency (Hz)": axis, "psd (MPa^2/Hz)": first**2}, WELD)
    assert ("coarse-psd" in warned(found)) == expected


def white_noise():
    return {"time (s)": np.arange(8000) / 500, "acceleration (g)": np.random.default_rng(1).normal(size=8000)}


@pytest.mark.parametrize(
    ("filters", "expected"),
    [({"lowpass": 70}, True), ({"highpass": 60}, True), ({"highpass": 30, "lowpass": 120}, False)],
)
def test_a_filter_that_removes_the_resonance_is_warned_of(filters, expected):
    axis = np.arange(0, 250.1, 0.5)
    for part in (
        {"resonance": 60, "quality": 25, "gain": "5MPa/g"},
        {"transfer": {"frequency (Hz)": axis, "gain (MPa/g)": abs(mode(axis, 60, 5))}},
    ):
        found = f.vibration_life(white_noise(), WELD, **part, **filters)
        assert ("filtered-resonance" in warned(found)) == expected


def test_the_psd_of_a_slow_record_is_warned_of_and_a_profile_is_not():
    for psd, expected in ((f.power_spectrum(white_noise()).columns, True), (flat("psd (g^2/Hz)"), False)):
        found = f.vibration_life(psd, WELD, resonance=300, quality=25, gain="5MPa/g")
        assert ("resonance-beyond-record" in warned(found)) == expected


def test_the_psd_of_a_slow_record_is_warned_of_in_a_model(tmp_path):
    """The bracket's first mode is at 57 Hz."""
    shutil.copytree(Path(__file__).parents[2] / "sample_vibration", tmp_path, dirs_exist_ok=True)
    for top, expected in ((40, True), (2000, False)):
        rows = "".join(f"{each},0.04\n" for each in np.linspace(0, top, 81))
        (tmp_path / "shaker.csv").write_text(f"frequency (Hz),psd (g^2/Hz)\n{rows}")
        found = f.field_life(tmp_path / "bracket.yaml", f.load_material("aa7075-t651"))
        assert ("resonance-beyond-record" in warned(found)) == expected


def rumble():
    """A strong vibration up to 20 Hz, and a weak one up to 1,000 Hz with 0.4% of the variance."""
    noise = np.random.default_rng(1).normal(size=40000)
    levels = np.where(np.fft.rfftfreq(noise.size, 1 / 2000) < 20, 7, 0.06)
    values = np.fft.irfft(np.fft.rfft(noise) * levels)
    return {"time (s)": np.arange(noise.size) / 2000, "acceleration (g)": values}


@pytest.mark.parametrize(
    ("step", "top", "more", "expected"),
    [
        (0.5, 1000, {}, set()),
        (0.5, 700, {"highpass": 1}, set()),
        (50, 1000, {}, {"coarse-transfer"}),
        (0.5, 300, {}, {"short-transfer"}),
        (0.5, 1000, {"lowpass": 250}, {"filtered-resonance"}),
    ],
)
def test_a_resonance_in_the_weak_part_of_a_record_is_not_lost_in_silence(step, top, more, expected):
    axis = np.arange(0, top + 0.1, step)
    gains = mode(axis, 325, 20) - (mode(axis, 100, 22) if more.get("lowpass") else 0)
    table = {"frequency (Hz)": axis, "gain (MPa/g)": abs(gains)}
    found = set(warned(f.vibration_life(rumble(), WELD, transfer=table, **more)))
    assert found & {"coarse-transfer", "short-transfer", "filtered-resonance"} == expected


@pytest.mark.parametrize("interpolation", [None, "linear"])
@pytest.mark.parametrize(
    ("axis", "levels"),
    [
        ([0, 10, 100, 500], [0, 0.04, 0.04, 0.01]),
        ([1, 3, 4, 6, 12, 16, 25, 30, 200], [7e-4, 0.018, 0.018, 7e-4, 7e-4, 4e-3, 4e-3, 7e-4, 2e-5]),
        (np.arange(50, 501, 50), 0.04 / np.arange(1, 11) ** 2),
    ],
)
def test_an_ordinary_shaker_profile_has_no_warning(axis, levels, interpolation):
    profile = {"frequency (Hz)": axis, "psd (g^2/Hz)": levels}
    for natural in (30, 3000):
        part = {"resonance": natural, "quality": 10, "gain": "2MPa/g"}
        assert not warned(f.vibration_life(profile, WELD, **part, interpolation=interpolation))
