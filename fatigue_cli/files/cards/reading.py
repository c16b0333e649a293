"""Reading a material card: a YAML file of one metal's constants."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from fatigue_cli.base.units import STRESS_UNITS, parse_strain
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.fracture.laws import ALIASES, LAWS, NUMBERS, Fracture
from fatigue_cli.core.materials.life_curves import Knee, KneeCurve
from fatigue_cli.core.materials.material import (
    CARD_KEYS,
    CURVE_KEYS,
    FAMILIES,
    KINDS_OF_FIELDS,
    QUALITIES,
    SPELLINGS,
    SUPPORT_GROUPS,
    TEST_KEYS,
    Creep,
    FittedTests,
    Material,
)
from fatigue_cli.core.materials.plausibility import impossibilities
from fatigue_cli.core.materials.welds import weld_material
from fatigue_cli.files import limits
from fatigue_cli.files.cards.library import bundled_path, is_bundled_name, weld_class
from fatigue_cli.files.cards.overrides import overridden
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.source import MemoryFile, Source, read_small
from fatigue_cli.files.yaml_nodes import Node, parse_yaml
from fatigue_cli.options.public import public

_TEXTS = ("name", "source", "notes", "warning")
_CHOICES = {
    "quality": QUALITIES,
    "family": FAMILIES,
    "support_group": tuple(SUPPORT_GROUPS),
    "units": tuple(STRESS_UNITS),
    "stress": ("normal", "shear"),
}
_DOTTED = (
    *CARD_KEYS.values(),
    *CURVE_KEYS.values(),
    "stress_life.knees",
    "stress_life.points",
    "strain_life.points",
)
_SECTIONS = dict.fromkeys(key.split(".")[0] for key in _DOTTED)
_LEVEL_KEYS = (*_SECTIONS, "tested_reversals", "nominal", "tests")  # of one temperature
_TOP_KEYS = (*_TEXTS, "format", *_CHOICES, *_LEVEL_KEYS, "fracture", "temperatures", "creep")
LARGEST_STRAIN = 0.2  # of a point; a larger amplitude is a percent without its sign
# Western text has an accent here and there. Another alphabet, read as Western, has whole words of them.
_GARBLED = re.compile(r"[^\x00-\x7f]{3}")


class Card(NamedTuple):
    """A material, with the file and the lines that it was read from."""

    material: Material
    source: Source
    lines: dict[str, int]  # of each dotted key
    warnings: tuple[Notice, ...] = ()  # about the file, as opposed to its constants


@public
def load_material(card: str | os.PathLike[str], *, set: Mapping[str, float | str] | None = None) -> Material:
    """The material on a card.

    Args:
        card: Its path, the name of a bundled one, or a weld class such as "iiw-90" or "ec3-71".
        set: Constants that take the place of the card's own, in its units, such as `{"b": -0.09}`.
    """
    material = load_card(os.fspath(card)).material
    return overridden(material, set) if set else material


def load_card(card: str | Material) -> Card:
    """The card at a path or of a bundled name. A card with an impossible value is refused."""
    read = read_card(card)
    for key, message in impossibilities(read.material):
        raise Node(None, read.source.path, read.lines.get(key, 1 if read.lines else 0), key).error(message)
    return read


def read_card(card: str | Material) -> Card:
    """A well-formed card, whether or not its values are possible."""
    if isinstance(card, Material):
        return Card(card, Source(MemoryFile.of(card.name, repr(card).encode())), {})
    if weld := weld_class(card):
        return _weld_card(card, *weld)
    bundled = is_bundled_name(card)
    data, source = read_small(bundled_path(card) if bundled else card, limits.CARD_BYTES, "a card")
    if bundled:
        source = replace(source, path=card, bundled=True)
    root = parse_yaml(data, card, "the card")
    root.check_format()
    nodes = _by_dotted_key(root)
    if "units" not in nodes:
        raise root.error("does not give its unit of stress. Add 'units: MPa' or 'units: ksi'.")
    fields: dict[str, Any] = {"name": os.path.splitext(os.path.basename(card))[0]}
    fields |= {key: nodes[key].text().strip() for key in _TEXTS if key in nodes and nodes[key].value}
    fields |= {key: _choice(nodes[key], known) for key, known in _CHOICES.items() if key in nodes}
    fields |= _constants(nodes, fields["units"])
    if creep := nodes.get("creep"):
        fields["creep"] = _creep(creep)
    if further := nodes.get("temperatures"):
        fields["temperatures"] = tuple(
            Material(units=fields["units"], **_constants(_by_dotted_key(each, _LEVEL_KEYS), fields["units"]))
            for each in further.items()
        )
    warnings = []
    words = " ".join(fields.get(key, "") for key in _TEXTS)
    if "\ufffd" in words or (detect_encoding(data) == "cp1252" and _GARBLED.search(words)):
        text = f"{card}: is not UTF-8, so its name and notes may be misread. Save it as UTF-8."
        warnings.append(Notice("card-encoding", text, card))
    material = Material(**fields)
    if material.quality == "estimated" and not material.warning:
        from fatigue_cli.core.materials.estimate import known_weakness

        # Releases 0.1.0 and 0.2.0 wrote estimated cards without this warning.
        material = replace(material, warning=known_weakness(material))
    return Card(material, source, {key: node.line for key, node in nodes.items()}, tuple(warnings))


def _constants(nodes: dict[str, Node], units: str) -> dict[str, Any]:
    """The fields of a material that hold at one temperature."""
    fields = _numbers(nodes, CARD_KEYS, units)
    if tested := nodes.get("tested_reversals"):
        fields["tested_reversals"] = tuple(item.number() for item in tested.items())
        if len(fields["tested_reversals"]) != 2:
            raise tested.error("must be two numbers. Write them as [low, high].")
    if nominal := nodes.get("nominal"):
        fields["nominal"] = tuple(item.choice(CARD_KEYS.values()) for item in nominal.items())
    if "stress_life" in nodes:
        fields["stress_life"] = _knee_curve(nodes, units)
    fields |= {field: _tests(nodes[key]) for field, key in TEST_KEYS.items() if key in nodes}
    if "fracture" in nodes:
        fields["fracture"] = _fracture(nodes)
    if points := nodes.get("strain_life.points"):
        fields["strain_points"] = _through_points(points, KneeCurve(1, 1, 1), _strain)
    return fields


def _strain(node: Node) -> float:
    strain = parse_strain(node.text())
    if strain is None or strain > LARGEST_STRAIN:
        raise node.error(f"has '{node.text()[:40]}' as a strain amplitude. Write it like 0.004 or 0.4%.")
    return strain


def _through_points(node: Node, curve: KneeCurve, amplitude_of: Callable[[Node], float]) -> KneeCurve:
    """`curve`, drawn through the [amplitude, cycles] pairs of `node`."""
    pairs = [item.items() for item in node.items()]
    if len(pairs) < 2 or any(len(pair) != 2 for pair in pairs):
        raise node.error("must be two or more pairs of an amplitude and its cycles, each in brackets.")
    points = sorted(((amplitude_of(first), second.number()) for first, second in pairs), key=lambda x: x[1])
    if points[-1][0] <= 0 or points[0][1] < 1:
        raise node.error("must have amplitudes above 0, and 1 or more cycles. The amplitude comes first.")
    for (high, sooner), (low, later) in pairwise(points):
        if not (high > low and later / sooner >= high / low):
            raise node.error(
                f"goes from [{high:g}, {sooner:g}] to [{low:g}, {later:g}], but the amplitude must fall, by "
                "a factor no larger than the rise in life. Write each point as [amplitude, cycles]. If an "
                "S-N curve becomes horizontal, end the points there, and give that life as 'limit_cycles'."
            )
    return replace(curve.through(points), span=(points[0][1], points[-1][1]))


def _creep(node: Node) -> Creep:
    given = node.keys(Creep._fields, "creep.")
    if len(given) < len(Creep._fields):
        raise node.error("needs all of its keys, as in {larson_miller: [26779, -4677], C: 13.2, knee: 0.1}.")
    terms = tuple(item.number() for item in given["larson_miller"].items())
    return Creep(terms, given["C"].number(), given["knee"].number())


def _weld_card(name: str, standard: str, detail: str) -> Card:
    from fatigue_cli.files.cards.writing import card_text

    material = weld_material(standard, detail)
    return Card(material, Source(name, bundled=True, content=card_text(material).encode()), {})


def _numbers(nodes: dict[str, Node], keys: dict[str, str], stress_unit: str) -> dict[str, Any]:
    """The value of each field whose key is on the card. A stress may be written in any unit."""
    return {
        field: nodes[key].quantity(KINDS_OF_FIELDS.get(field), stress_unit)
        for field, key in keys.items()
        if key in nodes
    }


def _knee_curve(nodes: dict[str, Node], stress_unit: str) -> KneeCurve:
    numbers = _numbers(nodes, CURVE_KEYS, stress_unit)
    if points := nodes.get("stress_life.points"):
        for field in ("amplitude", "cycles", "slope", "knees", "constant_amplitude_slope"):
            if f"stress_life.{field}" in nodes:
                raise points.error(f"and '{field}' both give the curve. Keep one of the two.")
        return _through_points(
            points, KneeCurve(1, 1, 1, **numbers), lambda x: x.quantity("stress", stress_unit)
        )
    for field in ("amplitude", "cycles", "slope"):
        if field not in numbers:
            remedy = "Give an amplitude, its cycles, and a slope. Or give 'points'."
            raise nodes["stress_life"].error(f"has no '{field}'. {remedy}")
    knees = []
    for knee in nodes["stress_life.knees"].items() if "stress_life.knees" in nodes else ():
        given = knee.keys(Knee._fields, "stress_life.knees.")
        if len(given) < len(Knee._fields):
            raise knee.error("needs both keys for each knee. Write it like {cycles: 1e7, slope: 5}.")
        knees.append(Knee(*(given[field].number() for field in Knee._fields)))
    return KneeCurve(knees=tuple(knees), **numbers)


def _fracture(nodes: dict[str, Node]) -> Fracture:
    values: dict[str, Any] = {}
    for key, node in (
        nodes["fracture"].keys(("law", *NUMBERS, *ALIASES, "points", "tested"), "fracture.").items()
    ):
        if (key := ALIASES.get(key, key)) in values:
            other = next(name for name in ALIASES if ALIASES[name] == key)
            hint = " Walker's exponent of (1 − R) is gamma." * (key == "m")
            raise node.error(f"is given twice, since {other} is another name for {key}. Keep one.{hint}")
        nodes[f"fracture.{key}"] = node  # for the line of an error
        if key == "points":
            values[key] = tuple(tuple(each.number() for each in point.items()) for point in node.items())
        elif key == "tested":
            values[key] = tuple(each.number() for each in node.items())
        else:
            values[key] = node.choice(LAWS) if key == "law" else node.number()
    return Fracture(**values)


def _tests(node: Node) -> FittedTests:
    lists = ("median", "tested", "runout")
    given = node.keys((*lists, "sd", "constants"), f"{node.label}.")
    values: dict[str, Any] = dict.fromkeys(lists, ())
    for key, child in given.items():
        values[key] = tuple(item.number() for item in child.items()) if key in lists else child.number()
    return FittedTests(**values)


def _by_dotted_key(root: Node, known: tuple[str, ...] = _TOP_KEYS) -> dict[str, Node]:
    if isinstance(root.value, dict):
        for key, node in root.value.items():
            homes = [dotted for dotted in _DOTTED if dotted.endswith(f".{key}")]
            if homes:
                sections = " or ".join(f"'{home.split('.')[0]}:'" for home in homes)
                raise node.error(f"the key '{key}' belongs under {sections}. Indent it there.")
    nodes = root.keys(known)
    for section, node in list(nodes.items()):
        inner = [
            key.split(".")[1] for key in (*_DOTTED, *TEST_KEYS.values()) if key.startswith(f"{section}.")
        ]
        if inner:
            nodes |= {child.label: child for child in node.keys(inner, f"{section}.").values()}
    return nodes


def _choice(node: Node, known: tuple[str, ...]) -> str:
    return replace(node, value=SPELLINGS.get(node.text().lower(), node.value)).choice(known)
