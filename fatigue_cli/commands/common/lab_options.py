"""The options that `reduce` and `fit` share."""

import click

from fatigue_cli.base.errors import InputError

strain_unit_option = click.option(
    "--strain-unit",
    metavar="UNIT",
    help="The unit of strains whose heading gives none: fraction, % or microstrain. [default: fraction]",
)


def column_roles(pairs: tuple[str, ...]) -> dict[str, str]:
    """The column for each role, from the values of --column ROLE=COLUMN."""
    roles: dict[str, str] = {}
    for pair in pairs:
        role, _, column = (part.strip() for part in pair.partition("="))
        role = role.lower().replace("-", "_")
        if not column or role in roles:
            raise InputError(f"--column {pair}: give each role once, as ROLE=COLUMN, such as cycles=3.")
        roles[role] = column
    return roles
