"""The local stress and strain under a history: at each reversal, or for each closed loop."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import grouped
from fatigue_cli.commands.hysteresis.views import HysteresisViews, TensorViews
from fatigue_cli.commands.hysteresis.work import HysteresisWork
from fatigue_cli.core.arrays import Indices
from fatigue_cli.core.counting.rainflow import count_cycles
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock, Response, respond
from fatigue_cli.loads.amplitudes import Amplitudes
from fatigue_cli.loads.histories import AnyHistory, as_history
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.recorded import history_loading
from fatigue_cli.loads.signal_quality import missing_code_warnings
from fatigue_cli.methods.setup import make_setup
from fatigue_cli.methods.strain_life import METHOD
from fatigue_cli.methods.validity import response_warnings
from fatigue_cli.options.declared import Options, options_for
from fatigue_cli.options.keywords import HysteresisKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.loop_rows import LoopKeys, loop_columns
from fatigue_cli.run.pipeline import option_keys, stress_unit_of
from fatigue_cli.run.result import Work


class Hysteresis(LoopKeys[Work]):
    notch_rule: str
    sample: int
    load: float
    stress: float
    strain: float
    stress_xx: float  # this and the rest are keys of a multiaxial load
    stress_yy: float
    stress_xy: float
    strain_xx: float
    strain_yy: float
    strain_xy: float
    strain_zz: float
    stress_1: float
    stress_2: float
    stress_angle: float
    strain_1: float
    strain_2: float
    strain_angle: float
    von_mises_stress: float
    time: float
    load_unit: str
    stress_unit: str


@public
def hysteresis(
    history: AnyHistory | None,
    material: Material,
    *,
    loops: bool = False,
    strain_amplitude: float | None = None,
    stress_amplitude: float | str | None = None,
    shear_amplitude: float | str | None = None,
    phase: float | None = None,
    **options: Unpack[HysteresisKeywords],
) -> Hysteresis:
    """The local stress and strain, with a row for each reversal from rest.

    Under a multiaxial load there is a row for each sample, with the tensors and their principal values.

    Args:
        history: The loads, as for `history_life`; or None, with an amplitude.
        material: The card, from `load_material`.
        loops: Give a row for each closed loop of one steady repeat instead.
        strain_amplitude: In place of a history, as a fraction.
        stress_amplitude: In place of a history, in the card's unit.
        shear_amplitude: Beside either amplitude or alone: an engineering shear strain, or a shear stress.
        phase: How far the shear lags behind the axial load, in degrees.
    """
    settings, amplitudes = (
        options_for(material, **options, method="strain-life"),
        (strain_amplitude, stress_amplitude, shear_amplitude, phase),
    )
    unit = stress_unit_of([(material, settings)])
    if history is not None and any(each is not None for each in amplitudes):
        raise InputError("Give a history or an amplitude, not both.")
    for name in settings.steps if history is None else ():
        raise InputError(f"{flag(name)} is for a history. Leave it out.")
    if history is not None:
        signal = as_history(history, settings)
        load = history_loading(signal, settings, unit, repeating=loops)
    elif (cycle := Amplitudes.of(settings, unit, False, *amplitudes)).shear is not None:
        load = cycle.loading(settings)
    else:
        signal = as_history([cycle.axial, -cycle.axial, cycle.axial], settings)
        block = LoadBlock(count_cycles(signal.reversals, repeating=loops))
        load = replace(cycle.loading(settings), content=block)
    settings = load.applied(settings)
    load.check(settings)
    if not isinstance(load.content, LoadBlock):
        return _multiaxial(load, material, settings, loops)
    setup = make_setup(METHOD, material, settings, load.input)
    scaling, signal = setup.scaling(load.conversion), load.history or signal
    responses = {rule: respond(load.content, each, scaling) for rule, each in setup.local_models.items()}
    work = HysteresisWork(setup, load.content, scaling, responses, load, signal)
    tables = [
        (_loop_columns if loops else _reversal_columns)(work, response) for response in responses.values()
    ]
    columns: dict[str, Any] = tables[0]
    if len(tables) > 1:
        size = len(next(iter(columns.values())))
        columns = {"notch_rule": [rule for rule in responses for _ in range(size)]}
        columns |= {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    # Each reversal gives its units, so that a CSV can be read back.
    units = {} if loops else {"load_unit": setup.load_unit, "stress_unit": setup.material.units}
    columns |= {key: np.broadcast_to(unit, len(next(iter(columns.values())))) for key, unit in units.items()}
    warnings = [*missing_code_warnings(load.history), *load.warnings(settings), *setup.warnings]
    warnings += (text for each in responses.values() for text in response_warnings(setup, load, each))
    applied = {
        "input": setup.input,
        **setup.part.notch_keys,
        "notch_rules": list(responses),
        **setup.applied_keys,
    }
    applied |= option_keys(setup.options, applied | {"notch_rule": None, "method": None}) | signal.changes
    return Hysteresis(
        "hysteresis",
        columns,
        setup.units | ({"plastic_work": setup.material.units} if loops else {}),
        grouped(warnings),
        signal.sources,
        details={"applied": applied},
        work=work,
        views=HysteresisViews,
    )


def _multiaxial(load: Loading, material: Material, options: Options, loops: bool) -> Hysteresis:
    from fatigue_cli.commands.hysteresis.tensors import local_tensors
    from fatigue_cli.methods.tensor_response import TensorResponse

    if loops:
        raise InputError(
            "The loops of a multiaxial load depend on the criterion. Use `fatigue life --loops`."
        )
    response = TensorResponse.of(METHOD, material, options, load.input)
    return Hysteresis("hysteresis", **local_tensors(response, load), views=TensorViews)


def _reversal_columns(work: HysteresisWork, response: Response) -> dict[str, Any]:
    path, kept = response.path, _ungated(work)
    return {
        "sample": work.load_block.count.samples[kept],
        "load": path.loads[kept] - work.setup.preload,
        "stress": path.stress[kept],
        "strain": path.strain[kept],
        **work.signal.times(time=work.load_block.count.samples[kept]),
    }


def _ungated(work: HysteresisWork) -> Indices:
    """The reversals, less those of closed loops under the gate. Taking those out moves no other point."""
    count = work.load_block.count
    small = ~work.scaling.passes_gate(count)
    small[count.halves] = False
    kept = np.ones(count.values.size, dtype=bool)
    kept[count.first[small]] = kept[count.second[small]] = False
    return np.flatnonzero(kept)


def _loop_columns(work: HysteresisWork, response: Response) -> dict[str, Any]:
    loops = response.loops
    return loop_columns(work.setup, loops) | work.signal.times(start_time=loops.start, end_time=loops.end)
