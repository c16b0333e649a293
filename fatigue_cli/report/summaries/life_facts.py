"""The lines and tables that the summaries of `life`, `notch`, `block`, `field` and `hysteresis` share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fatigue_cli.base.checks import several
from fatigue_cli.base.figures import figure, percent
from fatigue_cli.base.quantities import hours_in, parse_amount
from fatigue_cli.core.damage.model import NO_DAMAGE, OK
from fatigue_cli.core.materials.material import Material
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.part import Part
from fatigue_cli.methods.setup import Setup
from fatigue_cli.options.declared import (
    CODE,
    DEMAND,
    LOAD,
    MODEL,
    NOTCH,
    OPTIONS,
    PART,
    TIME,
    Conditioning,
    Options,
)
from fatigue_cli.report.arrays import largest
from fatigue_cli.report.card_text import card_label
from fatigue_cli.report.cases import CASE_KEYS
from fatigue_cli.report.sections import MEAN_STRESS, Facts, Grid, Items
from fatigue_cli.report.summaries.accuracy import method_items
from fatigue_cli.report.text import count_text, time_text
from fatigue_cli.run.result import Row

if TYPE_CHECKING:  # a constant amplitude does not wait for the readers to be imported
    from fatigue_cli.core.materials.shapes import Shape
    from fatigue_cli.core.signals.timing import Timing
    from fatigue_cli.files.histories.channels import HistoryMetadata


MOST_ROWS = 20
ALL_ROWS = "To see every row, add --format csv."
_EFFECTS = {
    "surface_factor": "surface factor",
    "treatment_factor": "treatment factor",
    "size_factor": "size factor",
    "biaxiality": "biaxiality λ",
    "triaxiality": "triaxiality T",
}
_CODE_FACTORS = {"thickness_factor": "thickness factor", "gamma_mf": "γMf", "gamma_ff": "γFf"}


def with_options(
    items: Items, options: Conditioning, groups: Sequence[str], differing: Sequence[str] = (), **units: str
) -> Items:
    """`items`, and the line of each option that is given in these groups. Lines with one label are joined."""
    lines = list(items)
    for name, value in options.given():
        about = OPTIONS[name]
        if about.group in groups and about.line is not None and name not in differing:
            label, _, text = (about.line or f"{name.replace('_', ' ').capitalize()}: {{}}").partition(": ")
            shown = (
                f"{100 * value:g}%" if about.kind == "share" else " to ".join(map(_as_given, several(value)))
            )
            lines.append((label, text.format(shown, **units)))
    labels = dict.fromkeys(label for label, _ in lines)
    return [(label, ", ".join(text for each, text in lines if each == label)) for label in labels]


def _as_given(value: object) -> str:
    """An option's value to ten figures, so that it reads as the user gave it."""
    return figure(value, 10) if isinstance(value, float) and value % 1 else figure(value)


def signal_items(signal: "HistoryMetadata") -> Items:
    """How long a history lasts, and what conditioning did to it."""
    items, timing, changes = [], signal.timing, signal.changes
    if timing:
        rate = f", at {figure(1 / timing.step)} Hz" if timing.step else ", unevenly sampled"
        assumed = ", with the time column taken to be in seconds" if timing.assumed else ""
        items.append(("Record", f"{figure(timing.duration)} s{rate}{assumed}"))
    texts = {
        "stand_ins_skipped": "missing values skipped: {}",
        "spikes_removed": "spikes removed: {}",
        "drift_removed": "drift removed: {}" + signal.unit_suffix.replace("{", "{{").replace("}", "}}"),
        "samples_changed": "samples changed: {}",
    }
    said = [text.format(figure(changes[key])) for key, text in texts.items() if key in changes]
    return items + ([("Changes", "; ".join(said))] if said else [])


def requirement_text(demand: float | str | None, counted: str) -> str:
    """A required life, with its unit."""
    asked = parse_amount(demand) if isinstance(demand, str) else None
    return f"{figure(asked.amount)} {asked.unit}" if asked else f"{figure(demand)} {counted}"


def service_lives(row: Row) -> dict[str, str]:
    """A life in hours and in the user's own unit, as texts by unit. Hours are listed only once."""
    lives = {} if row.get("hours") is None else {"hours": row["hours"]}
    if row.get("service_life") is not None and not (lives and hours_in(row["service_unit"]) == 1):
        lives[row["service_unit"]] = row["service_life"]
    return {unit: f"{figure(life)} {unit}" for unit, life in lives.items()}


def service_text(row: Row) -> str:
    """The text that follows a life to give it in other units, as in " = 12 hours = 900 km"."""
    return "".join(f" = {life}" for life in service_lives(row).values())


def part_items(part: Part, differing: Sequence[str] = ()) -> Items:
    """The lines on the material, notch and part factors. Keys in `differing` are left to the table."""
    card, notch, cards = part.specimen, part.notch, "material" in differing
    items = [] if cards else [("Material", card_label(card))]
    if card.temperatures and not cards:
        items.append(("Constants", f"at {card.temperature:g} °C. For the card's others, give --temperature"))
    if notch and notch.shape:
        items += shape_items(notch.shape, card, [notch.loading])
    if notch:
        own_q = not (cards and notch.method)
        factors = {"kt": notch.kt, "kf": None if "kt" in differing and notch.kf == notch.kt else notch.kf}
        said = [
            f"{CASE_KEYS[key]} {figure(float(value))}"
            for key, value in factors.items()
            if value and key not in differing
        ]
        if notch.q is not None:
            how = f" by {notch.method.title()} at r = {figure(notch.radius)} mm" if notch.method else ""
            how += f", with the Kf of r = {figure(notch.blunter, 2)} mm" if notch.blunter else ""
            said.append(f"q {figure(notch.q)}{how}" if own_q else f"q{how}")
        items += [("Notch", ", ".join(said))] if said else []
    effects = {
        effect.key: (_EFFECTS | _CODE_FACTORS)[effect.key]
        + ("" if cards and effect.key == "surface_factor" and effect.origin else f" {figure(effect.value)}")
        + (f" ({effect.origin})" if effect.origin else "")
        for effect in part.effects
    }
    for label, keys in (("Part", _EFFECTS), ("Code check", _CODE_FACTORS)):
        if said := [text for key, text in effects.items() if key in keys]:
            items.append((label, ", ".join(said)))
    return items


def shape_items(shape: "Shape", card: Material, loadings: Sequence[str], keyed: bool = False) -> Items:
    """The shape, and the nominal stress that its Kt multiplies under each loading."""
    from fatigue_cli.core.materials.shapes import keyed_joint
    from fatigue_cli.report.explanations.shape import shape_text

    nominal = ", ".join(f"{shape.form.nominal[each]} in {each}" for each in loadings)
    items = [("Shape", shape_text(shape)), ("Nominal stress", nominal)]
    if keyed:
        items.append(
            ("Key", "loaded by the torque, so Kf and Kfs are at least DIN 743's for a key that frets")
        )
    elif shape.name == "keyway" and card.family == "steel" and card.ultimate_strength:
        kf, kfs = (figure(each, 3) for each in keyed_joint(card.to_mpa(card.ultimate_strength)))
        text = f"none. With a loaded key, which frets, DIN 743 gives Kf {kf} and Kfs {kfs} at 40 mm"
        items.append(("Key", f"{text}. To rate that, give --kf in place of --shape"))
    return items


def load_kind(setup: Setup) -> str:
    """What the loads are, in words, such as "local strain"."""
    kinds = {"strain": "local strain", "stress": "nominal (elastic) stress", "true-stress": "true stress"}
    return "nominal strain" if setup.input == "strain" and setup.part.notch else kinds[setup.input]


def setup_items(setup: Setup, load: Loading, notch_rule: str | None, differing: Sequence[str] = ()) -> Items:
    items = part_items(setup.part, differing)
    items += [("Load", load_kind(setup))] if "input" not in differing else []
    items += [("Notch rule", notch_rule)] if notch_rule and "notch_rule" not in differing else []
    groups, per = (TIME, LOAD, NOTCH, PART), scale_unit(setup, load)
    return with_options(items, setup.options, groups, differing, stress=setup.material.units, per=per)


def scale_unit(setup: Setup, load: Loading) -> str:
    """The unit of --scale, such as " MPa per kN", where it converts the values. Otherwise it is empty."""
    return f" {setup.load_unit} per {load.unconverted_unit}" if load.unconverted_unit else ""


def model_facts(
    title: str, assessment: Assessment, differing: Sequence[str], more: Items | None = None
) -> Facts:
    """The models in force. Those that differ between rows are left to the table."""
    setup, model = assessment.setup, assessment.damage_model.mean_model
    items = setup_items(setup, assessment.load, assessment.notch_rule, differing)
    if assessment.direction == 2 and not differing:
        items.append(
            ("Direction", "the second principal stress does the most damage, so its loops are rated")
        )
    items += method_items(assessment, "material" not in differing)
    items += [(MEAN_STRESS, f"{model.name}: {model.equation}"), *(more or [])]
    items = with_options(items, setup.options, (MODEL, CODE, DEMAND), differing)
    if setup.options.survival and "material" not in differing:
        where = " at the most damaging cycle" if assessment.status == OK else " in the middle of the tests"
        where = where if setup.design_factor and setup.design_factor.varies else ""
        factor = f"so lives × {figure(assessment.life_factor)}{where}"
        items = with_options([*items, ("Survival", factor)], setup.options, ())
    left_out = {
        label for key, label in (("mean_model", MEAN_STRESS), ("rule", "Damage rule")) if key in differing
    }
    return Facts(title, [item for item in items if item[0] not in left_out])


def rule_item(assessment: Assessment) -> tuple[str, str]:
    return "Damage rule", assessment.rule + (
        ", by crack growth" if assessment.damage_model.crack_depths else ""
    )


def life_text(row: Row, text: str) -> str:
    """`text` if the life is finite and above zero; otherwise "infinite" or "0", with the reason."""
    if row["status"] == OK:
        return text
    return "infinite (no-damage)" if row["status"] == NO_DAMAGE else f"0 (static-failure): {row['message']}"


def requirement_items(row: Row, setup: Setup, counted: str) -> Items:
    """What --target-life and --min-life found, for one row."""
    unit = "" if setup.input == "strain" else f" {setup.material.units}"
    return requirement_lines(row, setup.options, unit, counted)


def requirement_lines(row: Row, options: Options, unit: str, counted: str) -> Items:
    """The same for any method. `unit` follows each allowable load."""
    items = []
    if "creep_damage" in row:
        both = f"{figure(row['fatigue_damage'])} by fatigue and {figure(row['creep_damage'])} by creep"
        items.append(("Damage", f"{both}, in one cycle"))
    if "relaxation_exponent" in row:
        items.append(("Relaxation", f"the mean stress decays as N^{figure(row['relaxation_exponent'])}"))
    if "scale_factor" in row:
        loads = ", ".join(
            f"{key.removeprefix('allowable_').replace('_', ' ')} {figure(value)}{unit}"
            for key, value in row.items()
            if key.startswith("allowable_")
        )
        found = "is given by no scale factor"
        if loads and abs((row["scale_factor"] or 0) - 1) < 1e-9:
            found = f"is reached at {loads}"
        elif row["scale_factor"] is not None:
            found = (
                f"needs a scale factor of {figure(row['scale_factor'])} on the loads"
                + f" ({loads})" * bool(loads)
            )
        items.append(("Target", f"{requirement_text(options.target_life, counted)} {found}"))
    if "passed" in row:
        verdict = "pass" if row["passed"] else "FAIL"
        items.append(("Required", f"{requirement_text(options.min_life, counted)}: {verdict}"))
    if "utilisation" in row and is_code_check(row):
        items.append(("Utilisation", utilisation_text(row)))
    if "failure_probability" in row:
        items.append(("Risk", risk_text(row)))
    return items


def is_code_check(row: Row) -> bool:
    return any(row.get(key) for key in (*_CODE_FACTORS, "damage_sum", "included_survival"))


def utilisation_text(row: Row) -> str:
    used, allowed = row["utilisation"], row.get("damage_sum") or 1.0
    return (
        f"{figure(used)}: a damage sum of {figure(used * allowed)} in that life, where {allowed:g} is allowed"
    )


def risk_text(row: Row) -> str:
    share = row["failure_probability"]
    shown = "under 1e-12" if share < 1e-12 else figure(share, 3)
    return f"the probability of failure within the required life is {shown}"


def damaging_loops(
    assessment: Assessment, title: str, most: int = 5, timing: "Timing | None" = None
) -> list[Grid]:
    """A list with the table of the `most` loops that do most damage; empty if the life is not finite."""
    loops, damage, unit = assessment.loops, assessment.damage, assessment.setup.material.units
    if assessment.status != OK:
        return []
    top = [at for at in largest(damage.per_loop, most) if damage.per_loop[at] > 0]
    counts = (loops.cycles[top] != 1).any()  # otherwise their column is empty, and so is left out
    rows = [
        [
            *(int(loops.start[at]), int(loops.end[at]), count_text(loops.cycles[at]) if counts else None),
            *(loops.strain_amplitude[at], loops.stress_amplitude[at], loops.mean_stress[at]),
            *(
                assessment.lives.cycles_to_failure[at] / assessment.damage_model.damage_sum,
                percent(damage.per_loop[at] / damage.per_block),
            ),
        ]
        for at in top
    ]
    headings = [
        "from\nsample",
        "to\nsample",
        "\ncycles",
        "strain\namplitude",
        f"stress\namplitude\n{unit}",
        f"mean\nstress\n{unit}",
    ]
    if timing and (times := timing.at(loops.start[top])) is not None:
        rows = [[time_text(time), *row] for time, row in zip(times, rows, strict=True)]
        headings.insert(0, "time\ns")
    share = percent(float(damage.per_loop[top].sum()) / damage.per_block)
    which, verb = (f"These {len(top)}", "do") if len(top) > 1 else ("This one", "does")
    note = f"{which} of {len(loops):,} loops {verb} {share} of the damage. `--loops -o FILE.csv` lists all."
    return [
        Grid(title, [*headings, "life\ncycles", "damage\nshare"], rows, note if len(top) < len(loops) else "")
    ]
