"""Each card in full."""

import numpy as np

from fatigue_cli.base.checks import several
from fatigue_cli.base.figures import figure
from fatigue_cli.commands.material.work import Shown
from fatigue_cli.core.materials.estimate import cyclic_tendencies
from fatigue_cli.core.materials.material import CARD_KEYS, Material
from fatigue_cli.report.card_text import CONSTANTS, about_card, unit_of
from fatigue_cli.report.page.inputs import constants_grid
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.run.result import Result, Row


def sections(result: Result[Shown]) -> list[Section]:
    shown = result.work
    return [section for pair in zip(shown.materials, result.rows, strict=True) for section in _card(*pair)]


def _card(m: Material, row: Row) -> list[Section]:
    constants = []
    for field, key in CARD_KEYS.items():
        derived = row["cyclic_curve"] == "derived" and field in ("K", "n")
        value = row[f"{field}_derived" if derived else field]
        if value is not None:
            mark = "derived" if derived else "nominal" if key in m.nominal else ""
            symbol, meaning = CONSTANTS[field]
            constants.append([meaning, symbol, value, unit_of(field, m.units), mark])
    follows = []
    if row["transition_reversals"] is not None:
        follows.append(("transition life", f"{figure(row['transition_reversals'])} reversals"))
    if row["cyclic_yield_strength"] is not None:
        follows.append(("cyclic yield strength", f"{figure(row['cyclic_yield_strength'])} {m.units}"))
    if row["cyclic_curve"] == "given" and row["K_derived"] is not None:
        implied = f"K′ = {figure(row['K_derived'])} {m.units}, n′ = {figure(row['n_derived'])}"
        follows.append(("the life constants imply", implied))
    if row["fitted_m"] is not None:
        follows.append(("m for delta-j", f"{figure(row['fitted_m'])}, fitted along the card's curves"))
    if (poisson := m.with_poisson().poisson) != m.poisson and m.quality != "standard":
        follows.append(("Poisson's ratio", f"not on the card, so a nominal {poisson} is used"))
    signs = "".join(f"\n  {verdict}: {basis}" for verdict, basis in cyclic_tendencies(m))
    if row["cyclic_behaviour"] or row["cyclic_curve"]:
        behaviour = row["cyclic_behaviour"] or "not known without a yield strength"
        follows.append(("under cycling", behaviour + signs))
    if curve := m.stress_life:
        lives = [*(knee.cycles for knee in curve.knees), *several(curve.cutoff_cycles)]
        for cycles in dict.fromkeys(map(float, lives)):
            amplitude = float(curve.parameter(np.array(2 * cycles)))
            sizes = f"amplitude {figure(amplitude)} {m.units}, range {figure(2 * amplitude)} {m.units}"
            follows.append((f"at {figure(cycles)} cycles", sizes))
    return [
        about_card(m),
        *[Grid("", ["constant", "", "value", "unit", ""], constants)] * bool(constants),
        *[Facts("Derived values", follows)] * bool(follows),
        *(constants_grid(each)._replace(title=f"At {each.temperature:g} °C") for each in m.temperatures),
    ]
