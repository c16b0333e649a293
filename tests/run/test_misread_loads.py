"""Loads that could be taken for something else: the gauges of a rosette, a Series, and a result read back."""

import numpy as np
import pytest
from pytest import approx

import fatigue_cli as f

STEEL = f.load_material("man-ten")
TIME = np.linspace(0, 2 * np.pi, 600, endpoint=False)
XX, YY, XY = 1200 * np.sin(9 * TIME), 400 * np.sin(7 * TIME + 1), 900 * np.sin(13 * TIME)
LIFE = f.history_life(f.tensor_history(xx=XX, yy=YY, xy=XY), STEEL, input="strain", unit="um/m").repeats


def gauge(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return XX * cos**2 + YY * sin**2 + XY * sin * cos


def life(gauges, kind="rectangular", column=()):
    table = {f"{name} (um/m)": values for name, values in gauges.items()}
    return f.history_life(f.read_tensor_history(table, column, rosette=kind), STEEL)


def named(names, angles):
    return dict(zip(names.split(), map(gauge, angles), strict=True))


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize(
    ("names", "angles", "given", "kind", "order"),
    [
        ("e0 e90 e45", (0, 90, 45), "rectangular", "rectangular", "e0 e45 e90"),
        ("ex ey e45", (0, 90, 45), "rectangular", "rectangular", "ex e45 ey"),
        ("R1_0 R1_45 R1_-45", (0, 45, -45), "rectangular", "rectangular", "R1_45 R1_0 R1_-45"),
        ("e0 e60 e120", (0, 60, 120), "rectangular", "delta", "e0 e60 e120"),
        ("e0 e45 e90", (0, 45, 90), "delta", "rectangular", "e0 e45 e90"),
    ],
)
def test_names_that_give_other_angles_are_refused_with_the_right_order(names, angles, given, kind, order):
    with pytest.raises(f.InputError, match=f"a {kind} rosette in the order {order.replace(' ', ', ')}"):
        life(named(names, angles), given)
    assert life(named(names, angles), kind, order.split()).repeats == approx(LIFE, rel=0.01)


@pytest.mark.parametrize(
    ("names", "angles"),
    [
        ("SG-0 SG-45 SG-90", (0, 45, 90)),
        ("e90 e45 e0", (90, 45, 0)),
        ("e45 e90 e135", (45, 90, 135)),
        ("ch45 ch46 ch47", (0, 45, 90)),
        ("ch8 ch9 ch10", (0, 45, 90)),
        ("c b a", (90, 45, 0)),
    ],
)
def test_other_names_are_taken_in_order(names, angles):
    found = life(named(names, angles))
    assert found.repeats == approx(LIFE, rel=0.01) and not found.warnings


def test_letters_out_of_order_are_warned_of_unless_the_order_was_chosen():
    assert codes(life(named("c a b", (90, 0, 45)))) == ["gauge-order"]
    chosen = life(named("a b c", (0, 90, 45)), column=["a", "c", "b"])
    assert chosen.repeats == approx(LIFE, rel=0.01) and not chosen.warnings


@pytest.mark.parametrize("start", [0, 200])
def test_a_gauge_that_dies_is_warned_of(start):
    gauges = named("a b c", (0, 45, 90))
    gauges["b"][start:] = 0
    arrays = f.rosette_history("rectangular", [each / 1e6 for each in gauges.values()])
    for found in (life(gauges), f.history_life(arrays, STEEL)):
        assert any(each.code == "dead-gauge" and f"sample {start + 1}," in each for each in found.warnings)


def test_a_rest_is_no_dead_gauge():
    gauges = {name: np.append(each, np.zeros(300)) for name, each in named("a b c", (0, 45, 90)).items()}
    gauges["c"][-300::2] = 1
    assert "dead-gauge" not in codes(life(gauges))


class Series(list):
    """A sequence with a name, as a column of a DataFrame is."""

    def __init__(self, name):
        super().__init__([30.0, -30.0])
        self.name = name


@pytest.mark.parametrize(
    "life_of",
    [
        lambda values, **how: f.history_life(values, STEEL, input="stress", **how),
        lambda values, **how: f.history_life(f.tensor_history(xy=values), STEEL, input="stress", **how),
        lambda values, **how: f.block_life({"input": "stress", "block": [{"history": values, **how}]}, STEEL),
    ],
)
def test_another_unit_in_the_name_of_a_series_is_warned_of(life_of):
    assert "series-unit" in codes(life_of(Series("stress (ksi)")))
    assert "series-unit" not in codes(life_of(Series("stress (ksi)"), unit="ksi"))
    assert "series-unit" not in codes(life_of(Series("stress (MPa)")))


def test_the_local_stress_from_hysteresis_is_read_back_as_a_true_stress():
    nominal = {"s (MPa)": [200, -200, 200]}
    local = f.hysteresis(nominal, STEEL, kt=2.5).columns
    expected = f.history_life(nominal, STEEL, kt=2.5).repeats
    for how in ({"column": "stress"}, {"combine": "0.5*stress + 0.5*stress"}):
        assert f.history_life(f.read_history(local, **how), STEEL).repeats == approx(expected, rel=0.01)


def test_a_gate_that_lowers_an_equivalent_load_is_warned_of():
    """8 cycles of range 1 do the damage of one of range 2, at a slope of 3."""
    values, how = [2, 0, *[1, 0] * 8], {"repeat": True, "slope": 3, "equivalent_cycles": 1}
    assert "50" in f.rainflow(values, gate=1.5, **how).warnings[0]
    assert not f.rainflow(values, gate=0.5, **how).warnings


@pytest.mark.parametrize(
    "names", ["L D T", "ex ed ey", "axial diagonal hoop", "b c d", "a B c", "e0_1 e45_1 e90_1"]
)
def test_a_diagonal_gauge_belongs_in_the_middle(names):
    found = life(named(names, (0, 45, 90)))
    assert found.repeats == approx(LIFE, rel=0.01) and not found.warnings


def test_a_diagonal_gauge_that_comes_last_is_caught():
    for names in ("L T D", "axial hoop diagonal", "e_x e_y e_xy"):
        assert codes(life(named(names, (0, 90, 45)))) == ["gauge-order"]
    with pytest.raises(f.InputError, match="order e0_1, e45_1, e90_1"):
        life(named("e0_1 e90_1 e45_1", (0, 90, 45)))


@pytest.mark.parametrize(
    ("heading", "values", "expected"),
    [
        ("Equivalent (von-Mises) Stress [MPa]", [0, 150, 0, 150], ["unsigned-load"]),
        ("SEQV (MPa)", [150, 100], ["unsigned-load"]),
        ("Max. Principal (MPa)", [150, -2], ["unsigned-load"]),
        ("signed von Mises (MPa)", [150, 0], []),
        ("von Mises (MPa)", [150, -150], []),
        ("plastic strain (%)", [0.1, -0.1], ["plastic-strain"]),
        ("elastic-plastic strain (%)", [0.1, -0.1], []),
        ("Shear stress (MPa)", [100, -100], ["shear-as-normal"]),
        ("SXY (MPa)", [100, -100], ["shear-as-normal"]),
        ("tau_xy (MPa)", [100, -100], ["shear-as-normal"]),
        ("shear (MPa)", [100, -100], ["shear-as-normal"]),
        ("sig_vm (MPa)", [150, 0], ["unsigned-load"]),
        ("stress intensity (MPa)", [150, 0], ["unsigned-load"]),
        ("Principal stress 1 (MPa)", [150, 0], ["unsigned-load"]),
        ("1st principal stress (MPa)", [150, 0], ["unsigned-load"]),
        ("Stress magnitude (MPa)", [150, 0], ["unsigned-load"]),
        ("Min Principal (MPa)", [-150, 2], ["unsigned-load"]),
        ("abs stress (MPa)", [150, 0], ["unsigned-load"]),
        ("Max. Principal (Abs) (MPa)", [150, 0], []),
        ("Principal stress 1 (MPa)", [150, -150], []),
        ("Δσ (MPa)", [150, 100], ["levels-as-history"]),
        ("alternating stress (MPa)", [150, 100], ["levels-as-history"]),
        ("alternating stress (MPa)", [150, -150], []),
        ("stress x1000 (psi)", [30, -30], ["factor-in-heading"]),
        ("stress_x100 (MPa)", [100, -100], []),
        ("shear web (MPa)", [100, -100], []),
        ("torsion bar mount (MPa)", [100, -100], []),
    ],
)
def test_a_heading_that_names_another_quantity_is_warned_of(heading, values, expected):
    assert codes(f.history_life({heading: values}, STEEL)) == expected
    assert codes(f.block_life({"block": [{"history": {heading: values}}]}, STEEL)) == expected


def test_a_factor_in_a_heading_is_settled_by_a_scale():
    found = f.history_life({"stress x1000 (psi)": [30, -30]}, STEEL, scale=1000)
    assert found.repeats == approx(f.history_life({"s (ksi)": [30, -30]}, STEEL).repeats)
    assert not found.warnings


@pytest.mark.parametrize(
    ("name", "other", "values", "expected"),
    [
        ("Sa", "n", [10, 100, 1000, 50000], ["levels-as-history"]),
        ("stress", "cycles", [500, 20, 1000, 5], ["levels-as-history"]),
        ("stress", "n", [10, 20, 30, 40], []),
        ("stress", "cycles", [1, 1, 2, 2], []),
        ("max stress", "cycle", [1, 2, 3, 4], ["extremes-as-history"]),
        ("Smax", "Smin (MPa)", [-5, -9, -2, -7], ["extremes-as-history"]),
        ("peak", "valley (MPa)", [-5, -9, -2, -7], ["extremes-as-history"]),
        ("max stress", "stress (MPa)", [-5, -9, -2, -7], []),
        ("peak stress", "cycle", [1, 1, 2, 2], []),
    ],
)
def test_rows_that_stand_for_whole_cycles_are_warned_of(name, other, values, expected):
    table = {f"{name} (MPa)": [200, 100, 180, 90], other: values}
    assert codes(f.history_life(f.read_history(table, name), STEEL)) == expected


def test_a_shear_load_that_is_rated_as_shear_has_no_warning():
    shear = {"shear stress (MPa)": [40, -40]}
    assert not f.history_life(shear, STEEL, biaxiality=-1).warnings
    assert not f.history_life(f.read_history(shear, combine="1.732*'shear stress'"), STEEL).warnings
    assert not f.history_life(shear, f.load_material("iiw-shear-80")).warnings
    assert not f.history_life(f.read_tensor_history(shear, xy="'shear stress'"), STEEL).warnings


def test_one_scale_on_forces_in_two_units_is_warned_of(tmp_path):
    def run(*tables, **how):
        return codes(f.batch_life(list(tables), STEEL, scale=5, input="stress", **how))

    metric, imperial = {"a (kN)": [20, -20]}, {"b (kip)": [4.5, -4.5]}
    assert run(metric, imperial) == run(metric | imperial, column="all") == ["unlike-units"]
    assert run(metric, metric) == run({"a (MPa)": [20, -20]}, {"a (ksi)": [3, -3]}) == []
    for name, unit in (("a.csv", "kN"), ("b.csv", "kip")):
        (tmp_path / name).write_text(f"force ({unit})\n20\n-20\n")
    how = {"journal": str(tmp_path / "rows.partial"), "resume": True}
    assert run(tmp_path / "a.csv", **how) == []
    assert run(tmp_path / "a.csv", tmp_path / "b.csv", **how) == ["unlike-units"]


def test_one_scale_on_events_in_two_units_is_warned_of():
    def run(*events):
        steps = [{"history": {f"a ({unit})": [20, -20]}, "scale": scale} for unit, scale in events]
        return codes(f.block_life({"input": "stress", "block": steps}, STEEL))

    assert run(("kN", 2), ("kip", 2)) == run(("V", 2), ("mV", 2)) == ["unlike-units"]
    assert run(("kN", 2), ("kip", 8.9)) == run(("kN", 2), ("kN", 2)) == []


@pytest.mark.parametrize(
    ("how", "keys", "column"),
    [
        ({}, "load stress strain load_unit stress_unit", "stress"),
        ({"combine": "1*stress"}, "combined stress_unit", "combined"),
        ({"xx": "stress"}, "xx yy xy principal_1 principal_2 principal_angle_(deg) stress_unit", "xx"),
    ],
)
def test_a_conditioned_local_stress_keeps_its_key_its_unit_and_its_kind(how, keys, column, tmp_path):
    nominal = {"s (ksi)": [30, -30, 30]}
    local = f.hysteresis(nominal, STEEL, kt=2.5, stress_unit="ksi").columns
    found = f.condition_history(local, rate=1, **how)
    assert [key.replace(" ", "_") for key in found.columns][2:] == keys.split() and not found.warnings
    f.save_rpc(found, path := tmp_path / "local.rsp")
    for again in (f.read_history(found.columns, column), f.read_history(path, f"true {column}")):
        assert f.history_life(again, STEEL).repeats == approx(
            f.history_life(nominal, STEEL, kt=2.5).repeats, rel=0.01
        )
    assert codes(f.condition_history(local, "stress", unit="ksi")) == ["true-stress-unmarked"]
    assert "stress_unit" in f.shorten_history(local, keep_damage=0.9, slope=5).columns


def test_timedeltas_keep_their_own_unit():
    table = {"time (ms)": np.array([0, 500], "m8[ms]"), "stress (MPa)": [200, -200]}
    assert f.history_life(table, STEEL).duration == approx(1)


@pytest.mark.parametrize(
    ("amplitudes", "expected"),
    [
        # The von Mises stress of a pure shear is √3 times that shear. Su is 565 MPa, and σf′ is 915 MPa.
        ({"shear_amplitude": "320MPa"}, []),
        ({"shear_amplitude": "330MPa"}, ["past-ultimate"]),
        ({"shear_amplitude": "530MPa"}, ["fracture", "past-ultimate"]),
        ({"strain_amplitude": 0.003, "shear_amplitude": 0.005}, []),
        ({"strain_amplitude": 0.15, "shear_amplitude": 0.15}, ["past-ultimate", "large-strain"]),
    ],
)
def test_multiaxial_hysteresis_warns_of_a_load_that_breaks_the_part(amplitudes, expected):
    assert codes(f.hysteresis(None, f.load_material("man-ten"), **amplitudes)) == expected


def test_a_constant_life_diagram_advises_only_its_own_options():
    (weld,) = f.fatigue_limit(f.load_material("iiw-90"), -100, cycles=2e6, method="swt").warnings
    assert weld.endswith("Leave `method` out.")
    (unused,) = f.fatigue_limit(
        f.load_material("man-ten", set={"fatigue_limit": 120}), 0, cycles=1e7
    ).warnings
    assert "endurance" not in unused and "cycles" in unused
