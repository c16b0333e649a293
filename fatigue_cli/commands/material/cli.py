"""`fatigue material`: list, show, estimate and check cards."""

from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common.card_options import FAMILY, card_options, write_card
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.failures import say_failures
from fatigue_cli.commands.common.help import DocumentedGroup
from fatigue_cli.commands.common.options import choice
from fatigue_cli.commands.common.types import (
    NUMBER,
    SHARE,
    STRESS,
    TEMPERATURE,
    Action,
    CardPath,
    Choice,
    OutputPath,
)

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

METHODS = (
    *("fracture-properties", "uniform-material-law", "universal-slopes"),
    *("modified-slopes", "hardness", "medians"),
)


@analysis(
    "list",
    usual="--family --stress-unit --format",
    examples=["fatigue material list", "fatigue material list --family aluminium --format csv"],
)
@click.option("--family", type=FAMILY, help="List only this kind of metal.")
@choice("stress_unit", "The unit of the stresses. [default: MPa]")
def list_cards(**options: Any) -> "Result":
    """List the bundled cards."""
    from fatigue_cli.commands.material.list_and_show import list_materials

    return list_materials(**options)


@analysis(
    "show",
    usual="--stress-unit --explain --plot -o",
    shows_work=True,
    examples=[
        "fatigue material show a36",
        "fatigue material show aa2014-t6 --stress-unit ksi",
        "fatigue material show man-ten rqc-100 aa7075-t651 --plot curves.png",
    ],
)
@click.argument("material", type=CardPath())
@click.argument("others", nargs=-1, type=CardPath())
@choice("stress_unit", "The unit of the stresses. [default: the first card's]")
def show(material: str, others: tuple[str, ...], stress_unit: str | None) -> "Result":
    """Show a card, and the values derived from its constants.

    MATERIAL is a card's name or path, a weld class, or a folder of cards. With OTHERS, --plot overlays the
    cards' curves. `fatigue check` can compare the cards with a saved JSON result.
    """
    from fatigue_cli.commands.material.list_and_show import show_material

    return show_material([material, *others], stress_unit=stress_unit)


@analysis(
    "estimate",
    usual="-m --family --modulus --ultimate-strength --hardness --method --card",
    examples=[
        "fatigue material estimate --family steel --modulus 205000 --hardness 220",
        "fatigue material estimate -m man-ten",
        "fatigue material estimate -m aisi-1008 --method medians --card sheet.yaml",
        "fatigue material estimate --method shigley --ultimate-strength 100ksi --finish machined",
    ],
    explains=True,
)
@click.option(
    "-m", "--material", type=CardPath(), metavar="CARD", help="Take the tensile properties from this card."
)
@click.option(
    "--method",
    type=Choice([*METHODS, "shigley", "all"], case_sensitive=False),
    default="all",
    help="The method of estimation. [default: all]",
)
@click.option("--family", type=FAMILY, help="The kind of metal.")
@click.option("--modulus", type=STRESS, help="Young's modulus, E.")
@click.option("--ultimate-strength", type=STRESS, help="The tensile strength, Su.")
@click.option("--yield-strength", type=STRESS, help="The yield strength, which is only copied to the card.")
@click.option("--reduction-of-area", type=SHARE, help="The reduction of area in a tension test, such as 52%.")
@click.option("--fracture-strength", type=STRESS, help="The true stress at fracture.")
@click.option(
    "--fracture-ductility",
    type=NUMBER,
    help="The true strain at fracture. [default: from the reduction of area]",
)
@click.option("--hardness", type=NUMBER, help="The Brinell hardness, HB.")
@choice("stress_unit", "The unit of every stress. [default: the card's, or MPa]")
@choice("finish", "For shigley, the surface finish (Marin's ka).")
@choice("diameter", "For shigley, the diameter in mm (kb).")
@click.option("--non-rotating", is_flag=True, help="For shigley, the bar bends without rotating.")
@click.option(
    "--loading",
    type=Choice(["bending", "tension"]),
    help="For shigley, the kind of load (kc). [default: bending]",
)
@click.option("--temperature", type=TEMPERATURE, help="For shigley, the temperature in °C (kd).")
@choice("survival", "For shigley, the reliability, such as 99% (ke).")
@card_options
def estimate(card: str | None, force: bool, **options: Any) -> "Result":
    """Estimate fatigue constants from tensile properties or hardness.

    Each row is a strain-life estimate that the properties allow. --method shigley gives a steel's S-N curve
    from its tensile strength instead, and is the only method with --explain.
    """
    from fatigue_cli.commands.material.estimate import estimate_material

    if click.get_current_context().params.get("explain") and options["method"] != "shigley":
        raise InputError("Only --method shigley has steps to explain. Leave --explain out.")
    result = estimate_material(**options)
    if card:
        materials = result.work.materials
        if len(materials) > 1:
            raise InputError(f"A card holds one estimate. Choose it with --method: {', '.join(materials)}.")
        write_card(next(iter(materials.values())), result, card, force)
    return result


@analysis(
    "check",
    usual="--strict --junit --format",
    examples=["fatigue material check materials --strict", "fatigue material check a36 man-ten"],
)
@click.argument("cards", nargs=-1, required=True, type=CardPath())
@click.option(
    "--strict",
    is_flag=True,
    help="Exit with 1 on a warning too. A card's own 'warning' key does not count.",
)
@click.option("--junit", cls=Action, type=OutputPath(), help="Write a JUnit XML report for a CI server.")
def check(cards: tuple[str, ...], strict: bool, junit: str | None) -> "Result":
    """Look for impossible or implausible values on cards.

    CARDS are files, folders, patterns or bundled names. The exit code is 1 if a card has an error.
    """
    from fatigue_cli.commands.material.check import check_materials

    strict = strict or click.get_current_context().params["warnings_as_errors"]  # its warnings are rows
    result = check_materials(cards, strict=strict)
    if junit:
        from fatigue_cli.commands.material.check import card_cases
        from fatigue_cli.report.junit import write_junit

        write_junit(junit, "fatigue material check", card_cases(result, strict), result.paths)
    if result.failed:
        say_failures(f"{row['file']}: {row['message']}" for row in result.rows if row["status"] != "ok")
    return result


command = DocumentedGroup(
    "material",
    [list_cards, show, estimate, check],
    help="List, show, estimate and check material cards.",
    examples=["fatigue material list", "fatigue material show a36"],
)
