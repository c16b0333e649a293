"""`fatigue reduce`: a table of tests from a test machine's records."""

from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.lab_options import column_roles, strain_unit_option
from fatigue_cli.commands.common.options import choice, number, reading_options, take_reading
from fatigue_cli.commands.common.types import AREA, LENGTH, SHARE, STRESS, CardPath, InputPath

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "reduce",
    usual="--area --gauge-length --load-drop --runout-cycles --cycles -o --plot",
    examples=[
        "fatigue reduce sample_tests/records --area 28.27 -o tests.csv",
        "fatigue reduce sample_tests/records --area 28.27 --load-drop 50%",
        "fatigue reduce sample_tests/records/s03.csv --area 28.27 --cycles",
    ],
    shows_work=True,
)
@click.argument("records", nargs=-1, required=True, type=InputPath())
@number("area", "MM2", "The specimens' area in mm², for records of force.", AREA)
@number(
    "load_drop",
    "FRACTION",
    "The drop in peak load that ends the life. It is a fraction of the peak load at half life. "
    "[default: 25%]",
    SHARE,
    default=0.25,
)
@number(
    "runout_cycles",
    "CYCLES",
    "The count at which unbroken tests were stopped. A record that ends sooner is a failure, even "
    "if its load never drops.",
)
@number("modulus", "E", "Young's modulus, such as 200GPa. [default: measured from the loops]", STRESS)
@number("gauge_length", "MM", "The gauge length in mm, for records of extension.", LENGTH)
@click.option("--cycles", is_flag=True, help="Give a row for each logged cycle, not each test.")
@click.option(
    "-m",
    "--material",
    type=CardPath(),
    metavar="CARD",
    help="Plot this card's loops beside the measured loops.",
)
@click.option(
    "--column",
    multiple=True,
    metavar="ROLE=COLUMN[:UNIT]",
    help="Say what a column holds, as in cycle=1 or force=3:kN. Repeat it for each column. ROLE=none "
    "leaves a role out.",
)
@strain_unit_option
@choice("stress_unit", "The unit of the results, and of stresses that state none. [default: MPa]")
@reading_options
def command(
    records: tuple[str, ...], column: tuple[str, ...], material: str | None, **options: Any
) -> "Result":
    """Reduce test machine records to a table of tests, for `fit`.

    RECORDS are files or folders. Each file holds one test, as force and strain samples or as a row of peaks
    for each cycle. The result gives each specimen's life, and its loop at half life.

    The roles for --column are cycle, force, stress, strain and extension. A file of peaks has cycle and any
    two of max_force, min_force, mean_force, force_amplitude and force_range, and likewise for stress, strain
    and extension.
    """
    from fatigue_cli.commands.reduce.api import reduce_records
    from fatigue_cli.files.cards.reading import load_card

    card, reading = load_card(material) if material else None, take_reading(options)
    result = reduce_records(
        records,
        material=card.material if card else None,
        columns=column_roles(column),
        reading=reading,
        **options,
    )
    return result.also_from(card.source) if card else result
