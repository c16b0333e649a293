from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import Analysis
from fatigue_cli.commands.common.multiaxial import shown_progress
from fatigue_cli.commands.common.types import InputPath
from fatigue_cli.options.keywords import FieldKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

EXAMPLES = [
    "fatigue field sample_models/shaft.yaml -m man-ten -o life.vtu",
    "fatigue field sample_models/shaft.yaml -m man-ten --node 2001 --explain",
]


class FieldAnalysis(Analysis):
    """-o also takes a .vtu, and always prints the summary, as a long run should not end in silence."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.option(
            "--output"
        ).help = "Write a .csv or .json result, or a .vtu mesh. ParaView opens the mesh."

    def shows_summary(self) -> bool:
        return True

    def form(self, asked: str | None, output: str | None) -> str:
        if not (output and output.lower().endswith(".vtu")):
            return super().form(asked, output)
        if asked:
            raise InputError(f"--format {asked} contradicts -o {output}. Leave --format out.")
        return "vtu"

    def text(self, ctx: click.Context, result: "Result", form: str, folder: str) -> Iterable[str]:
        from fatigue_cli.commands.field.vtu import vtu_text

        if form == "vtu" and result.work is None:
            raise InputError("--gauges gives a history, and no mesh. Write it to a .csv or .json file.")
        return vtu_text(result) if form == "vtu" else super().text(ctx, result, form, folder)


@click.command(
    "field",
    cls=FieldAnalysis,
    usual="-m --scale --finish --min-life --target-life --node --nodes -o --report",
    hidden=("--spectral-method all", "--mean-model all", "--rule all"),
    examples=EXAMPLES,
    shows_work=True,
)
@click.argument("job", type=InputPath())
@shared.material_options()
@click.option("--nodes", is_flag=True, help="Give a row for every node, not each hot spot.")
@click.option("--node", type=int, metavar="NUMBER", help="Assess this node alone.")
@click.option(
    "--exact",
    is_flag=True,
    help="Calculate every node in full. Otherwise, nodes with little damage get only an upper bound on "
    "damage.",
)
@click.option(
    "--gauges", is_flag=True, help="Give the strain history of each of the job's gauges, in place of lives."
)
@click.option(
    "--psd", is_flag=True, help="For a vibration job, give the stress PSD of the worst node, or of --node."
)
@shared.choice("duration", "For a vibration job, the time that one repeat lasts, such as 8h.")
@shared.choice("spectral_method", "For a vibration job, how cycles are estimated. [default: dirlik]")
@shared.flags(FieldKeywords, but=("duration", "spectral_method"))
@shared.missing_option()
@shared.reading_options
@shared.process_options
def command(job: str, **options: Any) -> "Result":
    """Find the life at every node of a finite-element model.

    JOB is a YAML file. It names a linear-elastic stress field for each load case, and the history column that
    drives the case. The fields may come from CalculiX, Abaqus, Ansys or Nastran, or from CSV or VTU files.

    \b
      units: MPa
      history: loads.csv
      cases:
        - {file: shaft.frd, step: 1, column: bending, solved_for: 1}
        - {file: bolt-up.rpt, constant: 1}

    Each field is multiplied by its column, and divided by solved_for. A constant case is never scaled. A job
    may also have `regions`, `welds` and `gauges`. In place of a history and cases, it may have a `sequence`
    of results, or `modes` and a `psd` for random vibration.
    """
    from fatigue_cli.commands.common.cards import Cards, take_cards
    from fatigue_cli.commands.field.api import field_life

    if options["material"] or options["set"]:
        cards = take_cards(options)
    else:  # the job's regions may name every card
        cards = Cards([], [])
        del options["material"], options["set"]
    material, reading = next(iter(cards.materials), None), shared.take_reading(options)
    if options.pop("psd"):
        from fatigue_cli.commands.field.modal_views import node_psd

        is_mesh = str(click.get_current_context().params.get("output")).lower().endswith(".vtu")
        if options.pop("gauges") or options["nodes"] or is_mesh:
            raise InputError("--psd gives a table for one node. Leave out --gauges, --nodes and any .vtu.")
        return cards.credit(node_psd(field_life(job, material, reading=reading, **options)))
    if options.pop("gauges"):
        from fatigue_cli.commands.field.gauges import gauge_strains

        for name in ("nodes", "node", "exact", "jobs", "scheduler"):
            if options.pop(name):
                raise InputError(f"--{name} is for lives, and --gauges gives strains. Leave one of them out.")
        return cards.credit(gauge_strains(job, material, reading=reading, **options))
    with shown_progress():
        result, params = (
            field_life(job, material, reading=reading, **options),
            click.get_current_context().params,
        )
        if params.get("plot") or params.get("report") or str(params.get("output")).lower().endswith(".vtu"):
            result.work.map_safety_factors()  # while the progress is still shown
        return cards.credit(result)
