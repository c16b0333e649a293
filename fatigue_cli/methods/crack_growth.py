"""The remaining life of a cracked part, by linear-elastic fracture mechanics."""

import math
from collections.abc import Sequence
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.fracture.geometries import Geometry
from fatigue_cli.core.fracture.growth import CLOSURE, IGNORE, INCLUDE, CrackedPart
from fatigue_cli.core.fracture.laws import LAWS
from fatigue_cli.core.materials.material import Material, MissingConstant
from fatigue_cli.files.load_units import check_written_load
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.crack_model import Crack, CrackModel, Grown
from fatigue_cli.methods.crack_validity import crack_warnings
from fatigue_cli.methods.interface import Life
from fatigue_cli.options.declared import Options


class CrackEvaluator(CrackModel):
    def warnings(self, life: Life[Grown], required: float | None = None) -> list[Notice]:
        return list(crack_warnings(life, required))

    def keys(self, life: Life[Grown]) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}


class CrackGrowth(Crack):
    """The method, for one crack."""

    def prepare(self, load: Loading, card: Material, options: Options) -> Sequence[CrackEvaluator]:
        if load.is_multiaxial:
            raise InputError(
                f"{load.place}: a crack is driven by one stress, normal to its plane. Give only that stress, "
                "as a column or a linear combination of channels."
            )
        if load.input == "true-stress":
            raise InputError(
                f"{load.place}: a crack is driven by the elastic stress of the gross section, not by a true "
                "stress. For a gross stress, give --input stress, or 'input: stress' in a program."
            )
        if card.fracture is None:
            raise MissingConstant(
                f"The card '{card.name}' has no 'fracture' section, which crack growth needs. Add the "
                "section, with the keys law, C, m and toughness, or make it with `fatigue fit --crack`."
            )
        for key, message in card.fracture.faults():
            raise InputError(f"The card '{card.name}': fracture.{key} {message}")
        for name in ("offset", "gate"):
            check_written_load(name, getattr(options, name), load.input)
        metric, law = card.in_units("MPa"), LAWS[card.fracture.law]
        assert metric.fracture
        is_weld = card.quality == "standard" and card.has_only_sn_curve  # residual stress holds it open
        compression = self.compression or (INCLUDE if is_weld else CLOSURE if law.has_closure else IGNORE)
        if self.retardation:
            metric.need("yield_strength", "--retardation")
            if compression == INCLUDE:
                raise InputError(
                    "--compression include, which a weld class implies, is for a crack that residual stress "
                    "holds open. Such a crack is not retarded, so leave --retardation out."
                )
        part = CrackedPart(
            self.geometry,
            law,
            metric.fracture.constants(),
            compression,
            metric.yield_strength or metric.ultimate_strength or math.inf,
            self.final or math.inf,
        )
        if not (self.final or card.fracture.toughness) and self.geometry.has_no_edge:
            raise InputError(f"The life has no end point. Give --final, or add a toughness to '{card.name}'.")
        return [CrackEvaluator(self, part, card.in_units(options.stress_unit), metric.fracture, options)]


def check_crack(geometry: Geometry, length: float, name: str) -> None:
    """Refuse a crack that is larger than the part, or shorter than Y is known for. `name` is its flag."""
    start = f"{name} is {figure(length)} mm"
    if not geometry.fits(geometry.size(length).tolist()):
        raise InputError(
            f"{start}, and that crack is as large as the part, or larger. The geometry is "
            f"{geometry.form.about}. Give every length in mm, or with its unit."
        )
    if length < geometry.shortest * (1 - 1e-12):
        raise InputError(
            f"{start}, but the geometry factor Y is known only from {figure(geometry.shortest)} mm. Give a "
            "longer crack."
        )
