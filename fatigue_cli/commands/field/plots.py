"""The plots of `field`: the life on the surface, the hot spots, and the load cases at the worst node."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.commands.field.part_plot import Scale, draw_part, hidden_spots, view_of
from fatigue_cli.commands.field.summary import MOST_SPOTS, model_items, place_text, title, worst_row
from fatigue_cli.commands.field.weld_views import weld_panels
from fatigue_cli.commands.field.work import FieldWork
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.model import OK
from fatigue_cli.core.mesh.screening import SHOWN
from fatigue_cli.report.panel import Panel, Sheet, in_a_line
from fatigue_cli.report.plots.lettering import shortened
from fatigue_cli.report.plots.ranking import draw_ranking, ranking_height
from fatigue_cli.report.plots.style import RED
from fatigue_cli.report.sections import Items
from fatigue_cli.report.views import views_of
from fatigue_cli.run.model.safety_factors import OF_INTEREST
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.result import Result, Row


def sheet(result: Result[FieldWork], items: Items | None = None) -> Sheet:
    work = result.work
    run, row = work.shortest, worst_row(result)
    outcome = [
        ("Node" if work.alone else "Worst node", place_text(row)),
        ("Life", f"{figure(row['repeats'])} repeats"),
    ]
    outcome += [("Criterion", row["criterion"])] * (len(work.runs) > 1)
    about = [in_a_line(items or model_items(work)), in_a_line(outcome)]
    cases = [case for case in result.details["cases"] if case["damage_alone"] is not None]
    height, panels, notes = max(0.3 + 0.4 * len(cases), 1.0), [], []
    if len(cases) > 1 and row["status"] == OK:
        draw = partial(_draw_cases, cases=cases, damage=run.worst.damage.per_block)
        panels.append(Panel(f"The load cases at node {row['node']}", draw, height=height))
    if work.alone:
        return Sheet(title(work), about, [*views_of(work.point).sheet().panels, *panels])
    spots = [
        _named(each) for each in result.rows if each["criterion"] == row["criterion"] or not work.runs[1:]
    ]
    draw = partial(_draw_spots, rows=spots, required=run.required)
    panels.insert(0, Panel("Hot spots", draw, height=max(height, ranking_height(spots))))
    if run.model.mesh.points is None:
        notes.append("The part is not drawn, as the stress files hold no coordinates.")
    else:
        view = view_of(run.model, run.spots[0])
        if run.safety:
            draw = partial(_draw_factors, run=run, factors=run.safety(np.arange(run.site.size)))
            panels.insert(0, Panel("Safety factor on the surface", draw, True, 3.0))
        # The second view faces the worst hot spot that the first hides, if there is one.
        hidden = hidden_spots(run.model, view, run.spots[1:MOST_SPOTS].tolist())
        aim = hidden[0] if hidden else None
        other = view_of(run.model, run.spots[0] if aim is None else aim, behind=aim is None)
        front = partial(_draw_side, run=run, view=view, aim=run.spots[0])
        panels[:0] = [
            Panel("Life on the surface", front, True, 3.0),
            Panel("From another side", partial(_draw_side, run=run, view=other, aim=aim), True, 1.9),
        ]
    return Sheet(title(work), about, [*panels, *weld_panels(run)], notes)


def _draw_spots(axes: Axes, rows: list[Row], required: float | None) -> str:
    caption = draw_ranking(axes, rows, "repeats", required)
    low, high = axes.get_xlim()
    axes.set_xlim(low, max(high, 20 * low))  # hot spots reach to ten times the shortest life
    return caption


def _named(row: Row) -> Row:
    """A hot spot's row for `draw_ranking`, with its label under the key `file`."""
    own = row.get("region") or row.get("weld")
    label = f"{row['hot_spot'] or own or 1}: node {row['node']}"
    label += f", {shortened(own, 12)}" if own and row["hot_spot"] else ""
    label += f" ({row['flags']})" if row["flags"] else ""
    return {"file": label, "status": row["status"], "repeats": row["repeats"]}


def _draw_side(axes: Axes, run: FieldRun, view: Floats, aim: int | None) -> str:
    damage = np.where(run.full, run.damage, run.damage / run.slack)
    trusted = damage[run.full & ~run.model.flagged & (damage < np.inf)]
    worst = trusted.max(initial=0) or min(max(np.nanmax(damage), 1e-30), 1.0)
    with np.errstate(divide="ignore", over="ignore"):
        lives, scale = 1 / damage, Scale("Life (repeats)", 1 / worst, 1 / worst / SHOWN)
    draw_part(axes, run.model, lives, view, run.spots[:MOST_SPOTS].tolist(), scale, aim)
    screened = " Beyond ten times the shortest life, the colours are estimates from the screening."
    caption = "The numbers mark the hot spots. Grey is not assessed."
    return caption + screened * bool(run.counts["screened"]) if aim == run.spots[0] else ""


def _draw_factors(axes: Axes, run: FieldRun, factors: Floats) -> str:
    """Seen from the node with the least factor, which need not be the one with the shortest life."""
    node = int(np.nanargmin(factors))
    low = float(np.clip(factors[factors > 0].min(initial=1e6), 1e-6, 1e6))
    scale = Scale("Safety factor", low, max(OF_INTEREST, 2 * low) if low > 0.3 else 10 * low, 1.0)
    draw_part(
        axes, run.model, factors, view_of(run.model, node), run.spots[:MOST_SPOTS].tolist(), scale, node
    )
    return (
        "The factor on the varying loads at which each node lasts the target life. The least is "
        f"{figure(float(factors[node]))}, at {run.model.mesh.name(node)}."
    )


def _draw_cases(axes: Axes, cases: list[Row], damage: float) -> str:
    places, shares = np.arange(len(cases)), [case["damage_alone"] / damage for case in cases]
    longest = min(max(1.0, *shares), 10)
    bars = axes.barh(places, 100 * np.minimum(shares, 10), 0.6, color=RED)
    axes.bar_label(bars, list(map(percent, shares)), padding=3, size="small")
    axes.set_yticks(places, [shortened(case["case"], 24) for case in cases])
    axes.set(
        xlim=(0, 120 * longest),
        ylim=(len(cases) - 0.5, -0.5),
        xlabel="Damage alone (% of all cases together)",
    )
    axes.grid(False, axis="y")
    return "Damage grows faster than stress, so the shares do not add up."
