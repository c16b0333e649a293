"""One load that is written in two units does one damage, however it is summed or scaled."""

import pytest

import fatigue_cli as fatigue

KILO = {"Fx (kN)": [0, 2, -1, 0], "Fy (kN)": [0, 1, -1, 0]}
NEWTONS = {"Fx (N)": [0, 2000, -1000, 0], "Fy (N)": [0, 1000, -1000, 0]}
MIXED = {"Fy (N)": NEWTONS["Fy (N)"], "Fx (kN)": KILO["Fx (kN)"]}


def codes(result):
    return {each.code for each in result.warnings}


def written(folder, name, table):
    lines = [table, *zip(*table.values(), strict=True)]
    (folder / name).write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return folder / name


def test_a_weighted_sum_is_converted_column_by_column():
    result = fatigue.compare_histories([KILO, NEWTONS, MIXED], slope=3, combine="0.5*Fx + 2*Fy + 1")
    for row in result.rows:  # the sum runs from 1 + 1 + 2 down to 1 - 0.5 - 2
        assert (row["maximum"], row["minimum"], row["pseudo_damage"]) == pytest.approx((4, -1.5, 5.5**3))
        assert row["load_unit"] == "kN"
    assert result.rows[1]["regression_slope"] == pytest.approx(1)
    assert not result.warnings


@pytest.mark.parametrize(
    "how",
    [
        {"combine": "36*Fx + 36*Fy", "input": "stress"},
        {"combine": "36*Fx + 36*Fy", "unit": "MPa"},
        {"column": "Fx", "scale": 60, "input": "stress"},
    ],
)
def test_factors_that_give_a_stress_are_in_the_first_unit_and_say_so(how):
    result = fatigue.compare_histories([KILO, NEWTONS], material=fatigue.load_material("iiw-90"), **how)
    assert [row["repeats"] for row in result.rows] == pytest.approx([2e6 * (90 / 180) ** 3] * 2, rel=1e-3)
    assert "scale-after-conversion" in result.rows[1]["warnings"]


def test_a_weighted_sum_is_converted_in_each_event(tmp_path):
    written(tmp_path, "n.csv", NEWTONS), written(tmp_path, "k.csv", KILO)
    schedule = written(tmp_path, "s.csv", {"file": ["n.csv", "k.csv"], "repeats": [1, 1]})
    (row,) = fatigue.equivalent_blocks(schedule, slope=3, combine="0.7*Fx + 0.7*Fy").rows
    assert (row["max"], row["min"], row["cycles"]) == pytest.approx((2100, -1400, 2))
    assert row["load_unit"] == "N"


def test_schedules_with_scales_in_two_units_are_warned_of(tmp_path):
    written(tmp_path, "n.csv", NEWTONS), written(tmp_path, "k.csv", KILO)
    files = [
        written(tmp_path, f"s{name}", {"file": [name], "repeats": [1], "scale": [scale]})
        for name, scale in (("n.csv", 0.01), ("k.csv", 10))
    ]
    assert "scale-after-conversion" in codes(fatigue.compare_histories(files, slope=3))


def test_a_sum_of_other_kinds_is_refused():
    with pytest.raises(fatigue.InputError, match="cannot be converted"):
        fatigue.compare_histories(
            [KILO, {"Fx (mm)": [0, 1], "Fy (kN)": [0, 1]}], slope=3, combine="2*Fx + 3*Fy"
        )


@pytest.mark.parametrize(("one", "other", "factor"), [("MPa", "bar", 10), ("V", "mV", 1e3), ("N", "mN", 1e3)])
def test_more_units_are_converted(one, other, factor):
    files = [{f"F ({one})": [0, 3, -1]}, {f"F ({other})": [0, 3 * factor, -factor]}]
    for each in (files, files[::-1]):
        assert fatigue.compare_histories(each, slope=5).rows[1]["ratio"] == pytest.approx(1)


def test_a_gate_and_an_offset_may_be_forces():
    files = [{"F (kN)": [0, 4, 1, 1.1, 0]}, {"F (N)": [0, 4000, 1000, 1100, 0]}]
    for row in fatigue.compare_histories(files, slope=2, gate="200N", offset="1000N").rows:
        assert (row["pseudo_damage"], row["maximum"]) == pytest.approx((16, 5))
    with pytest.raises(fatigue.InputError, match="is in kN"):
        fatigue.compare_histories(files, slope=2, gate="2mm")
    with pytest.raises(fatigue.InputError, match="not a stress"):
        fatigue.history_life([0, 300], fatigue.load_material("a36"), input="stress", gate="2kN")


def test_mpa_with_a_small_m_is_warned_of():
    assert "mpa-as-megapascals" in codes(fatigue.compare_histories([{"F (mPa)": [0, 1]}], slope=5))
