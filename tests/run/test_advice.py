"""Advice is tested by following it.

Each case provokes a warning or an error, checks that the message names a remedy, applies that remedy, and
gets a result without the message.
"""

import shutil

import numpy as np
import pytest

LIFE = "life -m man-ten"
CYCLE = f"{LIFE} --strain-amplitude 0.3%"
NOTCH = f"{LIFE} --stress-amplitude 150"
SHEAR = f"{NOTCH} --shear-amplitude 100"
WELD = "life -m iiw-90 --stress-amplitude 60"
SHAFT = "shaft --set family=steel --set Su=690 --diameter 30 --bending-amplitude 200Nm"
CRACK = "crack -m steel.yaml --geometry centre:W=150"
SHAKER = "vibration shaker.csv -m a36"
LIMIT = "limit -m aisi-1008"

# The command, a part of its message, the words that name the remedy, and the remedy: either more arguments,
# or "old -> new" to change the command.
CASES = [
    # The card
    ("life --strain-amplitude 0.3%", "Give a card", "-m", "-m a36"),
    ("life -m manten --strain-amplitude 0.3%", "manten", "Did you mean 'man-ten'", "manten -> man-ten"),
    ("life -m ti-6al-4v --strain-amplitude 0.3%", "nominal E", "--set E=VALUE", "--set E=114000"),
    ("hysteresis -m aa2014-t6 --strain-amplitude 1%", "no cyclic curve", "--set K=VALUE --set n=VALUE",
     "--set K=700 --set n=0.1"),
    ("life -m aa7075-t6 --stress-amplitude 250", "Zhao", "Use aa7075-t651", "aa7075-t6 -> aa7075-t651"),
    (f"{CYCLE} --survival 90%", "has no", "--set log_life_sd", "--set log_life_sd=0.2"),
    (f"{CYCLE} --rule plastic-work", "no plastic_work.d", "--set d=VALUE", "--set d=-0.25"),
    (f"{CYCLE} --set walker_gamma=0.6", "does not change", "--mean-model walker", "--mean-model walker"),
    (f"{CYCLE} --min-life 1000 --load-scatter 10%", "has no scatter", "--set log_life_sd=0.2",
     "--set log_life_sd=0.2"),
    (f"{WELD} --temperature 150", "room temperature", "--set temperature=150", "--set temperature=150"),
    # The method
    (f"{LIFE} --stress-amplitude 420 --method stress-life", "invalid", "--method strain-life",
     "stress-life -> strain-life"),
    ("life -m aa7075-t651 --stress-amplitude 150 --mean-stress 150", "unsafe", "--mean-model swt",
     "--mean-model swt"),
    (f"{LIFE} --strain-amplitude 0.5% --mean-stress 300 --mean-model swt", "soon relax", "--relaxation",
     "--relaxation=-0.1"),
    (f"{CYCLE} --crack-depths 0.1 1", "Only the delta-j", "--rule delta-j",
     "--rule delta-j --set m=1.5 --set C=1e-8"),
    (f"{WELD} --mean-model swt", "departs from the standard", "Leave --mean-model out",
     "--mean-model swt ->"),
    (f"{WELD} --survival 99%", "already for", "Leave --survival out", "--survival 99% ->"),
    (f"{WELD} --method fkm", "design curve", "Leave --method out", "--method fkm ->"),
    (f"{NOTCH} --gamma-mf 1.35", "lowers an S-N curve", "--method stress-life", "--method stress-life"),
    # The notch
    (f"{LIFE} --stress-amplitude 330 --kt 2", "net section yields", "--notch-rule seeger-heuler with --kp",
     "--notch-rule seeger-heuler --kp 2"),
    (f"{NOTCH} --kt 2 --notch-rule seeger-beste", "limit load", "needs --kp", "--kp 2"),
    (f"{NOTCH} --kt 2 --notch-rule all", "Seeger rules are left out", "give --kp", "--kp 2"),
    (f"{NOTCH} --kt 2 --kp 2", "Only the Seeger", "--notch-rule seeger-heuler", "--notch-rule seeger-heuler"),
    (f"{NOTCH} --shape shoulder:D=90,d=60,r=3", "depends on the load", "or bending", "--loading bending"),
    (f"{NOTCH} --shape shoulder:D=90,d=60,r=3 --loading bending", "no size factor", "--diameter 60mm",
     "--diameter 60mm"),
    (f"{NOTCH} --kt 2 --radius 0.1 --stress-unit ksi", "still in mm", "0.1in", "0.1 -> 0.1in"),
    (f"{SHEAR} --kt 2", "applied to the shear stress too", "Give --kts", "--kts 1.5"),
    (f"{SHEAR} --kts 1.5", "shear stress alone", "Give --kt too", "--kt 2"),
    (f"{SHEAR} --phase 90 --criterion signed-von-mises", "not proportional", "fatemi-socie",
     "signed-von-mises -> fatemi-socie"),
    (f"{SHEAR} --phase 90 --criterion swt", "ignores the shear", "--criterion all", "swt -> all"),
    # The load
    (f"{LIFE} --strain-amplitude 0.4", "strain reaches", "as in 0.4%", "0.4 -> 0.4%"),
    (f"{LIFE} bare.csv", "bare.csv", "--input strain, stress", "--input stress"),
    (f"{LIFE} two.csv", "two.csv", "--column", "--column b"),
    (f"{LIFE} gap.csv", "not a finite number", "--missing skip", "--missing skip"),
    (f"{LIFE} spike.csv --kt 2", "spike", "add --despike", "--despike"),
    (f"{LIFE} code.csv --kt 2", "not a real load", "--missing-value -9999 --missing skip",
     "--missing-value -9999 --missing skip"),
    (f"{LIFE} drift.csv --kt 2", "drifts", "add --detrend", "--detrend"),
    (f"{LIFE} mean.csv --kt 2 --highpass 0.2", "removes a mean", "--offset", "--offset 150"),
    (f"{LIFE} mean.csv --kt 2 --highpass 0.2", "removes a mean", "--detrend", "--highpass 0.2 -> --detrend"),
    ("vibration -m man-ten mean.csv --highpass 0.2", "removes a mean", "--mean-stress", "--mean-stress 150"),
    (f"{LIFE} mean.csv --gate 900", "drops every cycle", "Lower --gate", "900 -> 10"),
    (f"{LIFE} bare.csv --unit MPa --min-life 10h", "no time base", "--rate", "--rate 100"),
    (f"{LIFE} mean.csv --min-life 10km", "is in km", "--block-length in km", "--block-length 2km"),
    (f"{CYCLE} --min-life 1h", "no duration", "--frequency", "--frequency 1"),
    ("block -m man-ten spike.yaml --kt 2", "spike", "'despike: yes'", "spike.yaml -> despiked.yaml"),
    # Other commands
    (f"{LIMIT} --amplitude 6", "needs the mean stress", "--mean, with 0", "--mean 0"),
    (f"{LIMIT} --kf 2.4", "Kt is not given", "Give --kt", "--kt 2.55"),
    ("limit -m man-ten", "no 'fatigue_limit'", "--cycles 1e6", "--cycles 1e6"),
    (SHAFT, "polished", "--finish, such as machined", "--finish machined"),
    (SHAFT, "no yield strength", "--set Sy=VALUE", "--set Sy=580"),
    (SHAFT, "no fatigue limit", "--set fatigue_limit=VALUE", "--set fatigue_limit=320"),
    (f"{SHAFT} --torque-mean 90Nm --kt 2", "applied to the torque too", "Give --kts", "--kts 1.5"),
    (f"{CRACK} --max 120", "crack's length", "--initial", "--initial 5"),
    (f"{CRACK} --initial 5 --max 60 --min -200", "compressive", "--compression include",
     "--compression include"),
    (f"{CRACK} --initial 5 --max 120 --inspections 2", "--inspections needs", "--detectable",
     "--detectable 3"),
    (SHAKER, "needs a stress", "--resonance with --quality and --gain",
     "--resonance 120 --quality 25 --gain 2MPa/g"),
    ("vibration stress-psd.csv -m iiw-90 --duration 8", "taken as seconds", "8h",
     "--duration 8 -> --duration 8h"),
    ("count mean.csv --slope 5", "needs both", "--equivalent-cycles", "--equivalent-cycles 1e6"),
    ("compare mean.csv drift.csv", "Give either", "--slope 5", "--slope 5"),
    ("fit a36.csv", "Young's modulus", "Give --modulus", "--modulus 200000"),
]  # fmt: skip


@pytest.fixture(scope="module")
def folder(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    for name in ("cracks/steel.yaml", "vibration/shaker.csv", "vibration/stress-psd.csv", "tests/a36.csv"):
        shutil.copy(root / f"sample_{name}", folder)
    time = np.arange(2000) / 100
    wave = 100 * np.sin(2 * np.pi * 2 * time) + 20 * np.sin(2 * np.pi * 3.1 * time)
    stresses = {
        "mean": wave + 150,
        "drift": wave + 15 * time,
        **{name: np.where(time == 7, bad, wave) for name, bad in (("spike", 900), ("code", -9999))},
        "gap": np.where(time == 7, np.nan, wave),
    }
    tables = {name: {"time (s)": time, "stress (MPa)": each} for name, each in stresses.items()}
    tables |= {"bare": {"load": wave}, "two": {"a (MPa)": wave, "b (MPa)": 2 * wave}}
    for name, table in tables.items():
        values = np.column_stack(list(table.values()))
        np.savetxt(folder / f"{name}.csv", values, "%.3f", ",", header=",".join(table), comments="")
    for name, key in (("spike", ""), ("despiked", ", despike: yes")):
        (folder / f"{name}.yaml").write_text(f"block:\n- {{history: spike.csv, repeats: 2{key}}}\n")
    return folder


def messages(outcome):
    """The warnings of a result, or the error in its place."""
    return outcome.json["warnings"] if outcome.out else [" ".join(outcome.err.split())]


@pytest.mark.parametrize(("command", "problem", "advice", "remedy"), CASES)
def test_following_the_advice_removes_the_message(
    fatigue, folder, monkeypatch, command, problem, advice, remedy
):
    monkeypatch.chdir(folder)
    before = messages(fatigue(command, "--format json"))
    assert any(problem in each and advice in each for each in before), before

    old, arrow, new = remedy.partition(" ->")
    outcome = fatigue(command.replace(old, new) if arrow else f"{command} {remedy}", "--format json")
    assert outcome.code == 0, outcome.err
    assert outcome.json["results"]
    assert not [each for each in messages(outcome) if problem in each]


def test_a_model_is_not_advised_to_use_an_option_that_field_lacks(fatigue, job):
    path = job([[[2, 0, 0]]], [150 + 100 * np.sin(np.arange(1000) / 8)])
    warning = fatigue("field -m man-ten --rate 100 --highpass 0.2", path).err
    assert "--detrend" in warning and "--offset" not in warning
    assert "--detrend" not in fatigue("field -m man-ten --rate 100 --detrend", path).err


@pytest.mark.parametrize(
    ("card", "load", "warns"),
    [
        ("sae-1045-187hb", "--strain-amplitude 0.3%", False),  # much of the strain is plastic
        ("sae-1045-563hb", "--strain-amplitude 0.3%", True),  # the stress is E times the strain
        ("sae-1045-563hb", "--stress-amplitude 300 --kt 2.5", False),  # an elastic stress needs no E
    ],
)
def test_a_nominal_modulus_is_a_warning_only_where_it_moves_the_life(fatigue, card, load, warns):
    result = fatigue("life -m", card, load, "--format json").json
    other = fatigue.row("life -m", card, load, f"--set E={0.95 * 206700}")
    assert (other["cycles"] > 1.25 * result["results"][0]["cycles"]) == warns
    assert ["nominal E" in each for each in result["warnings"]] == [True] * warns


def test_a_derived_cyclic_curve_is_a_warning_only_where_it_moves_the_life(fatigue):
    # A controlled strain gives the life with no stress. A controlled stress gives it through the curve.
    assert "no cyclic curve" not in fatigue("life -m sae-1045-187hb --strain-amplitude 0.5%").err
    assert "no cyclic curve" in fatigue("life -m sae-1045-187hb --stress-amplitude 400").err


def test_a_mean_stress_that_would_relax_is_a_warning_only_where_it_moves_the_life(fatigue):
    command = "life -m a36 --strain-amplitude 0.6% --mean-model swt --mean-stress"
    relaxed = fatigue.row(command, 0)["cycles"]
    for mean, warns in ((15, False), (150, True)):
        assert (relaxed > 1.25 * fatigue.row(command, mean)["cycles"]) == warns
        assert ("soon relax" in fatigue(command, mean).err) == warns
