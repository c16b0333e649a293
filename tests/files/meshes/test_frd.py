"""The blocks and flags of a .frd that change what its stresses mean."""

import gzip

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.inspect.stress_fields import inspect_field
from fatigue_cli.files.jobs import read_job
from fatigue_cli.files.meshes.cases import read_cases
from fatigue_cli.files.meshes.contents import choose
from fatigue_cli.files.meshes.formats import read_field_file
from tests.files.meshes.conftest import SOLVER_FILES
from tests.models import NODES, STRESS, frd, largest_principal, loaded

MESH = frd(results=()).removesuffix(b" 9999\n")
HARMONIC = f"file: {SOLVER_FILES / 'bar-harmonic.frd'}, time: 5040"


def block(quantity, values, step=1, time=1.0, analysis=0):
    names = ["SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"] if np.ndim(values) == 2 else [quantity]
    rows = np.broadcast_to(values, (3, len(names)))
    return (
        f"    1PSTEP{1:26d}{1:12d}{step:12d}\n  100CL  101{time:12.5E}{3:12d}{analysis:22d}{1:5d}{1:12d}\n"
        + f" -4  {quantity:8}{len(names):5d}    1\n"
        + "".join(f" -5  {name:8}    1    4    1    1\n" for name in names)
        + "".join(
            f" -1{n:10d}{''.join(f'{v:12.5E}' for v in row)}\n" for n, row in zip(NODES, rows, strict=True)
        )
        + " -3\n"
    ).encode()


@pytest.fixture
def model(write):
    return lambda *blocks: write("a.frd", MESH + b"".join(blocks) + b" 9999\n")


@pytest.fixture
def cases(solver_job):
    return lambda *lines: read_cases(read_job(str(solver_job(*lines))))


def codes(found):
    """Of the warnings, but for the one about the fourth node of MESH, which has no stress."""
    return [each.code for each in found.warnings if each.code != "stress-missing"]


def test_a_harmonic_result_gives_its_amplitude(cases):
    row = inspect_field(str(SOLVER_FILES / "bar-harmonic.frd")).rows[0]
    assert (row["max_principal"], row["min_principal"]) == pytest.approx((264.8, -264.8), abs=0.06)
    found = cases(f"{HARMONIC}, column: F")
    peak = np.hypot(found.stress[:, 0], found.imaginary[0]).max()
    assert (peak, codes(found)) == (pytest.approx(264.8, rel=0.03), [])


@pytest.mark.parametrize("degrees", [0, 30, 89.9, 90, 135])
def test_both_parts_are_kept(model, degrees):
    phase = np.radians(degrees + np.array([[-1], [0], [1]]))
    real, imaginary = STRESS * np.cos(phase), STRESS * np.sin(phase)
    field, _, warnings = loaded(model(block("STRESS", real), block("STRESSI", imaginary)))
    assert [each.code for each in warnings] == ["stress-missing"]  # at the fourth node
    assert np.stack([field.stress, field.imaginary]) == pytest.approx(np.stack([real, imaginary]), rel=1e-5)


def test_bending_and_torsion_out_of_phase(model):
    """For σ·cos and τ·sin with τ > σ/√2, the largest principal stress is τ² / √(τ² − σ²/4)."""
    path = model(block("STRESS", [[100, 0, 0, 0, 0, 0]]), block("STRESSI", [[0, 0, 0, 100, 0, 0]]))
    result = inspect_field(str(path))
    assert result.max_principal == pytest.approx(100**2 / np.sqrt(100**2 - 100**2 / 4), rel=1e-4)
    assert codes(result) == []


def test_harmonic_cases_that_have_no_meaning(cases, model):
    assert codes(cases(f"{HARMONIC}, column: F", f"{HARMONIC}, column: G")) == []
    with pytest.raises(InputError, match="is constant, but"):
        cases(f"{HARMONIC}, column: F", f"{HARMONIC}, constant: 1")
    model(*(block(part, STRESS, time=hz) for hz in (10, 20) for part in ("STRESS", "STRESSI")))
    with pytest.raises(InputError, match="another frequency"):
        cases("file: a.frd, time: 10, column: F", "file: a.frd, time: 20, column: F")


@pytest.mark.parametrize(
    "name, words",
    [
        ("bar-plastic", "has yielded.*PE reaches 0.025.*elastic material.*'sequence'"),
        ("beam-forces", "SECTION FORCES"),
        ("beam-2d", "OUTPUT=3D"),
        ("shell-2d", "shells .* OUTPUT=3D"),
    ],
)
def test_a_result_that_is_no_load_case_is_refused_but_can_be_inspected(cases, name, words):
    with pytest.raises(InputError, match=words) as refusal:
        cases(f"file: {SOLVER_FILES / name}.frd, column: F")
    assert inspect_field(str(SOLVER_FILES / f"{name}.frd")).warnings[0] in str(refusal.value)


def test_only_the_steps_from_the_first_yield_on_are_refused(model, cases):
    steps = [block("STRESS", STRESS, step) for step in (1, 2, 3)]
    model(steps[0], block("PE", 0), steps[1], block("PE", 0.002, step=2), steps[2])
    assert cases("file: a.frd, step: 1, column: F").stress[:, 0].tolist() == STRESS.tolist()
    for step in (2, 3):
        with pytest.raises(InputError, match="has yielded"):
            cases(f"file: a.frd, step: {step}, column: F")


def test_a_buckling_mode_is_refused_and_its_base_state_is_not(model, cases):
    model(*(block("STRESS", STRESS, time=factor, analysis=4) for factor in (0, 48)))
    assert codes(cases("file: a.frd, time: 0, column: F")) == []
    with pytest.raises(InputError, match="buckling modes"):
        cases("file: a.frd, time: 48, column: F")


@pytest.mark.parametrize(
    "blocks, code",
    [
        ([block("STRESS", STRESS, analysis=2)], "mode-shape"),
        ([b"    1PMODE   1\n", block("STRESS", STRESS, analysis=3)], "mode-shape"),
        ([block("STRESS", STRESS), block("CONTACT", 1)], "contact"),
        ([block("STRESS", STRESS), block("SDV", 1)], "state-variables"),
    ],
    ids=range(4),
)
def test_stresses_that_may_not_follow_the_load(model, cases, blocks, code):
    model(*blocks)
    assert codes(cases("file: a.frd, column: F")) == [code]


def test_steady_contact_has_no_warning(model, cases):
    model(block("STRESS", STRESS), block("CONTACT", 1), block("STRESS", STRESS, step=2))
    assert codes(cases("file: a.frd, step: 1, constant: 1", "file: a.frd, step: 2, column: F")) == []


REFUSALS = {
    "STRPOS or STRNEG": [block("STRESS", STRESS), block("STRPOS", STRESS)],
    "in a fluid": [block("V3DF", 1), block("STRESS", STRESS)],
    "a second mesh": [block("STRESS", STRESS), MESH],
    "more data after its closing line": [frd().removeprefix(MESH), block("STRESS", STRESS)],
    "by material or by element": [block("STRESS", STRESS).replace(b"6    1\n", b"6    2\n")],
    "node 3 has a stress that is not a number": [block("STRESS", np.nan * STRESS)],
    "node 13, which is not in the mesh": [
        block("STRESS", STRESS).replace(b" -1        12", b" -1        13")
    ],
    "is not in CalculiX's format": [b"\n" * 200_000],
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(model, words):
    with pytest.raises(InputError, match=words):
        loaded(model(*REFUSALS[words]))


@pytest.mark.parametrize("name", ["layered-shell.frd", "layered-shell-binary.frd"])
def test_every_layer_of_a_shell_is_read(name):
    field = loaded(SOLVER_FILES / name).field
    assert largest_principal(field) == (pytest.approx(300.647, abs=1e-3), 12)
    assert len(field.mesh.cells["hexahedron20"]) == 2


def test_the_count_of_rows_may_be_blank(write):
    path = write("a.frd", frd().replace(b"2C%30d" % 4, b"2C" + b" " * 30))
    assert loaded(path).field.mesh.numbers.tolist() == [*NODES, 20]


def test_a_time_may_be_given_as_inspect_prints_it(model):
    times = (2605.33, 5040.1, 5040.2, 7000, 7000.01)
    results = read_field_file(str(model(*(block("STRESS", STRESS, time=each) for each in times)))).results
    assert [choose(results, "a", None, each)[0].time for each in (2605, 5040.2, 7000)] == [
        2605.33,
        5040.2,
        7000,
    ]
    with pytest.raises(InputError, match=r"holds step 1 at time 5040.1, step 1 at time 5040.2\. Choose"):
        choose(results, "a", None, 5040)
    with pytest.raises(InputError, match="no stresses for time 2600"):
        choose(results, "a", None, 2600)


def test_a_small_gzip_of_five_gigabytes_is_refused_early(write):
    path = write("a.frd.gz", gzip.compress(MESH) + gzip.compress(b" " * 2**24) * 320)
    with pytest.raises(InputError, match="over 256 MiB and over 50 times its own size"):
        loaded(path)


def test_a_file_may_start_with_a_user_header(write):
    assert (
        loaded(write("a", frd().replace(b"    1C", b"    1UUSER"))).field.stress.tolist() == STRESS.tolist()
    )
