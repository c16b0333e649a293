"""A key on a card has its effect in `shaft`, `crack` and `vibration`, or a warning says that it has none."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx

import fatigue_cli as f
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import Creep
from tests.commands.crack.test_growth import WIDE
from tests.commands.crack.test_safeguards import CYCLE, TOUGH, warned

STEEL = f.Material(family="steel", ultimate_strength=690, yield_strength=580, fatigue_limit=340)
SHAFT = {"diameter": 30, "finish": "machined"}


def test_a_crack_takes_the_time_of_a_cycle_once():
    with pytest.raises(f.InputError, match="both give the time of one cycle"):
        f.crack_life(TOUGH, **CYCLE, **WIDE, frequency=5, block_length="1h")
    (row,) = f.crack_life(TOUGH, **CYCLE, **WIDE, frequency=5, block_length="2km").rows
    assert (row["hours"], row["service_life"]) == approx((row["cycles"] / 18000, 2 * row["cycles"]))


@pytest.mark.parametrize("units", ["MPa", "ksi"])
def test_a_crack_warns_of_creep(units):
    # log10 tr = (26,000 - 5,000·log10 100)/1,000 K - 13 = 3.
    hot = replace(TOUGH, temperature=726.85, creep=Creep((26000, -5000), 13, 0.1)).in_units(units)
    load = {"maximum": "100MPa", "minimum": 0, **WIDE}
    assert "in 1,000 hours" in warned(f.crack_life(hot, **load))["creep-left-out"]
    assert "creep-left-out" not in warned(f.crack_life(hot, **load, frequency=50))
    assert "creep-left-out" not in warned(f.crack_life(replace(hot, temperature=20), **load))
    assert "creep-left-out" not in warned(f.crack_life(hot, maximum=-10, minimum=-50, **WIDE))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"quality": "estimated"}, "estimated"),
        ({"family": "steel", "E": 150000}, "unusual-card"),
        ({"typed": ("fracture_strength",)}, "unused-constant"),
    ],
)
def test_a_crack_warns_of_its_card(change, code):
    assert code not in warned(f.crack_life(TOUGH, **CYCLE, **WIDE))
    assert code in warned(f.crack_life(replace(TOUGH, **change), **CYCLE, **WIDE))


@pytest.mark.parametrize(
    ("curve", "slope"), [(KneeCurve(340, 1e6, 6), 6), (None, 3 / math.log10(585.4 / 340))]
)
@pytest.mark.parametrize("key", ["log_life_sd", "stress_life_sd"])
def test_a_shaft_warns_where_the_scatter_of_life_exceeds_ke(curve, slope, key):
    def warnings(sd):
        card = replace(STEEL, stress_life=curve, **{key: sd})
        return warned(f.shaft_life(card, 100, **SHAFT, survival=0.99))

    limit = float(re.findall(r"[\d.]{3,}", warnings(0.6)["limit-scatter"])[-1])
    assert limit == approx(340 * 10 ** (-2.326 * 0.6 / slope), rel=1e-3)
    assert not warnings(0.2)


def test_a_shaft_names_the_constants_that_it_does_not_use():
    card = replace(STEEL, typed=("family", "fatigue_limit", "log_life_sd"), log_life_sd=0.2)
    assert " log_life_sd does" in warned(f.shaft_life(card, 100, **SHAFT))["unused-constant"]
    assert not f.shaft_life(card, 100, **SHAFT, survival=0.9).warnings


def test_a_test_profile_warns_of_the_card_that_gives_its_slope(fatigue, root):
    run = ("vibration", root / "sample_vibration" / "shaker.csv", "--duration 30h --test-duration 8h")
    assert "warns:" in fatigue(*run, "-m aa7075-t6 --format json").json["warnings"][0]
    assert not fatigue(*run, "-m iiw-90 --format json").json["warnings"]
    assert "at most one card" in fatigue.error(*run, "-m iiw-90 -m iiw-80")
