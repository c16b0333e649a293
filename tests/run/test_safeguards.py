"""Inputs that gave a wrong life, a wrong verdict or no warning in release 0.2.0."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from fatigue_cli import InputError, amplitude_life, block_life, load_material
from fatigue_cli.files import limits

VALUES = "0\n45\n-30\n20\n-10\n"
SINE = "b\n" + "".join(f"{value}\n" for value in np.sin(np.arange(24) * np.pi / 12))
NODES = "node,sxx,syy,szz,sxy,syz,szx\n1,600,0,0,0,0,0\n2,300,0,0,0,0,0\n3,100,0,0,0,0,0\n"


def flowing(text):
    return " ".join(text.split())


@pytest.fixture
def three_nodes(write):
    write("sine.csv", SINE), write("nodes.csv", NODES)
    return write("job.yaml", "units: MPa\nhistory: sine.csv\ncases: [{file: nodes.csv, column: b}]\n")


@pytest.mark.parametrize(
    ("heading", "options"),
    [
        ("v", "--input stress"),
        ("stress", ""),
        ("force (kN)", "--input stress --scale 1.0"),
        ("v", "--unit ksi"),
    ],
)
def test_counted_cycles_carry_the_unit_of_stress_that_was_given(fatigue, write, heading, options):
    fatigue("count", write("h.csv", f"{heading}\n{VALUES}"), options, "--stress-unit ksi --repeat -o c.csv")
    assert fatigue.row("block -m man-ten c.csv")["blocks"] == approx(865_705, rel=1e-5)


def test_a_unit_that_no_event_would_take_is_refused_and_its_advice_works(fatigue, write):
    write("h.csv", f"s (MPa)\n{VALUES}")
    said = fatigue.error("block -m man-ten --unit ksi", write("s.csv", "history,repeats\nh.csv,1\n"))
    assert "says MPa" in said and "the column 'unit'" in said
    row = fatigue.row("block -m man-ten", write("s.csv", "history,repeats,unit\nh.csv,1,ksi\n"))
    assert row["blocks"] == approx(865_705, rel=1e-5)


def test_a_unit_that_only_the_levels_take_is_warned_of(fatigue, write):
    write("h.csv", f"s (MPa)\n{VALUES}")
    program = write("p.yaml", "input: stress\nblock: [{amplitude: 30, cycles: 1}, {history: h.csv}]")
    assert "applies only to numbers with no unit" in fatigue("block -m man-ten --unit ksi", program).err


def test_a_notch_does_not_multiply_a_residual_stress_under_a_multiaxial_load(fatigue, write):
    options = "--input stress --kt 2.5 --residual-stress -200"
    row = fatigue.row("life -m sae-4340", write("sine.csv", SINE), "--xx 200*b", options)
    # The same elastic stress at the root, with no notch: 2.5 × 200·b − 200.
    alike = fatigue.row('life -m sae-4340 sine.csv --xx "500*b - 200" --input stress')
    assert row["repeats"] == approx(alike["repeats"], rel=1e-9) == approx(9.68e5, rel=0.01)


@pytest.mark.parametrize("lateral", ["", "--yy=-0.0003*b"])
def test_a_residual_stress_beside_strains_is_the_same_stress_along_x(fatigue, write, lateral):
    card = "life -m sae-4340 --set poisson=0.3 --input strain --residual-stress 300"
    uniaxial = fatigue.row(card, write("sine.csv", SINE), "--scale 0.001")["repeats"]
    row = fatigue.row(card, "sine.csv --xx 0.001*b --criterion signed-von-mises", lateral)
    assert row["repeats"] == approx(uniaxial, rel=0.02)


def test_every_place_that_fails_is_listed(fatigue, three_nodes):
    outcome = fatigue("field -m man-ten --min-life 1e6 --format json", three_nodes)
    rows = outcome.json["results"]
    assert [(row["node"], row["passed"]) for row in rows] == [(1, False), (2, False)]
    assert rows[1]["repeats"] == approx(347_900, rel=1e-3) and "2 of 2 rows" in outcome.err
    nodes = fatigue.rows("field -m man-ten --min-life 1e6 --nodes", three_nodes)
    assert [row["passed"] for row in nodes] == [False, False, True]


def test_a_model_warns_of_what_holds_at_its_scale_factor(fatigue, three_nodes):
    said = fatigue("field -m man-ten --target-life 2", three_nodes).err
    assert "At the scale factor: The local stress reaches" in said and "ultimate strength" in said


def test_a_stated_mean_stress_counts_towards_the_ultimate_strength_beside_shear(fatigue):
    said = fatigue("life -m man-ten --strain-amplitude 0.1% --shear-amplitude 0.05% --mean-stress 500").err
    assert "past the ultimate strength" in said


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        ("-m iiw-90 --min-life 1", True),
        ("-m iiw-90 --target-life 1", True),
        ("-m iiw-90 --min-life 0.5", False),
        ("-m iiw-90", False),
        ("-m ec3-100 --min-life 1", False),
    ],
)
def test_a_pass_that_fails_the_iiws_damage_sum_is_warned_of(fatigue, write, options, warns):
    table = write("w.csv", "range (MPa),count\n120,80000\n60,2000000\n35,20000000\n20,200000000\n")
    outcome = fatigue("block", table, options)
    assert outcome.code == 0 and ("0.5 that the IIW recommends" in outcome.err) == warns


def test_a_constant_amplitude_may_use_the_whole_damage_sum_of_a_weld(fatigue):
    assert fatigue("life -m iiw-90 --stress-amplitude 45 --min-life 1.9e6").err == ""


@pytest.mark.parametrize("route", ["life --stress-amplitude 200", "notch --max 200"])
def test_a_notch_that_outlasts_the_plain_part_is_warned_of_and_the_advice_works(fatigue, route):
    outcome = fatigue(route, "-m a36 --kt 1.08 --format json")
    assert outcome.json["results"][0]["cycles"] == approx(3.07e6, rel=2e-3)
    assert "1.2 times as long as the same part with no notch" in outcome.err and "--kp" in outcome.err
    advised = fatigue.row(route, "-m a36 --kt 1.08 --notch-rule seeger-heuler --kp 1.08")["cycles"]
    assert advised < fatigue.row("life -m a36 --stress-amplitude 200")["cycles"]
    assert "no notch" not in fatigue(route, "-m a36 --kt 1.5").err


def test_a_surface_factor_says_how_far_it_really_lowers_the_strength(fatigue):
    card = load_material("man-ten")

    def strength(b):
        strain = card.sigma_f / card.E * 2e6**b + card.epsilon_f * 2e6**card.c
        return brentq(lambda stress: stress / card.E + (stress / card.K) ** (1 / card.n) - strain, 1, 1e3)

    left = strength(card.b + np.log(0.5) / np.log(2e6)) / strength(card.b)
    outcome = fatigue("life -m man-ten --stress-amplitude 116.35 --surface-factor 0.5 --explain")
    assert left == approx(0.70, abs=0.005) and "falls only to 0.7 of the polished strength" in outcome.err
    assert float(re.search(r"falls only to ([\d.]+) of its own", flowing(outcome.out))[1]) == approx(
        left, rel=1e-3
    )
    for options in (
        "--surface-factor 0.85",
        "--surface-factor 0.5 --method stress-life",
        "--surface-factor 0.5 --scale 4",
    ):
        assert "falls only" not in fatigue("life -m man-ten --stress-amplitude 116.35", options).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-m man-ten --criterion swt", "ignores the shear"),
        ("-m man-ten --criterion principal", "ignores the shear"),
        ("-m man-ten --method stress-life", "ignores the shear"),
        ("-m iiw-90", "classes for shear"),
    ],
)
def test_a_criterion_that_is_unsafe_in_torsion_says_so(fatigue, options, words):
    assert words in fatigue("life --shear-amplitude 150", options).err
    assert words not in fatigue("life --stress-amplitude 150 --shear-amplitude 10", options).err


def test_the_short_crack_rule_refuses_a_long_crack(fatigue, write):
    program = write("p.yaml", "input: stress\nblock: [{amplitude: 200, cycles: 1}]")
    assert "at most 10 mm" in fatigue.error("block -m a36 --rule delta-j --crack-depths 0.1 500", program)


@pytest.mark.parametrize(
    ("criterion", "own"), [("fatemi-socie", "none"), ("swt", "swt"), ("brown-miller", "morrow")]
)
def test_a_criterion_takes_only_the_correction_that_it_uses(fatigue, three_nodes, criterion, own):
    for route in ("life --shear-amplitude 150", "field job.yaml"):
        command = f"{route} -m man-ten --criterion {criterion}"
        assert fatigue.rows(command)[0]["mean_model"] == own
        assert fatigue.rows(command, "--mean-model", own)[0]["mean_model"] == own
        for other in {"morrow", "none", "swt"} - {own}:
            assert f"--mean-model {other} does not go" in fatigue.error(command, "--mean-model", other)


@pytest.mark.parametrize("option", ["--extra-hardening 0", "--kts 1"])
def test_a_multiaxial_option_does_not_change_the_method_of_a_uniaxial_cycle(fatigue, option):
    said = fatigue.error("life -m man-ten --stress-amplitude 250 --mean-stress 50", option)
    assert f"{option.split()[0]} is for a multiaxial load" in said


@pytest.mark.parametrize("route", ["--combine 1e-6*g", "--xx 1e-6*g", "--scale 1e-6"])
def test_a_unit_that_a_factor_converts_again_is_warned_of(fatigue, write, route):
    assert (
        "converts it again"
        in fatigue("life -m man-ten", write("g.csv", "g (um/m)\n2000\n-2000\n"), route).err
    )


@pytest.mark.parametrize(
    "command",
    [
        "life -m a36 --strain-amplitude 0.4",
        "notch -m a36 --kt 2 --max 200 --min-life 5h",
        "notch -m a36 --kt 2 --max 200 --target-life 5km",
        "notch -m a36 --kt 2 --max 0.4 --input strain",
        "field job.yaml -m iiw-90 --diameter 30",
        "field job.yaml -m iiw-90",
        "field job.yaml -m man-ten --method stress-life",
        "limit -m man-ten --cycles 1e3 --kt 1.05 --mean 0 --surface-factor 0.5",
    ],
)
def test_advice_names_only_options_that_the_command_has(fatigue, three_nodes, command):
    said, offered = fatigue(command).err, fatigue(command.split()[0], "--help").out
    assert said and [name for name in re.findall(r"--[a-z-]+", said) if name not in offered] == []
    assert "--unit" not in said


def test_a_cycle_takes_a_required_life_in_cycles():
    assert amplitude_life(load_material("a36"), 0.004, min_life="1e9 cycles").failed


def test_an_absurd_mean_stress_beside_shear_is_refused(fatigue):
    assert "--mean-stress" in fatigue.error("life -m a36 --shear-amplitude 100 --mean-stress=1e308")


def test_programs_that_double_with_each_inclusion_are_refused_before_they_are_written_out(write, monkeypatch):
    write("p40.yaml", "input: stress\nblock: [{amplitude: 200, cycles: 1}]")
    for at in range(40):
        first = write(
            f"p{39 - at}.yaml", f"block: [{{program: p{40 - at}.yaml}}, {{program: p{40 - at}.yaml}}]"
        )
    monkeypatch.setattr("fatigue_cli.files.programs.reading._Reader.step", None)
    with pytest.raises(InputError, match=f"limit of {limits.PROGRAM_STEPS:,} steps"):
        block_life(first, load_material("a36"))
