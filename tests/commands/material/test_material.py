import csv
import json
import re
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from fatigue_cli import Material, estimate_material, load_material, save_material
from fatigue_cli.commands.common import card_options
from fatigue_cli.commands.material import cli
from fatigue_cli.core.materials.estimate import METHODS, cyclic_tendency
from fatigue_cli.core.materials.material import FAMILIES
from fatigue_cli.files.cards.library import bundled_names
from fatigue_cli.files.cards.writing import card_text

LIFE = ("sigma_f", "b", "epsilon_f", "c")
FLAT = {"aa2024-t4", "aa6061", "aa7075-t6"}
CARD = """units: MPa
family: steel
E: 203000
monotonic: {yield_strength: 325, ultimate_strength: 565}
cyclic: {K: 1200, n: 0.2}
strain_life: {sigma_f: 915, b: -0.095, epsilon_f: 0.26, c: -0.47}
"""
COLUMNS = {
    "E_MPa": "E",
    "K_prime_MPa": "K",
    "n_prime": "n",
    "sigma_f_MPa": "sigma_f",
    "b": "b",
    "c": "c",
    "eps_f": "epsilon_f",
    "Su_MPa": "ultimate_strength",
    "Sy_MPa": "yield_strength",
}


@pytest.fixture
def compiled(shared):
    with (shared / "materials.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        (row["status"], {field: float(row[key]) for key, field in COLUMNS.items() if row[key]})
        for row in rows
    ]


def test_the_choices_on_the_command_line_are_those_of_the_core():
    assert tuple(METHODS) == cli.METHODS
    assert set(card_options.FAMILY.choices) <= set(FAMILIES)


def test_the_library(fatigue):
    rows = fatigue.rows("material list")
    families = Counter(row["family"] for row in rows)
    assert len(rows) >= 30
    assert min(families[family] for family in ("steel", "aluminium", "titanium", "cast-iron")) >= 3
    assert all(row["source"] and row["quality"] for row in rows)
    assert all("ductile" in row["name"] for row in rows if row["family"] == "cast-iron")
    assert len(fatigue.rows("material list --family titanium")) == families["titanium"]


def test_only_three_flat_aluminium_curves_are_doubted_and_they_say_so_themselves(fatigue, root):
    outcome = fatigue("material check --strict --format csv", root / "materials")
    doubted = {Path(row["file"]).stem for row in outcome.csv if row["status"] != "ok"}
    assert (outcome.code, doubted) == (0, FLAT)


def test_the_cards_restate_the_compiled_constants_and_mark_the_rest(compiled):
    for name in set(bundled_names()) - {
        "a36",
        "a36-overstrain",
        "aa7075-t651",
        "aisi-1008",
        "textbook-steel",
    }:
        card = load_material(name)
        values = {field: value for field in COLUMNS.values() if (value := getattr(card, field)) is not None}
        if "E" in card.nominal:
            del values["E"]
        assert ("partial" if card.nominal else "complete", values) in compiled, name


def test_every_suspect_row_is_caught(fatigue, write, compiled):
    suspects = [values for status, values in compiled if status == "suspect"]
    cards = [write(f"{at}.yaml", card_text(Material(**values))) for at, values in enumerate(suspects)]
    assert [fatigue("material check --strict", card).code for card in cards] == [1, 1, 1, 1]


def test_show_a36(fatigue):
    row = fatigue.row("material show a36")
    assert row["transition_reversals"] == pytest.approx(65295, abs=1)
    assert row["cyclic_yield_strength"] == pytest.approx(330, rel=0.01)  # as Deves and others give it
    assert fatigue.row("material show a36 --stress-unit ksi")["sigma_f"] == pytest.approx(162.15, rel=1e-4)


def test_show_marks_what_was_not_measured(fatigue):
    lines = fatigue("material show aa6061").out.splitlines()
    assert any("Young's modulus" in line and line.endswith("nominal") for line in lines)
    assert any("K′" in line and line.endswith("derived") for line in lines)


@pytest.mark.parametrize("name", bundled_names())
def test_every_card_shows_at_80_columns(fatigue, name):
    outcome = fatigue("material show", name)
    assert (outcome.code, bool(outcome.err)) == (0, name in FLAT)
    assert max(map(len, outcome.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("properties", "verdict"),
    [
        ({"yield_strength": 100, "ultimate_strength": 141}, "hardens"),
        ({"yield_strength": 100, "ultimate_strength": 119}, "softens"),
        ({"yield_strength": 100, "ultimate_strength": 130}, "uncertain"),
        ({"yield_strength": 100, "ultimate_strength": 130, "monotonic_n": 0.21}, "hardens"),
        ({"monotonic_n": 0.09}, "softens"),
        ({"yield_strength": 400, "ultimate_strength": 600, "E": 2e5, "K": 1000, "n": 0.2}, "mixed"),
        ({}, None),
    ],
)
def test_hardening_or_softening(properties, verdict):
    assert cyclic_tendency(Material(**properties)) == verdict


@pytest.mark.parametrize(
    ("old", "new", "status", "key"),
    [
        ("c: -0.47", "c: -0.095", "error", "strain_life.c"),
        ("b: -0.095", "b: 0.095", "error", "strain_life.b"),
        ("325", "600", "error", "monotonic.yield_strength"),
        ("203000", "203", "error", "E"),
        ("203000", "29000", "error", "E"),
        ("203000", "2.03e11", "error", "E"),
        ("units: MPa", "units: ksi", "error", "E"),
        ("E:", "fatigue_limit: 600\nE:", "error", "fatigue_limit"),
        ("sigma_f", "sigmaf", "error", None),
        ("{K", "[K", "error", None),
        ("K: 1200", "K: 1500", "warning", "cyclic"),
        ("565", "950", "warning", "strain_life.sigma_f"),
        ("325", "565", "warning", "monotonic.yield_strength"),
        ("203000", "150000", "warning", "E"),
        (", n: 0.2", "", "warning", "cyclic.n"),
        ("0.26", "26", "warning", "strain_life.epsilon_f"),
        ("c: -0.47", "c: -0.0950001", "warning", "strain_life.c"),
        (
            "565",
            "565, reduction_of_area: 0.5, fracture_ductility: 1.1",
            "warning",
            "monotonic.fracture_ductility",
        ),
        ("E:", "nominal: [poisson]\nE:", "warning", "nominal"),
        ("E:", "E:", "ok", None),
    ],
)
def test_check(fatigue, write, old, new, status, key):
    write("card.yaml", CARD.replace(old, new))
    outcome = fatigue("material check card.yaml --format json")
    assert (status, key) in [(row["status"], row["key"]) for row in outcome.json["results"]]
    assert outcome.code == (status == "error")
    assert fatigue("material check card.yaml --strict").code == (status != "ok")


def test_check_takes_folders_and_patterns_and_goes_on_past_a_bad_card(fatigue, write):
    write("cards/a.yaml", "not: [a card")
    write("cards/deep/b.YML", CARD.replace("325", "600"))
    write("cards/c.yaml", CARD)
    write("cards/readme.txt", "")
    assert [row["status"] for row in fatigue.rows("material check cards a36")] == [
        "error",
        "ok",
        "error",
        "ok",
    ]
    assert len(fatigue.rows("material check cards/*.yaml")) == 2
    assert "line 4: monotonic.yield_strength is 600" in fatigue("material check cards").out


@pytest.mark.parametrize("name", ["gone.yaml", "*.yaml", ".", "a63"])
def test_checking_nothing_is_no_pass(fatigue, name):
    assert name in fatigue.error("material check", name)


def test_estimate_of_example_2_2(fatigue):
    row = fatigue.row("material estimate -m textbook-steel --method fracture-properties")
    assert [row[key] for key in LIFE] == pytest.approx([228, -0.085, 0.734, -0.6])


@pytest.mark.parametrize(
    ("method", "published"),
    [
        ("universal-slopes", [950.9, -0.12, 0.7677, -0.6]),
        ("modified-slopes", [859.34, -0.09, 0.4831, -0.56]),
        ("uniform-material-law", [750, -0.087, 0.59, -0.58]),
        ("medians", [750, -0.09, 0.45, -0.59]),
        ("hardness", [866.75, -0.09, 0.5941, -0.56]),
    ],
)
def test_estimates_in_metals_15_780(method, published):
    """E and RA are inferred: they are those that the paper's hardness and universal-slopes rows imply."""
    steel = {"modulus": 210000, "ultimate_strength": 500, "reduction_of_area": 0.64, "hardness": 151}
    (row,) = estimate_material(method=method, family="steel", **steel).rows
    assert [row[key] for key in LIFE] == pytest.approx(published, rel=4e-3)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("uniform-material-law --family steel --modulus 2e5", [1500, -0.087, 0.59 * 0.75, -0.58]),
        ("uniform-material-law --family titanium --modulus 11e4", [1670, -0.095, 0.35, -0.69]),
        ("medians --family aluminium --modulus 7e4", [1900, -0.11, 0.28, -0.66]),
        (
            "fracture-properties --family steel --modulus 2e5 --reduction-of-area 40%",
            [1344.74, -0.085, 0.51083, -0.5],
        ),
    ],
)
def test_other_branches(fatigue, options, expected):
    row = fatigue.row("material estimate --ultimate-strength 1000 --method", options)
    assert [row[key] for key in LIFE] == pytest.approx(expected, rel=1e-5)


def test_estimates_in_ksi_and_mpa_agree():
    in_mpa, in_ksi = (estimate_material("a36", stress_unit=unit).columns for unit in ("MPa", "ksi"))
    assert in_mpa["method"] == list(METHODS)
    assert [6.894757 * value for value in in_ksi["sigma_f"]] == pytest.approx(in_mpa["sigma_f"])
    assert in_ksi["epsilon_f"] == pytest.approx(in_mpa["epsilon_f"])


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("-m a36 --method hardness", "150 to 700 HB"),
        ("-m aa6061 --method modified-slopes --reduction-of-area 0.4", "for steel, not aluminium"),
        ("-m sae-52100 --method uniform-material-law", "little ductility"),
        ("-m sae-1045-563hb --method fracture-properties --reduction-of-area 0.2", "under 500 HB"),
    ],
)
def test_a_warning_outside_the_range(fatigue, options, warning):
    outcome = fatigue("material estimate", options)
    assert outcome.code == 0
    assert warning in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--modulus 2e5 --hardness 200", "--family"),
        ("--family steel --hardness 200", "--modulus"),
        ("--family steel --modulus 205 --hardness 200", "--modulus is 205"),
        ("--family steel --modulus 2e5", "needs --ultimate-strength"),
        ("-m a36 --reduction-of-area 52", "52%"),
        ("-m sae-1045-563hb --method uniform-material-law", "no ductility"),
        ("-m ti-6al-4v --method medians", "only for steel and aluminium"),
        ("-m a36 --method hardness --hardness 1e300", "no steel reaches"),
        ("-m a36 --card c.yaml", "--method"),
    ],
)
def test_no_estimate(fatigue, options, message):
    assert message in fatigue.error("material estimate", options)


def test_an_estimated_card_keeps_nothing_from_fatigue_tests(fatigue):
    assert fatigue("material estimate -m a36 --method medians --card c.yaml").code == 0
    card = load_material("c.yaml")
    assert (card.quality, card.sigma_f, card.yield_strength) == ("estimated", 810, 351)
    assert card.K is card.d is card.tested_reversals is None
    assert fatigue("material check c.yaml --strict").code == 0


@pytest.mark.parametrize("name", bundled_names())
def test_a_card_survives_being_written(tmp_path, name):
    save_material(load_material(name), tmp_path / "c.yaml")
    assert load_material(tmp_path / "c.yaml") == load_material(name)


def test_a_flat_curve_that_is_not_declared_fails_the_strict_check(fatigue, write):
    for name in FLAT:
        card = write("flat.yaml", card_text(replace(load_material(name), warning=None)))
        outcome = fatigue("material check --strict --format csv", card)
        assert (outcome.code, "at 10^7 cycles" in outcome.out) == (1, True)


def test_a_strength_in_pascals_and_a_garbled_name_warn(fatigue, write):
    pascals = write("pascals.yaml", "units: MPa\nmonotonic: {ultimate_strength: 5.4e8}\n")
    assert "no metal has" in fatigue.rows("material check", pascals)[-1]["message"]
    russian = write("russian.yaml", f"name: Сталь 45\n{CARD}".encode("cp1251"))
    assert "UTF-8" in fatigue.row("material check", russian)["message"]
    assert "UTF-8" in fatigue("material show", russian).err
    assert "UTF-8" in fatigue("limit --cycles 1e6 --mean 0 -m", russian).err
    assert not fatigue("material show", write("german.yaml", f"name: Prüfstahl\n{CARD}".encode("cp1252"))).err


def test_several_cards_are_shown_in_one_unit_and_drawn_together(fatigue, tmp_path):
    rows = fatigue.rows("material show a36 textbook-steel ec3-71 --plot curves.svg --explain")
    assert rows[1]["sigma_f"] == pytest.approx(222 * 6.894757)
    assert (tmp_path / "curves.svg").stat().st_size > 10_000
    assert "no curve to draw" in fatigue("material show aisi-1008 --plot none.svg").err


def test_a_baseline_passes_when_the_library_has_grown(fatigue, tmp_path):
    listed, shown = (fatigue("material", words, "--format json").json for words in ("list", "show a36"))
    listed["results"] = [row for row in listed["results"] if row["card"] != "aa7075-t651"]
    listed["inputs"] = [each for each in listed["inputs"] if each["path"] != "aa7075-t651"]
    shown["results"][0]["log_life_sd"] = None
    for stored in (listed, shown):
        (tmp_path / "stored.json").write_text(json.dumps(stored))
        outcome = fatigue("check stored.json --format csv")
        assert (outcome.code, [row["status"] for row in outcome.csv].count("new")) == (0, 1)


@pytest.mark.parametrize(
    ("right", "mistyped", "named"),
    [
        ("c: -0.4471", "c: -0.74", "epsilon_f and c"),
        ("epsilon_f: 0.2382", "epsilon_f: 0.026", "epsilon_f and c"),
        ("epsilon_f: 0.2382", "epsilon_f: 2.382", "epsilon_f and c"),
        ("b: -0.1189", "b: -0.189", "sigma_f and b"),
    ],
)
def test_a_typo_that_leaves_each_constant_usual_is_caught(fatigue, write, root, right, mistyped, named):
    card = write("c.yaml", (root / "materials/sae-1045-187hb.yaml").read_text().replace(right, mistyped))
    outcome = fatigue("material check --strict --format csv", card)
    assert outcome.code == 1 and any(named in row["message"] for row in outcome.csv)
    assert "unusual value: strain_life" in fatigue("life --strain-amplitude 0.4% -m", card).err


@pytest.mark.parametrize("rest", ["cyclic: {K: 1200.6, n: 0.2}", "monotonic: {ultimate_strength: 565}"])
def test_a_card_with_no_life_curve_fails_the_strict_check(fatigue, write, rest):
    card = write("c.yaml", f"units: MPa\nE: 203000\n{rest}\n")
    outcome = fatigue("material check --strict --format csv", card)
    assert outcome.code == 1 and "no life curve" in outcome.csv[0]["message"]
    assert fatigue("material check", card).code == 0


@pytest.mark.parametrize(
    ("metal", "method", "safer"),
    [
        ("aluminium --modulus 71000 --ultimate-strength 480", "uniform-material-law", "--method fkm"),
        ("aluminium --modulus 71000 --ultimate-strength 480", "medians", "--method fkm"),
        ("steel --modulus 205000 --ultimate-strength 1600", "medians", "--method hardness"),
        ("steel --modulus 29700 --ultimate-strength 230 --stress-unit ksi", "medians", "--method hardness"),
    ],
)
def test_an_unsafe_estimate_names_the_safer_choice_and_so_does_its_card(
    fatigue, tmp_path, metal, method, safer
):
    estimate, life = f"material estimate --family {metal}", "life -m c.yaml --strain-amplitude 0.4%"
    assert fatigue(estimate).err.count(safer) == 1
    assert safer in fatigue(estimate, f"--method {method} --card c.yaml").err
    assert safer in fatigue(life).err
    as_released = yaml.safe_load((tmp_path / "c.yaml").read_text())
    del as_released["warning"]
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(as_released))
    assert safer in fatigue(life).err


def test_an_ordinary_estimate_and_the_safer_choices_do_not_repeat_the_advice(fatigue):
    steel = "material estimate --family steel --modulus 205000 --ultimate-strength"
    assert fatigue(steel, "1400 --method medians").err == ""
    assert fatigue(steel, "1600 --hardness 460 --method hardness").err == ""
    aluminium = "--family aluminium --modulus 71000 --ultimate-strength 480 --method medians"
    fatigue("material estimate --card c.yaml", aluminium)
    outcome = fatigue("life -m c.yaml --strain-amplitude 0.4% --method fkm")
    assert outcome.code == 0 and "safer" not in outcome.err


def test_the_recipe_of_the_ci_guide_catches_a_small_edit_to_the_user_s_card(fatigue, root, tmp_path):
    for folder in ("materials", "sample_histories"):
        shutil.copytree(root / folder, tmp_path / folder)
    (tmp_path / "baselines").mkdir()
    guide = (root / "docs/guides/ci.md").read_text(encoding="utf-8")
    keep, *checks = re.findall(r"^fatigue (.*)", guide, re.M)
    assert [fatigue(command).code for command in (keep, *checks)] == [0, 0, 0]
    card = tmp_path / "materials/man-ten.yaml"
    card.write_text(card.read_text().replace("sigma_f: 915", "sigma_f: 951"))
    assert [fatigue(command).code for command in checks] == [0, 1]
