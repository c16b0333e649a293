"""The entries of a job's `welds` and `gauges`."""

from typing import NamedTuple

from fatigue_cli.files.jobs import Job, constants_of, named_card
from fatigue_cli.files.yaml_nodes import Node


class Weld(NamedTuple):
    node: Node  # its place in the YAML, for messages
    name: str
    toe: Node  # names its set, or lists its nodes
    card: str  # the name or the path of its class
    thickness: float  # in mm
    plate: Node | None  # names the set of the plate, where that is not left to the geometry
    mesh: str  # fine or coarse, which sets the read-out points
    any_direction: bool  # the normal stress counts in every direction, and not only across the toe
    constants: dict[str, str]  # which change its class, as --set does


class Gauge(NamedTuple):
    node: Node  # its place in the YAML, for messages
    name: str
    number: int  # of its node
    angle: float  # in degrees, from the x of the surface
    direction: list[float] | None  # in the model's axes, in place of `angle`
    face: str  # of a shell
    part: str


def _entries(
    job: Job, kind: str, needed: tuple[str, ...], others: tuple[str, ...]
) -> list[tuple[Node, str, dict[str, Node]]]:
    """The place, the name and the keys of each entry. Without a `name`, its set or its number names it."""
    found: dict[str, tuple[Node, str, dict[str, Node]]] = {}
    for count, item in enumerate(job.keys[f"{kind}s"].items() if f"{kind}s" in job.keys else (), 1):
        node = item.labelled(f"{kind} {count}")
        keys = node.keys((*needed, *others), f"{node.label}: ")
        for key in (key for key in needed if key not in keys):
            raise node.error(f"has no '{key}'. Each {kind} needs: {', '.join(needed)}.")
        named = keys.get("name", keys[needed[0]])
        is_list = "name" not in keys and isinstance(named.value, list)
        if (name := str(count) if is_list else named.text().strip()) in found:
            raise node.error(f"is called '{name}', as an earlier {kind} is. Give it a 'name' of its own.")
        found[name] = node, name, keys
    return list(found.values())


def read_welds(job: Job) -> list[Weld]:
    welds = []
    for node, name, keys in _entries(
        job, "weld", ("toe", "class", "thickness"), ("name", "plate", "mesh", "stress", "constants")
    ):
        job.millimetres("welds")
        if not 1e-3 < (thickness := keys["thickness"].quantity("length")) < 1e4:
            raise keys["thickness"].error(
                "must be from 0.001 to 10,000 mm. Give the plate's thickness in mm, or with a unit."
            )
        mesh = keys["mesh"].choice(("fine", "coarse")) if "mesh" in keys else "fine"
        any_direction = "stress" in keys and keys["stress"].choice(("across", "principal")) == "principal"
        card = named_card(keys["class"])
        welds.append(
            Weld(
                node,
                name,
                keys["toe"],
                card,
                thickness,
                keys.get("plate"),
                mesh,
                any_direction,
                constants_of(keys),
            )
        )
    return welds


def read_gauges(job: Job) -> list[Gauge]:
    gauges = []
    for node, name, keys in _entries(job, "gauge", ("name", "node"), ("angle", "direction", "face", "part")):
        if ("angle" in keys) == ("direction" in keys):
            raise node.error("needs either 'angle', in degrees, or 'direction', such as [1, 0, 0].")
        direction = [each.number() for each in keys["direction"].items()] if "direction" in keys else None
        if direction is not None and not (len(direction) == 3 and 0 < max(map(abs, direction)) < 1e100):
            raise keys["direction"].error("must be three numbers that are not all 0, such as [1, 0, 0].")
        angle = keys["angle"].number() if "angle" in keys else 0.0
        if not abs(angle) <= 360:
            raise keys["angle"].error("must be from -360 to 360 degrees.")
        face, part = (keys[key].text().strip() if key in keys else "" for key in ("face", "part"))
        gauges.append(Gauge(node, name, int(keys["node"].count()), angle, direction, face.lower(), part))
    return gauges
