"""The options of the commands that write a card."""

from typing import TYPE_CHECKING

import click

from fatigue_cli.commands.common.command import say
from fatigue_cli.commands.common.options import group
from fatigue_cli.commands.common.types import Action, Choice, OutputPath
from fatigue_cli.files.writing import check_writable

if TYPE_CHECKING:
    from fatigue_cli.core.materials.material import Material
    from fatigue_cli.run.result import Result

# As in core.materials.material, which `--help` must not import.
FAMILY = Choice(["steel", "aluminium", "titanium", "cast-iron", "cast-steel", "other"], case_sensitive=False)


card_options = group(
    click.option("--card", cls=Action, type=OutputPath(), help="Write the constants to this material card."),
    click.option("--name", cls=Action, help="The material's name on that card."),
    click.option("--force", cls=Action, is_flag=True, help="Let --card replace an existing file."),
)


def write_card(material: "Material", result: "Result", path: str, force: bool) -> None:
    from fatigue_cli.files.cards.writing import save_material

    check_writable([path], result.paths)
    save_material(material, path, force)
    say(f"Wrote the card {path}")
