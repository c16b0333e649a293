import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import InputError, block_life, history_life, load_material, rainflow, read_history
from fatigue_cli.report.csv_file import csv_text

MAN_TEN = load_material("man-ten")
A36 = replace(load_material("a36"), poisson=0.3)
ELASTIC = {"method": "stress-life"}
TABLE = "range (MPa),mean (MPa),count\n400,50,1\n200,100,30\n200,0,4.5\n"


def basquin_blocks(*rows):
    """Morrow's line and Miner's sum, in which the order does not matter."""
    lives = [(size / 2 / (A36.sigma_f - mean)) ** (1 / A36.b) / 2 for size, mean, _ in rows]
    return 1 / sum(row[2] / life for row, life in zip(rows, lives, strict=True))


@pytest.fixture
def life(write):
    return lambda text, material=A36, **options: block_life(write("t.csv", text), material, **options)


def counted(history, **options):
    return "".join(csv_text(rainflow(history, **{"repeat": True} | options)))


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_bounds_of_the_bracket(fatigue, root):
    fatigue("count --repeat -o c.csv", root / "sample_histories" / "bracket.csv")
    row = fatigue.row("block -m man-ten --kt 2.5 c.csv")
    assert (row["blocks"], row["blocks_longest"]) == approx((19_276, 20_002), abs=0.5)


def test_each_bound_is_the_life_of_a_history_written_out(life):
    hanging, standing = [250, -150, 200, 0, 250], [250, 0, 200, -150, 250]
    found = life("range,mean,count\n400,50,1\n200,100,1\n", input="stress", kt=2.5)
    lives = [history_life(each, A36, input="stress", kt=2.5).repeats for each in (hanging, standing)]
    assert [found.blocks, found.blocks_longest] == approx(lives, rel=1e-9) and lives[0] < lives[1]


OPTIONS = [
    {},
    {"scale": -1.2, "notch_rule": "esed"},
    {"residual_stress": 150, "notch_rule": "seeger-heuler", "kp": 3},
    {"biaxiality": -1},
    {"endurance_cycles": 1e7, "notch_rule": "seeger-beste", "kp": 3},
]


@pytest.mark.parametrize("seed", range(15))
def test_the_bounds_contain_the_life_of_the_history(life, seed):
    random = np.random.default_rng(seed)
    input, size = [("stress", 60), ("strain", 5e-4)][seed % 2]
    # Rounded, so that tips of different cycles are equal.
    history = size * (random.normal(size=30).round(seed % 3) + random.normal() / 2)
    form = {3: {"matrix": True}, 7: {"from_to": True}, 11: {"matrix": True, "bins": 1}}.get(seed, {})
    options = {"input": input, "kt": 2.5, "mean_model": "all", "rule": "miner" if form else "all"}
    options |= OPTIONS[seed % 5]
    found = life(counted(history, **form), **options)
    for bounds, true in zip(found.rows, history_life(history, A36, **options).rows, strict=True):
        within = bounds["blocks"] * (1 - 1e-7) <= true["repeats"] <= bounds["blocks_longest"] * (1 + 1e-7)
        assert within or (bounds["rule"] == "double-linear" and "loose-bounds" in codes(found))


def test_the_double_linear_rule_is_worst_in_a_mixed_order(life):
    """The many loops hang, and the smallest stands, which gives the rule's knee its longest life."""
    options, many = {"input": "stress", "kt": 2.5, "rule": "double-linear"}, [75, -55] * 10_000
    mixed, hanging = [250, -45, 45, -150, *many, 250], [250, -150, 45, -45, *many, 250]
    true, all_hanging = (history_life(each, A36, **options).repeats for each in (mixed, hanging))
    found = life("range,mean,count\n400,50,1\n130,10,10000\n90,0,1\n", **options)
    assert found.blocks == approx(true, rel=1e-9) and true < 0.98 * all_hanging


def test_the_order_of_rows_does_not_matter(life):
    heading, *rows = counted(np.random.default_rng(0).normal(0, 60, 99).round(-1), repeat=False).splitlines()
    one, other = (life("\n".join([heading, *each]), input="stress", kt=2) for each in (rows, rows[::-1]))
    assert (one.rows, one.details) == (other.rows, other.details)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Count,Range [MPa],Mean [MPa],Start,End\n1,400,50,1,9\n30,200,100,2,3\n4.5,200,0,4,5\n",
        "Stress amplitude;Mean stress;Cycles\nMPa;MPa;-\n200;50;1\n100;100;30\n100;0;4,5\n",
        "Sa (GPa),Sm (MPa),half cycles\n0.2,50,2\n0.1,100,60\n0.1,0,9\n",
        "from (MPa),to (MPa),count\n250,-150,1\n0,200,10\n200,0,20\n-100,100,4.5\n",
        "range\\mean (MPa),0,50,100\n200,4.5,,30\n400,0,1,0\n",
        "Mean (MPa) / Amplitude (MPa),100,200,Total\n0,4.5,0,4.5\n50,0,1,1\n100,30,0,30\n",
        "from/to [N/mm2],-150,100,200\n-100,0,4.5,0\n0,0,0,30\n250,1,0,0\n",
    ],
)
def test_every_form_of_one_spectrum(life, text):
    found, expected = life(text, **ELASTIC), basquin_blocks((400, 50, 1), (200, 100, 30), (200, 0, 4.5))
    assert (found.blocks, found.blocks_longest, found.cycles_per_block) == approx((expected, expected, 35.5))


def test_a_table_without_means_is_fully_reversed(life):
    found = life("stress_amplitude,cycles\n200,2\n100,50\n", **ELASTIC)
    assert found.blocks == approx(basquin_blocks((400, 0, 2), (200, 0, 50)))


def test_a_matrix_says_what_its_bins_cost(life):
    expected = [basquin_blocks(row) for row in [(400, 100, 3), (300, 50, 3), (200, 0, 3)]]
    for text in (
        "range_from,range_to,mean_from,mean_to,count\n200,400,0,100,3\n",
        "range/mean,0 to 100\n200-400,3\n",
    ):
        found = life(text, input="stress", **ELASTIC)
        assert [found.blocks, found.blocks_at_centres, found.blocks_longest] == approx(expected)
        assert "coarse-bins" in codes(found)
    labelled = life("range/mean,50,150\n100,0,0\n300,3,0\n", input="stress", **ELASTIC)
    assert [labelled.blocks_at_edges, labelled.blocks] == approx(expected[:2])


def test_cycles_that_a_repeating_history_would_add_are_warned_of(life):
    ring_down = [300, -200, 100, -50]
    assert "open-spectrum" in codes(life(counted(ring_down, repeat=False), input="stress", kt=1))
    assert "open-spectrum" in codes(life("range,mean,count\n200,150,5\n200,-150,5\n", input="stress", kt=1))
    assert "open-spectrum" not in codes(life(counted(ring_down), input="stress", kt=1))


@pytest.mark.parametrize(
    "heading, size", [("stress (ksi)", 40), ("gauge (um/m)", 3000), ("true stress (psi)", 4e4)]
)
def test_a_count_keeps_its_unit_and_its_kind(life, write, heading, size):
    history = read_history(write("h.csv", f"{heading}\n{size}\n{-size / 2}\n"))
    found, true = life(counted(history)), history_life(history, A36)
    assert (found.blocks, found.input) == (approx(true.repeats), true.input)
    assert "unit-in-cells" not in codes(found)


def test_a_count_of_forces_needs_a_scale(life, write):
    history = read_history(write("h.csv", "force (kN)\n30\n-10\n"))
    with pytest.raises(InputError, match="`scale"):
        life(counted(history), input="stress")
    options = {"input": "stress", "scale": 8, "kt": 2}
    assert life(counted(history), **options).blocks == approx(history_life(history, A36, **options).repeats)


def test_a_count_of_several_columns(fatigue, root):
    arm = root / "sample_histories" / "loader-arm.csv"
    fatigue("count --repeat --column all -o c.csv", arm)
    assert "top, bottom" in fatigue.error("block -m a36 c.csv")
    row, true = (
        fatigue.row(f"{how} -m a36 --column bottom", path)
        for how, path in [("block", "c.csv"), ("life", arm)]
    )
    assert row["blocks"] <= true["repeats"] <= row["blocks_longest"] < 1.2 * row["blocks"]


def test_an_equivalent_load_gives_the_life_on_its_own_slope(life):
    table = counted([200, -200, 100, -100], slope=-1 / A36.b, equivalent_cycles=10)
    found = life(table, input="stress", **ELASTIC)
    assert found.blocks == approx(basquin_blocks((400, 0, 1), (200, 0, 1))) and "equivalent-load" in codes(
        found
    )


def test_a_target_life_is_that_of_the_worst_order(life):
    factor = life(TABLE, kt=2.5, target_life="1e5km", block_length="20 km").scale_factor
    assert life(TABLE, kt=2.5, scale=factor).blocks == approx(5000)


@pytest.mark.parametrize(
    "text, message",
    [
        ("range,mean,count\n100,0,1\n", "does not say what the values are"),
        ("range (MPa),mean,count\n100,0,1\n", "both the same unit"),
        ("range (MPa),mean (MPa)\n100,0\n", "no column of counts"),
        ("range (MPa),count\n100,1\n-5,1\n", "line 3: the range is negative"),
        ("range (MPa),count\n100,-1\n", "line 2: a count is negative"),
        ("range (MPa),count\n100,0\n", "no cycles"),
        ("range (MPa),count\n100,1\n,2\n", "line 3"),
        ("range (MPa),cumulative cycles\n100,1\n", "running total"),
        ("range (MPa),cycles (x1000)\n100,1\n", "not a plain count"),
        ("range (MPa),amplitude (MPa),count\n100,50,1\n", "not the columns of a histogram"),
        ("strain range,mean stress,count\n0.002,50,1\n", "not a strain"),
        ("strain range,count\n2000,1\n", "too large for a plain fraction"),
        ("range_from (MPa),count\n100,1\n", "two edges"),
        (",-50,50\n100,1,2\n200,3,4\n", "corner"),
    ],
)
def test_a_bad_spectrum_is_refused(life, text, message):
    with pytest.raises(InputError, match=message):
        life(text)


def test_a_spectrum_is_no_step_of_a_program(write):
    write("t.csv", TABLE)
    with pytest.raises(InputError, match="no order"):
        block_life(write("p.yaml", "block: [{program: t.csv}]"), A36)


@pytest.mark.parametrize(
    "scale, cells", [(1, {(2, 0): 0.5, (0, 2): 0.5, (1, 2): 1}), (-1, {(0, 2): 0.5, (2, 0): 0.5, (1, 0): 1})]
)
def test_the_from_to_matrix_keeps_each_cycle_s_direction(scale, cells):
    rows = rainflow([0, 30, 15, 25, 0], from_to=True, bins=3, scale=scale, offset=15 - 15 * scale).rows
    assert {(row["from_low"] / 10, row["to_low"] / 10): row["count"] for row in rows} == cells


def test_cycles_have_times_and_are_conditioned(fatigue, write):
    path = write("h.csv", "time (ms),stress (MPa)\n500,99\n1000,0\n1500,10\n2000,4\n")
    rows = csv.DictReader(io.StringIO(fatigue("count --start 1 --format csv", path).out))
    found = [[float(row[key]) for key in ("range", "start_time", "end_time")] for row in rows]
    assert found == [[10, 1, 1.5], [6, 1.5, 2]]
