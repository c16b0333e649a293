"""Constants and loads that cannot move a life, and methods that do not fit a card."""

import pytest
from pytest import approx

from fatigue_cli import InputError, Material, amplitude_life, load_material
from fatigue_cli.core.materials.life_curves import KneeCurve

KNEED = Material(ultimate_strength=600, yield_strength=400, stress_life=KneeCurve(200, 1e5, 6))


def life(card, constants=None, amplitude=150, **options):
    material = load_material(card, set=constants) if isinstance(card, str) else card
    return amplitude_life(material, stress_amplitude=amplitude, **options)


def unused(result):
    return [notice for notice in result.warnings if notice.code.startswith("unused")]


@pytest.mark.parametrize(
    ("constants", "options", "remedy"),
    [
        ({"b": -0.1, "E": 190000}, {"method": "fkm"}, "family and Su alone"),
        ({"fatigue_limit": 250}, {}, "`endurance_cycles"),
        ({"amplitude": 200, "cycles": 1e5, "slope": 6}, {}, '`method="stress-life"`'),
        ({"epsilon_f": 0.3}, {"method": "stress-life"}, "no plastic strain"),
        ({"log_life_sd": 0.2}, {}, "`survival"),
        ({"walker_gamma": 0.5}, {}, '`mean_model="walker"`'),
        ({"m": 2.5}, {}, '`rule="delta-j"`'),
    ],
)
def test_a_typed_constant_that_goes_unused_brings_a_warning(constants, options, remedy):
    typed = life("man-ten", constants, **options)
    assert typed.cycles == life("man-ten", **options).cycles
    (warning,) = unused(typed)
    assert remedy in warning and all(name in warning for name in constants)


@pytest.mark.parametrize(
    ("constants", "options"),
    [
        ({"Su": 700}, {"method": "fkm"}),
        ({"b": -0.09}, {}),
        ({"b": -0.09}, {"method": "stress-life"}),
        ({"log_life_sd": 0.2}, {"survival": 0.9, "method": "stress-life"}),
    ],
)
def test_a_typed_constant_that_is_used_brings_none(constants, options):
    assert life("man-ten", constants, **options).warnings == ()


@pytest.mark.parametrize("name", ["mean_stress", "offset", "residual_stress"])
def test_a_mean_that_a_stress_life_card_ignores_brings_a_warning(name):
    ignored = life(KNEED, **{name: 200})
    assert ignored.cycles == approx(1e5 * (200 / 150) ** 6)
    assert '`mean_model="goodman"`' in unused(ignored)[0]
    assert not unused(life(KNEED, mean_model="none", **{name: 200}))
    corrected = life(KNEED, mean_model="goodman", **{name: 200})
    assert (corrected.cycles, unused(corrected)) == (approx(1e5 * (200 / 225) ** 6), [])
    assert bool(unused(life("iiw-90", **{name: 200}))) == (name == "residual_stress")


@pytest.mark.parametrize("constants", [{"sigma_f": 900}, {"b": -0.1}, {"sigma_f": 900, "b": -0.1}])
def test_a_constant_typed_for_another_card_leaves_a_weld_class_alone(constants):
    assert life("iiw-90", constants, 45, mean_stress=200).cycles == approx(2e6)


@pytest.mark.parametrize("card", ["ec3-71", "iiw-90"])
def test_fkm_does_not_give_a_weld_the_life_of_plain_metal(card):
    with pytest.raises(InputError, match="would ignore the design curve"):
        life(card, {"Su": 500}, method="fkm")


@pytest.mark.parametrize(("strength", "text"), [(280, "so low"), (290, None), (4137, "unusually high")])
def test_fkm_warns_of_a_strength_that_its_formulas_do_not_suit(strength, text):
    warnings = life(Material(family="steel", ultimate_strength=strength), method="fkm").warnings
    assert [text in each for each in warnings] == [True] * bool(text)


def test_a_mean_stress_at_the_tensile_strength_is_a_static_failure_by_fkm():
    assert life("a36", method="fkm", mean_stress=540).status == "static-failure"
    assert life("a36", method="fkm", mean_stress=539).status == "ok"


def test_advice_names_only_what_the_card_can_do():
    (warning,) = life(KNEED, amplitude=450).warnings
    assert "above the yield strength" in warning and "strain-life" not in warning
    with pytest.raises(InputError, match="`kp` needs plastic strain"):
        life("iiw-90", kp=2)
    with pytest.raises(InputError, match='give `method="stress-life"`'):
        life(Material(sigma_f=900, b=-0.1))


@pytest.mark.parametrize(("card", "relaxes"), [("aa7075-t651", False), ("man-ten", True)])
def test_a_mean_stress_is_said_to_relax_only_where_the_loop_yields(card, relaxes):
    result = amplitude_life(load_material(card), 0.0052, mean_stress=60, mean_model="swt")
    assert any(notice.code == "relaxing" for notice in result.warnings) == relaxes
