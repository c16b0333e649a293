"""Each option of the calculations, declared once. Nothing here imports NumPy, so that `--help` is quick.

An option's flag, its check, its key in a row and its line in a summary all come from its field in `Options`.
The classes in `keywords.py` say which functions, and so which commands, take it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from fatigue_cli.base.checks import ANY, POSITIVE, Range, check_choice, check_range, flag, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import KINDS, kind_of_load, parse_amount, quantity
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.core.damage.mean_stress import ALIASES, CORRECTIONS
from fatigue_cli.core.damage.rules import RULE_NAMES
from fatigue_cli.options.keywords import ComponentKeywords

if TYPE_CHECKING:
    from fatigue_cli.core.materials.material import Material

ALL = "all"
LOAD, NOTCH, PART, MODEL = "Load options", "Notch options", "Part options", "Damage options"
TIME, AXES, DEMAND = "Conditioning options", "Multiaxial options", "Requirement options"
VIBRATION, CODE = "Vibration options", "Code-check options"
METHODS = ("strain-life", "stress-life", "fkm")  # each is a module of `fatigue_cli.methods`
MEAN_MODELS = dict.fromkeys(name for corrections in CORRECTIONS.values() for name in corrections)
DEEPEST_SHORT_CRACK = 10.0  # mm. The tests behind the delta-j rule end at 2.5 mm.
SHARE = Range(lambda x: 0 < x < 1, "between 0 and 1, such as 0.95 or 95%")
_AMOUNT = Range(
    lambda x: bool(parse_amount(str(x))),
    "an amount above 0 with its unit and no comma, such as 2000h or 120km",
)
_WRITTEN = {
    "amount": _AMOUNT,
    "life": _AMOUNT,
    "text": Range(lambda x: isinstance(x, str), "text"),
    "flag": Range(lambda x: x in (True, False), "True or False"),
}
_PARTIAL = Range(lambda x: 1 <= x <= 10, "from 1 to 10, such as 1.35")
FACTOR = Range(lambda x: 1 <= x <= 1000, "from 1 to 1000")


class Default(str):
    """A default that gives way to what the card or the method calls for, as the same name given would not."""


class Option(NamedTuple):
    """How an option is written, checked and shown."""

    group: str  # its heading in --help
    help: str  # It must hold for every command that takes the option. -h shows only its first sentence.
    metavar: str = ""
    range: Range | None = None  # for a number
    choices: tuple[str, ...] = ()  # for a name; with a range, the names that may stand for a number
    # How it is typed: number, pair, load, share, life, amount, text or flag. Or a kind of quantity, such as
    # length, temperature or time, which may be written with its unit and is held in the unit of `KINDS`.
    kind: str = "number"
    needs: tuple[str, ...] = ()  # one of these options must be given with it
    excludes: tuple[str, ...] = ()
    # Its line in a summary, as 'Label: text with {}'. None where a summary gives what was worked out from it.
    line: str | None = ""


def option(*about: Any, default: Any = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(*about, **more)})


@dataclass(frozen=True, kw_only=True)
class Conditioning:
    """The options that act while a history is read. They apply in this order."""

    # fmt: off
    rate: float | None = option(
        TIME, "The sampling rate in Hz. It replaces any time column.", "HZ", POSITIVE, kind="frequency",
        line="Sampling rate: {} Hz")
    start: float | None = option(
        TIME, "Leave out the samples before this time, in the file's own seconds. Dates count from the "
        "first sample.", "SECONDS", ANY, kind="time", line="Window: from {} s")
    end: float | None = option(
        TIME, "Leave out the samples after this time.", "SECONDS", ANY, kind="time", line="Window: to {} s")
    missing_value: float | None = option(
        TIME, "The logger's missing-value code, such as -9999. Such samples are treated as --missing says.",
        "NUMBER", ANY, line="Conditioning: {} marks a missing value")
    despike: bool = option(
        TIME, "Replace each spike by its neighbours' mean.", kind="flag", default=False,
        line="Conditioning: despiked")
    detrend: bool = option(
        TIME, "Remove a straight-line drift. The level at the start is kept.", kind="flag", default=False,
        line="Conditioning: detrended")
    highpass: float | None = option(
        TIME, "Remove frequencies below this cut-off, and so the mean too.", "HZ", POSITIVE, kind="frequency",
        line="Conditioning: high-pass at {} Hz")
    lowpass: float | None = option(
        TIME, "Remove frequencies above this cut-off. A sine at the cut-off keeps half of its amplitude.",
        "HZ", POSITIVE, kind="frequency", line="Conditioning: low-pass at {} Hz")
    combine: str | None = option(
        TIME, 'Use a linear combination of channels, such as "1.2*Fx - 0.4*My + 30".', "SUM", kind="text",
        line=None)
    unit: str | None = option(
        LOAD, "The unit of the loads, such as ksi or um/m. It overrides the file's unit.", "UNIT",
        kind="text", line="Load: values in {}")
    # fmt: on

    def __post_init__(self) -> None:
        given = dict(self.given())
        for name, value in given.items():
            about = OPTIONS[name]
            if about.kind == "load" and isinstance(value, str):  # with its unit
                quantity(name, value, kind_of_load(value) or "stress", about.range or ANY)
            elif about.kind == "pair":
                object.__setattr__(self, name, tuple(quantity(name, x, "length") for x in several(value)))
            elif about.kind in KINDS:
                number = quantity(name, value, about.kind, about.range or ANY)
                if isinstance(value, str) and about.kind != "stress":  # a stress waits for the card's unit
                    object.__setattr__(self, name, number)
            elif about.range and not (
                isinstance(value, str) and (value in about.choices or about.kind == "life")
            ):
                check_range(name, value, *about.range)
            elif about.choices:
                check_choice(name, value, about.choices)
            elif about.kind in _WRITTEN and not _WRITTEN[about.kind].holds(value):
                raise InputError(f"{flag(name)} is {value!r}, but must be {_WRITTEN[about.kind].text}.")
            for other in given.keys() & about.excludes:
                raise InputError(
                    f"{flag(name)} and {flag(other)} contradict each other. Give only one of them."
                )
        for name in given:
            if (needed := OPTIONS[name].needs) and given.keys().isdisjoint(needed):
                raise InputError(f"{flag(name)} needs {' or '.join(map(flag, needed))}. Give that too.")
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise InputError(f"--start {self.start:g} is not before --end {self.end:g}. Check both.")
        if self.highpass and self.lowpass and self.highpass >= self.lowpass:
            raise InputError(
                "--highpass must be below --lowpass, or the two would leave nothing. Check both."
            )

    def given(self) -> Iterator[tuple[str, Any]]:
        """The name and value of each option that has one."""
        return (
            (name, value)
            for name, value in vars(self).items()
            if value is not DEFAULTS[name] and not isinstance(value, Default)
        )

    @property
    def steps(self) -> dict[str, Any]:
        """The options of time and conditioning that are given."""
        return {name: value for name, value in self.given() if OPTIONS[name].group == TIME}

    @property
    def components(self) -> dict[str, Any]:
        """The options that make a history multiaxial, where they are given."""
        values = vars(self)
        return {name: values[name] for name in _COMPONENTS if values.get(name) is not None}

    @property
    def filters(self) -> dict[str, float]:
        return {name: cutoff for name in ("highpass", "lowpass") if (cutoff := getattr(self, name))}


@dataclass(frozen=True, kw_only=True)
class Components(Conditioning):
    """And those that make a history multiaxial."""

    # fmt: off
    xx: str | None = option(
        AXES, 'The normal strain or stress along x: a column, or a linear combination such as "1.2*Mb + '
        '0.1*F".', "SUM", kind="text", excludes=("rosette", "combine"), line=None)
    yy: str | None = option(
        AXES, "The normal strain or stress along y. Without it, the stress along y is 0.", "SUM", kind="text",
        excludes=("rosette", "combine"), line=None)
    xy: str | None = option(
        AXES, "The shear stress, or the engineering shear strain.", "SUM", kind="text",
        excludes=("rosette", "combine"), line=None)
    rosette: str | None = option(
        AXES, "Read the columns as a strain-gauge rosette, at 0/45/90, 0/60/120 or 0/90 degrees. --column "
        "names the gauges, anticlockwise.", choices=("rectangular", "delta", "tee"), excludes=("combine",),
        line=None)
    transverse_sensitivity: float | None = option(
        AXES, "Correct the rosette for its gauges' transverse sensitivity, such as 1.2%.", "FRACTION",
        Range(lambda x: abs(x) <= 0.1, "from -10% to 10%. Write the percent sign, as in 1.2%"), kind="share",
        needs=("rosette",), line=None)
    # fmt: on


@dataclass(frozen=True, kw_only=True)
class Options(Components):
    """Each field is the command-line option of the same name. None means that it is not given."""

    # fmt: off
    input: str | None = option(
        LOAD, "What the loads are: a strain, an elastic (nominal) stress, or a true (elastic-plastic) "
        "stress. [default: from the loads' unit]", choices=("strain", "stress", "true-stress"), line=None)
    scale: float | None = option(
        LOAD, "Multiply the loads by this factor. A force needs it, to become a stress. [default: 1]",
        "FACTOR", Range(lambda x: x != 0, "other than 0"), line="Load: scale {}{per}")
    offset: float | None = option(
        LOAD, "Add this load, after --scale.", "LOAD", ANY, kind="load", line="Load: offset {}")
    gate: float | None = option(
        LOAD, "Drop cycles with a smaller range than this. The range is taken after --scale.", "RANGE",
        Range(lambda x: x >= 0, "0 or more"), kind="load", line="Load: gate {}")
    stress_unit: str | None = option(
        LOAD, "The unit of stresses in options and results. [default: the card's, or else the file's]",
        choices=tuple(STRESS_UNITS), line=None)

    kt: float | None = option(
        NOTCH, "The elastic stress concentration factor, Kt.", "KT", FACTOR, excludes=("hole_diameter",),
        line=None)
    shape: str | None = option(
        NOTCH, "Find Kt and the root radius from a shape in mm: shoulder:D=45,d=30,r=1.5, hole:W=50,d=10, "
        "cross-hole:d=30,r=2 or keyway:D=40,r=0.8. The shapes groove, flat-shoulder and flat-notches take a "
        "shoulder's keys.", "NAME:SIZES", kind="text", excludes=("kt", "radius", "hole_diameter"), line=None)
    loading: str | None = option(
        NOTCH, "How the --shape is loaded. In torsion, the loads are nominal shear stresses.",
        choices=("tension", "bending", "torsion"), needs=("shape",), line=None)
    kf: float | None = option(
        NOTCH, "The fatigue notch factor, Kf. It equals Kt, unless --q or a root radius gives it.", "KF",
        FACTOR, excludes=("q", "radius", "kf_method"), line=None)
    q: float | None = option(
        NOTCH, "The notch sensitivity, which gives Kf = 1 + q(Kt - 1).", "Q",
        Range(lambda x: 0 <= x <= 1, "from 0 to 1"), needs=("kt", "hole_diameter", "shape"),
        excludes=("radius", "kf_method"), line=None)
    radius: float | None = option(
        NOTCH, "The notch root radius in mm, from which q is estimated.", "MM", POSITIVE, kind="length",
        needs=("kt",), excludes=("hole_diameter",), line=None)
    kf_method: str | None = option(
        NOTCH, "The formula that estimates q from the radius. [default: peterson]",
        choices=("peterson", "neuber"), needs=("radius", "hole_diameter", "shape"), line=None)
    hole_diameter: float | None = option(
        NOTCH, "The diameter in mm of a hole in a plate. With --width, it gives Kt for net-section "
        "stresses.", "MM", POSITIVE, kind="length", needs=("width",), line="Notch: a hole of {} mm")
    width: float | None = option(
        NOTCH, "The width of that plate, in mm.", "MM", POSITIVE, kind="length", needs=("hole_diameter",),
        line="Notch: in a plate {} mm wide")
    notch_rule: str | None = option(
        NOTCH, "How the local stress and strain are found. ESED is Glinka's rule. The Seeger rules need "
        "--kp. [default: neuber]", choices=("neuber", "esed", "seeger-heuler", "seeger-beste", ALL),
        line=None)
    kp: float | None = option(
        NOTCH, "The section's limit load, divided by the load at which the notch root first yields.", "KP",
        Range(lambda x: x > 1, "above 1"), line="Notch rule: Kp {}")
    residual_stress: float | None = option(
        NOTCH, "A residual stress at the notch root, as an elastic stress. It is added to Kf times the "
        "nominal stress, so yielding reduces it. Under a multiaxial load it acts along x.", "STRESS", ANY,
        kind="stress", line="Residual stress: {} {stress}, added to the elastic stress")

    kts: float | None = option(
        AXES, "The stress concentration factor in shear. --kt is then for the normal stresses.", "KTS",
        FACTOR, line=None)
    criterion: str | None = option(
        AXES, "The multiaxial damage criterion. The first four choices search for the critical plane. "
        "[default: brown-miller, or normal-stress for an S-N curve]",
        choices=("brown-miller", "fatemi-socie", "swt", "normal-stress", "signed-von-mises", "principal",
                 ALL),
        line=None)
    fatemi_socie_k: float | None = option(
        AXES, "The weight of the normal stress in the Fatemi-Socie criterion. [default: 1]", "K",
        Range(lambda x: 0 <= x <= 10, "from 0 to 10"), line=None)
    extra_hardening: float | None = option(
        AXES, "The non-proportional hardening on a circular load path: about 0.3 for carbon steel. "
        "[default: 0]", "ALPHA", Range(lambda x: 0 <= x <= 2, "from 0 to 2"), line=None)

    surface_factor: float | None = option(
        PART, "The part's fatigue limit, divided by that of a polished specimen. [default: 1]", "FACTOR",
        Range(lambda x: 0 < x <= 1, "above 0 and at most 1"), excludes=("finish",), line=None)
    finish: str | None = option(
        PART, "A steel's surface finish, for Marin's factor.",
        choices=("polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged"), line=None)
    diameter: float | None = option(
        PART, "The part's diameter in mm, for the size effect.", "MM", POSITIVE, kind="length", line=None)
    treatment_factor: float | None = option(
        PART, "A surface treatment's factor on the long-life strength: above 1 for peening, rolling or "
        "nitriding, and below 1 for plating.", "FACTOR", Range(lambda x: 0.1 <= x <= 3, "from 0.1 to 3"),
        line=None)
    temperature: float | None = option(
        PART, "The service temperature, in °C or as 800F. The card's constants are interpolated to it.",
        "TEMP", Range(lambda x: x > -273.15, "above absolute zero"), kind="temperature",
        line="Temperature: {} °C")
    biaxiality: float | None = option(
        PART, "The second principal stress divided by the first, from -1 (torsion) to 1. Loads and results "
        "are then first principal values. [default: 0]", "RATIO",
        Range(lambda x: abs(x) <= 1, "from -1 to 1, with σ1 the principal stress of larger magnitude"),
        line=None)
    triaxiality: float | str | None = option(
        PART, "Marloff's triaxiality factor, which lowers the ductility. 'auto' finds it from --biaxiality.",
        "T|auto", Range(lambda x: abs(x) <= 20, "'auto', or a number from -20 to 20"), ("auto",), line=None)

    method: str = option(
        MODEL, "The life method. Stress-life is elastic, and is always used for a weld class or a card with "
        "only an S-N curve. FKM needs only the family and the tensile strength.", choices=METHODS,
        default=Default("strain-life"), line=None)
    mean_model: str = option(
        MODEL, "The mean-stress correction. SWT is Smith-Watson-Topper, and modified-morrow means morrow. "
        "Goodman, Gerber and Soderberg are for stress-life. A card with only an S-N curve has no correction "
        "unless you or the card name one.", choices=(*MEAN_MODELS, *ALIASES, ALL), default=Default("morrow"),
        line=None)
    rule: str = option(
        MODEL, "The damage accumulation rule, such as Palmgren-Miner.", choices=(*RULE_NAMES, ALL),
        default="miner", line=None)
    crack_depths: tuple[float, float] | None = option(
        MODEL, "For the delta-j rule, give the life of a crack that grows between these depths, of at most "
        "10 mm.", "MM MM", kind="pair", line="Crack growth: delta-j from {} mm deep")
    relaxation: float | str | None = option(
        MODEL, "Let the mean stress of a constant amplitude decay as N^R, with R of 0 or less. 'landgraf' "
        "estimates R from a steel's hardness.", "R|landgraf",
        Range(lambda x: -10 <= x <= 0, "from -10 to 0, such as -0.05, or 'landgraf'"), ("landgraf",),
        excludes=("crack_depths",), line=None)
    hold: float | None = option(
        MODEL, "Hold each constant-amplitude cycle at its peak for this time, such as 6min, and add the "
        "card's creep damage.", "TIME", POSITIVE, kind="time", excludes=("crack_depths",),
        line="Hold: {} s at the peak stress, by a creep-fatigue sum that no test has validated here")
    endurance_cycles: float | None = option(
        MODEL, "Cycles whose median life is longer than this do no damage. [default: no limit]", "CYCLES",
        POSITIVE, line="Endurance: no damage from lives beyond {} cycles")

    duration: float | None = option(
        VIBRATION, "How long the vibration lasts, such as 8h. This is one repeat, and the result gives its "
        "damage.", "TIME", POSITIVE, kind="time", line=None)
    spectral_method: str | None = option(
        VIBRATION, "How cycles are estimated from a PSD. [default: dirlik]",
        choices=("dirlik", "tovo-benasciutti", "narrow-band", ALL), line=None)
    interpolation: str | None = option(
        VIBRATION, "How a PSD's points are joined. [default: log for up to 40 unevenly spaced points, "
        "otherwise linear]", choices=("log", "linear"), line=None)
    resonance: float | None = option(
        VIBRATION, "The part's one natural frequency, in Hz.", "HZ", POSITIVE, kind="frequency",
        needs=("gain",), line=None)
    quality: float | None = option(
        VIBRATION, "The resonance's quality factor, Q = 1/(2ζ). [default: 10 for --fds]", "Q",
        Range(lambda x: 1 <= x <= 1e5, "from 1 to 100,000: a damping of 2% is a Q of 25"), line=None)
    gain: str | None = option(
        VIBRATION, "The stress under a steady 1 g, such as 5MPa/g. It is not the stress at resonance.",
        "STRESS/G", kind="text", needs=("resonance",), line=None)
    sweep: str | None = option(
        VIBRATION, "Use a sine that sweeps between two frequencies, such as 10:500, in place of a PSD.",
        "HZ:HZ", kind="text", needs=("octaves_per_minute",), excludes=("dwell",), line=None)
    octaves_per_minute: float | None = option(
        VIBRATION, "The rate of the sweep.", "RATE", POSITIVE, needs=("sweep",), line=None)
    dwell: float | None = option(
        VIBRATION, "Use a sine at this frequency, in place of a PSD.", "HZ", POSITIVE, kind="frequency",
        needs=("level",), line=None)
    level: str | None = option(
        VIBRATION, "The sine's amplitude with its unit, such as 2g or 80MPa.", "AMPLITUDE", kind="text",
        needs=("sweep", "dwell"), line=None)

    damage_sum: float | None = option(
        CODE, "The damage sum at which the life ends. The IIW recommends 0.5. [default: 1]", "D",
        Range(lambda x: 0.01 <= x <= 1, "from 0.01 to 1. For a design fatigue factor, give 1 over it"),
        line="Code check: allowed damage sum {}")
    gamma_mf: float | None = option(
        CODE, "The partial factor that divides an S-N curve's strength, such as 1.35.", "FACTOR", _PARTIAL,
        line=None)
    gamma_ff: float | None = option(
        CODE, "The partial factor that multiplies the stress ranges, for an S-N curve.", "FACTOR", _PARTIAL,
        line=None)
    thickness: float | None = option(
        CODE, "The plate thickness t in mm. Above 25 mm, a weld class is multiplied by (25/t)^n.", "MM",
        POSITIVE, kind="length", line=None)
    thickness_exponent: float | None = option(
        CODE, "The exponent n for --thickness. [default: 0.3 for IIW, 0.2 for Eurocode, the curve's own for "
        "DNV]", "N", Range(lambda x: 0 <= x <= 0.5, "from 0 to 0.5"), needs=("thickness",), line=None)

    survival: float | None = option(
        DEMAND, "Use the life that this fraction of parts reach, such as 99%, from the card's scatter. "
        "[default: 50%, or a design curve's own]", "FRACTION", SHARE, kind="share", line="Survival: {}")
    confidence: float | None = option(
        DEMAND, "The confidence in --survival, such as 95%, from the card's number of specimens.", "FRACTION",
        SHARE, kind="share", needs=("survival",), line="Survival: with {} confidence")
    block_length: str | None = option(
        DEMAND, "The service that one repeat stands for, such as 120km or 1.5h. The life is then also given "
        "in that unit.", "AMOUNT", kind="amount", line=None)
    frequency: float | None = option(
        DEMAND, "The frequency of a constant amplitude, in Hz or as 1500rpm. The life is then also given in "
        "hours.", "HZ", Range(lambda x: 1e-12 <= x <= 1e12, "above 0, from 1e-12 to 1e12 Hz"),
        kind="frequency", line="Frequency: {} Hz")
    target_life: float | str | None = option(
        DEMAND, "Find the load factor that gives this life. Write a number of cycles, repeats or blocks, or "
        "an amount such as 2000h.", "LIFE", POSITIVE, kind="life", line=None)
    min_life: float | str | None = option(
        DEMAND, "Exit with 1 if a life is shorter than this. Write it as for --target-life.", "LIFE",
        POSITIVE, kind="life", line=None)
    load_scatter: float | None = option(
        DEMAND, "The loads' coefficient of variation between parts, such as 10%. With the card's scatter, "
        "it gives the probability of failure before --min-life.", "FRACTION",
        Range(lambda x: 0 <= x <= 1, "from 0 to 100%. Write the percent sign, as in 10%"), kind="share",
        needs=("min_life",), excludes=("confidence",), line="Load scatter: {}, lognormal")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.hole_diameter and self.width and self.hole_diameter >= self.width:
            raise InputError("--hole-diameter must be less than --width. Give both in mm.")
        if self.triaxiality == "auto" and self.biaxiality is None:
            raise InputError("--triaxiality auto needs --biaxiality. Give that too, or give T as a number.")
        if (depths := self.crack_depths) is not None and not (
            len(several(depths)) == 2 and 0 < depths[0] < depths[1] < math.inf
        ):
            raise InputError("--crack-depths takes the first depth and a larger last one, in mm, above 0.")
        if depths and depths[1] > DEEPEST_SHORT_CRACK:
            raise InputError(
                f"--crack-depths ends at {depths[1]:g} mm, but the delta-j rule is for a short crack in a "
                f"uniform stress. Give a last depth of at most {DEEPEST_SHORT_CRACK:g} mm."
            )

    def in_stress_unit(self, unit: str) -> "Options":
        """The options with each stress that has a unit converted: to --stress-unit, or else to `unit`."""
        stresses: dict[str, Any] = {
            name: quantity(name, value, "stress", ANY, self.stress_unit or unit)
            for name, value in self.given()
            if isinstance(value, str) and OPTIONS[name].kind in ("stress", "load")
        }
        return replace(self, **stresses) if stresses else self

    def for_one_signal(self) -> "Options":
        """Under torsion one signal is a shear stress, which is the first principal stress with σ2 = −σ1."""
        if self.loading != "torsion":
            return self
        if self.biaxiality not in (None, -1):
            raise InputError("--loading torsion has a --biaxiality of -1. Leave --biaxiality out.")
        return replace(self, biaxiality=-1.0)

    @property
    def multiaxial(self) -> list[str]:
        """The options for multiaxial loads that are given."""
        return [name for name, _ in self.given() if OPTIONS[name].group == AXES]

    @property
    def notched(self) -> bool:
        return not (self.kt is None and self.kf is None and self.hole_diameter is None and self.shape is None)


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}
DEFAULTS = {each.name: each.default for each in fields(Options)}
_COMPONENTS = [name for name in OPTIONS if name in ComponentKeywords.__annotations__]
Case = tuple["Material", Options]


def sweep_cases(
    materials: "Material | Sequence[Material]",
    kt: float | Sequence[float] | None = None,
    scale: float | Sequence[float] | None = None,
    **options: Any,
) -> tuple[Case, ...]:
    """Every card with every Kt and every scale."""
    cards = several(materials)
    if options.get("stress_unit") is None and len({getattr(card, "units", None) for card in cards}) > 1:
        raise InputError("The cards are in different units of stress. Give --stress-unit MPa or ksi.")
    sweep = product(cards, several(kt) or [None], several(scale) or [None])
    return tuple((card, options_for(card, **options, kt=kt, scale=scale)) for card, kt, scale in sweep)


def options_for(card: "Material", /, **options: Any) -> Options:
    """The options of a run on `card`, with every stress in the unit of that run."""
    return Options(**options).in_stress_unit(getattr(card, "units", "MPa"))
