"""Which column of a test machine's record holds the cycle count, the load and the strain."""

from collections.abc import Iterable, Mapping

from fatigue_cli.base.units import MILLIMETRES
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.meanings import is_stroke, meanings, unknown_terms
from fatigue_cli.files.lab.channels import (
    QUANTITIES,
    channel_terms,
    check_extension,
    is_measured,
    quantity_of,
    without_copies,
)
from fatigue_cli.files.lab.reading import LabColumns, listed

SIZES = ("area", "diameter", "width", "thickness")
_FORMS = ("{}", "max_{}", "min_{}", "mean_{}", "{}_amplitude", "{}_range")
ROLES = ("cycle", *(form.format(quantity) for quantity in QUANTITIES for form in _FORMS))
# The ways in which a file of peaks gives a quantity, the fullest first.
_PEAKS = (
    ("max_{}", "min_{}"),
    *((span, level) for level in ("mean_{}", "max_{}", "min_{}") for span in ("{}_amplitude", "{}_range")),
    ("max_{}", "mean_{}"),
    ("{}_amplitude",),
    ("{}_range",),
)


def find_channels(
    table: LabColumns, choices: Mapping[str, str], has_area: bool, has_length: bool, labels: list[Column]
) -> dict[str, Column]:
    """The column for each role that the reduction needs.

    `choices` are the user's, and `labels` are the columns of text such as 'Cycle 500'.
    """
    table.choose(choices, ROLES)
    named: dict[str, list[Column]] = {}
    for column in table.columns:
        if column not in table.chosen.values() and (role := role_of(column)):
            named.setdefault(role, []).append(column)
    named = {role: without_copies(columns) for role, columns in named.items()}
    for is_better in (
        lambda column: "total" in channel_terms(column.name),  # and not the count within a step
        lambda column: not unknown_terms(column.heading),
        lambda column: "cycles" in channel_terms(f"{column.name} {column.unit_text}"),
    ):
        counts = named.get("cycle", [])
        named["cycle"] = list(filter(is_better, counts)) or counts
    # Beside such labels, a column named only 'Count' may count the samples.
    if labels and not any(
        "cycles" in channel_terms(f"{each.name} {each.unit_text}") for each in named["cycle"]
    ):
        named["cycle"] = labels
    named |= {role: [column] if column else [] for role, column in table.chosen.items()}
    named = {role: columns for role, columns in named.items() if columns}

    def first_of(*groups: tuple[str, ...]) -> tuple[str, ...]:
        """The first group of roles that all have columns, preferring a group in which the user chose one."""
        whole = [roles for roles in groups if all(role in named for role in roles)]
        return next(
            (roles for roles in whole if any(map(table.chosen.get, roles))), whole[0] if whole else ()
        )

    loads = ("force", "stress") if has_area else ("stress", "force")
    load = first_of(*((each,) for each in loads), *_peak_roles(loads))
    if not load:
        raise table.error(
            f"has no column of force or stress, and no pair for their peaks. {listed(table.columns)} "
            "Name them, as in --column force=3, or --column max_force=3 --column min_force=4."
        )
    of_peaks = load[0] not in QUANTITIES
    if of_peaks and len(load) == 1:
        mean = f"mean_{load[0].partition('_')[0]}"
        if mean not in table.chosen:
            table.warn(
                "no-mean-load",
                "no heading names the mean load, so it is taken as zero, and failure is judged by the drop "
                "in amplitude. That gives a longer life than the drop in peak load. Give --column "
                f"{mean}=NUMBER or {mean}=none.",
            )

    def strain_from(*quantities: str) -> tuple[str, ...]:
        return first_of(*(_peak_roles(quantities) if of_peaks else ((each,) for each in quantities)))

    plain, extension, role = strain_from("strain"), strain_from("extension"), "max_" * of_peaks + "strain"
    strain = extension if has_length and extension and not any(map(table.chosen.get, plain)) else plain
    if plain and strain == extension:
        check_extension(table, strain[0], named[strain[0]][0], named[plain[0]])
    if not strain and role not in table.chosen:
        if extension:
            raise table.error(f"{named[extension[0]][0].label} is an extension. Give --gauge-length, in mm.")
        remedy = f"Name it with --column {role}=NUMBER, or give {role}=none."
        table.warn(
            "no-strain", f"no heading names the strain, so only stresses and the life are given. {remedy}"
        )
    if of_peaks and "cycle" not in named:
        remedy = "Name it with --column cycle=NUMBER."
        raise table.error(
            f"has peaks, but no column that counts the cycles. {listed(table.columns)} {remedy}"
        )
    sized = "force" in load[0] and not has_area
    size = first_of(("area",), ("diameter",), ("width", "thickness")) if sized else ()
    if size not in ((), ("area",)) and is_tube(table.columns):
        raise table.error(
            "its headings show that the specimen is a tube. Give its section with --area, in mm²."
        )
    roles = (*first_of(("cycle",)), *load, *strain, *size)
    for role in (role for role in roles if len(named[role]) > 1):
        found = " and ".join(column.label for column in named[role][:5])
        remedy = "Give --area, in mm²." if role in SIZES else f"Choose with --column {role}=NUMBER."
        if role in QUANTITIES:
            remedy += f" If they are its peaks, give --column max_{role}=NUMBER --column min_{role}=NUMBER."
        raise table.error(f"{found} could each be the {role.replace('_', ' ')}. {remedy}")
    return {role: named[role][0] for role in roles}


def is_tube(columns: Iterable[Column]) -> bool:
    """Whether a heading gives the inner diameter or the wall thickness of a hollow specimen."""
    hollow = {"inner", "inside", "internal", "bore", "wall"}
    return any(
        ((found := channel_terms(each.name)) & hollow and found & {*SIZES})
        or (found == {"id"} and each.unit_text in MILLIMETRES)
        for each in columns
    )


def _peak_roles(quantities: tuple[str, ...]) -> list[tuple[str, ...]]:
    return [tuple(form.format(each) for form in forms) for forms in _PEAKS for each in quantities]


def role_of(column: Column) -> str | None:
    """The role that a column's heading names, or None."""
    found = channel_terms(column.name) if column.heading else set()
    if not is_measured(column):
        return None
    if size := found.intersection(SIZES):
        return size.pop() if len(found - {"specimen", "gauge", "mm"}) == 1 else None
    counts = (found | channel_terms(column.unit_text or "")) & vocabulary.COUNTS
    if column.unit is None and counts and not found & {*QUANTITIES}:
        return "cycle"
    quantity = quantity_of(column)
    if quantity is None or (quantity != "force" and is_stroke(column)):
        return None
    if found & {"amplitude", "range", "delta", "halved"}:
        if len(meanings(column)) > 1:  # it could be an amplitude or a range
            return None
        return f"{quantity}_{'amplitude' if found & {'amplitude', 'halved'} else 'range'}"
    levels = found & {"max", "min", "mean"}
    # With both ends in its heading, a column has peaks and valleys in turn.
    return f"{levels.pop()}_{quantity}" if len(levels) == 1 else quantity
