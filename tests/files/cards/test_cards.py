import pytest

from fatigue_cli import InputError, load_material
from fatigue_cli.files import limits

CARD = """\
format: 1
name: 1045
units: MPa
E: 2.03e5
cyclic: {K: 1200, n: 0.2}
strain_life:
  sigma_f: 915
  b: -0.095
  epsilon_f: 0.26
  c: -0.47
"""


@pytest.fixture
def load(write):
    return lambda content: load_material(write("steel.yaml", content))


@pytest.mark.parametrize(
    "content",
    [
        CARD,
        CARD.encode("utf-8-sig"),
        CARD.replace("\n", "\r\n").encode("utf-16"),
        (CARD + "# Prüfstand é").encode("cp1252"),
        CARD.replace(" ", "\xa0"),
        CARD.replace("-", "−"),
        CARD.replace("2.03e5", "203_000"),
        CARD.replace("2.03e5", "'0203000'"),
        CARD.replace("MPa", "mpa"),
        f"---\n{CARD}notes:\n...\n",
    ],
    ids=range(10),
)
def test_card_as_its_owner_saved_it(load, content):
    material = load(content)
    assert (material.name, material.units, material.E) == ("1045", "MPa", 203_000)
    assert (material.K, material.n, material.b, material.c) == (1200, 0.2, -0.095, -0.47)


def test_the_name_defaults_to_the_file(load):
    assert load(CARD.replace("name: 1045\n", "")).name == "steel"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma_f", "sigmaf", "line 7: .*unknown key 'sigmaf'. Did you mean 'sigma_f'"),
        ("  c:", "c:", "line 10: the key 'c' belongs under 'strain_life:'"),
        ("  c:", "  b:", "line 10: the key 'b' is also on line 8"),
        ("2.03e5", "203 kN", "line 4: E is '203 kN', which is a force, not a stress"),
        ("2.03e5", "203", "line 4: E is 203 MPa, which no metal has"),
        ("2.03e5", ".nan", "not a stress"),
        ("2.03e5", "1e999", "not a stress"),
        ("2.03e5", "yes", "not a stress"),
        ("2.03e5", "", "line 4: E has no value"),
        ("2.03e5", "[1, 2]", "must be a single value"),
        ("n: 0.2", "n: 2,1e-1", "line 5: .*decimal comma"),
        ("-0.095", "0.095", "line 8: strain_life.b is 0.095, but must be negative"),
        ("units: MPa\n", "", "Add 'units: MPa'"),
        ("MPa", "psi", "line 3: units cannot be 'psi'"),
        ("format: 1", "format: 2\nnew_key: 1", "reads format 1"),
        ("  b:", "\tb:", "line 8: is not valid YAML"),
        ("name: 1045", "tested_reversals: [1, 2, 3]", "must be two numbers"),
        (CARD, "", "is empty"),
        (CARD, "time,strain\n0,1\n", "must be 'key: value' pairs"),
        (CARD, f"{CARD}---\n{CARD}", "several YAML documents"),
        ("1045", "\x1b", "characters that YAML forbids"),
    ],
    ids=lambda value: value[:20],
)
def test_refusal_names_the_place(load, old, new, message):
    with pytest.raises(InputError, match=f"steel.yaml.*{message}"):
        load(CARD.replace(old, new))


def test_limit_on_size(load):
    with pytest.raises(InputError, match="over 1 MiB"):
        load(CARD + "#" * limits.CARD_BYTES)


def test_missing_file_folder_and_misspelt_name(tmp_path):
    for card, message in [
        (tmp_path / "no.yaml", "no such file"),
        (tmp_path, "folder"),
        ("manten", "'man-ten'"),
    ]:
        with pytest.raises(InputError, match=message):
            load_material(card)
