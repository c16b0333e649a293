"""The rows of `field`, as columns: a million nodes stay arrays."""

from itertools import chain
from typing import Any

import numpy as np

from fatigue_cli.core.arrays import Flags, Indices
from fatigue_cli.core.damage.model import NO_DAMAGE, OK, STATIC_FAILURE
from fatigue_cli.core.mesh.model import LEFT_OUT
from fatigue_cli.core.plasticity.tensors import lengths, mises_vector
from fatigue_cli.files.jobs import Job
from fatigue_cli.loads.service import Service
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.result import Row, in_order

NOT_ASSESSED = "not-assessed"


def spot_columns(run: FieldRun, service: Service, keys: list[Row]) -> dict[str, Any]:
    """A row for each hot spot, and then for the worst node of each region that has none so far."""
    tables = [node_columns(run, run.spots, service, keys)]
    others = [(part, keys[at]) for at, part in enumerate(run.parts) if at not in run.owners[run.spots]]
    for part, own in sorted(others, key=lambda other: -other[0].damage[other[0].spots[0]]):
        in_whole = node_columns(run, part.spots[:1], service, keys)
        table = in_whole | node_columns(part, part.spots[:1], service, [own])
        tables.append(table | {key: in_whole[key] for key in ("hot_spot", "hot_spot_nodes")})
    return joined(tables)


def node_columns(run: FieldRun, nodes: Indices, service: Service, keys: list[Row]) -> dict[str, Any]:
    """A row for each of `nodes`. `keys` holds what all the rows of each region share."""
    model, mesh = run.model, run.model.mesh
    site, damage, full = run.site[nodes], run.damage[nodes], run.full[nodes]
    assessed, spot, owner = site >= 0, run.hot_spots[nodes], run.owners[nodes]
    with np.errstate(divide="ignore", over="ignore"):
        repeats = 1 / damage
        in_service = service.keys(repeats)
    points = np.full((nodes.size, 3), np.nan) if mesh.points is None else mesh.points[nodes]
    status = np.select([~assessed, np.isinf(repeats), full & (repeats == 0)], [1, 2, 3])
    flags = sum(flagged[nodes] << bit for bit, flagged in enumerate(model.flags.values()))
    names = [" ".join(name for bit, name in enumerate(model.flags) if code >> bit & 1) for code in range(8)]
    columns = {
        "node": mesh.numbers[nodes],
        **{axis: _numbers(values) for axis, values in zip("xyz", points.T, strict=True)},
        "damage": _numbers(damage * run.job.evaluator.damage_model.damage_sum),
        "repeats": _numbers(repeats),
        "criterion": _named([part.job.evaluator.name for part in run.by_region], owner),
        "assessed": _named(["no", "screened", "full"], assessed * 1 + full),
        "status": _named([OK, NOT_ASSESSED, NO_DAMAGE, STATIC_FAILURE], status),
        "message": _named([None, *LEFT_OUT], model.left_out[nodes]),
        "hot_spot": _where(spot > 0, spot),
        "hot_spot_nodes": _where(spot > 0, np.bincount(run.hot_spots)[spot]),
        "flags": _named([name or None for name in names], flags),
        "plane_angle": _numbers(run.planes[nodes, 0]),
        "plane_tilt": _numbers(run.planes[nodes, 1]),
    }
    if mesh.parts[-1]:
        columns["part"] = mesh.parts[nodes].astype(object)
    if model.sites.element.any():
        columns["element"] = _where(assessed, model.sites.element[site])
    if (model.sites.face != "").any():
        columns["face"] = _where(assessed & (model.sites.face[site] != ""), model.sites.face[site])
    columns |= {
        key: _numbers(each) if np.ndim(each) else [each] * nodes.size for key, each in in_service.items()
    }
    if run.required is not None:  # a node that was only screened passes, or it would have been calculated
        columns["passed"] = _where(assessed, repeats >= run.required).tolist()
    columns |= {name: _numbers(values) for name, values in run.method_columns(nodes).items()}
    is_known = assessed | (run.region is None)  # a node that is not assessed has no region
    for name in dict.fromkeys(name for each in keys for name in each):
        columns[name] = _named(
            [*(each.get(name) for each in keys), None], np.where(is_known, owner, -1)
        ).tolist()
    if run.required is not None:
        columns["utilisation"] = _numbers(damage * run.required)
    columns |= {name: _numbers(values) for name, values in run.support_columns(nodes).items()}
    if run.safety:
        columns["safety_factor"] = _numbers(run.safety(nodes))
        columns["safety_factor_is_bound"] = _where(assessed, run.safety.is_bound(nodes)).tolist()
    columns["infinite_life"] = _where(assessed, np.isinf(repeats)).tolist()
    return {name: columns[name] for name in in_order(columns)}


def _named(names: list[Any], which: Any) -> Any:
    return np.array(names, dtype=object)[which]


def _where(known: Flags, values: Any) -> Any:
    return np.where(known, values.astype(object), np.array(None))


def _numbers(values: Any) -> Any:
    """None in place of NaN."""
    return _where(~unknown, values) if (unknown := np.isnan(values)).any() else values


def joined(tables: list[dict[str, Any]]) -> dict[str, Any]:
    """The tables one below another. A column that a table lacks is empty there."""
    return {
        name: list(chain(*parts)) if any(isinstance(each, list) for each in parts) else np.concatenate(parts)  # type: ignore[arg-type]
        for name in in_order(name for table in tables for name in table)
        for parts in [[table[name] if name in table else [None] * len(table["node"]) for table in tables]]
    }


def case_rows(run: FieldRun, job: Job) -> list[Row]:
    """Each load case at the worst node: its stresses for a load of 1, its peak, and its damage."""
    peaks = lengths(mises_vector(run.stress.T)) * np.abs(run.job.loads.values).max(axis=1)
    return [
        {
            "case": case.name,
            **dict(zip(("sxx", "syy", "sxy"), run.stress[at].tolist(), strict=True)),
            "peak_stress": float(peaks[at]),
            **dict(zip(("damage_alone", "damage_without"), run.apart.get(at, (None, None)), strict=True)),
        }
        for at, case in enumerate(job.cases)
    ]
