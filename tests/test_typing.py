"""mypy and an editor know the public names, their keywords and the keys of their results."""

import dataclasses
import inspect
import re
import typing

import pytest
from mypy import api

import fatigue_cli
from fatigue_cli.options import keywords as keyword_classes
from fatigue_cli.options.declared import OPTIONS, Options
from fatigue_cli.run.result import Result
from tests.conftest import ROOT

SOUND = """
import fatigue_cli as fc

steel = fc.load_material("man-ten")
gauge = fc.read_history("h.csv", column="top", despike=True)
hours: float = fc.history_life(gauge, steel, kt=3, mean_model="swt", min_life="2000h").hours
cycles: float = fc.amplitude_life(steel, 0.004, mean_stress=100).cycles + fc.notch_life(steel, 200,
    kt=2).cycles
blocks: float = fc.block_life("p.yaml", steel, rule="delta-j").blocks
rows: list[dict[str, object]] = fc.batch_life(["a.csv"], [steel], kt=[2, 3], lowpass=20).rows
fc.save_plot(fc.fatigue_limit(steel, [0, 10], kf=2.4), "haigh.png")
"""
FAULTS = [
    "fc.history_life([1, 2], steel, Kt=3)",
    "fc.history_life([1, 2], steel, kt='banana')",
    "fc.history_life([1, 2], steel).repaets",
    "fc.history_life(1, 2, 3)",
    "fc.amplitude_life(steel, 0.004).repeats",
    "fc.rainflow([1, 2], kt=3)",
    "fc.histroy_life",
    "fc.Material(sigmaf=900)",
]
FUNCTIONS = [name for name in fatigue_cli.__all__ if inspect.isfunction(getattr(fatigue_cli, name))]


def test_mypy_passes_a_sound_script_and_finds_each_fault(tmp_path, monkeypatch):
    script = tmp_path / "script.py"
    script.write_text(SOUND + "\n".join(FAULTS))
    monkeypatch.chdir(ROOT)
    found, errors, _ = api.run([str(script), "--follow-imports=silent"])
    first = SOUND.count("\n") + 1
    assert {int(line) for line in re.findall(r"script.py:(\d+): error", found)} == {
        *range(first, first + len(FAULTS))
    }, found + errors


def test_an_editor_sees_every_public_name():
    source = inspect.getsource(fatigue_cli)
    assert [name for name in fatigue_cli.__all__ if f"{name} as {name}" not in source] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_each_parameter_and_names_a_wrong_one(name):
    function = getattr(fatigue_cli, name)
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            (keywords,) = typing.get_args(parameter.annotation)
            assert all(f"    {each}: " in function.__doc__ for each in keywords.__annotations__)
        else:
            assert f"    {parameter.name}: " in function.__doc__
    with pytest.raises(TypeError, match=r"has no keyword .banana."):
        function(banana=1)


def test_each_option_is_a_keyword_of_the_same_type():
    kinds = [each for each in vars(keyword_classes).values() if typing.is_typeddict(each)]
    keywords = {name: kind for each in kinds for name, kind in each.__annotations__.items()}
    declared = {field.name: field.type for field in dataclasses.fields(Options)}
    # A quantity may also be a text with its unit, which `Options` converts.
    quantity = keyword_classes.Quantity
    plain = {quantity: float | None, tuple[quantity, quantity] | None: tuple[float, float] | None}
    assert {name: plain.get(kind, kind) for name, kind in keywords.items()} == declared


def results():
    fc, histories = fatigue_cli, ROOT / "sample_histories"
    steel, bracket = fc.load_material("a36"), fc.read_history(histories / "bracket.csv")
    design = {"diameter": 50, "biaxiality": -0.5, "target_life": 1e5, "min_life": 1}
    repairs = {"despike": True, "detrend": True, "missing_value": -9999}
    return [
        fc.history_life(bracket, steel, block_length="1 km", **repairs, **design),
        fc.history_life(bracket, steel, loops=True, mean_model="all"),
        fc.batch_life([histories / "bracket.csv"], steel, **design),
        fc.amplitude_life(steel, 0.002, **design),
        fc.amplitude_life(steel, stress_amplitude=200, **design),
        fc.notch_life(steel, 150, kt=2, **design),
        fc.block_life(histories / "programs" / "duty-cycle.yaml", steel, **design),
        *(fc.hysteresis(bracket, steel, loops=loops, notch_rule="all") for loops in (False, True)),
        *(
            fc.rainflow(bracket, **how)
            for how in ({}, {"matrix": True}, {"slope": 3, "equivalent_cycles": 1})
        ),
        fc.fatigue_limit(fc.load_material("aisi-1008"), 10, amplitude=5, kt=2, diameter=50),
        fc.fit_material(ROOT / "sample_tests" / "a36.csv", modulus=200000),
        fc.inspect_file(histories / "bracket.csv"),
        fc.list_materials(),
        fc.show_material("a36"),
        fc.estimate_material("a36"),
        fc.check_materials(["a36"]),
        fc.check_baselines([ROOT / "baselines" / "notch.json"]),
    ]


def test_every_key_of_a_result_is_declared():
    undeclared = {}
    for result in results():
        kinds = [kind for kind in type(result).__mro__ if kind is not Result]
        declared = {key for kind in kinds for key in inspect.get_annotations(kind)}
        if any("OptionKeys" in inspect.getsource(kind).split("\n")[0] for kind in kinds[:-1]):
            declared |= OPTIONS.keys()
        if missing := result.columns.keys() - declared - {"warnings"}:  # that attribute holds the texts
            undeclared[result.command] = missing
    assert undeclared == {}
