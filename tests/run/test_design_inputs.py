"""A heading or a unit that `crack` or `vibration` could misread is refused, or is warned of."""

import math

import pytest
from pytest import approx

import fatigue_cli as f
from tests.commands.crack.test_growth import WIDE
from tests.commands.crack.test_safeguards import TOUGH, warned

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
    for heading in ("Y (-)", "F(a/W)", "beta", "geometry factor"):
        assert cycles({heading: [1.1, 1.1]} | lengths) == approx(constant, rel=1e-4)
    for heading in ("unit K", "J (N/mm)", "Mk", "stress intensity (MPa m^0.5)", "Y*sqrt(pi*a)"):
        with pytest.raises(f.InputError, match="does not seem to be Y"):
            cycles(lengths | {heading: [0.06, 0.45]})


@pytest.mark.parametrize("name", ["shear stress PSD", "PSD Sxy", "tau"])
def test_a_psd_of_shear_is_warned_of(name):
    psd = flat(f"{name} (MPa^2/Hz)")
    assert "shear-as-normal" in warned(f.vibration_life(psd, WELD))
    assert not f.vibration_life(psd, f.load_material("iiw-shear-80")).warnings


@pytest.mark.parametrize(
    ("name", "scale", "expected"),
    [("line pressure", {}, True), ("pressure", {"scale": 20}, False), ("pressure stress", {}, False)],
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
