"""The `Loading` of a block program, a schedule of events, or a table of counted cycles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import parse_amount
from fatigue_cli.base.units import parse_number, parse_strain
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.program import Level, Stated, applied, program_load_block, program_points
from fatigue_cli.core.signals.combinations import Combination
from fatigue_cli.files import limits
from fatigue_cli.files.histories.channels import read_channels
from fatigue_cli.files.load_units import check_strains, read_unit
from fatigue_cli.files.programs.events import COMPONENT_KEYS, ReadSettings, event_columns, unusable
from fatigue_cli.files.programs.reading import EventLoads, Program, read_program
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.files.yaml_nodes import Node
from fatigue_cli.loads.events import Event, is_load_unit, scaled_units, unlike_units
from fatigue_cli.loads.histories import History, check_lengths, read_one
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.missions import swing_warnings
from fatigue_cli.loads.recorded import event_samples
from fatigue_cli.loads.service import Service
from fatigue_cli.options.declared import Options


@dataclass
class EventReader:
    """Reads the events of a program. Each history is read once, however many steps name it."""

    stress_unit: str
    # For a model: the columns that its job names, and how the job says to read them.
    job_columns: Sequence[Combination] = ()
    job_settings: ReadSettings | None = None
    events: dict[int, Event] = field(default_factory=dict)  # by step number
    _histories: dict[tuple[object, ...], History] = field(default_factory=dict)
    _points: int = 0

    def __call__(
        self,
        number: int,
        path: str,
        keys: dict[str, Node],
        input: str | None,
        bare_factor: Callable[[str], float],
    ) -> EventLoads:
        """Read the event of one step. `bare_factor` converts from the unit of the program's own numbers."""
        self._check_keys(keys)
        scale = keys["scale"].number() if "scale" in keys else None
        has_unit = (
            "offset" in keys
            and not self.job_columns
            and parse_number(keys["offset"].text().replace("_", "")) is None
        )
        offset = keys["offset"].number() if "offset" in keys and not has_unit else 0.0
        columns, settings = event_columns(keys), ReadSettings.of(keys)
        try:
            history = self.history(path, columns, settings)
            event = Event.as_written(history)
            if not self.job_columns:
                event = Event.of(history, input, None, self.stress_unit, bare_factor)
                if scale is None and any(meaning.warnings for meaning in event.meanings):
                    raise InputError(
                        f"{path}: the program's loads are a {input}, and this column is not. Give --scale, "
                        f"as the factor that turns its values, as they are written, into that {input}."
                    )
                offset *= bare_factor(event.known_input(scale is not None))
                if has_unit:
                    offset = self._with_unit(keys["offset"], event.known_input(scale is not None))
            self.events[number] = event = replace(event, scale=1.0 if scale is None else scale, offset=offset)
            loads = self._loads(event, path)
        except InputError as error:
            raise unusable(keys["history"], error) from error
        self._points += loads.size
        if self._points > limits.PROGRAM_POINTS:
            raise keys["history"].error(
                f"passes the limit of {limits.PROGRAM_POINTS:,} reversals or samples. Use 'repeats'."
            )
        assert event.input and history.source
        return EventLoads(event.input, loads, history.source, history.duration)

    def history(self, path: str, columns: Sequence[str], settings: ReadSettings) -> History:
        if self.job_settings:
            settings = self.job_settings.overridden_by(settings)
        key, how = (path, tuple(columns), settings), (settings.missing or "refuse", *settings[1:])
        if key not in self._histories and self.job_columns:
            channels = read_channels(path, self.job_columns, *how)
            self._histories[key] = History.of(channels)
            check_lengths(channels, path)
        elif key not in self._histories:
            self._histories[key] = read_one(path, columns, *how)
        return self._histories[key]

    def _with_unit(self, node: Node, input: str) -> float:
        """A load that is written with its unit, as a fraction of strain or in the run's unit of stress."""
        if input != "strain":
            return node.quantity("stress", self.stress_unit)
        return node.number() if (strain := parse_strain(node.text())) is None else strain

    def _check_keys(self, keys: dict[str, Node]) -> None:
        for key in ("column", "combine", "unit", "offset", *COMPONENT_KEYS) if self.job_columns else ():
            if key in keys:
                raise keys[key].error(
                    "does not go with a model, whose job says which columns are used. Remove it."
                )
        if "offset" in keys and not keys.keys().isdisjoint(COMPONENT_KEYS):
            raise keys["offset"].error("has no direction. Add it to a component, as in 'xx: bending + 50'.")

    def _loads(self, event: Event, path: str) -> Floats:
        """The loads of one signal. For several channels, the positions of their samples instead."""
        with np.errstate(all="ignore"):
            if is_sampled := bool(event.history.is_multiaxial or self.job_columns):
                loads = event.factors[:, None] * event.samples()[0]
            else:
                loads = event.history.reversals.values * event.factors[0] + event.offset
        if not np.abs(loads).max() <= limits.PROGRAM_NUMBER:
            raise InputError(f"{path}: its loads pass {limits.PROGRAM_NUMBER:g}, the limit. Check the scale.")
        if event.input == "strain":
            check_strains(loads, path, event.has_unit)
        return np.arange(loads.shape[1], dtype=float) if is_sampled else loads


def program_loading(
    path: str,
    options: Options,
    stress_unit: str,
    reading: ReadOptions | None = None,
    column: str | None = None,
    block_length: str | None = None,
    reader: EventReader | None = None,
) -> Loading:
    """One block of a program. `column` chooses among several tables of counted cycles in one file."""
    is_converted = reader is not None  # the reader of `compare` brings the events to one unit
    reader, length = reader or EventReader(stress_unit), parse_amount(block_length or "")
    if block_length is not None and length is None:
        raise InputError(
            f"--block-length is '{block_length}'. Give an amount above 0 and its unit, with no comma, "
            "such as 120km."
        )
    scaled = options.scale is not None
    program = read_program(
        path, reader, options.input, options.unit, stress_unit, reading, scaled, column, whole=length
    )
    loading = loading_of(program, reader, path)
    if length:
        loading = replace(loading, service=loading.service._replace(length=length))
    if options.unit:
        loading = replace(loading, notices=(*loading.notices, *_unit_warnings(loading, options.unit)))
    if not is_converted:
        loading = replace(loading, notices=(*loading.notices, *_shared_factor_warnings(loading)))
    return loading


def _shared_factor_warnings(loading: Loading) -> Iterator[Notice]:
    units: dict[tuple[float, ...], list[str]] = {}
    for event in loading.events.values():
        if not event.history.conditioning.unit:
            factors = (factor for channel in event.history.channels for _, factor in channel.terms)
            units.setdefault((event.scale, *factors), []).append(scaled_units(event.history))
    for each in units.values():
        yield from unlike_units(each)


def loading_of(program: Program, reader: EventReader, path: str, cases: Floats | None = None) -> Loading:
    """The loading of a program that has been read. `cases` are a model's, as in `Loading`."""
    no_duration = "a table of counted cycles has no duration. Give the life in blocks"
    if program.untimed:
        no_duration = f"{program.untimed[0].label} has no duration. Give it the key 'duration' or 'rate'"
    loading = Loading(
        input=program.input,
        content=program.table or LoadSamples(np.empty((3, 0))),
        place=path,
        counted_in="blocks",
        events=reader.events,
        program=program,
        service=Service(program.duration, program.block_length, no_duration),
        sources=program.sources,
        notices=program.warnings,
        cases=cases,
    )
    if program.table:
        return loading
    if cases is None and not any(event.history.is_multiaxial for event in reader.events.values()):
        loading = replace(loading, content=program_load_block(program.initial, program.block))
    else:
        loading = replace(loading, content=_joined_samples(loading, program))
    if program.by_shares:
        loading = replace(loading, notices=(*loading.notices, *swing_warnings(loading, program.block)))
    return loading


def _joined_samples(loading: Loading, program: Program) -> LoadSamples:
    """The steps end to end, in several channels. Levels and uniaxial events act along x."""
    path, names, is_model = loading.place, program.step_names, loading.cases is not None
    kind = "a model" if is_model else "multiaxial events"
    if program.initial:
        raise InputError(f"{path}: initial steps do not go with {kind}. Move them into the block.")
    points = program_points(program.block)
    values = np.zeros((3 if loading.cases is None else loading.cases.size, points.loads.size))
    values[0], tubes, constant = points.loads, {}, None
    for step, repeats in applied(program.block):
        if is_model and isinstance(step, Level | Stated):
            raise InputError(
                f"{path}: {names[step.number]} gives only one load, but a model needs a load for each case. "
                "Write the cycle as a short history, and give it 'repeats'."
            )
        if isinstance(step, Stated):
            raise InputError(
                f"{path}: {names[step.number]} states a 'mean_stress', which does not go with multiaxial "
                "events. Give its 'mean' load instead."
            )
        event, is_tube = loading.events.get(step.number), True
        if event and (is_model or event.history.is_multiaxial):
            samples, own = event_samples(loading, event), points.steps == step.number
            values[:, own] = samples.values[:, points.loads[own].astype(np.intp)]
            is_tube, constant = samples.tube, samples.constant
        if repeats and program.input == "strain":
            tubes[is_tube] = names[step.number]
    if len(tubes) > 1:
        raise InputError(
            f"{path}: {tubes[False]} measures the strain along y, and {tubes[True]} does not. Give every "
            "step as a rosette or with 'yy', or none."
        )
    if not points.loads.size:
        raise InputError(f"{path}: every step of the block has 0 repeats. Give a step 1 or more.")
    origin = "" if is_model else "as given by each event"
    return LoadSamples(values, True, points.steps, points.weights, constant, True in tubes, origin)


def _unit_warnings(loading: Loading, unit_text: str) -> Iterator[Notice]:
    """--unit is the unit of a program's bare numbers. An event whose header states another keeps that one."""
    unit, program = read_unit(unit_text), loading.program
    assert unit and program
    own = {
        number: written
        for number, event in loading.events.items()
        if is_load_unit(written := event.meanings[0].unit)
    }
    unlike = [
        number
        for number, written in own.items()
        if written and written.factor != unit.factor and not loading.events[number].history.conditioning.unit
    ]
    if not unlike:
        return
    written = own[unlike[0]]
    text = (
        f"{loading.place}: --unit is {unit_text}, but the file of {program.step_names[unlike[0]]} says "
        f"{written and written.symbol}. In a program, --unit applies only to numbers with no unit. To "
        f"override a file's unit, give its event the key 'unit: {unit_text}', or give a schedule the column "
        "'unit'."
    )
    if all(step.number in own for step, _ in applied((*program.initial, *program.block))):
        raise InputError(f"{text} Otherwise leave --unit out.")
    yield Notice("event-keeps-unit", text, loading.place)
