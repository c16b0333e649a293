"""`fatigue fit`: constants from a lab's tests."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.common.card_options import FAMILY, card_options, write_card
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.lab_options import column_roles, strain_unit_option
from fatigue_cli.commands.common.options import choice, reading_options, take_reading
from fatigue_cli.commands.common.types import AREA, LENGTH, NUMBER, SHARE, STRAIN, STRESS, Choice, InputPath
from fatigue_cli.commands.crack.cli import specimen_options, take_geometry

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

CRACK_ONLY = ("geometry", "y_table", "max", "min", "law", "reduction", "toughness")
ALSO_FOR_CRACK = ("tests", "stress_unit", "family", "curve")


@analysis(
    "fit",
    usual="--modulus --regress --survival --knee --tension --crack --card --plot",
    hidden=("--split-by",),
    examples=[
        "fatigue fit sample_tests/a36.csv --modulus 200000 --card my-a36.yaml",
        "fatigue fit sample_tests/a36.csv --modulus 200000 --regress likelihood",
        "fatigue fit sample_tests/a36.csv --modulus 200000 --survival 90% --confidence 90%",
        "fatigue fit sample_tests/stress-life.csv --knee",
        "fatigue fit --tension sample_tests/tension.csv --reduction-of-area 55%",
        "fatigue fit sample_cracks/tests.csv --crack --geometry compact:W=50,B=12.5 --law walker",
    ],
    shows_work=True,
)
@click.argument("tests", required=False, type=InputPath())
@click.option(
    "--modulus",
    type=STRESS,
    help="Young's modulus, such as 200GPa. [default: from the tension test, or a column of moduli]",
)
@click.option(
    "--regress",
    type=Choice(["amplitude", "life", "likelihood"], case_sensitive=False),
    default="amplitude",
    show_default=True,
    help="The regression method. Least squares takes the amplitude as dependent (textbooks) or the life "
    "(ASTM E739). Maximum likelihood also uses the run-outs.",
)
@click.option(
    "--min-plastic-strain",
    type=STRAIN,
    default=0.0,
    help="Leave tests with at most this plastic strain amplitude, such as 0.02%, out of the plastic "
    "fits. [default: 0]",
)
@click.option(
    "--confidence",
    type=SHARE,
    default=0.95,
    help="The confidence of the intervals and the design curve. [default: 95%]",
)
@click.option(
    "--survival",
    type=SHARE,
    help="Add a design curve for this survival, such as 90%.",
)
@click.option(
    "--knee",
    is_flag=True,
    help="Fit an S-N curve with an endurance limit. It needs run-outs.",
)
@click.option(
    "--runout",
    type=NUMBER,
    metavar="CYCLES",
    help="Treat tests that reached this count, such as 1e7, as run-outs.",
)
@click.option(
    "--column",
    multiple=True,
    metavar="ROLE=COLUMN[:UNIT]",
    help="Say what a column holds, as in cycles=3 or stress_amplitude=Sa:ksi. Repeat it for each column. "
    "ROLE=none leaves a role out.",
)
@strain_unit_option
@choice(
    "stress_unit",
    "The unit of the results, and of stresses that state none. [default: the table's]",
)
@click.option("--family", type=FAMILY, help="The kind of metal, for the card.")
@click.option("--tension", type=InputPath(), help="The record of a tension test.")
@click.option(
    "--area",
    type=AREA,
    metavar="MM2",
    help="The tension specimen's area in mm², for a record of force.",
)
@click.option(
    "--gauge-length",
    type=LENGTH,
    metavar="MM",
    help="The gauge length in mm, for a record of extension.",
)
@click.option(
    "--reduction-of-area",
    type=SHARE,
    help="The reduction of area, such as 52%, for the fracture strength and ductility.",
)
@click.option(
    "--breaking-stress",
    type=STRESS,
    help="The engineering stress at fracture, if the record does not show it.",
)
@click.option(
    "--curve",
    is_flag=True,
    help="Give points in place of constants: the design curve with --survival, the true stress-strain "
    "curve with --tension, or the growth rates with --crack.",
)
@click.option("--crack", is_flag=True, help="Fit a growth law to crack lengths against cycles.")
@specimen_options
@click.option(
    "--law", metavar="NAME", help="The crack growth law: paris, walker, forman or table. [default: paris]"
)
@click.option(
    "--reduction",
    metavar="NAME",
    help="How ASTM E647 growth rates are found: secant or polynomial. [default: both]",
)
@click.option(
    "--toughness",
    type=NUMBER,
    metavar="KC",
    help="The fracture toughness in MPa√m or ksi√in, for the card and for Forman's law.",
)
@reading_options
@card_options
def command(
    column: tuple[str, ...], card: str | None, name: str | None, force: bool, **options: Any
) -> "Result":
    """Fit a material's constants to its test results.

    TESTS is a table of fully reversed, constant-amplitude tests, with two or more of strain, plastic strain,
    stress and life. Write a run-out as >1e6, flag it in a column, or give --runout. Each test temperature is
    fitted separately.

    The roles for --column are strain_amplitude, plastic_strain_amplitude, elastic_strain_amplitude and
    stress_amplitude (or each with _range), max_stress, min_stress, mean_stress, cycles, reversals, runout,
    failed, specimen, modulus and temperature. A life's unit is a factor, as in cycles=3:1000. For --tension,
    the roles are engineering_strain, true_strain, extension, engineering_stress, true_stress and force. For
    --crack, they are cycles, length, specimen, max and min.
    """
    reading, is_crack, ctx = take_reading(options), options.pop("crack"), click.get_current_context()
    defaults = {each.name: each.default for each in ctx.command.params}
    for key in [key for key in options if (key in CRACK_ONLY) != is_crack and key not in ALSO_FOR_CRACK]:
        if options.pop(key) not in (None, defaults[key], False):
            raise InputError(
                f"{flag(key)} {'does not go with' if is_crack else 'needs'} --crack. Check both."
            )
    if is_crack:
        from fatigue_cli.commands.crack.fitting import fit_crack_growth

        if options["tests"] is None:
            raise InputError("--crack needs a table of crack lengths against cycles. Name that file.")
        take_geometry(options)
        fit = fit_crack_growth(columns=column_roles(column), reading=reading, **options)
        if card:
            write_card(replace(fit.material, name=name or fit.material.name), fit, card, force)
        return fit
    from fatigue_cli.commands.fit.api import fit_material
    from fatigue_cli.commands.fit.card import fitted_material, missing_from_card

    result = fit_material(columns=column_roles(column), reading=reading, **options)
    if card:
        material = fitted_material(result, name)
        write_card(material, result, card, force)
        if missing := missing_from_card(material):
            gap = f"{card} has no {', '.join(missing)}. A command that needs one will ask for it."
            return replace(result, warnings=(*result.warnings, Notice("incomplete-card", gap, card)))
    return result
