"""Whether a column holds stresses or strains, and the factor that converts it to the units of a run."""

from typing import TYPE_CHECKING, NamedTuple

from fatigue_cli.base.checks import WrittenStrain, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written
from fatigue_cli.base.units import STRESS_UNITS, Unit, find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.files.headings.vocabulary import NO_UNIT

if TYPE_CHECKING:  # so that a constant-amplitude run need not import the readers
    from fatigue_cli.core.signals.recording import Column


INPUTS = ("strain", "stress", "true-stress")
LARGEST_BARE_STRAIN = 0.2  # with no unit given, more than this is far likelier percent or microstrain


class Meaning(NamedTuple):
    """The kind of load in a column, and the conversion of its unit."""

    input: str | None  # None where nothing says
    conversion: float  # to a plain fraction, or to the unit of stress in force
    unit: Unit | None  # as the values are written
    warnings: tuple[str, ...] = ()


def read_unit(text: str | None) -> Unit | None:
    """The unit that --unit names, or None if it is not given. An unknown unit is refused."""
    unit = find_unit(text) if text is not None else None
    if text is not None and unit is None:
        known = "MPa, N/mm2, GPa, kPa, Pa, psi, ksi, mm/mm, %, um/m or microstrain"
        raise InputError(f"'{text}' is not a known unit. Use {known}; convert any other with --scale.")
    return unit


def meaning_of(
    column: "Column | None", place: str, input: str | None, unit_text: str | None, stress_unit: str
) -> Meaning:
    """The kind of load and the unit that the heading gives, unless --input and --unit override them."""
    unit = read_unit(unit_text)
    wanted = input and input.removeprefix("true-")
    if unit and wanted and unit.quantity in ("stress", "strain") and unit.quantity != wanted:
        raise InputError(f"--unit {unit_text} is a {unit.quantity}, but --input is {input}. Make them agree.")
    said = unit.quantity if unit else column.quantity if column else None
    unit = unit or (column.unit if column else None)
    if said not in ("stress", "strain"):
        return Meaning(input, 1.0, unit)
    if wanted and wanted != said:
        warning = f"{place}: the header says {said}, but --input says {input}. The values are not converted."
        return Meaning(input, 1.0, None, (Notice("input-unlike-header", warning, place),))
    conversion = (
        1.0 if unit is None else unit.factor / (STRESS_UNITS[stress_unit] if said == "stress" else 1.0)
    )
    if input is None and said == "stress" and column and (column.is_local or "true" in column.name.lower()):
        return Meaning("true-stress", conversion, unit)
    return Meaning(input or said, conversion, unit)


def settled_input(meaning: Meaning, column: "Column | None", place: str, scaled: bool) -> str:
    """The kind of load, for an analysis that must know. `scaled` is whether --scale is given."""
    quantity = meaning.unit.quantity if meaning.unit else column.quantity if column else None
    if quantity in ("force", "moment") and not (scaled and meaning.input):
        raise InputError(
            f"{place}: the values are a {quantity}. Give --scale to turn them into a stress or a strain, "
            "and --input stress or --input strain to say which."
        )
    if not scaled:
        check_unit(meaning, column, place)
    if meaning.input is None:
        raise InputError(
            f"{place}: the file does not say what the values are. Give --input strain, stress or true-stress."
            + " Or give their unit, such as --unit um/m or --unit MPa." * (not scaled)
        )
    return meaning.input


def check_unit(meaning: Meaning, column: "Column | None", place: str) -> None:
    """Refuse a unit in the header that nothing has turned into a stress or a strain."""
    if column and not (meaning.unit or column.unit) and (column.unit_text or "").lower() not in NO_UNIT:
        raise InputError(
            f"{place}: '{column.unit_text}' is not a unit of stress or strain. Convert it with --scale "
            "and --input, or name the true unit with --unit."
        )


def check_strains(loads: Floats, place: str, unit_given: bool) -> None:
    """Refuse strains that are too large to be fractions."""
    largest = max(loads.max(initial=0), -loads.min(initial=0))
    if largest >= 1 or (largest > LARGEST_BARE_STRAIN and not unit_given):
        remedy = (
            "Check --unit, --scale and any offset"
            if unit_given
            else "Give its unit: --unit % or --unit microstrain"
        )
        raise InputError(
            f"{place}: the strain reaches {largest:.4g}, too large for a plain fraction. {remedy}."
        )


def check_written_load(name: str, value: float | None, input: str | None) -> None:
    """Refuse a value of the option `name` whose unit or size does not fit the kind of load."""
    if isinstance(value, WrittenStrain) and input != "strain":
        raise InputError(f"{flag(name)} is written as a strain, unlike the load. Check it and --input.")
    if isinstance(value, Written) and input == "strain":
        raise InputError(f"{flag(name)} is written as a stress, unlike the load. Check it and --input.")
    if name == "gate" and input == "strain" and value and value > LARGEST_BARE_STRAIN:
        raise InputError(f"--gate {value:g} is too large for a strain. Write it with its unit, such as 20ue.")
