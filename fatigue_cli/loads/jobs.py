"""The `Loading` of a model: every sample of each load case, from one history or from a duty cycle of them."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import parse_amount, ratio_of
from fatigue_cli.base.units import find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.counting.reversals import turning_points
from fatigue_cli.core.signals.combinations import Combination
from fatigue_cli.files import limits
from fatigue_cli.files.jobs import Job, named_file
from fatigue_cli.files.programs.events import ReadSettings
from fatigue_cli.files.programs.reading import read_program
from fatigue_cli.loads.events import Event
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.programs import EventReader, loading_of
from fatigue_cli.loads.recorded import with_only
from fatigue_cli.loads.service import Service
from fatigue_cli.options.declared import Options

_SPEED = (  # a heading ends with such a unit or, if it has no unit, with such a name
    r"^(?!.*(²|\^2|squared|/s/s|\d ?(k?hz|rpm|km/h|[km]ph)))(.*[^a-z])?(rp[ms]|k?hz|(rad|rev|deg|°|m|ft|1)/s"
    r"|(rev|r|u|1)/min|min(\^?-1|⁻¹)|km/h|[km]ph|knots|speed|velocity|omega|drehzahl)\)?$"
)
_TEMPERATURE = r"(?!.*(rise|delta|diff|change|δ|∆)|d_?t)(.* \(((°|deg ?)[cf]|c|k)\)|(.*[ _])?temp(erature)?)"


def job_loading(job: Job, given: ReadSettings, options: Options) -> Loading:
    """The loads of a job, with a channel for each case. What is `given` overrides the job's own keys."""
    key = job.keys.get("history") or job.keys["program"]
    path, settings = named_file(key), ReadSettings.of({"history": key, **job.keys}).overridden_by(given)
    columns = [
        each if isinstance(each, Combination) else Combination.of_column(each)
        for each in (case.column for case in job.cases)
        if each is not None
    ]
    cases = np.array([case.constant if case.column is None else np.nan for case in job.cases])
    reader = EventReader("MPa", columns, settings)
    if "program" in job.keys:
        whole = parse_amount(options.block_length or "")
        program = read_program(path, reader, "stress", takes_histogram=False, whole=whole)
        loading = loading_of(program, reader, path, cases)
        loading = replace(loading, notices=(*loading.notices, *_unit_warnings(loading)))
    else:
        try:
            history = reader.history(path, [], settings)
            loading = Loading(
                input="stress",
                content=LoadSamples(np.empty((cases.size, 0))),
                place=path,
                service=Service(history.duration, None, "the load has no time base. Give --rate"),
                sources=history.sources,
                cases=cases,
            )
            loading = with_only(loading, Event.as_written(history))
        except InputError as error:
            raise key.error(f"cannot be used. {error}") from error
    samples = loading.content
    assert isinstance(samples, LoadSamples)
    if not np.abs(samples.scaled(options.scale or 1.0)).max() <= limits.PROGRAM_NUMBER:
        raise key.error(f"has loads over {limits.PROGRAM_NUMBER:g}, the limit. Check them, and any scale.")
    if not loading.has_cycles:
        raise key.error("has no load that changes, so nothing cycles. Check the cases' columns.")
    length = parse_amount(options.block_length or "") or loading.service.length
    return replace(
        loading,
        content=_reversals_only(samples),
        counted_in="repeats",
        notices=(*loading.notices, *_not_linear(loading)),
        service=loading.service._replace(length=length),
    )


def in_column_units(job: Job, loading: Loading) -> Job:
    """The job, with each `solved_for` that has a unit converted to the unit of its column."""
    cases = list(job.cases)
    varying = [at for at, case in enumerate(cases) if case.column is not None]
    for channel, at in enumerate(varying):
        if (case := cases[at]).load_unit:
            columns = [event.history.channels[channel].column for event in loading.events.values()]
            units = {"" if column is None else column.unit_text or "" for column in columns}
            factor = ratio_of(f"1 {case.load_unit}", f"1 {min(units)}") if len(units) == 1 else None
            if factor is None or not isinstance(case.column, str):
                raise case.node.error(
                    f"has 'solved_for' in {case.load_unit}, but its load is not one column whose heading "
                    "gives a unit of that kind. Give a plain number, in the unit of the load."
                )
            cases[at] = case._replace(solved_for=case.solved_for * factor, load_unit="")
    return replace(job, cases=tuple(cases))


def _reversals_only(samples: LoadSamples) -> LoadSamples:
    """With one load case, every stress turns where the load does. With more, no sample may be left out."""
    if len(samples.values) > 1:
        return samples
    kept, weights = turning_points(samples.values[0]), samples.weights
    labels = kept + 1 if samples.labels is None else samples.labels[kept]
    return replace(
        samples,
        values=samples.values[:, kept],
        labels=labels,
        weights=None if weights is None else weights[kept],
    )


def _not_linear(loading: Loading) -> Iterator[Notice]:
    """A stress is taken in proportion to its load, which a speed or a temperature seldom is."""
    for channel in next(iter(loading.events.values())).history.channels:
        column = channel.terms[0][0] if len(channel.terms) == 1 else channel.column
        if not column:
            continue
        heading = f"{column.name} ({column.unit_text})" if column.unit_text else column.name
        # A linear combination, or a history that starts from 0, may already be a rise.
        is_level = column == channel.column and channel.reversals.values.min() != 0
        if re.search(_SPEED, heading.lower()):
            remedy = "A centrifugal or drag force goes with the square of the speed, so give that square"
        elif is_level and re.fullmatch(_TEMPERATURE, heading.lower()):
            remedy = "A thermal stress goes with the rise from the stress-free temperature, so give that rise"
        else:
            continue
        text = (
            f"{loading.place}: has the load {heading}. The stress is taken in proportion to "
            f"it, so the life may be far too long. {remedy}, and give 'solved_for' in the same way."
        )
        yield Notice("nonlinear-load", text, loading.place)


def _unit_warnings(loading: Loading) -> Iterator[Notice]:
    """The loads of a model are not converted, so each column must be in one unit in every event."""
    first, *others = (event.history for event in loading.events.values())
    for history in others:
        for channel, earlier in zip(history.channels, first.channels, strict=True):
            assert channel.column and history.source
            for (column, _), (before, _) in zip(channel.terms, earlier.terms, strict=True):
                unit, other, path = column.unit_text, before.unit_text, history.source.path
                if (
                    unit
                    and other
                    and (find_unit(unit) or unit.lower()) != (find_unit(other) or other.lower())
                ):
                    text = (
                        f"{path}: has {column.name} in {unit}, where an earlier event has it in {other}. "
                        "Loads are not converted, so export the events in one unit, or give this event a "
                        "'scale'."
                    )
                    yield Notice("event-units", text, path)
