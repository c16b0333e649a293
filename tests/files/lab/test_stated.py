"""A size, load or temperature that a file states, and the run does not use, is named."""

import numpy as np
import pytest

import fatigue_cli as f
from tests.commands.crack.test_safeguards import warned
from tests.run.test_chains import THREE_TESTS, peaks_of, written

SIZES, LOADS, MEAN, HOT = "sizes-differ", "loads-differ", "not-fully-reversed", "test-temperature"


def file_of(tmp_path, columns, more):
    """`more` is a line above the headings, or further columns."""
    rows = len(next(iter(columns.values())))
    extra = {} if isinstance(more, str) else {key: np.broadcast_to(x, rows) for key, x in more.items()}
    path = written(tmp_path / "t.csv", columns | extra)
    if isinstance(more, str):
        path.write_text(f"{more}\n{path.read_text(encoding='utf-8')}", encoding="utf-8")
    return path


def compact_range(a):
    """ΔK in MPa√m by ASTM E647, for 8.1 kN, W = 50 mm and B = 12.5 mm."""
    x = a / 50
    shape = (2 + x) / (1 - x) ** 1.5 * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4)
    return 8100e-6 / (0.0125 * 0.05**0.5) * shape


A = np.linspace(12.5, 32, 40)
RANGE = compact_range(A)
GROWTH = {"N": np.cumsum(0.5e-3 / (1e-11 * compact_range(A - 0.25) ** 3)).round(), "a (mm)": A}
COMPACT = {"geometry": "compact:W=50,B=12.5", "maximum": "9kN", "minimum": "0.9kN"}


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"ΔP (kN)": 4}, LOADS),
        ({"Load range (lbf)": 2023}, LOADS),
        ({"Mean load (kN)": 8}, LOADS),
        ({"Load (kN)": 6}, LOADS),
        ({"ΔK (MPa√m)": RANGE / 2}, LOADS),
        ({"Kmax (MPa m^0.5)": RANGE}, LOADS),
        ({"ΔP (kN)": 8.1, "Mean load (N)": 4950, "Load (kN)": 9, "Precrack load range (kN)": 5}, None),
        ({"dK (ksi√in)": RANGE / 1.099, "Max K (N/mm^1.5)": RANGE / 0.9 * 31.62}, None),
        ({"Test time (s)": A, "Max COD (mm)": A / 90, "Notch depth (mm)": 12, "Max temp (C)": 23}, None),
        ("# W = 50 mm, B = 25 mm", SIZES),
        ("# Thickness (in): 1", SIZES),
        ("# Pmax = 12 kN", LOADS),
        ("# ΔP = 4 kN", LOADS),
        ("# W = 50 mm B = 0.492 in, Pmax = 9,000 N, Pmin: 0.9 kN", None),
        ({"Bn (mm)": 10}, SIZES),
        ({"B (mm)": 12.5, "Bn (mm)": 10}, SIZES),
        ({"B (mm)": 14, "Bn (mm)": 11.2}, None),
        ({"Valid": "N"}, "invalid-test"),
    ],
)
def test_a_crack_fit_names_what_it_does_not_use(tmp_path, more, code):
    found = f.fit_crack_growth(file_of(tmp_path, GROWTH, more), reduction="secant", **COMPACT)
    assert list(warned(found)) == [code] * bool(code)
    assert pytest.approx(1e-11, rel=0.02) == found.C


@pytest.mark.parametrize(
    ("more", "degrees", "codes"),
    [
        ({"Temperature (C)": 550}, 550, []),
        ("# Tested at 1022 °F", 550, []),
        ({"Temperature": 550}, 550, ["temperature-unit"]),
        ({"Temperature": 72}, None, []),
        ({"Temperature (C)": 23}, None, []),
        ("# Tempered, temperature: 550 C", None, []),
    ],
)
def test_a_crack_card_gets_the_temperature_of_its_tests(tmp_path, more, degrees, codes):
    found = f.fit_crack_growth(file_of(tmp_path, GROWTH, more), **COMPACT)
    assert (found.material.temperature, list(warned(found))) == (degrees, codes)


def test_a_length_from_the_notch_is_not_the_crack_length():
    with pytest.raises(f.InputError, match="Include any notch"):
        f.fit_crack_growth({"N": GROWTH["N"], "Crack length from notch (mm)": A}, **COMPACT)


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"Mean load (kN)": 8}, MEAN),
        ({"Pmax (kN)": 20, "Pmin (kN)": 2}, MEAN),
        ({"Midrange stress (MPa)": 200}, MEAN),
        ("# Mean stress: 200 MPa", MEAN),
        ("# R 0.1", MEAN),
        ({"Mean load (kN)": 0.05, "Remark": "not buckled"}, None),
        ({"Pmax (kN)": 20, "Pmin (kN)": -19.8}, None),
        ({"Pmax (kN)": 20, "Pmin (kN)": 20}, None),
        ("# Fillet R = 0.5 mm", None),
        ("Test temperature,650 C", HOT),
        ("# Tempered at 550 C, tested at 23 C", None),
    ],
)
def test_a_fit_names_what_it_does_not_use(tmp_path, more, code):
    found = f.fit_material(file_of(tmp_path, THREE_TESTS, more))
    assert set(warned(found)) - {"weak-elastic-line"} == {code} - {None}


SPECIMENS = [
    ("Diameter,6,mm", SIZES),
    ("# Area = 28.3 mm2", SIZES),
    ({"Gauge length (mm)": 50}, SIZES),
    ("Gauge length (in),2", SIZES),
    ("Temperature,650,C", HOT),
    ({"Temperature (C)": 650}, HOT),
    ("# Diameter: 8 mm, grip diameter: 12 mm, gauge length: 25 mm, temperature: 23 °C", None),
    ("# Diameter: 10 mm, inner diameter: 6 mm", None),
]


@pytest.mark.parametrize(
    ("more", "code"), [*SPECIMENS, ({"max stress (MPa)": 700}, SIZES), ({"max stress (ksi)": 57.7}, None)]
)
def test_reduce_names_what_it_does_not_use(tmp_path, more, code):
    record = peaks_of([20] * 200, {"max extension (mm)": 0.1, "min extension (mm)": -0.1})
    found = f.reduce_records(file_of(tmp_path, record, more), area=50.27, gauge_length=25, modulus=2e5)
    assert warned(found).keys() & {SIZES, HOT} == {code} - {None}


def test_reduce_knows_a_tube_by_its_id():
    with pytest.raises(f.InputError, match="is a tube"):
        f.reduce_records(peaks_of([20] * 200, {"diameter (mm)": 8, "ID (mm)": 5}))


STRAIN = np.r_[np.linspace(0, 0.002, 40), np.linspace(0.0022, 0.2, 200)]
STRESS = np.where(STRAIN <= 0.002, 2e5 * STRAIN, 400 + 200 * np.sin((STRAIN - 0.002) * 10.6))


@pytest.mark.parametrize(
    ("more", "code"), [*SPECIMENS, ({"stress (MPa)": STRESS / 2}, SIZES), ({"stress (MPa)": STRESS}, None)]
)
def test_a_tension_fit_names_what_it_does_not_use(tmp_path, more, code):
    path = file_of(tmp_path, {"force (N)": STRESS * 50.27, "extension (mm)": STRAIN * 25}, more)
    found = f.fit_material(tension=path, area=50.27, gauge_length=25)
    assert warned(found).keys() & {SIZES, HOT} == {code} - {None}


AMPLITUDES = np.array([450.0, 400, 350, 300, 250, 200])
BASQUIN = {"Nf": 0.5 * (AMPLITUDES / 900) ** -10 * 1.0001}


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"Smax (MPa)": AMPLITUDES / 2, "Smin (MPa)": -AMPLITUDES / 2}, LOADS),
        ({"Smax (MPa)": AMPLITUDES / 2, "σm (MPa)": 0}, LOADS),
        ({"Smax (MPa)": AMPLITUDES + 5, "Smin (MPa)": -AMPLITUDES}, None),
        ({"Kt": 3}, "notched-tests"),
        ("# Kt = 1.5", "notched-tests"),
        ({"Loading": "Torsion"}, "torsion-tests"),
        ({"Mean strain (%)": 1}, MEAN),
        ({"Mean strain (%)": 1, "σm (MPa)": 3}, None),  # the mean stress has relaxed
        ({"Kt": 1.03, "Mean strain (%)": 0.002, "Machine": "axial-torsion"}, None),
        ({"Rolling temperature (C)": 900}, None),
        ({"sintering_temp (C)": 1100}, None),
        ({"Interpass temperature (C)": 250}, None),
        ("# Melting temperature: 1450 C", None),
        ("# Surface R: 0.2 um", None),
    ],
)
def test_a_fit_knows_what_kind_of_test_it_has(tmp_path, more, code):
    tests = BASQUIN | {"Sa (MPa)": AMPLITUDES, "e_a": AMPLITUDES / 2e5 + (AMPLITUDES / 900) ** 5}
    found = f.fit_material(file_of(tmp_path, tests, more), modulus=2e5)
    assert set(warned(found)) - {"unusual-constant"} == {code} - {None}
    assert found.rows[0].get("temperature") is None


@pytest.mark.parametrize("name", ["Testing temperature", "Operating temp", "Temperature during test"])
def test_a_test_temperature_is_not_that_of_a_process(name):
    found = f.fit_material(BASQUIN | {"Sa (MPa)": AMPLITUDES, f"{name} (C)": [550] * 6})
    assert found.rows[0]["temperature"] == 550


@pytest.mark.parametrize(
    "stresses",
    [
        {"Smax (MPa)": AMPLITUDES + 5, "σm (MPa)": 5},
        {"Sa (MPa)": [450, 400, 350, "", "", ""], "Smax (MPa)": ["", "", "", 300, 250, 200], "R": -1},
    ],
)
def test_a_peak_gives_the_amplitude_with_the_mean_or_the_ratio(tmp_path, stresses):
    found = f.fit_material(file_of(tmp_path, BASQUIN, stresses))
    row = found.rows[0]
    assert (row["sigma_f"], row["elastic_points"]) == (pytest.approx(900, rel=1e-4), 6)
    assert not found.warnings


@pytest.mark.parametrize(
    "more",
    [{}, {"a0 (mm)": 12.5}, {"Initial crack length": 12.5}, {"Gauge length": 5}, {"Cycles per second": 9}],
)
def test_other_columns_are_not_the_cycles_or_the_crack_length(tmp_path, more):
    path = file_of(tmp_path, GROWTH, {"Pmax_N": 9000, "Pmin_N": 900} | more)
    found = f.fit_crack_growth(path, reduction="secant", geometry=COMPACT["geometry"])
    assert (found.C, found.specimens, list(warned(found))) == (pytest.approx(1e-11, rel=0.02), 1, [])
