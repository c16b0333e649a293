"""The line and the warning for a life that is much shorter by delta-j than by Miner's rule."""

from pathlib import Path

import numpy as np
import pytest

from fatigue_cli import history_life, load_material
from fatigue_cli.base.figures import figure
from tests.run.test_routes import RECORDED, write_routes

WARNING, LINE = "Miner's rule may be unsafe for this load", "By delta-j"
OVERLOAD = np.array([0.0, 380, -380, *[80, -80] * 2000])  # MPa


def program(write, small, count):
    steps = f"[{{amplitude: 0.005, cycles: 1}}, {{amplitude: {small}, mean_stress: 0, cycles: {count}}}]"
    write("p.yaml", f"input: strain\nblock: {steps}")
    return "block p.yaml -m a36 --mean-model none"


def test_a_line_beyond_three_times_and_a_warning_beyond_ten(fatigue, write):
    for small, count, low, high in ((0.001, 1000, 1, 3), (0.001, 10000, 3, 10), (0.0005, 10**6, 10, 1e3)):
        command = program(write, small, count)
        miner, delta_j = (fatigue.row(command, "--rule", rule)["blocks"] for rule in ("miner", "delta-j"))
        assert low < miner / delta_j < high
        outcome = fatigue(command)
        assert (f"only {figure(delta_j)} blocks" in outcome.out) == (LINE in outcome.out) == (low >= 3)
        assert (WARNING in outcome.err) == (low >= 10)
        assert "Experience" not in outcome.out and "Other rules" not in outcome.out
        assert "up to 35 times too long" in " ".join(fatigue(command, "--explain").out.split())
    for advice in ("--rule delta-j", "--rule all"):
        assert WARNING not in fatigue(command, advice).err


@pytest.mark.parametrize(
    ("asked", "warns"),
    [
        ("--min-life 1800", False),
        ("--min-life 2000", True),
        ("--min-life 5000", False),
        ("--target-life 2000", False),
    ],
)
def test_a_requirement_that_only_miners_rule_meets(fatigue, write, asked, warns):
    """Deves et al. (1982), Table 14, give 1,889 blocks by delta-j for this program. Miner's gives 4,473."""
    outcome = fatigue(program(write, 0.001, 1000), asked)
    assert (WARNING in outcome.err) == ("fails --min-life" in outcome.err) == warns


@pytest.mark.parametrize("route", [*RECORDED, "batch"])
def test_every_route_warns_with_the_life_that_its_advice_gives(fatigue, write, route):
    write_routes(write, OVERLOAD)
    write("g.csv", Path("h.csv").read_text())
    command = f"{RECORDED[route][0] if route in RECORDED else 'life h.csv g.csv'} -m a36"
    row = fatigue.rows(command, "--rule delta-j")[0]
    life = row.get("repeats") or row["blocks"]
    warnings = fatigue(command, f"--min-life {1.1 * life} --format json").json["warnings"]
    assert any(WARNING in each and f"a life of {figure(life)} " in each for each in warnings)


@pytest.mark.parametrize(
    "setting", ["--xx s", "--method stress-life", "--method fkm", "--endurance-cycles 1", "--scale 100"]
)
def test_nothing_is_said_where_delta_j_cannot_run_or_gives_the_same_life(fatigue, write, setting):
    write_routes(write, OVERLOAD)
    life = fatigue.row("life h.csv -m a36", setting)["repeats"] or 1
    outcome = fatigue("life h.csv -m a36", setting, f"--min-life {0.999 * life}")
    assert outcome.code < 2 and "delta-j" not in outcome.out + outcome.err


def test_python_has_the_warning_with_its_code():
    card = load_material("a36")
    life = history_life(OVERLOAD, card, input="stress", rule="delta-j").repeats
    result = history_life(OVERLOAD, card, input="stress", min_life=1.1 * life)
    assert "shorter-by-delta-j" in [each.code for each in result.warnings]


@pytest.mark.parametrize(
    "table",
    [
        "max (MPa),min (MPa),cycles\n2,-162,1\n-23,-47,2350",
        "range (MPa),mean (MPa),count\n164,-80,1\n24,-35,2350",
    ],
)
def test_under_shear_delta_j_may_govern_in_the_other_direction(fatigue, write, table):
    write("p.csv", table)
    command = "block p.csv -m a36 --kt 2.5 --biaxiality -1"
    miner, delta_j = fatigue.row(command), fatigue.row(command, "--rule delta-j")
    assert (miner["principal_direction"], delta_j["principal_direction"]) == (2, 1)
    assert "shorter-by-delta-j" in miner["warnings"]
    assert figure(delta_j["blocks"]) in fatigue(command).err
