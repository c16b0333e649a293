"""Whether a result's strains are those of a linear-elastic material.

Yielding lowers the secant shear modulus, and leaves the bulk modulus as it is. Thermal strain does the
opposite. A second material, or a modulus that varies with temperature, changes both.
"""

import numpy as np

from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.files.meshes.contents import Unusable
from fatigue_cli.files.meshes.meshes import SOLVE_ELASTIC

SOFTER_THAN_MODEL, SOFTER_THAN_CARD = 0.95, 0.8  # ratios of shear moduli that count as a difference
MOST_BULK_TO_SHEAR = 5.9  # at a Poisson's ratio of 0.42, which no structural metal reaches while elastic


def check_strains(
    name: str, nodes: Indices, stress: Floats, strain: Floats, one_material: bool, modulus: float | None
) -> list[Notice]:
    """A refusal if the tensors prove yielding, or a warning if they suggest it. `modulus` is the card's E."""
    (mean, s), (swelling, e) = _split(stress), _split(strain)
    s_size, e_size = np.linalg.norm(s, axis=1), np.linalg.norm(e, axis=1)
    if not (judged := (s_size > 0.05 * s_size.max(initial=0)) & (e_size > 0)).any():
        return []
    s, e, s_size, e_size, nodes = (each[judged] for each in (s, e, s_size, e_size, nodes))
    shear = s_size / e_size / 2
    softest, usual = shear.min(), np.percentile(shear, 90)
    # One linear law, isotropic or not, gives the strain of every node from its stress.
    misfit = np.linalg.norm(stress[judged] @ np.linalg.lstsq(stress[judged], e, 1e-4)[0] - e, axis=1)
    uneven = softest < SOFTER_THAN_MODEL * usual and (misfit > 0.01 * e_size).any()
    soft = modulus is not None and softest < SOFTER_THAN_CARD * modulus / 2.6
    bulk = mean @ swelling / (3 * swelling @ swelling or np.inf)
    one_bulk = np.abs(mean - 3 * bulk * swelling).max() < 0.002 * np.abs(stress).max()
    flows = one_bulk and bulk > MOST_BULK_TO_SHEAR * softest
    if not (uneven or soft or (flows and modulus is None)):
        return []
    expected = max(usual if uneven else 0, modulus / 2.6 if modulus else 0) or bulk / 2.17
    sign = (
        f"the shear strain at node {nodes[shear.argmin()]} is {expected / softest:.3g} times the elastic "
        "strain"
    )
    isotropic = np.median((s * e).sum(axis=1) / (s_size * e_size)) > 0.99
    if one_material and isotropic and ((uneven and one_bulk) or (soft and flows)):
        return [Unusable("yielded", f"{name}: the model has yielded or crept: {sign}. {SOLVE_ELASTIC}", name)]
    text = (
        f"{name}: {sign} for its stress. Unless the material there is softer or anisotropic, the model has "
        "yielded, and the lives may be far too long. Ask for PEEQ under *EL FILE, to check for yielding."
    )
    return [Notice("maybe-yielded", text, name)]


def _split(tensors: Floats) -> tuple[Floats, Floats]:
    """The mean normal component of each tensor, and its deviator as a vector of the same norm."""
    mean = tensors[:, :3].mean(axis=1)
    return mean, np.hstack([tensors[:, :3] - mean[:, None], tensors[:, 3:] * np.sqrt(2)])
