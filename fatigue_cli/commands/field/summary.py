"""The hot spots of a model, and each load case's part in the worst."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.commands.field.weld_views import weld_grids
from fatigue_cli.commands.field.work import FieldWork
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.support import support_constants
from fatigue_cli.core.mesh.hot_spots import FLAGS
from fatigue_cli.core.mesh.model import LEFT_OUT
from fatigue_cli.methods.tensor_response import samples_of
from fatigue_cli.options.declared import DEMAND, LOAD, MODEL, PART, TIME
from fatigue_cli.report.arrays import without_noise
from fatigue_cli.report.sections import MEAN_STRESS, Facts, Grid, Items, Section
from fatigue_cli.report.summaries.accuracy import accuracy_items, method_items
from fatigue_cli.report.summaries.life_facts import (
    ALL_ROWS,
    MOST_ROWS,
    life_text,
    part_items,
    requirement_items,
    rule_item,
    service_text,
    with_options,
)
from fatigue_cli.report.summaries.multiaxial import outcome_items, with_criterion
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.model.welds import WeldRun
from fatigue_cli.run.result import Result, Row

MOST_SPOTS = 10
_LEFT_OUT = ("below the surface", "without stress", "excluded", "in no region", "beside a weld toe")
_HEADINGS = {
    "hot_spot": "hot\nspot",
    "criterion": "\ncriterion",
    "region": "\nregion",
    "weld": "\nweld",
    "part": "\npart",
    "node": "worst\nnode",
    "face": "\nface",
    "x": "\nx",
    "y": "\ny",
    "z": "\nz",
    "hot_spot_nodes": "node\ncount",
    "repeats": "life\nrepeats",
    "hours": "life\nhours",
    "safety_factor": "safety\nfactor",
    "flags": "\nflags",
}


def sections(result: Result[FieldWork]) -> list[Section]:
    work = result.work
    run, row = work.shortest, worst_row(result)
    life = f"{figure(row['repeats'])} repeats{service_text(row)}"
    cause = {"message": work.point.columns["message"][0]}
    setup, options = run.worst.setup, work.case[1]
    outcome = [
        ("Node" if work.alone else "Worst node", place_text(row)),
        *[("Criterion", f"{row['criterion']}, which gives the shortest life")] * (len(work.runs) > 1),
        *outcome_items(run.worst),
        *[("Gradient support", support_text(row, setup.part.specimen))] * ("support_factor" in row),
        ("Damage", f"{figure(row['damage'])} in one repeat"),
        ("Life", life_text(row | cause, life)),
        *requirement_items(row, replace(setup, options=options), "repeats"),
        *accuracy_items(run.worst, "repeats"),
    ]
    return [Facts(title(work), model_items(work)), Facts("", outcome), *place_grids(result, _cases(result))]


def support_text(row: Row, card: Material) -> str:
    if row.get("gradient") is None or row["support_factor"] == 1:
        return "none at this node"
    return (
        f"n = {figure(row['support_factor'])}, for G = {figure(row['gradient'])} per mm in "
        f"{support_constants(card)[0]} (Siebel and Stieler)"
    )


def title(work: FieldWork) -> str:
    return f"Life of a model: {work.job.name or work.job.source.path}"


def worst_row(result: Result[FieldWork]) -> Row:
    """The row of the node and the criterion that have the shortest life."""
    run, columns = result.work.shortest, result.columns
    at = int(
        np.argmax(
            (columns["criterion"] == run.job.evaluator.name)
            & (columns["damage"] == run.damage[run.spots[0]] * run.job.evaluator.damage_model.damage_sum)
        )
    )
    return result.rows_between(at, at + 1)[0]


def place_text(row: Row) -> str:
    """A node's number, with its part, face, element and coordinates where they are known."""
    text = str(row["node"]) + (f" of {row['part']}" if row.get("part") else "")
    text += f", in the region {row['region']}" if row.get("region") else ""
    text += f", on the weld {row['weld']}" if row.get("weld") else ""
    text += f", {row['face']} face" if row.get("face") else ""
    text += f", in element {row['element']}" if row.get("element") else ""
    return text + ("" if row["x"] is None else f", at ({', '.join(map(figure, _point(row)))})")


def _point(row: Row) -> list[float]:
    """The node's coordinates, in which a solver's 1e-16 becomes 0."""
    return without_noise(np.array([row[axis] for axis in "xyz"], dtype=float)).tolist()


def model_items(work: FieldWork) -> Items:
    run, load, (_, options) = work.shortest, work.worst.load, work.case
    setup, duration = run.worst.setup, load.service.duration
    length = f"{figure(load.history.sample_count)} samples" if load.history else "a program of events"
    length = samples_of(load).origin or length
    length += f" in {figure(duration)} s" if duration else ""
    items = [
        *part_items(setup.part),
        ("One repeat", f"{load.place}, {length}"),
        *method_items(run.worst),
        (MEAN_STRESS, run.worst.mean_model),
        *[rule_item(run.worst)] * (run.worst.rule != "miner"),
    ]
    items = with_criterion(items, run.worst, ["criterion"] * (len(work.runs) > 1))
    items += [] if work.alone else [("Nodes", nodes_text(run))]
    options = load.applied(options)
    groups = (TIME, LOAD, PART, MODEL, DEMAND)
    return with_options(items, options, groups, stress=setup.material.units, per="")


def nodes_text(run: FieldRun) -> str:
    counts, left_out = run.counts, np.bincount(run.model.left_out, minlength=1 + len(LEFT_OUT))[1:].tolist()
    said = zip(
        (counts["full"], counts["screened"], *left_out),
        ("calculated in full", "only screened", *_LEFT_OUT),
        strict=True,
    )
    return ", ".join(f"{count:,} {what}" for count, what in said if count)


def _spots(result: Result[FieldWork]) -> Grid:
    work = result.work
    rows = result.rows
    shown = [row for row in rows if (row["hot_spot"] or 1) <= max(MOST_SPOTS // len(work.runs), 1)]
    shown = [row for row in shown if row["hot_spot"] or work.alone] or shown
    unjoined = not work.shortest.model.pairs.size
    hidden = {*["criterion"] * (not work.runs[1:]), *["hot_spot"] * work.alone}
    hidden |= {*["hot_spot_nodes"] * (work.alone or unjoined)}
    notes = [f"These are {len(shown)} of {len(rows):,}. {ALL_ROWS}"] * any(
        row["hot_spot"] and row not in shown for row in rows
    )
    notes += ["With no mesh, each node is a hot spot of its own."] * (unjoined and not work.alone)
    notes += [
        f"A node that is flagged '{name}' {text}."
        for name, text in FLAGS.items()
        if any(name in (row["flags"] or "") for row in shown)
    ]
    return _grid("" if work.alone else "Hot spots", _HEADINGS, shown, hidden, " ".join(notes))


def place_grids(result: Result[FieldWork], cases: Sequence[Grid] = ()) -> list[Grid]:
    """The tables of hot spots, regions, welds, any load `cases`, and nodes."""
    spots = [] if result.work.alone and len(result) == 1 else [_spots(result)]
    return [*spots, *_regions(result), *weld_grids(result), *cases, *_nodes(result.work)]


def _nodes(work: FieldWork) -> list[Grid]:
    """The rows of --nodes. Of a large model, those of the most damaged nodes."""
    if (columns := work.every_node) is None:
        return []
    count, note = len(columns["node"]), ""
    shown = np.arange(count)
    if count > MOST_ROWS:
        shown = np.argsort(-np.array(columns["damage"], float), kind="stable")[:MOST_ROWS]
        note = f"These are the {MOST_ROWS} most damaged of {count:,}. {ALL_ROWS}"
    rows = [{key: each[at : at + 1][0] for key, each in columns.items()} for at in shown.tolist()]
    headings = _HEADINGS | {"node": "\nnode", "assessed": "\nassessed"}
    hidden = {"hot_spot_nodes", *["criterion"] * (not work.runs[1:])}
    return [_grid("Nodes", headings, rows, hidden, note)]


def _grid(title: str, headings: dict[str, str], rows: list[Row], hidden: set[str], note: str) -> Grid:
    rows = [row | dict(zip("xyz", _point(row), strict=True)) if row["x"] is not None else row for row in rows]
    rows = [
        row | {"safety_factor": f"≥ {figure(row['safety_factor'])}"}
        if row.get("safety_factor_is_bound")
        else row
        for row in rows
    ]
    keys = [key for key in headings if any(row.get(key) is not None for row in rows) and key not in hidden]
    if all("rms" in row and row["duration"] == 3600 and not row.get("service_unit") for row in rows):
        keys = [key for key in keys if key != "repeats"]  # they are the hours
    keys = [key for key in keys if len(keys) < 10 or key not in "xyz"]  # so that it fits a terminal
    cells = [[str(row[key]) if key == "node" else row[key] for key in keys] for row in rows]
    return Grid(title, [headings[key] for key in keys], cells, note)


def _regions(result: Result[FieldWork]) -> list[Grid]:
    """The card, the finish and the worst node of each region."""
    work, rows, shares = result.work, [], dict[str, list[str]]()
    for run, (card, options) in zip(work.shortest.by_region, work.cases, strict=True):
        share = options.survival or run.worst.setup.included_survival
        shares.setdefault(f"for {100 * share:g}% survival" if share else "medians", []).append(
            str(run.region)
        )
        if not isinstance(run, WeldRun):
            node, finish = run.spots[0], options.finish or options.surface_factor
            life = 1 / float(run.damage[node]) if run.damage[node] else np.inf
            method, number = run.worst.setup.method.name, str(run.model.mesh.numbers[node])
            rows.append([run.region, card.name, finish, method, number, life])
    headings = ["\nregion", "\ncard", "\nfinish", "\nmethod", "worst\nnode", "life\nrepeats"]
    note = "A node in two regions takes the shorter life."
    if len(shares) > 1:
        said = (
            f"{share} ({', '.join(names[:3])}{' and others' * bool(names[3:])})"
            for share, names in shares.items()
        )
        note += f" The lives are {', and '.join(said)}."
    return [Grid("Regions", headings, rows, note)] * (len(work.cases) > 1 and bool(rows))


def _cases(result: Result[FieldWork]) -> list[Grid]:
    work = result.work
    damage, cases = work.shortest.worst.damage.per_block, result.details["cases"]
    if len(cases) < 2 or not 0 < damage < np.inf:
        return []
    columns = iter(each.column for each in next(iter(work.worst.load.events.values())).history.channels)
    units = [
        (column := next(columns, None)) and column.unit_text if varies else None
        for varies in work.job.varying
    ]
    rows = [
        [
            case["case"],
            figure(float(np.abs(values).max())) + (f" {unit}" if unit else ""),
            case["peak_stress"],
            percent(case["damage_alone"] / damage),
        ]
        for case, values, unit in zip(cases, work.shortest.job.loads.values, units, strict=True)
        if case["damage_alone"] is not None
    ]
    headings = [
        "\nload case",
        "largest\nload",
        f"von Mises\n{result.units['stress']}",
        "damage\nalone",
    ]
    note = "Each stress is the case's largest elastic stress. The last column is the damage if that case "
    note += "acted alone, as a share of the damage under all the cases together."
    return [
        Grid(
            f"The load cases at {work.shortest.model.mesh.name(work.shortest.spots[0])}", headings, rows, note
        )
    ]
