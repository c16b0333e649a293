import pytest
import yaml

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.yaml_nodes import parse_yaml


@pytest.fixture(params=["C", "Python"])
def parse(request, monkeypatch):
    """PyYAML has two parsers, and an installation may lack the one in C."""
    if request.param == "Python":
        monkeypatch.delattr(yaml, "CSafeLoader", raising=False)
    return lambda text: parse_yaml(text.encode(), "f.yaml", "the file")


def plain(node):
    if isinstance(node.value, dict):
        return {key: plain(child) for key, child in node.value.items()}
    return [plain(child) for child in node.value] if isinstance(node.value, list) else node.value


def test_aliases_and_merges_agree_with_pyyaml(parse):
    text = "a: &a {x: one, y: two}\nb: &b {x: three, z: four}\nc: {<<: [*a, *b], y: five}\nd: [*a, ~, '~']\n"
    assert plain(parse(text)) == yaml.safe_load(text)


def test_scalars_stay_text_and_know_their_lines(parse):
    root = parse("# note\na: 010\n\nb:\n  - 1:30\n  - no\n")
    assert plain(root) == {"a": "010", "b": ["1:30", "no"]}
    assert root.value["a"].number() == 10
    assert [root.value["a"].line, *(item.line for item in root.value["b"].items())] == [2, 5, 6]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
LADDER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3\n", "line 3: the key 'a' is also on line 1"),
        ("a: !!python/object/apply:os.getcwd []", "tag .* is not allowed"),
        ("a: &a [*a]", "cannot include itself"),
        ("a: *nowhere", "nowhere"),
        ("[a]: 1", "a key must be a single value"),
        ("a: {<<: 1}", "must merge"),
        ("[" * 60 + "]" * 60, "nested over 40 levels deep"),
        (LADDER, "nested over 40 levels deep"),
        (BOMB, "limit of 500,000 values"),
    ],
    ids=["duplicate", "tag", "cycle", "alias", "key", "merge", "nesting", "nesting by alias", "expansion"],
)
def test_refusal(parse, text, message):
    with pytest.raises(InputError, match=f"f.yaml, .*{message}|f.yaml, {message}"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("a: " + "[" * 5000, "Flatten it"),
        ("a: [1, 2\nb: 3", "Close the bracket"),
        ("a: 'x", "Close the quotes"),
    ],
    ids=["deep", "bracket", "quote"],
)
def test_the_remedy_fits_the_fault(parse, text, remedy):
    with pytest.raises(InputError, match=remedy):
        parse(text)


def test_a_minus_pasted_from_a_paper(parse):
    assert parse("b: –0.09").keys(["b"])["b"].number() == -0.09
