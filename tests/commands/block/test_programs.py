import csv
import math

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from fatigue_cli import InputError, Material, amplitude_life, block_life, history_life, load_material
from fatigue_cli.core.counting.program import Level, written_points
from fatigue_cli.core.damage.rules.double_linear import phase_one_share
from fatigue_cli.core.damage.rules.plastic_work import work_exponent
from tests import reference

A36 = load_material("a36")
RULES = ("miner", "plastic-work", "delta-j", "double-linear")


@pytest.fixture
def run(write):
    def run(block, initial=None, material=A36, input="strain", **options):
        program = {"input": input, "block": block} | ({"initial": initial} if initial else {})
        return block_life(write("program.yaml", yaml.safe_dump(program)), material, **options)

    return run


def carrying(major, small, count, cycles=1):
    return {"amplitude": major, "cycles": cycles, "subcycles": {"amplitude": small, "count": count}}


def stated(amplitude, cycles, mean_stress=0):
    return {"amplitude": amplitude, "mean_stress": mean_stress, "cycles": cycles}


def cycles_at(amplitude):
    return reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, amplitude) / 2


def test_deves_tables_11_and_14(run, root):
    with open(root / "validation" / "a36_block_predictions.csv") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    checked = 0
    for row in rows:
        major, small, count = (
            float(row["major_amplitude"]),
            float(row["sub_amplitude"]),
            int(row["subcycles"]),
        )
        half_open = [stated(major, 1), stated(small, count / 2, 400), stated(small, count / 2, -400)]
        cases = {
            "miner": ("miner", [carrying(major, small, count)]),
            "plastic_work": ("plastic-work", [carrying(major, small, count)]),
            "delta_j_zero_mean": ("delta-j", [stated(major, 1), stated(small, count)]),
            "delta_j_half_open": ("delta-j", half_open),
        }
        for column, (rule, block) in cases.items():
            if row[column]:
                found = run(block, rule=rule, mean_model="none").blocks
                assert found == approx(float(row[column]), rel=0.01, abs=1), (row, column)
                checked += 1
    assert checked == 62


@pytest.mark.parametrize(
    ("initial", "plastic_work", "miner"), [(512, 2138, 7577), (1024, 2006, 7111), (2048, 1742, 6178)]
)
def test_deves_table_15(run, initial, plastic_work, miner):
    result = run(
        [carrying(0.005, 0.001, 100)],
        [{"amplitude": 0.005, "cycles": initial}],
        rule="all",
        mean_model="none",
    )
    assert result.columns["blocks"][:2] == approx([miner, plastic_work], rel=0.001)
    assert result.columns["initial_damage"][0] == approx(initial / cycles_at(0.005))


def test_deves_table_12(root):
    """The report lists 1813 blocks with 1775 plain cycles; a set is 50 of each."""
    program = root / "sample_histories" / "programs" / "interspersed.yaml"
    each = 50 * block_life(program, A36, rule="plastic-work", mean_model="none").blocks
    block, plain = 1 / 2269, 1 / cycles_at(0.005)
    assert each == approx((1813 * block + 1775 * plain) / (block + plain), rel=0.002)
    assert (each, each) == approx((1813, 1775), rel=0.02)


def test_subcycles_that_really_hang_on_the_branches_open_the_crack_less(run):
    assert run([carrying(0.005, 0.001, 1000)], rule="delta-j", mean_model="none").blocks == approx(
        950, rel=0.01
    )


def test_gathering_subcycles_changes_the_damage_by_under_a_millionth(run):
    def per_subcycle(count):
        return (run([carrying(0.005, 0.002, count)]).damage - 1 / cycles_at(0.005)) / count

    assert per_subcycle(10**9) == approx(per_subcycle(6000), rel=1e-6)
    assert run([carrying(0.005, 0.002, 10**9 + 1, cycles=7)]).cycles_per_block == approx(
        7 * (10**9 + 2), rel=1e-14
    )


def test_counts_are_weights(run):
    block = [{"repeats": 10**9, "steps": [{"amplitude": 0.002, "cycles": 10**9}, stated(0.003, 10)]}]
    result = run(block)
    assert result.damage == approx(1e18 / cycles_at(0.002) + 1e10 / cycles_at(0.003))
    assert result.work.shortest.detail.load_block.count.values.size < 25
    assert written_points(Level(0, 1, -1, 1e9)) == written_points(Level(0, 1, -1, 10))


loads = st.integers(-5, 5).map(lambda level: level / 1024)
levels = st.builds(
    lambda a, b, cycles, count: (
        {"max": max(a, b), "min": min(a, b), "cycles": cycles}
        | ({"subcycles": {"amplitude": 1 / 4096, "count": count}} if a != b and count else {})
    ),
    loads,
    loads,
    st.integers(0, 6),
    st.sampled_from([0, 0, 1, 4, 5]),
)
steps = st.recursive(
    levels,
    lambda inner: st.fixed_dictionaries(
        {"repeats": st.integers(1, 6), "steps": st.lists(inner, min_size=1, max_size=3)}
    ),
    max_leaves=5,
)
programs = st.lists(steps, min_size=1, max_size=3)


def written_out(steps):
    history = []
    for step in steps:
        if "steps" in step:
            history += written_out(step["steps"]) * step["repeats"]
            continue
        a, count = (step.get("subcycles", {}).get(key, 0) for key in ("amplitude", "count"))
        room, up, down = step["max"] - step["min"] - 2 * a, count - count // 2, count // 2
        rising = [[c + a, c - a] for c in (step["min"] + a + room * (i + 0.5) / up for i in range(up))]
        falling = [[c - a, c + a] for c in (step["min"] + a + room * (i + 0.5) / down for i in range(down))]
        cycle = [*rising[up // 2 :], [step["max"]], *falling[::-1], [step["min"]], *rising[: up // 2]]
        history += [load for part in cycle for load in part] * step["cycles"]
    return history


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(programs)
def test_a_program_equals_its_written_out_history(run, block):
    found, expected = (
        run(block, rule="all"),
        history_life(written_out(block), A36, input="strain", rule="all"),
    )
    assert found.columns["damage"] == approx(expected.columns["damage"], rel=1e-9, abs=0)
    assert found.columns["cycles_per_block"] == expected.columns["cycles_per_repeat"]
    assert sum(step["damage"] for step in found.details["steps"]) == approx(sum(found.columns["damage"]))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(programs, programs)
def test_a_block_remembers_the_initial_steps(run, initial, block):
    def once(blocks):
        return history_life(
            written_out(initial) + written_out(block) * blocks, A36, input="strain", once=True
        ).damage

    assert run(block, initial).damage == approx(once(4) - once(3), rel=1e-6, abs=1e-15)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(
    st.integers(1, 20),
    st.integers(-20, 20),
    st.integers(1, 10**9),
    st.sampled_from(["morrow", "swt", "none"]),
)
def test_every_rule_equals_miner_at_one_level(run, amplitude, mean, cycles, model):
    level = {"amplitude": amplitude / 2000, "mean": mean / 2000, "cycles": cycles}
    expected = history_life(
        [mean + amplitude, mean - amplitude], A36, input="strain", scale=1 / 2000, mean_model=model
    )
    assert run([level], rule="all", mean_model=model).columns["cycles"] == approx(
        [expected.repeats] * 4, rel=1e-9
    )


def test_double_linear_phases():
    import numpy as np

    lives = np.array([1e3, 1e5])
    assert lives * phase_one_share(lives, 1e3, 1e5) == approx(
        [110.7, 1e5 * (1 - 0.65 * 0.01**0.25)], abs=0.03
    )


def test_double_linear_sees_the_order_of_two_levels(run):
    high, low = cycles_at(0.01), cycles_at(0.002)
    knee_high, knee_low = 0.35 * (high / low) ** 0.25, 1 - 0.65 * (high / low) ** 0.25
    high_first = run([stated(0.002, 1)], [stated(0.01, high / 2)], rule="double-linear").blocks
    assert high_first == approx(low * (1 - knee_low) * 0.5 / (1 - knee_high))
    low_first = run([stated(0.01, 1)], [stated(0.002, low / 2)], rule="double-linear").blocks
    assert low_first == approx(high * (1 - knee_high * 0.5 / knee_low))
    mixed = run([stated(0.01, 1), stated(0.002, 100)], rule="double-linear").blocks
    phases = (knee_high, knee_low), (1 - knee_high, 1 - knee_low)
    assert mixed == approx(sum(1 / (1 / (high * a) + 100 / (low * b)) for a, b in phases))


def test_crack_growth_matches_numerical_integration():
    stress = reference.bisect(lambda s: reference.strain(200000, 1336, 0.226, s) - 0.005, 1, 1e4)
    f = 3.85 * (1 - 0.226) / math.sqrt(0.226) + math.pi * 0.226
    J = math.pi * stress**2 / 200000 + stress * 2 * (0.005 - stress / 200000) * f
    expected, _ = quad(lambda a: 1 / (1.97e-5 * (0.51 * a * J) ** 1.78), 0.075, 2.5)
    for unit in ("MPa", "ksi"):
        found = amplitude_life(A36, 0.005, rule="delta-j", crack_depths=(0.075, 2.5), stress_unit=unit).cycles
        assert found == approx(expected, rel=1e-8)


def test_a_missing_d_is_fitted_and_so_is_a_missing_m(run):
    card = Material(**vars(A36) | {"D": None, "d": None, "C": None, "m": None})
    assert work_exponent(card) == approx(-0.25, abs=0.005)
    result = run([carrying(0.005, 0.001, 100)], material=card, rule="all")
    assert result.columns["rule"] == list(RULES)
    assert any("is fitted" in warning for warning in result.warnings)


def test_both_csv_forms(write):
    levels = write("a.csv", "Strain amplitude (%);cycles;mean_stress [ksi]\n0,4;10;0\n0,2;2,5;10\n")
    lives = cycles_at(0.004), reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, 0.002, 68.94757293) / 2
    result = block_life(levels, A36, block_length="1.5 h")
    assert result.damage == approx(10 / lives[0] + 2.5 / lives[1])
    assert (result.service_life, result.service_unit) == (approx(1.5 / result.damage), "h")
    assert result.details["steps"][0]["share"] == approx(10 / lives[0] / result.damage)
    ordered = write("b.csv", "max,min,cycles,Remarks\n300,-200,2,kerb\n100,0,5,\n")
    expected = history_life([300, -200] * 2 + [100, 0] * 5, A36, input="stress", kt=2).repeats
    assert block_life(ordered, A36, input="stress", kt=2).blocks == approx(expected)


def test_events_and_included_programs_are_found_beside_the_program(write):
    write("duty/data/bump.csv", "time,other,Stress [ksi]\n0,1,5\n1,7,30\n2,2,-20\n3,9,8\n")
    write("duty/data/tail.yaml", "block: [{max: 90, min: 10, cycles: 2}]\n")
    steps = (
        "{history: data/bump.csv, column: 3, scale: 1.5, repeats: 20}, {program: data/tail.yaml, repeats: 5}"
    )
    result = block_life(write("duty/day.yaml", f"block: [{steps}]\n"), A36, kt=2)
    history = [1.5 * 6.894757293168361 * value for value in (5, 30, -20, 8)] * 20 + [90, 10] * 10
    assert result.blocks == approx(history_life(history, A36, input="stress", kt=2).repeats)
    assert len(result.sources) == 3


@pytest.mark.parametrize("rule", RULES)
def test_initial_steps_that_break_the_part_are_named(run, rule):
    initial = [{"amplitude": 0.002, "cycles": 5}, {"amplitude": 0.01, "cycles": 5000, "name": "proof"}]
    result = run([stated(0.001, 1)], initial, rule=rule)
    assert (result.status, result.blocks) == ("static-failure", 0)
    assert "initial step 2 (proof)" in result.message


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (
            "{amplitud: 0.002, cycles: 1}",
            "block step 2 has an unknown key 'amplitud'. Did you mean 'amplitude'",
        ),
        ("{amplitude: 0.002, cycles: -1}", "block step 2: cycles is -1"),
        ("{amplitude: 0.002, cycles: 1.5}", "must be a whole number"),
        ("{amplitude: 0.002}", "block step 2 has no 'cycles'"),
        ("{amplitude: 0.4, cycles: 1}", "too large for a plain fraction"),
        ("{max: 0.001, min: 0.002, cycles: 1}", "Swap them"),
        ("{amplitude: 0.002, max: 0.001, cycles: 1}", "does not go with"),
        ("{amplitude: 0.002, cycles: 1, subcycles: {amplitude: 0.002, count: 2}}", "of the main cycle"),
        (
            "{repeats: 2, steps: [{name: x, amplitude: -1e-3, cycles: 1}]}",
            r"block step 2.1 \(x\): amplitude is negative",
        ),
        ("{history: gone.csv}", "block step 2: history names .*there is no file"),
        ("{history: p.yaml}", "includes itself"),
        ("{program: p.yaml}", "includes itself"),
        ("{program: //host/share/q.yaml}", "not a local path"),
        ("{history: stress.csv}", "the program's loads are a strain"),
    ],
)
def test_a_bad_program_is_refused_by_step_and_line(write, steps, expected):
    write("stress.csv", "stress (MPa)\n1\n-1\n")
    program = write("p.yaml", f"input: strain\nblock:\n- {{amplitude: 0.4%, cycles: 1}}\n- {steps}\n")
    with pytest.raises(
        InputError, match=f"p.yaml, line 4: .*{expected}" if "step" not in expected else expected
    ):
        block_life(program, A36)


def test_deep_repeats_are_refused_before_they_are_written(write):
    step = "{amplitude: 0.002, cycles: 9}"
    for _ in range(15):
        step = f"{{repeats: 9, steps: [{step}]}}"
    with pytest.raises(InputError, match="Nest the repeats less"):
        block_life(write("p.yaml", f"input: strain\nblock: [{step}]"), A36)


def test_every_sample_program_has_a_life(root):
    programs = sorted((root / "sample_histories" / "programs").iterdir())
    assert [block_life(program, A36).status for program in programs] == ["ok"] * 12


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("p.yaml", "input: stress\nblock: [{history: bare.txt}]", {"unit": "ksi"}),
        ("p.yaml", "input: stress\nunits: ksi\nblock: [{history: bare.txt}]", {}),
        ("p.yaml", "input: stress\nunits: ksi\nblock: [{program: inner.yaml}]", {}),
        ("p.yaml", "input: stress\nunits: ksi\nblock: [{program: inner.csv}]", {}),
        ("p.yaml", "input: stress\nblock: [{amplitude: 50000, cycles: 1}]", {"unit": "psi"}),
        ("p.csv", "Block,Max stress (ksi),Min stress (psi),Number of cycles\n1,50,-50000,1\n", {}),
        ("p.csv", "max (MPa),min (MPa),cycles\n50,-50,1\n", {"unit": "ksi"}),
        (
            "p.csv",
            "max (kN),min (kN),cycles\n5,-5,1\n",
            {"input": "stress", "scale": 10, "stress_unit": "ksi"},
        ),
    ],
)
def test_a_unit_reaches_every_part_of_a_program(write, name, text, options):
    write("bare.txt", "50\n-50\n")
    write("inner.yaml", "block: [{amplitude: 50, cycles: 1}]")
    write("inner.csv", "max,min,cycles\n50,-50,1\n")
    expected = history_life([344.737865, -344.737865], A36, input="stress").repeats
    assert block_life(write(name, text), A36, **options).blocks == approx(expected)


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("p.csv", "max [ksi],min,cycles\n50,-50,1\n", {}, "both headings"),
        ("p.csv", "strain_amplitude,cycles (x1000)\n0.002,10\n", {}, "not a plain count"),
        ("p.csv", "strain_amplitude,mean stres,cycles\n0.002,10,1\n", {}, "is unknown"),
        (
            "p.yaml",
            "input: stress\nunits: MPa\nblock: [{amplitude: 5, cycles: 1}]",
            {"unit": "ksi"},
            "`unit",
        ),
        ("p.yaml", "input: stress\nblock: [{amplitude: 5, cycles: 1}]", {"unit": "%"}, "agree"),
    ],
)
def test_a_unit_in_doubt_is_refused(write, name, text, options, expected):
    with pytest.raises(InputError, match=expected):
        block_life(write(name, text), A36, **options)


def test_delta_j_goes_by_the_largest_loop_that_does_damage(run):
    result = run([stated(0.0011, 1), stated(0.001, 1000, 400)], rule="delta-j", endurance_cycles=2e6)
    assert result.cycles / 1001 == approx(
        reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, 0.001, 400) / 2000
    )


def test_delta_j_warns_where_it_is_far_longer_than_miner(run):
    result = run([stated(0.002, 1, -200), stated(0.0019, 1000, 100)], rule="delta-j", mean_model="swt")
    assert "times Miner's life" in result.warnings[-1]


def test_double_linear_is_not_moved_by_rounding_and_warns_of_harmless_loops(run):
    start = [{"amplitude": 0.01, "cycles": 1}, {"max": 0.0044, "min": 0.0024, "cycles": 1000}]
    by_tips = run([*start, {"max": 0.0024, "min": 0.0002, "cycles": 1000}], rule="double-linear")
    by_mean = run([*start, {"amplitude": 0.0011, "mean": 0.0013, "cycles": 1000}], rule="double-linear")
    assert by_mean.blocks == approx(by_tips.blocks)
    levels = [stated(0.01, 1), stated(0.001, 1000)]
    warned = [
        any(each.code == "harmless-knee" for each in run(block, rule="double-linear").warnings)
        for block in (levels, [*levels, stated(1e-5, 1)])
    ]
    assert warned == [False, True]


def test_the_swing_from_an_initial_load_to_the_block_does_damage(run):
    proof = [{"max": 0.05, "min": 0.05, "cycles": 1}]
    used = run([{"amplitude": 0.002, "cycles": 1}], proof, mean_model="none").initial_damage
    assert used == approx(0.5 / cycles_at(0.026))


@pytest.mark.parametrize("block", [{"amplitude": 150, "cycles": 1}, stated(150, 1)])
def test_an_initial_load_past_fracture_is_named(run, block):
    result = run([block], [{"max": 2000, "min": 2000, "cycles": 1}], input="true-stress")
    assert (result.status, result.message[:14]) == ("static-failure", "initial step 1")


@pytest.mark.parametrize("heading", ["cycles (k)", "cycles [M]", "cycles ('000)", "cycles (x1000)"])
def test_levels_counted_in_thousands_are_refused(fatigue, write, heading):
    path = write("levels.csv", f"strain_amplitude,{heading}\n0.002,5\n")
    assert "is not a plain count" in fatigue.error("block -m a36", path)


def test_cycles_per_block_is_a_plain_count(fatigue, write):
    path = write("levels.csv", "strain_amplitude,cycles (per block)\n0.002,5\n")
    assert fatigue.row("block -m a36", path)["cycles_per_block"] == 5


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("sign", [-1, 1])
def test_steps_that_reach_the_same_load_each_keep_their_own_damage(run, rule, sign):
    def shares(gap):
        levels = [sorted([sign * (0.005 - gap * at), sign * inner]) for at, inner in ((1, 0.003), (2, 0.002))]
        steps = [{"min": low, "max": high, "cycles": 1000} for low, high in levels]
        return run([{"amplitude": 0.005, "cycles": 1}, *steps], rule=rule, mean_model="none", steps=True)

    assert shares(0).columns["share"] == approx(shares(1e-9).columns["share"], abs=1e-3)


def test_closed_subcycles_have_no_share_of_the_damage_by_delta_j(root):
    program = root / "sample_histories" / "programs" / "minimum-mean.yaml"
    found = block_life(program, A36, rule="delta-j", mean_model="none")
    assert found.blocks == approx(cycles_at(0.005))
    assert [step["share"] for step in found.details["steps"]] == approx([1, 0])


def test_a_frequency_is_refused_in_python_too():
    with pytest.raises(InputError, match="block_length"):
        block_life({"max": [200], "min": [-200], "cycles": [10]}, load_material("a36"), frequency=5)
