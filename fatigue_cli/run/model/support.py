"""Gradient support, where a job asks for it: the gradient and the support factor at each node."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.materials.support import support_factor
from fatigue_cli.core.mesh.cells import CELL_KINDS
from fatigue_cli.core.mesh.gradients import Gradients, relative_gradients
from fatigue_cli.core.mesh.model import Model
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.run.model.nodes import SiteJob
from fatigue_cli.run.model.screening import FieldRun


def with_gradients(job: Job, fields: Cases, model: Model, loads: Floats) -> Model:
    """The model with the gradient at each node, in 1/mm. A flagged node has none: its stress is suspect."""
    if "support" not in job.keys:
        return model
    millimetres, mesh = job.millimetres("support"), fields.mesh
    stress = np.full((len(mesh), *fields.stress.shape[1:]), np.nan)
    stress[fields.sites.node] = fields.stress
    if fields.sites.element.any() or not any(CELL_KINDS[kind].dimension == 3 for kind in mesh.cells):
        raise job.keys["support"].error(
            "needs a mesh of solids with a stress at each node, inside the part too. Give the solver's own "
            "result file or a VTU, or leave 'support' out."
        )
    relative, coarse = relative_gradients(mesh, model.surface, stress, loads)
    return replace(
        model, gradients=Gradients(np.where(model.flagged, np.nan, relative / millimetres), coarse)
    )


def with_support(job: Job, model: Model, site_job: SiteJob) -> Model:
    """The model of one region, with the support factors of its card.

    An S-N curve is multiplied by the factor. The strain-life method has a notch rule, so the factor divides
    the varying elastic stress, as it does in Kf = Kt/n.
    """
    if model.gradients is None:
        return model
    setup, gradient = site_job.evaluator.response.setup, model.gradients.relative
    if (card := setup.part.specimen).is_design_curve:  # it is from tests of parts, which had their gradients
        return replace(model, support=np.ones(gradient.size))
    if setup.method.name == "fkm":
        raise job.keys["support"].error(
            "does not go with --method fkm. That guideline has its own support factor, which is mostly far "
            "smaller than Siebel and Stieler's. Leave 'support' out, or use another method."
        )
    try:
        model = replace(model, support=support_factor(card, gradient))
    except InputError as error:
        raise job.keys["support"].error(f"cannot be used. {error}") from error
    if setup.method.elastic or model.support is None:
        return model
    factors = np.where(site_job.varies, 1 / model.support[model.sites.node, None], 1.0)
    stress, whole = model.plane.stress * factors[:, :, None], model.plane.whole * factors
    return replace(model, plane=model.plane._replace(stress=stress, whole=whole))


def support_warnings(run: FieldRun) -> Iterator[Notice]:
    """Say where support was asked for but is withheld at a hot spot."""
    if (gradients := run.model.gradients) is None:
        return
    if (card := run.worst.setup.part.specimen).is_design_curve:
        text = f"No gradient support is given to '{card.name}', as a design curve already includes it."
        yield Notice("no-support", text, card.name)
    elif (coarse := run.spots[gradients.too_coarse[run.spots]]).size:
        text = (
            f"The mesh is too coarse to give the stress gradient at {run.model.mesh.name(coarse[0])}, so no "
            "support is given there. Make the elements there about an eighth of the notch radius deep."
        )
        yield Notice("coarse-gradient", text)
    elif np.isnan(gradients.relative[worst := run.spots[0]]):
        text = (
            f"No gradient support is given at {run.model.mesh.name(worst)}, as the node is flagged or the "
            "file has no stresses below it. Look at the mesh there."
        )
        yield Notice("no-support", text)
