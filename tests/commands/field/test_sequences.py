"""Sequences of results, harmonic results with their phase, and virtual strain gauges."""

import json
import re

import numpy as np
import pytest
from scipy.optimize import brentq

from fatigue_cli import InputError, field_life, gauge_strains, history_life, load_material, tensor_history
from fatigue_cli.files.meshes.formats import read_field_file
from tests.commands.field.joints import Deck, solve
from tests.commands.field.test_welds import BRACKET, job_of, needs_solver, weld_row
from tests.files.meshes.test_frd import MESH, block

STEEL = load_material("man-ten")
NAMES = [f"s{key}" for key in ("xx", "yy", "zz", "xy", "yz", "zx")]
TURN = np.linspace(0, 2 * np.pi, 360, endpoint=False)


def codes(result):
    return {each.code for each in result.warnings} - {"stress-missing", "flagged-hot-spot"}


def table(xx, xy):
    """One node through several steps."""
    columns = dict.fromkeys(NAMES, 0 * xx) | {"sxx": xx, "sxy": xy}
    return {"node": [1] * len(xx), "step": list(range(1, len(xx) + 1))} | columns


def by_life(xx, xy, **options):
    return history_life(tensor_history(xx=xx, yy=0 * xx, xy=xy), STEEL, input="stress", **options).repeats


@pytest.fixture
def frd(write):
    """Three nodes in the plane z = 0, with no elements."""
    nodes = MESH[: MESH.index(b"    3C")]
    return lambda *blocks: str(write("a.frd", nodes + b"".join(blocks) + b" 9999\n"))


@pytest.mark.parametrize("method", ["strain-life", "stress-life"])
def test_an_elastic_sequence_is_the_history_of_each_node(method):
    xx, xy = np.random.default_rng(2).normal(0, 90, (2, 30))
    for steps, rows in (("all", slice(None)), ("11-30", slice(10, None)), ([9, 2, "4-5"], [8, 1, 3, 4])):
        job = {"units": "MPa", "sequence": {"file": table(xx, xy), "steps": steps, "duration": "6min"}}
        result = field_life(job, STEEL, method=method)
        assert result.repeats == pytest.approx(by_life(xx[rows], xy[rows], method=method), rel=5e-3)
        assert result.hours == pytest.approx(result.repeats / 10)


def test_small_cycles_beside_a_large_steady_stress_are_kept():
    xx, xy = np.full(4, 200.0), np.array([0.1, -0.1, 0.1, -0.1])
    result = field_life({"units": "MPa", "sequence": {"file": table(xx, xy)}}, STEEL, method="stress-life")
    assert result.repeats == pytest.approx(by_life(xx, xy, method="stress-life"), rel=0.01)


def test_a_sequence_serves_a_weld():
    job = job_of(BRACKET, {"toe": "UPRIGHT_LEFT"})
    cases = [job["cases"][0], job["cases"][0] | {"step": 2, "column": "G"}]
    added = field_life(job | {"cases": cases, "history": {"F": [1, 0], "G": [0, 1]}})
    del job["cases"], job["history"]
    found = field_life(job | {"sequence": {"file": f"{BRACKET}.frd.gz", "steps": "all"}})
    assert weld_row(found)["repeats"] == pytest.approx(weld_row(added)["repeats"], rel=1e-4)


def yielded(frd, strains, stresses, quantity="TOSTRAIN", heat=0.0):
    """A bar along the diagonal of x and y, so that it has shear in the file's axes."""
    along, blocks = np.array([0.5, 0.5, 0, 0.5, 0, 0]), []
    for step, (strain, stress) in enumerate(zip(strains, stresses, strict=True), 1):
        lateral = -(strain / 2 - 0.2 * stress / STEEL.to_mpa(STEEL.E))
        tensor = (strain - lateral) * along + (lateral + heat * step) * np.array([1, 1, 1, 0, 0, 0])
        blocks += [block("STRESS", [stress * along], step), block("PE", 0.01, step)]
        blocks += [block(quantity, [tensor], step)] if quantity else []
    return {"units": "MPa", "sequence": {"file": frd(*blocks)}}


@pytest.mark.parametrize("unit", ["MPa", "ksi"])
def test_a_yielded_sequence_is_used_as_it_is(frd, unit):
    """The stress is not on the card's curve, so SWT shows that both it and the strain are the file's."""
    job, card = yielded(frd, [0.02, 0.007, -0.003], [500, 450, -250]), STEEL.in_units("MPa")
    job["sequence"]["steps"] = "2-3"
    result = field_life(job, STEEL.in_units(unit), criterion="swt", node=3)

    def swt(cycles):
        return card.sigma_f**2 / card.E * (2 * cycles) ** (2 * card.b) + card.sigma_f * card.epsilon_f * (
            2 * cycles
        ) ** (card.b + card.c)

    assert result.repeats == pytest.approx(brentq(lambda n: swt(n) - 450 * 0.005, 1, 1e9), rel=1e-3)
    assert result.repeats == pytest.approx(result.work.shortest.life.repeats)  # by either kind of kernel
    assert codes(result) == {"unsettled-sequence", "relaxing"}
    strains = gauge_strains(job | {"gauges": [{"name": "A", "node": 3, "direction": [1, 1, 0]}]}, STEEL)
    assert strains.columns["A (microstrain)"] == pytest.approx([7000, -3000], rel=1e-4)


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        ({"quantity": None}, {}, "needs the total strain"),
        ({"heat": 1e-3}, {}, "change of volume at node 3.*ME"),
        ({}, {"scale": 2}, "`scale` does not apply"),
        ({}, {"target_life": 100}, "`target_life` does not apply"),
        ({}, {"method": "stress-life"}, "stress-life.* cannot take"),
        ({}, {"criterion": "principal"}, "cannot take its local stresses"),
        ({}, {"lowpass": 5}, "`lowpass` does not apply"),
    ],
)
def test_what_a_yielded_sequence_cannot_take(frd, model, options, words):
    with pytest.raises(InputError, match=words):
        field_life(yielded(frd, [0.005, -0.005], [400, -400], **model), STEEL, **options)


def test_sequences_that_mislead(frd):
    harmonics = frd(*(block(each, [[1] * 6], time=hz) for hz in (1, 2) for each in ("STRESS", "STRESSI")))

    def run(xx, top=(), **keys):
        return field_life(
            {"units": "MPa", "sequence": {"file": table(np.array(xx), 0 * np.array(xx))} | keys} | dict(top),
            STEEL,
        )

    assert codes(run([150, -150])) == set()
    assert codes(run([50, 100, 150])) == {"one-way-sequence"}
    assert codes(run([400, -400])) == {"maybe-yielded"}
    for xx, keys, words in (
        ([1, 2], {"steps": "1-3"}, "names step 3"),
        ([1, 2], {"steps": 2}, "a cycle needs two"),
        ([5, 5], {}, "nothing cycles"),
        ([0, 0], {}, "nothing cycles"),
        ([1, 2], {"top": {"history": {"F": [1, 2]}}}, "does not go with 'sequence'"),
        ([1, 2], {"file": harmonics}, "harmonic"),
    ):
        with pytest.raises(InputError, match=words):
            run(xx, **keys)


@needs_solver
def test_a_cube_that_the_solver_cycles_beyond_yield(tmp_path):
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    text = "*NODE\n" + "".join(f"{at}, {x}, {y}, {z}\n" for at, (x, y, z) in enumerate(corners, 1))
    text += "*ELEMENT, TYPE=C3D8, ELSET=ALL\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*NSET, NSET=END\n2, 3, 6, 7\n"
    text += (
        "*MATERIAL, NAME=M\n*ELASTIC\n203000, 0.3\n*PLASTIC\n380, 0\n*SOLID SECTION, ELSET=ALL, MATERIAL=M\n"
    )
    text += "*BOUNDARY\n1, 1, 3\n4, 1, 1\n4, 3, 3\n5, 1, 1\n8, 1, 1\n"
    for strain in (0.005, -0.005) * 2:
        text += f"*STEP\n*STATIC\n0.25, 1, 1e-5, 0.25\n*BOUNDARY\nEND, 1, 1, {strain}\n"
        text += "*EL FILE\nS, E, PEEQ\n*END STEP\n"
    job = {"units": "MPa", "sequence": {"file": solve(tmp_path, "cube", text), "steps": "3-4"}}
    result = field_life(job, STEEL)
    assert result.rows[0]["repeats"] == pytest.approx(
        history_life([0.005, -0.005], STEEL, input="strain").repeats, rel=0.1
    )
    assert codes(result) == set()


def test_a_transient_with_too_few_results(frd):
    """At four results in a cycle, 29% of the range is lost. At the ends of steps, they are chosen points."""
    for in_cycle, is_one_step, warns in ((4, True, True), (4, False, False), (12, True, False)):
        xx = 100 * np.sin(2 * np.pi * (np.arange(36) + 0.5) / in_cycle)
        steps = [1 if is_one_step else at + 1 for at in range(36)]
        blocks = [block("STRESS", [[xx[at], 0, 0, 0, 0, 0]], steps[at], time=at + 1) for at in range(36)]
        result = field_life({"units": "MPa", "sequence": {"file": frd(*blocks)}}, STEEL)
        assert codes(result) == ({"too-few-samples"} if warns else set())


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([0.2, 0.4, 0.7, 1.15, 1.825, 2], {"too-few-samples"}),  # CalculiX's own increments lose 15%
        ([0.2, 0.4, 0.7, 1, 1.45, 2], set()),
        ([0.5, 1, 1.5, 2], set()),
        ([0.5, 1], {"one-way-sequence"}),
    ],
)
def test_increments_that_miss_an_end_of_the_range(frd, times, expected):
    """In one step, the load rises until time 1, and is gone at time 2."""
    blocks = [block("STRESS", [[200 * (1 - abs(time - 1)), 0, 0, 0, 0, 0]], 1, time=time) for time in times]
    assert codes(field_life({"units": "MPa", "sequence": {"file": frd(*blocks)}}, STEEL)) == expected


@needs_solver
def test_a_plane_model_may_be_unloaded(tmp_path):
    """The unloaded result is rounding, in which the shear out of the plane is as large as the rest."""
    text = "*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n*ELEMENT, TYPE=CPS4, ELSET=ALL\n1, 1, 2, 3, 4\n"
    text += "*MATERIAL, NAME=M\n*ELASTIC\n203000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=M\n1\n"
    text += "*BOUNDARY\n1, 1, 2\n4, 1, 1\n"
    for force in (140, 0):
        text += (
            f"*STEP\n*STATIC\n*CLOAD\n2, 1, {force}\n3, 1, {force}\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP\n"
        )
    path = solve(tmp_path, "plane", text)
    before, name, last = path.read_text().rpartition("STRESS")
    path.write_text(before + name + re.sub(r"[- ]\d\.\d{5}E[-+]\d\d", " 1.00000E-26", last))
    result = field_life({"units": "MPa", "sequence": {"file": path}}, STEEL)
    assert result.repeats == pytest.approx(by_life(np.array([280.0, 0]), np.zeros(2)), rel=0.01)
    assert codes(result) == set()


@pytest.mark.parametrize(
    ("heading", "low", "warns"),
    [
        *((each, 0, True) for each in ("speed (rpm)", "RPM", "speed_rpm", "n (U/min)", "n (min-1)")),
        *((each, 0, True) for each in ("n (Hz)", "wind (m/s)", "v (km/h)", "speed", "wind_speed", "omega")),
        *((each, 20, False) for each in ("a (m/s2)", "a (m/s/s)", "F_50Hz", "F (10 Hz)", "speed_load (N)")),
        *((each, 20, False) for each in ("torque_3000rpm", "Fz_60km/h", "load_30mph")),
        *(("temperature", 20, True), ("temp_rise", 20, False)),
        *(("T (°C)", 20, True), ("T (°C)", -40, True), ("T (deg C)", 20, True), ("T (°C)", 0, False)),
        *((each, 20, False) for each in ("rise (K)", "dT (°C)", "ΔT (K)", "force (N)", "n2 (rpm^2)")),
    ],
)
def test_a_load_that_the_stress_is_not_in_proportion_to(write, heading, low, warns):
    history = str(write("loads.csv", f"{heading}\n{low}\n200\n{low}\n".encode()))
    case = {"file": table(np.ones(1), np.zeros(1)), "column": heading.split()[0]}
    result = field_life({"units": "MPa", "history": history, "cases": [case]}, STEEL)
    assert codes(result) == ({"nonlinear-load"} if warns else set())


def test_a_speed_in_a_linear_combination(write):
    history = str(write("loads.csv", b"speed (rpm)\n0\n400\n0\n"))
    case = {"file": table(np.ones(1), np.zeros(1)), "combine": "0.5*speed"}
    result = field_life({"units": "MPa", "history": history, "cases": [case]}, STEEL)
    assert codes(result) == {"nonlinear-load"}


def cubes(folder, yields, steps):
    """A cube for each yield strength. In each step, each has a strain along its own x, and turns about z."""
    deck, text = Deck(), ""
    for at, strength in enumerate(yields):
        corners = [(x, y, z + 2 * at) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        deck.add("C3D8", f"E{at}", corners, "")
        text += f"*MATERIAL, NAME=M{at}\n*ELASTIC\n203000, 0.3\n*PLASTIC\n{strength}, 0\n"
        text += f"*SOLID SECTION, ELSET=E{at}, MATERIAL=M{at}\n"
    for *strains, degrees in steps:
        text += "*STEP, NLGEOM\n*STATIC\n*BOUNDARY\n"
        for (x, y, z), node in deck.numbers.items():
            strain, here = strains[int(z // 2)], complex(x, y)
            moved = (here + strain * complex(x, -0.3 * y)) * np.exp(1j * np.radians(degrees)) - here
            text += f"{node}, 1, 1, {moved.real:.9f}\n{node}, 2, 2, {moved.imag:.9f}\n"
            text += f"{node}, 3, 3\n" * int(z % 2 == 0)
        text += "*NODE FILE\nU\n*EL FILE\nS, E, PEEQ\n*END STEP\n"
    return {"units": "MPa", "sequence": {"file": solve(folder, "a", deck.text({}) + text), "steps": "3-4"}}


@needs_solver
@pytest.mark.parametrize(
    ("code", "yields", "steps", "warns"),
    [
        ("large-rotation", [900], [(0.001, 30), (-0.001, 0)] * 2, True),
        ("large-rotation", [900], [(0.001, 5), (-0.001, 0)] * 2, False),
        # By Neuber's rule, the elastic cube at ±450 MPa has 1.4 times its strain, and at ±200 MPa 1.05 times.
        # That still shortens the life by a third. At ±100 MPa, it is 1.002 times.
        ("stiff-material", [900, 330], [(0.0022, 0.002, 0), (-0.0022, 0.0019, 0)] * 2, True),
        ("stiff-material", [900, 330], [(0.0015, 0.0017, 0), (-0.0015, 0.0016, 0)] * 2, True),
        ("stiff-material", [900, 330], [(0.001, 0.002, 0), (-0.001, 0.0019, 0)] * 2, True),
        ("stiff-material", [900, 330], [(0.0005, 0.002, 0), (-0.0005, 0.0019, 0)] * 2, False),
        ("soft-material", [200], [(0.01, 0), (-0.01, 0)] * 2, False),
        ("stiff-material", [900, 330], [(0.0022, 0.005, 0), (-0.0022, -0.005, 0)] * 2, False),
        ("unsettled-sequence", [330] * 2, [(0.003 * (-1) ** n, 0.001 * n, 0) for n in range(4)], True),
    ],
)
def test_what_the_solvers_cycle_hides(tmp_path, code, yields, steps, warns):
    assert (code in codes(field_life(cubes(tmp_path, yields, steps), STEEL))) == warns


@needs_solver
def test_a_mean_stress_that_yielding_would_relax(tmp_path):
    """CalculiX 2.20 has such a cycle with many points of kinematic hardening. Here the mean is added."""
    job = cubes(tmp_path, [80], [(0.003, 0), (-0.003, 0)] * 2)
    path = job["sequence"]["file"]
    lines, name = path.read_text().splitlines(keepends=True), ""
    for at, line in enumerate(lines):
        name = line.split()[1] if line.startswith(" -4") else name
        if name == "STRESS" and line.startswith(" -1"):
            lines[at] = f"{line[:13]}{float(line[13:25]) - 100:12.5E}{line[25:]}"
    path.write_text("".join(lines))
    assert "soft-material" in codes(field_life(job, STEEL))


def harmonic(frd, real, imaginary, load, *others):
    path = frd(block("STRESS", real), block("STRESSI", imaginary))
    return {"units": "MPa", "history": load, "cases": [{"file": path, "column": "F"}, *others]}


@pytest.mark.parametrize("load", [[1, -1], [1, -1, 1], [0, 1, 0, -1], np.sin(TURN[::10])])
def test_a_harmonic_result_keeps_its_phase(frd, load):
    """Bending, with torsion 60° ahead of it."""
    job = harmonic(frd, [[200, 0, 0, 60, 0, 0]], [[0, 0, 0, 120 * np.sin(np.pi / 3), 0, 0]], {"F": load})
    result = field_life(job, STEEL, node=3)
    assert result.repeats == pytest.approx(
        by_life(200 * np.cos(TURN), 120 * np.cos(TURN + np.pi / 3)), rel=0.01
    )
    assert codes(result) == set()


def test_the_phase_between_cases(frd):
    """The harmonic stress is 90° ahead of its column, and so in phase with the other column."""
    other = {"file": {"node": [3, 7, 12, 20]} | {key: [100 * (key == "sxx")] * 3 + [None] for key in NAMES}}
    for column, amplitude in (("G", 250), ("F", np.hypot(150, 100))):
        load = {"F": np.sin(TURN), "G": np.cos(TURN)}
        job = harmonic(frd, [[0] * 6], [[150, 0, 0, 0, 0, 0]], load, other | {"column": column})
        expected = by_life(amplitude * np.sin(TURN), 0 * TURN)
        assert field_life(job, STEEL, node=3).repeats == pytest.approx(expected, rel=0.01)


def test_a_noisy_load_does_not_hide_the_imaginary_part(frd):
    noisy = {"F": np.sin(TURN) + np.random.default_rng(3).normal(0, 0.03, 360)}
    in_phase = field_life(harmonic(frd, [[0] * 6], [[200, 0, 0, 0, 0, 0]], noisy), STEEL, node=3)
    assert in_phase.repeats == pytest.approx(by_life(200 * noisy["F"], 0 * TURN), rel=1e-3)
    job = harmonic(frd, [[0, 0, 0, 100, 0, 0]], [[200, 0, 0, 0, 0, 0]], noisy)
    assert "harmonic-load" in codes(field_life(job, STEEL, node=3))


def test_one_large_harmonic_cycle_among_many(frd):
    """It does most of the damage on a flat curve, though little at a slope of 5."""
    load = {"F": [1, -1] + [0.35, -0.35] * 3000}
    job = harmonic(frd, [[200, 0, 0, 0, 0, 0]], [[0, 0, 0, 100, 0, 0]], load)
    assert "harmonic-load" in codes(field_life(job, STEEL, node=3, method="stress-life"))


def test_a_harmonic_duty_cycle(frd, write):
    write("sine.csv", "F\n1\n-1\n")
    job = harmonic(frd, [[200, 0, 0, 0, 0, 0]], [[0, 0, 0, 120, 0, 0]], {"F": [1, -1]})
    one = field_life(job, STEEL, node=3).repeats
    job = {key: job[key] for key in ("units", "cases")}
    job["program"] = str(write("p.yaml", "block:\n  - {history: sine.csv, repeats: 1000}\n"))
    assert field_life(job, STEEL, node=3).repeats == pytest.approx(one / 1000, rel=0.01)


@pytest.mark.parametrize("level", [0.5, 0.8, 2])
def test_a_harmonic_duty_cycle_counts_every_repeat_at_every_phase(frd, write, level):
    write("sine.csv", "F\n" + "\n".join(map(str, np.sin(TURN[::18]))))
    sizes, phases = np.array([100, 95, 90]), np.radians([0, 20, 45])
    real, imaginary = ([[x, 0, 0, 0, 0, 0] for x in sizes * part(phases)] for part in (np.cos, np.sin))
    job = {key: each for key, each in harmonic(frd, real, imaginary, None).items() if each}
    steps = f"[{{history: sine.csv, repeats: 1000}}, {{history: sine.csv, repeats: 100, scale: {level}}}]"
    job["program"] = str(write("p.yaml", f"block: {steps}\n"))
    result = field_life(job, load_material("ec3-36"), nodes=True)
    by_hand = 2e6 * (18 / sizes) ** 3 / (1000 + 100 * level**3)
    assert result.columns["repeats"][:3].tolist() == pytest.approx(by_hand, rel=0.01)
    assert "harmonic-load" not in codes(result)


@pytest.mark.parametrize(
    ("load", "cycles_per_sample"),
    [([1, -1], 0.5), (np.sin(3 * TURN[::6]), 0.05), ([1, -1] * 9 + [0] * 40, 0.5)],
)
def test_a_harmonic_load_at_another_frequency(shared, load, cycles_per_sample):
    case = {"file": shared / "models/modal_ssd.frd.gz", "step": 2, "time": 149, "column": "F"}
    job = {"units": "MPa", "history": {"F": load}, "cases": [case]}
    for hertz, warns in ((149, False), (1.49, True), (300, True), (None, False)):
        result = field_life(job, load_material("iiw-100"), rate=hertz and hertz / cycles_per_sample)
        assert ("harmonic-frequency" in codes(result)) == warns


def test_the_reference_harmonic_results(shared):
    for known in json.loads((shared / "models/values.json").read_text())["modal"]["steady_state_check"]:
        case = {"file": shared / "models/modal_ssd.frd.gz", "time": known["hz"], "column": "F"}
        result = field_life({"units": "MPa", "history": {"F": [1, -1]}, "cases": [case]}, STEEL, node=350)
        results = read_field_file(str(case["file"])).results
        field = next(each for each in results if each.time == known["hz"]).load(None).field
        tensor = field.stress[0] + 1j * field.imaginary[0]
        assert [tensor[0].real, tensor[0].imag] == pytest.approx(known["sxx_calculix"], rel=1e-5)
        squares = np.abs(tensor[:3] - np.roll(tensor[:3], 1)) ** 2 / 2 + 3 * np.abs(tensor[3:]) ** 2
        assert np.sqrt(squares.sum()) == pytest.approx(known["von_mises_per_g_calculix"], rel=1e-6)
        # The life is from the stress in the surface. Its mean square is half that of its amplitude.
        xx, yy, xy = result.work.shortest.stress.T @ result.work.shortest.job.loads.values
        assert 2 * np.mean(xx**2 - xx * yy + yy**2 + 3 * xy**2) == pytest.approx(squares.sum(), rel=0.03)


def test_gauges_follow_hookes_law_and_compare_reads_them(fatigue, write, tmp_path):
    write("a.csv", "node,sxx,syy,szz,sxy,syz,szx\n1,100,20,0,30,0,0\n")
    write("loads.csv", "time (s),F\n0,0\n0.1,0.5\n0.2,1\n0.3,-1\n")
    gauges = ", ".join(f"{{name: G{angle}, node: 1, angle: {angle}}}" for angle in (0, 45, 90))
    job = write(
        "j.yaml", f"units: MPa\nhistory: loads.csv\ncases: [{{file: a.csv, column: F}}]\ngauges: [{gauges}]\n"
    )
    out = tmp_path / "g.csv"
    fatigue("field", job, "-m man-ten --set E=200000MPa --set poisson=0.25 --scale 2 --gauges -o", out)
    found = np.loadtxt(out, delimiter=",", skiprows=1, usecols=range(5))
    # εx = 475 and εy = −25, with γ = 375. So the strain at 45° is their mean, plus γ/2.
    assert found[:, 2:] == pytest.approx(np.outer([0, 1, 2, -2], [475, 412.5, -25]))
    assert found[:, 1].tolist() == [0, 0.1, 0.2, 0.3]
    rows = json.loads(fatigue(f"compare {out} {out} --slope 5 --format json").out)["results"]
    assert [row["column"] for row in rows[:3]] == ["G0", "G45", "G90"]
    assert rows[0]["maximum"] == pytest.approx(950e-6)


@pytest.mark.parametrize(
    ("gauge", "options", "words"),
    [
        ({"node": 99999, "angle": 0}, {}, "gauge 1 is at node 99999, which the model does not have"),
        ({"node": 628}, {}, "needs either 'angle'"),
        ({"node": 632, "direction": [1, 0, 0]}, {}, "points out of the surface"),
        ({"node": 628, "angle": 0, "face": "top"}, {}, "Leave out 'face'"),
        ({"node": 628, "angle": 0}, {"min_life": 5}, "`min_life` is for lives"),
    ],
)
def test_a_gauge_that_cannot_be_read(gauge, options, words):
    with pytest.raises(InputError, match=words):
        gauge_strains(job_of(BRACKET, [], gauges=[{"name": "A"} | gauge]), STEEL, **options)


@pytest.mark.parametrize(("unit", "load"), [("mN", 2e5), ("N", 200), ("MN", 2e-4), ("KN", 0.2)])
def test_millinewtons_are_not_meganewtons(unit, load):
    case = {"file": table(np.ones(1), np.zeros(1)), "column": "F", "solved_for": "1000mN"}
    result = field_life({"units": "MPa", "history": {f"F ({unit})": [load, -load]}, "cases": [case]}, STEEL)
    assert result.repeats == pytest.approx(by_life(np.array([200.0, -200]), np.zeros(2)), rel=0.01)
