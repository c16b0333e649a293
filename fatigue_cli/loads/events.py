"""A history as a load: what its values are, the factors that convert them, and the warnings about both.

Every history takes this way, whether it is given alone, as an event of a program, or in a job.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit
from fatigue_cli.base.warnings import Notice, reworded
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.columns import describe, words_of
from fatigue_cli.files.headings.vocabulary import NO_UNIT
from fatigue_cli.files.histories.channels import SampledChannel
from fatigue_cli.files.load_units import Meaning, meaning_of, settled_input
from fatigue_cli.files.tables.options import without_unit_option
from fatigue_cli.loads.histories import History

ONE_SIDED = 0.25  # of its peak: a principal value may cross 0 by so much
LARGEST_MODULUS = 0.35  # MPa per microstrain: a little above E/(1 − ν) of a steel


@dataclass(frozen=True, eq=False, repr=False)
class Event:
    """A history, with what turns its values into loads."""

    history: History
    input: str | None  # strain, stress or true-stress; None where nothing says
    meanings: tuple[Meaning, ...]  # of each channel: its unit as written, and the factor that converts it
    scale: float = 1.0  # the event's own
    offset: float = 0.0  # in the unit of the loads
    kind_is_stated: bool = True  # the user gave the input or the unit
    unread_name: str | None = None  # of a Series, if it has another unit than the values are taken in

    @classmethod
    def of(
        cls,
        history: History,
        input: str | None,
        unit: str | None,
        stress_unit: str,
        bare_factor: Callable[[str], float] = lambda input: 1.0,
    ) -> "Event":
        """Read the units of a history from its header, unless `input` and `unit` override them.

        Stresses are converted to `stress_unit`, and strains to fractions. `bare_factor` gives the factor
        for a channel that has no unit, from the kind of load.
        """
        unit, place = unit or history.conditioning.unit, history.place
        columns = [each.column for each in history.channels]
        if not unit:
            _check_like_units([each for each in columns if each], place, bool(history.rosette))
        meanings = [meaning_of(column, place, input, unit, stress_unit) for column in columns]
        kinds = {meaning.input for meaning in meanings} - {None}
        if history.rosette and kinds - {"strain"}:
            raise InputError(
                f"{place}: a rosette measures strain, but these are given as stresses. For the components "
                "of a stress, use --xx, --yy and --xy."
            )
        if len(kinds) > 1:
            raise InputError(f"{place}: the components must be all strains or all stresses of one kind.")
        kind = "strain" if history.rosette else next(iter(kinds), None)
        bare = bare_factor(kind) if kind else 1.0
        settled = (
            each._replace(input=kind, conversion=each.conversion if is_load_unit(each.unit) else bare)
            for each in meanings
        )
        unread = None
        for name in history.series_names if kind in ("stress", "true-stress") and not unit else ():
            named = meaning_of(describe(1, name), place, kind, None, stress_unit)
            unread = name if is_load_unit(named.unit) and not math.isclose(named.conversion, bare) else unread
        return cls(history, kind, tuple(settled), kind_is_stated=bool(input or unit), unread_name=unread)

    @classmethod
    def as_written(cls, history: History, scale: float = 1.0) -> "Event":
        """For the loads of a model, which are never converted."""
        return cls(history, "stress", (Meaning("stress", 1.0, None),) * len(history.channels), scale)

    def known_input(self, scaled: bool) -> str:
        """The kind of load. This refuses values that are no stress or strain, unless they are `scaled`."""
        place = self.history.place
        for channel, meaning in zip(self.history.channels, self.meanings, strict=True):
            column = channel.column
            quantity = meaning.unit.quantity if meaning.unit else column and column.quantity
            # One scale suits a single signal, but would be wrong for all but one of several loads.
            if column and not scaled and self.history.components[1:] and quantity in ("force", "moment"):
                raise InputError(
                    f"{place}: {column.name} is a {quantity}. Multiply each load by its own stress for a "
                    'load of 1, as in --xx "1.27*bending" --xy "0.64*torque", and give --input stress.'
                )
            input = settled_input(meaning, column, place, scaled)
        return input

    @property
    def factors(self) -> Floats:
        """The factor on each channel that gives loads, with the event's own scale in it."""
        return np.array([meaning.conversion * self.scale for meaning in self.meanings])

    @property
    def has_unit(self) -> bool:
        return any(each.unit or each.conversion != 1 for each in self.meanings)

    @property
    def unconverted_unit(self) -> str | None:
        """The unit, such as kN, that only a scale can turn into a stress or a strain."""
        unit, column = self.meanings[0].unit, self.history.channels[0].column
        if is_load_unit(unit) or self.history.is_multiaxial:
            return None
        return (unit.symbol if unit else column and column.unit_text) or "unit of the values"

    def samples(self) -> tuple[Floats, Indices | None]:
        """The values as channels × samples, and the samples' numbers unless those are 1, 2, 3 and so on.

        A sample at which any channel has a gap is left out whole.
        """
        channels = [each for each in self.history.channels if isinstance(each, SampledChannel)]
        values, first = np.array([each.values for each in channels]), channels[0].first
        known = np.isfinite(values).all(axis=0)
        if not known.any():
            raise InputError(f"{self.history.place}: no sample has a value in every column. Check them.")
        if first == 1 and known.all():
            return values, None
        return values[:, known], np.flatnonzero(known) + first

    def warnings(
        self, scale: float | None = None, in_program: bool = False, in_job: bool = False
    ) -> Iterator[str]:
        """All that reading and converting the history warn of. `scale` is that of the whole run."""
        history, place = self.history, self.history.place
        of_file = reworded(history.warnings, without_unit_option) if in_job else history.warnings
        if in_program:
            from fatigue_cli.files.programs.events import for_an_event

            of_file = reworded(of_file, for_an_event)
        yield from of_file
        for channel, meaning in zip(history.channels, self.meanings, strict=True):
            yield from meaning.warnings
            is_scaled = scale or (in_program and self.scale != 1)
            if meaning.unit and meaning.unit.quantity == "stress" and not is_scaled:
                for column in (column for column, factor in channel.terms if factor == 1):
                    yield from pressure_warnings(column.name, place)
        for code, text in self._suspicions(scale or 1.0, in_program):
            yield Notice(code, f"{place}: {text}", place)

    def _suspicions(self, scale: float, in_program: bool) -> Iterator[tuple[str, str]]:
        """The code and the text of each sign that the values are not what they are taken for."""
        channels = self.history.channels
        names = [column.name for channel in channels for column, _ in channel.terms]
        if any(re.search(r"\b(amplitude|amp|range)\b", name.lower().replace("_", " ")) for name in names):
            yield "levels-as-history", _LEVELS
        for channel in (each for each in channels if len(each.terms) == 1):
            column, factor = channel.terms[0]
            words = " ".join(words_of(column.name) + re.findall(r"\d+", column.name))
            if named := [each for each in _ONE_SIDED if re.search(each[0], words)]:
                low, high = -channel.reversals.values.min(initial=0), channel.reversals.values.max(initial=0)
                if min(low, high) < ONE_SIDED * max(low, high) and not re.search(_SIGNED_NAME, words):
                    yield named[0][1:]
            if scale == self.scale == factor == 1 and re.search(_FACTOR_NAME, column.name.lower()):
                yield "factor-in-heading", _FACTOR
            if re.search(r"\bplastic strain", words) and not re.search("elast|total", words):
                yield "plastic-strain", _PLASTIC
        if self.unread_name:
            yield "series-unit", _SERIES.format(self.unread_name)
        # In a program, an event of one sample is a steady load on purpose.
        if channels[0].sample_count > in_program and not any(each.varies for each in channels):
            yield "nothing-to-count", _NO_CYCLE
        if any(column.unit_text == "mPa" for each in channels for column, _ in each.terms):
            yield "mpa-as-megapascals", "mPa is read as MPa. If it is millipascals, add --scale 1e-9."
        pairs = list(zip(channels, self.meanings, strict=True))
        if not self.kind_is_stated and all(
            math.isclose(meaning.conversion, 1e-6)
            and 0 < sum(abs(factor) for _, factor in channel.terms) < LARGEST_MODULUS
            for channel, meaning in pairs
        ):
            yield "sum-of-strains", _HOOKE
        for channel, meaning in pairs:
            factors = [scale, self.scale, scale * self.scale, *(factor for _, factor in channel.terms)]
            if is_load_unit(meaning.unit) and any(_converts(each, meaning.conversion) for each in factors):
                yield "converted-twice", _TWICE
                return


_LEVELS = (
    "its name suggests the sizes of cycles, but each value is read as one sample of the load. For a table "
    "of levels or counted cycles, use `fatigue block`."
)
_UNSIGNED_NAME = (
    r"mises|tresca|vergleichsspannung|\b(seqv|eqv|peeq|sint|rms|(s|sig|sigma|stress) vm|vm stress)\b"
    r"|equivalent.* str(ess|ain)|str(ess|ain) (intensity(?! factor)|magnitude)"
    r"|\b(abs|absolute|magnitude of) str(ess|ain)"
    r"|\b(m(ax|in|ajor)\w*|first|third|st|rd) (in plane )?principal|principal( str(ess|ain))? [123]$"
)
_SIGNED_NAME = r"\b(signed|sgn)|\babs.*principal|principal.*\babs"
_UNSIGNED = (
    "by its name, this is an equivalent value, a principal value or a magnitude, which does not change sign "
    "with the load. If the load reverses or turns, the life is too long. Give the components with --xx, --yy "
    "and --xy, or a signed value."
)
# Names that are suspect only if the values keep to one side of 0, with the code and the text of the warning.
_ONE_SIDED = (
    (r"\balternating str(ess|ain)|^(δ ?σ|delta sigma)$", "levels-as-history", _LEVELS),
    (_UNSIGNED_NAME, "unsigned-load", _UNSIGNED),
)
_FACTOR_NAME = r"str(ess|ain)(,? x|\s*[×*/])\s*(10{1,6}|10\^-?\d|1e[-+]?\d)$"
_FACTOR = "its name holds a factor, which is not applied. Give --scale to bring the values to their unit."
_PLASTIC = "by its name, this is a plastic strain, but it is taken as the total strain. Give the total."
_SERIES = "the unit in the name of the Series '{}' is not used. Give the unit of its values with --unit."
_NO_CYCLE = (
    "every sample is the same, so there is no cycle. Check the column: `fatigue inspect` shows how a file "
    "is read."
)
_HOOKE = (
    "the combination is taken as a strain, like its columns, but its factors are as small as a modulus in "
    "MPa per microstrain. If they make it a stress, add --unit MPa. If not, add --unit um/m."
)
_TWICE = (
    "its unit is converted already, and --scale or a factor converts it again. Leave that factor out, "
    "unless you mean the loads to be scaled."
)


def pressure_warnings(name: str, place: str) -> Iterator[Notice]:
    """For a column that is taken as a stress, with no factor, because a pressure has the same units."""
    words = [each for each in words_of(name) if each != "psd"]
    names_a_place = {"side", "vessel", "hoop"} & {*words} and words[-1] != "pressure"
    if "pressure" in words and not ("stress" in words or names_a_place):
        text = (
            f"{place}: by its name, this is a pressure, but it is taken as the stress in the metal. Multiply "
            "it by the stress for a pressure of 1, as with --scale. In a thin tube, that is D/(2t)."
        )
        yield Notice("pressure-as-stress", text, place)


def is_load_unit(unit: Unit | None) -> bool:
    return bool(unit and unit.quantity in ("stress", "strain"))


def scaled_units(history: History) -> str:
    """The units, such as kN or mV, that only the user's factors turn into a stress or a strain."""
    columns = (
        each for channel in history.channels for each, _ in channel.terms if not is_load_unit(each.unit)
    )
    units = (each.unit.symbol if each.unit else each.unit_text or "" for each in columns)
    return " with ".join(each for each in units if each.lower() not in NO_UNIT)


def unlike_units(scaled: Iterable[str]) -> Iterator[Notice]:
    if len(units := dict.fromkeys(filter(None, scaled))) > 1:
        text = f"Loads in {' and in '.join(units)} take the same factor, with no conversion."
        yield Notice(
            "unlike-units", f"{text} Give each unit its own factor, in a run or an event of its own."
        )


def _converts(factor: float, conversion: float) -> bool:
    return conversion != 1 and math.isclose(conversion, abs(factor), rel_tol=0.01)


def _check_like_units(columns: Sequence[Column], place: str, gauges: bool) -> None:
    """Components may be in different units if each can be converted. A combination's factors convert it."""
    columns = [each for each in columns if each.number or each.unit_text]
    units = {(each.unit.quantity, each.unit.factor) if each.unit else each.unit_text for each in columns}
    if len(units) > 1 and (gauges or not all(is_load_unit(each.unit) for each in columns)):
        said = ", ".join(f"{each.name} is in {each.unit_text or 'no stated unit'}" for each in columns)
        remedy = "Export them in one unit" if gauges else 'Give each its factor, as in --xy "0.4*torque"'
        raise InputError(
            f"{place}: the {'gauges' if gauges else 'components'} are in different units: {said}. {remedy}. "
            "If they are in fact in one unit, name it with --unit."
        )
