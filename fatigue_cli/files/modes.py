"""The keys `modes` and `psd` of a job: a model's modes, and the random acceleration of its base."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import parse_number, parse_strain
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.spectral.modal import Modes
from fatigue_cli.files import limits
from fatigue_cli.files.headings.columns import words_of
from fatigue_cli.files.jobs import Case, Job, named_file
from fatigue_cli.files.meshes.formats import read_field_file
from fatigue_cli.files.source import Source, read_small
from fatigue_cli.files.spectra import SpectrumTable, frequencies_of, numbers_of, read_psds
from fatigue_cli.files.tables.cells import read_cells
from fatigue_cli.files.tables.heading_rows import read_without_options
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.files.yaml_nodes import Node

JOB_KEYS = ("modes", "psd", "units", "length_unit", "sets", "regions", "exclude")
JOB_NOTES = ("format", "name", "source", "notes")
LEAST_MASS = 0.8  # the share of the mass that the modes should move
UNCHECKED_MASS = "in the model's unit. Check that this is over 80% of the part's mass"
HIGH_DAMPING = 0.1
SAME_FREQUENCY = 1e-4


class ModalJob(NamedTuple):
    job: Job  # with a load case for each mode
    modes: Modes  # their participation factors are for an acceleration in m/s²
    psd: SpectrumTable
    direction: str  # as written
    mass: str  # how much of the mass the modes move in that direction, in words
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]


def read_modal(job: Job, reading: ReadOptions) -> ModalJob:
    for name in job.keys.keys() - JOB_KEYS - set(JOB_NOTES):
        raise job.keys[name].error("does not go with 'modes' and 'psd'. Leave it out.")
    modes = _keys(job, "modes", ("participation", "damping"), ("file", "files", "step", "order"))
    psd = _keys(job, "psd", ("file", "direction"), ("column", "unit", "interpolation"))
    in_a_metre = 1000 / job.millimetres("psd")
    direction, path = _direction(psd["direction"]), named_file(modes["participation"])
    try:
        frequencies, factors, mass, source = _participation(path)
    except InputError as error:
        raise modes["participation"].error(f"cannot be used. {error}") from error
    profile, participation = _profile(psd, reading), factors @ direction
    if np.abs(participation).max() <= 1e-6 * np.abs(factors).max():
        raise psd["direction"].error("excites no mode. Check the direction, or solve for more modes.")
    if (top := profile.spectrum.band[1]) > frequencies[-1]:
        raise psd["file"].error(
            f"reaches {top:g} Hz, above the model's highest mode, at {frequencies[-1]:.5g} Hz. A resonance "
            f"above that would be missed. Solve for more modes, up to about {1.5 * top:g} Hz."
        )
    damping, warnings = _damping(modes["damping"], frequencies.size), list(profile.warnings)
    moved = float(participation @ participation)
    if mass and (share := moved / mass) < LEAST_MASS:
        text = (
            f"{path}: the modes move only {share:.0%} of the mass in this direction. The stress from the "
            "rest is left out, so the life may be too long. Solve for more modes."
        )
        warnings.append(Notice("missing-mass", text, path))
    if damping.max() > HIGH_DAMPING:
        text = f"The damping is {damping.max():.0%} of critical, but metal parts have 1% to 5%. Check it."
        warnings.append(Notice("high-damping", text))
    return ModalJob(
        replace(job, cases=_cases(job, modes, frequencies)),
        Modes(frequencies, damping, participation * in_a_metre),
        profile,
        along if isinstance(along := psd["direction"].value, str) else str(direction.round(4).tolist()),
        f"{moved / mass:.0%} of the mass" if mass else f"a mass of ΣΓ² = {moved:.4g}, {UNCHECKED_MASS}",
        (source, profile.source),
        tuple(warnings),
    )


def _keys(job: Job, name: str, needed: tuple[str, ...], others: tuple[str, ...]) -> dict[str, Node]:
    if name not in job.keys:
        raise InputError(f"{job.source.path}: has no '{name}'. A random vibration needs 'modes' and 'psd'.")
    keys = job.keys[name].keys((*needed, *others), f"{name}: ")
    for key in (key for key in needed if key not in keys):
        raise job.keys[name].error(f"has no '{key}'. Add it, as `fatigue field --help` shows.")
    return keys


def _direction(node: Node) -> Floats:
    """A unit vector, from x, y, z or three components."""
    if isinstance(node.value, str):
        return np.eye(3)["xyz".index(node.choice(("x", "y", "z")))]
    if any(each.value in ("x", "y", "z") for each in node.items()):
        raise node.error("lists axes, but a job has one direction. Run the job once for each axis.")
    vector = np.array([each.number() for each in node.items()])
    if vector.size != 3 or not 0 < np.linalg.norm(vector) < math.inf:
        raise node.error("must be x, y or z, or three components such as [1, 0, 1].")
    return vector / np.linalg.norm(vector)


def _damping(node: Node, count: int) -> Floats:
    texts = [
        each.text().strip() for each in (node.items() if isinstance(node.value, list) else [node] * count)
    ]
    ratios = np.array([(parse_strain if text.endswith("%") else parse_number)(text) or 0.0 for text in texts])
    if ratios.size != count or not ((ratios >= 1e-5) & (ratios <= 0.3)).all():
        raise node.error(
            f"must be a damping ratio of up to 30%, such as 2%, or a list of {count}: one for each mode."
        )
    return ratios


def _profile(keys: dict[str, Node], reading: ReadOptions) -> SpectrumTable:
    unit = keys["unit"].text() if "unit" in keys else None
    joined = keys["interpolation"].choice(("log", "linear")) if "interpolation" in keys else None
    columns, path = [keys["column"].text()] if "column" in keys else [], named_file(keys["file"])
    try:
        table, *others = read_psds(path, columns, reading, unit, joined)
    except InputError as error:
        reason = re.sub(r"--(unit|column)\b", r"the key '\1'", str(error))
        raise keys["file"].error(f"cannot be used. {reason}") from error
    if others or table.unit.quantity != "acceleration":
        raise keys["file"].error("must hold one PSD of a base acceleration, in g^2/Hz or (m/s^2)^2/Hz.")
    return table


def _participation(path: str) -> tuple[Floats, Floats, float | None, Source]:
    """The frequencies in Hz, the factors as modes × 3, the whole mass if it is stated, and the source."""
    data, source = read_small(path, limits.RESULT_BYTES, "a file of participation factors")
    text = data.decode("latin-1")
    if "E I G E N V A L U E" in text:
        modes, factors, masses = (
            _block(text, " ".join(title), path)
            for title in ("EIGENVALUE OUTPUT", "PARTICIPATION FACTORS", "TOTAL EFFECTIVE MASS")
        )
        if modes.size and modes[0, 0] != 1:
            raise InputError(f"{path}: starts at mode {modes[0, 0]:g}. Give *FREQUENCY no lower bound.")
        factors = factors[: len(modes)]  # they are also listed for the modes past an upper bound
        if not (len(modes) == len(factors) > 0 and modes.shape[1] >= 4 and factors.shape[1] >= 4):
            raise InputError(f"{path}: does not list the participation factors of each mode. Solve it again.")
        frequencies, factors = modes[:, 3], factors[:, 1:4]
        mass = float(masses[0, 0]) if masses.size else None
    else:
        table, mass = read_without_options(path, read_cells), None
        axes = [[each for each in table.columns if words_of(each.heading) == [axis]] for axis in "xyz"]
        if any(len(each) != 1 for each in axes):
            raise InputError(
                f"{path}: must be the .dat file of a CalculiX *FREQUENCY step, or a table of participation "
                "factors with the columns 'frequency (Hz)', 'x', 'y' and 'z'."
            )
        frequencies = frequencies_of(table, several=False)
        factors = np.array([numbers_of(table, each, signed=True) for (each,) in axes]).T
    if not frequencies[0] > 1e-4 * frequencies[-1]:
        raise InputError(
            f"{path}: mode 1 is at {frequencies[0]:g} Hz, a rigid-body mode. Constrain the base."
        )
    return frequencies, factors, mass, source


def _block(text: str, title: str, path: str) -> Floats:
    """The first run of rows of numbers under a title of a CalculiX .dat file."""
    _, *parts = re.split(rf"{title} *\r?\n", text)
    if len(parts) > 1:
        raise InputError(f"{path}: holds several *FREQUENCY steps. Solve the one that you need on its own.")
    found = parts and re.search(r"(?m)(^(?: +[-+]?\d[-+.\dE]*)+ *\r?\n)+", parts[0] + "\n")
    try:
        return np.loadtxt(found[0].splitlines(), ndmin=2) if found else np.empty((0, 0))
    except ValueError as error:
        raise InputError(f"{path}: is not in CalculiX's format. Copy it again, or solve again.") from error


def _cases(job: Job, keys: dict[str, Node], frequencies: Floats) -> tuple[Case, ...]:
    """A load case for each mode: the results of one file in their order, or one file for each."""
    if ("file" in keys) == ("files" in keys):
        raise job.keys["modes"].error(
            "needs either 'file', with all the modes, or 'files', with one in each."
        )
    step, order = (keys[name].text().strip() if name in keys else None for name in ("step", "order"))
    node = keys.get("file") or keys["files"]
    places: list[tuple[str, int | None]]
    if "files" in keys:
        places = [(named_file(each), None) for each in node.items()]
    else:
        file = read_field_file(path := named_file(node))
        found = [(at, each) for at, each in enumerate(file.results) if step in (None, each.step)]
        found = [(at, each) for at, each in found if each.mode] or found  # a harmonic step may follow
        # A file may give each mode's frequency as its time, and CalculiX always does.
        if file.format.startswith("CalculiX") or len(found) != frequencies.size:
            listed = {
                at for at, each in found if np.isclose(frequencies, each.time or 0, SAME_FREQUENCY).any()
            }
            for at, each in found:
                if at not in listed and each.mode and (each.time or 0) < frequencies[-1]:
                    raise node.error(
                        f"has mode {each.mode}, which 'participation' does not list at that frequency. Take "
                        "both from one run of the solver, and choose among several steps with 'step'."
                    )
            found = [(at, each) for at, each in found if at in listed]
        places = [(path, at) for at, _ in found]
    if len(places) != frequencies.size:
        raise node.error(
            f"has stresses for {len(places)} modes that match the {frequencies.size} of 'participation'. "
            "Take both from one run of the solver. If the file holds other steps too, choose with 'step'."
        )
    first = Case(node, "", "", step, None, order, job.unit, "mode", 0.0, 1.0)
    return tuple(
        first._replace(name=f"mode {number}", path=path, position=at)
        for number, (path, at) in enumerate(places, 1)
    )
