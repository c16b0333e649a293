"""Public functions give the same rows for values in memory as for a file, and word errors for Python."""

import csv
import inspect
import pickle
from dataclasses import replace

import numpy as np
import pytest
import yaml

import fatigue_cli as f
from fatigue_cli.options.rewording import with_keywords

STEEL = f.load_material("man-ten")
WAVE = np.random.default_rng(1).normal(0, 150, 400)
HISTORY = {"time (s)": np.arange(400) / 50, "stress (MPa)": WAVE}
LIVES = np.array([300, 1e3, 5e3, 2e4, 1e5, 6e5])
STRESSES = 900 * (2 * LIVES) ** -0.09 * np.array([1, 1.01, 0.99, 1.02, 1, 0.98])
TESTS = {
    "strain amplitude": STRESSES / 2e5 + 0.3 * (2 * LIVES) ** -0.5,
    "stress amplitude (MPa)": STRESSES,
    "cycles": LIVES,
}
PULL = np.concatenate([np.linspace(0, 300, 60), np.linspace(303, 600, 100)])
TENSION = {"strain (mm/mm)": PULL / 2e5 + (PULL / 900) ** 7, "stress (MPa)": PULL}
PEAKS = np.concatenate([np.full(90, 400.0), np.linspace(400, 200, 10)])
RECORD = {"cycle": range(1, 101), "max stress (MPa)": PEAKS, "min stress (MPa)": -PEAKS}
FIELD = {
    "node": [1, 2, 3],
    "sxx": [1.0, 2.1, 1.5],
    **dict.fromkeys(["syy", "szz", "sxy", "syz", "szx"], (0,) * 3),
}
LEVELS = {"stress amplitude (MPa)": [300.125, 200], "mean (MPa)": [0, 50], "cycles": [10, 1000]}
COUNTED = {"range (MPa)": [600.5, 400], "mean (MPa)": [0, 50], "count": [1.5, 100]}


@pytest.fixture
def saved(tmp_path):
    def save(columns, name="table.csv"):
        with open(tmp_path / name, "w", newline="") as file:
            cells = [np.asarray(each).tolist() for each in columns.values()]
            csv.writer(file).writerows([columns, *zip(*cells, strict=True)])
        return str(tmp_path / name)

    return save


def assert_same(result, from_file, folder, draws=True):
    def rows(each):
        return [{key: value for key, value in row.items() if key != "file"} for row in each.rows]

    again = pickle.loads(pickle.dumps(result))
    assert rows(again) == rows(from_file)
    assert len(result.warnings) == len(from_file.warnings)
    if draws:
        f.save_plot(again, folder / "plot.svg")
        f.save_report(again, folder / "report.html")


CALLS = {
    "levels": (LEVELS, lambda given: f.block_life(given, STEEL)),
    "counted": (COUNTED, lambda given: f.block_life(given, STEEL, input="stress")),
    "tests": (TESTS, lambda given: f.fit_material(given, modulus=2e5)),
    "tension": (TENSION, lambda given: f.fit_material(tension=given)),
    "record": (RECORD, f.reduce_records),
    "life": (HISTORY, lambda given: f.history_life(given, STEEL)),
    "read": (HISTORY, lambda given: f.history_life(f.read_history(given), STEEL, detrend=True)),
    "tensor": (HISTORY, lambda given: f.history_life(f.read_tensor_history(given, xy="stress"), STEEL)),
    "condition": (HISTORY, lambda given: f.condition_history(given, lowpass=5)),
    "batch": (HISTORY, lambda given: f.batch_life([given, given], STEEL, jobs=2)),
    "inspect": (HISTORY, f.inspect_file),
    "inspect field": (FIELD, f.inspect_file),
}


@pytest.mark.parametrize("name", CALLS)
def test_columns_give_the_rows_of_a_file(name, saved, tmp_path):
    columns, call = CALLS[name]
    assert_same(call(columns), call(saved(columns)), tmp_path, "inspect" not in name)


def test_floats_arrive_exactly():
    for values in (WAVE * 10.0 ** np.arange(-20, 20).repeat(10), np.array([1.234, 2.345, -1.111])):
        assert np.array_equal(f.condition_history({"x": values}).columns["x"], values)


def test_a_program_gives_the_rows_of_its_yaml(saved, tmp_path):
    def program(first, second):
        events = [{"history": first, "repeats": 3, "name": "a"}, {"history": second, "name": "b"}]
        return {"input": "stress", "block": [{"amplitude": 250.5, "cycles": 1e3}, {"steps": events}]}

    (path := tmp_path / "p.yaml").write_text(yaml.dump(program(saved(HISTORY), saved({"x": WAVE / 2}, "b"))))
    result = f.block_life(program(HISTORY, WAVE / 2), STEEL, steps=True)
    assert_same(result, f.block_life(path, STEEL, steps=True), tmp_path)
    assert result.paths == []


def test_a_job_gives_the_rows_of_its_yaml(saved, tmp_path):
    def job(field, history):
        return {"units": "MPa", "history": history, "cases": [{"file": field, "column": "stress"}]}

    (path := tmp_path / "j.yaml").write_text(yaml.dump(job(saved(FIELD), saved(HISTORY, "h.csv"))))
    assert_same(f.field_life(job(FIELD, HISTORY), STEEL), f.field_life(path, STEEL), tmp_path)


def test_a_material_stands_for_its_card(tmp_path):
    assert_same(f.show_material(STEEL), f.show_material("man-ten"), tmp_path)
    assert f.estimate_material(STEEL).rows == f.estimate_material("man-ten").rows
    assert f.check_materials(STEEL).columns["message"] == f.check_materials("man-ten").columns["message"]
    assert f.check_materials([STEEL, replace(STEEL, b=-0.9)], strict=True).failed


def event(history):
    return f.block_life({"input": "stress", "block": [{"history": WAVE}, {"history": history}]}, STEEL)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (
            lambda: f.block_life({"input": "stress", "block": [{"max": 1}]}, STEEL),
            "the program, block step 1 has",
        ),
        (lambda: event([1, 2, np.nan, 4]), "the values of block step 2, row 3"),
        (lambda: event(np.ones((2, 2))), "row 1: must be one value"),
        (lambda: event(5), "cannot be of the type int"),
        (lambda: f.block_life(LEVELS | {"cycles": [1, "x"]}, STEEL), "the values of the program, row 2"),
        (lambda: f.read_history({"a": [1, 2], "b": [1]}), "'a' has 2, 'b' has 1"),
        (lambda: f.read_history({}), "has no values"),
        (lambda: f.field_life({"history": HISTORY, "cases": [{}]}, STEEL), "the job, case 1 has no 'file'"),
        (lambda: f.fit_material(TESTS | {"cycles": [1, 2, -3, 4, 5, 6]}), "the values of the tests, row 3"),
        (lambda: f.amplitude_life(STEEL, 0.003, mean_model="x"), "`mean_model` cannot be 'x'"),
        (lambda: f.history_life({"a": WAVE, "b": WAVE}, STEEL), "`read_history(..., column=...)`"),
        (lambda: f.amplitude_life(f.Material(E=2e5), 0.003), '`load_material(..., set={"'),
        (lambda: f.ReadOptions(header_line=-1), "header_line"),
    ],
)
def test_an_error_names_the_place_and_the_keyword(call, expected):
    with pytest.raises(f.InputError) as caught:
        call()
    assert expected in str(caught.value)
    assert "line " not in str(caught.value)
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Give --kt 3, or --rule all.", 'Give `kt=3`, or `rule="all"`.'),
        ("Add --despike to it.", "Add `despike=True` to it."),
        ("Use --column a=1 --column b=2:kN.", 'Use `columns={"a": "1", "b": "2:kN"}`.'),
        ("Give --header-line 3.", "Give `reading=ReadOptions(header_line=3)`."),
        ("Give -m CARD.", "Give `material=...`."),
        ("a--b.csv: '--x' as in `fatigue count --repeat`", "a--b.csv: '--x' as in `fatigue count --repeat`"),
    ],
)
def test_flags_become_keywords(text, expected):
    assert with_keywords(text, {"kt", "rule", "despike", "columns", "reading"}) == expected


def test_a_warning_keeps_its_code_and_place():
    result = f.history_life({"strain (um/m)": WAVE}, STEEL, scale=1e-6)
    (warning,) = (each for each in result.warnings if each.code == "converted-twice")
    assert "`scale`" in warning
    assert warning.place == "the values of the history, strain"


def test_batch_rows_keep_their_flags():
    rows = f.batch_life([HISTORY, {"a": WAVE, "b": WAVE}], STEEL, jobs=2).rows
    assert "--column" in rows[1]["message"]


def taking(*names):
    """Each public function that has a parameter of one of these names, with that name."""
    functions = [each for each in map(f.__getattr__, f.__all__) if inspect.isfunction(each)]
    return [
        (each, name) for each in functions for name in inspect.signature(each).parameters if name in names
    ]


@pytest.mark.parametrize(("function", "name"), taking("material", "materials"))
def test_a_name_in_place_of_a_card_is_refused(function, name):
    for wrong in [["man-ten"], {"E": 2e5}, [], *["man-ten"] * (function is not f.estimate_material)]:
        with pytest.raises(f.InputError, match=r"must be a Material.*load_material\(\)"):
            function(**{name: wrong})


@pytest.mark.parametrize(("function", "name"), taking("reading"))
def test_a_mapping_in_place_of_read_options_is_refused(function, name):
    with pytest.raises(f.InputError, match="must be a ReadOptions, not a dict"):
        function(reading={"separator": "comma"})


def test_wrong_objects_are_refused_by_position_too():
    with pytest.raises(f.InputError, match="must be a Material, not 'man-ten'"):
        f.field_life("job.yaml", "man-ten")
    with pytest.raises(f.InputError, match="takes the result of fit_material"):
        f.fitted_material(f.amplitude_life(STEEL, 0.003))


def test_cards_may_come_from_a_generator():
    assert len(f.notch_life((STEEL for _ in range(2)), 200, 0, kt=2).rows) == 2
