"""Columns, blocks, comments and labels that change what the numbers beside them mean."""

import numpy as np
import pytest

from fatigue_cli import InputError, block_life, field_life, load_material
from fatigue_cli.files.meshes.elasticity import check_strains
from fatigue_cli.files.meshes.formats import read_field_file
from tests.files.meshes.conftest import SOLVER_FILES

HEAD = "node,sxx,syy,szz,sxy,syz,szx"
E = 203_000


@pytest.fixture
def job(write):
    def job(file, keys="", top="", load="1\n-1", **options):
        write("load.csv", f"F\n{load}\n")
        text = f"units: MPa\nhistory: load.csv\n{top}\ncases:\n- {{file: {file}, column: F, {keys}}}\n"
        return field_life(write("job.yaml", text), load_material("man-ten"), **options)

    return job


def codes(result):
    return {each.code for each in result.warnings}


def hooke(stress, modulus=E, poisson=0.3):
    strain = (1 + poisson) * stress
    strain[:, :3] -= poisson * stress[:, :3].sum(axis=1, keepdims=True)
    return strain / modulus


def test_strains_prove_yielding_only_where_nothing_else_explains_them():
    stress = np.random.default_rng(1).normal(0, 100, (40, 6))
    first = (np.arange(40) < 3)[:, None]
    flowed = hooke(stress) + first * hooke(stress, poisson=0.5)
    heated = hooke(stress) + np.linspace(0, 0.003, 40)[:, None] * [1, 1, 1, 0, 0, 0]

    def found(strain, one_material=True):
        return [each.code for each in check_strains("a", np.arange(40), stress, strain, one_material, E)]

    assert found(hooke(stress)) == found(heated) == []
    assert found(hooke(stress) * [1, 1, 1, 0.5, 0.5, 0.5]) == []  # a cubic crystal
    assert found(flowed) == ["yielded"]
    assert found(flowed, one_material=False) == found(hooke(stress, 70_000)) == ["maybe-yielded"]
    assert found(np.where(first, hooke(stress, 150_000), hooke(stress))) == ["maybe-yielded"]  # hot nodes


def test_a_bar_that_has_yielded_evenly_is_refused_by_its_total_strain(job):
    with pytest.raises(InputError, match=r"has yielded.*shear strain"):
        job(SOLVER_FILES / "bar-strain.frd")


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        *(
            (each, "has yielded")
            for each in ("PEEQ", "PE-PE11", "EPPLX", "Equivalent Plastic Strain (mm/mm)")
        ),
        *((each, "harmonic") for each in ("sxx_imag", "Im S11", "sxy_phase")),
    ],
)
def test_a_table_that_is_not_elastic_and_static_is_refused(job, write, heading, words):
    with pytest.raises(InputError, match=words):
        job(write("a.csv", f"{HEAD},{heading}\n1,300,0,0,0,0,0,0.0035\n"))
    assert not job(
        write("a.csv", f"{HEAD},{heading},Max Prin Elastic Strain\n1,300,0,0,0,0,0,0,1e-3\n")
    ).warnings


def test_plastic_strain_in_a_listing_of_its_own(job, write):
    text = "".join(
        f" PRINT {item} NODAL SOLUTION PER NODE\n LOAD STEP= 1\n    NODE  "
        + "  ".join(item + each for each in ("X", "Y", "Z", "XY", "YZ", "XZ"))
        + f"\n 1  {value}  0.0  0.0  0.0  0.0  0.0\n"
        for item, value in (("S", "300.0"), ("EPPL", "0.002"))
    )
    with pytest.raises(InputError, match="has yielded"):
        job(write("a.lis", text))


def test_stresses_for_part_of_a_mesh(job):
    path = SOLVER_FILES / "bar-half.frd"  # nodes 55 to 99 have stresses
    assert "stress-missing" in codes(job(path))
    assert "stress-missing" not in codes(job(path, top="exclude: [1-54]"))


def test_a_truss_and_a_plane_model_are_assessed(job):
    assert codes(job(SOLVER_FILES / "truss-2d.frd")) == {"beam-stress"}
    assert codes(job(SOLVER_FILES / "plane-stress.frd")) == {"linear-elements"}  # they are CPS4


def test_only_an_assessed_node_of_a_beam_is_refused(job):
    path = SOLVER_FILES / "beam-forces.frd"
    numbers = read_field_file(str(path)).results[0].load(None).field.mesh.numbers
    with pytest.raises(InputError, match=f"node {numbers[1]} is on.*'exclude'"):
        job(path, top=f"exclude: [{numbers[0]}]")
    with pytest.raises(InputError, match="no node on the surface"):
        job(path, top=f"exclude: [{numbers[0]}-{numbers[-1]}]")


def test_a_harmonic_load_with_a_mean(job):
    for load, warns in (("1\n-1\n1", False), ("0\n2", True)):
        assert (
            "harmonic-mean" in codes(job(SOLVER_FILES / "bar-harmonic.frd", "time: 5040", load=load))
        ) == warns


def test_a_case_names_its_decimal_mark(job, write):
    right = job(write("a.csv", f"{HEAD}\n1,1250,0,0,0,0,0\n"), "solved_for: 5").repeats
    path = write("a.csv", f"{HEAD}\n1,1;250,0,0,0,0,0\n".replace(",", "\t").replace(";", ","))
    assert "'decimal: point'" in job(path).warnings[0]
    found = job(path, "solved_for: 5, decimal: point")
    assert (found.repeats, found.warnings) == (right, ())
    with pytest.raises(InputError, match="takes no 'decimal'"):
        job(SOLVER_FILES / "truss-2d.frd", "decimal: point")


def test_comments_that_matter(job, write, fatigue):
    footer = "# all stresses in ksi\n"
    assert "unit-in-title" in codes(job(write("a.csv", f"{HEAD}\n1,50,0,0,0,0,0\n{footer}")))
    parts = f"part,{HEAD}\n# 10 screw,1,450,0,0,0,0,0\nplate,2,100,0,0,0,0,0\n"
    assert "commented-row" in codes(job(write("a.csv", parts)))
    for command, text in (("life", "stress\n50\n-50\n"), ("block", "range,count\n100,5\n80,50\n")):
        assert (
            "names a unit"
            in fatigue(f"{command} -m man-ten --input stress", write("h.csv", text + footer)).err
        )


def test_the_unit_of_a_written_table_is_read_back(fatigue, write, tmp_path):
    from fatigue_cli import history_life, read_history

    card, path, out = load_material("man-ten"), write("k.csv", "0\n50\n-50\n30\n"), tmp_path / "out.csv"
    right = history_life(np.array([0, 50, -50, 30]) * 6.894757, card, input="stress").repeats
    fatigue("count --stress-unit ksi --repeat", path, "-o", out)
    assert block_life(out, card).blocks == pytest.approx(right, rel=1e-4)
    fatigue("hysteresis -m man-ten --input stress --stress-unit ksi", path, "-o", out)
    for column, input in (("stress", "true-stress"), ("load", "stress")):
        found = history_life(read_history(out, column=column), card, input=input)
        assert found.repeats == pytest.approx(right, rel=1e-3)


def test_headings_of_counts(write):
    def blocks(heading):
        path = write("c.csv", f"range (MPa),{heading}\n600,10.5\n400,100\n")
        return block_life(path, load_material("man-ten")).blocks

    for heading in ("cycles (half cycles = 0.5)", "count (half cycles as 0.5)", "cycles (half=0.5)"):
        assert blocks(heading) == blocks("cycles")
    for heading in ("cycles (exceedances)", "half cycles (0.5)", "cycles (cycle = 2 reversals)"):
        with pytest.raises(InputError, match=r"not a plain count|could count"):
            blocks(heading)


def test_other_names_for_repeats(fatigue, write):
    write("k.csv", "stress (MPa)\n300\n-300\n")
    paths = {
        name: write(f"{name}.csv", f"file,{name}\nk.csv,100\nk.csv,5\n")
        for name in ("repeats", "passes", "laps")
    }
    card = load_material("man-ten")
    assert block_life(paths["passes"], card).blocks == block_life(paths["repeats"], card).blocks
    assert "name it 'repeats'" in fatigue.error("block -m man-ten", paths["laps"])
    for path in paths.values():
        assert "is a schedule" in fatigue.error("life -m man-ten --input stress", path)


@pytest.mark.parametrize("label", ["Cycle {} of 5000", "Step 2 Cycle {}", "N={}"])
def test_a_cycle_among_other_numbers(write, label):
    from fatigue_cli import reduce_records

    def cycles(form):
        rows = (
            f"{form.format(n * 10)},{np.sin(p) / 2:.4f},{400 * min(1, 4.4 - n / 15) * np.sin(p + 0.4)}\n"
            for n in range(1, 61)
            for p in np.arange(20) * np.pi / 10
        )
        return reduce_records([write("r.csv", "cycle,strain (%),stress (MPa)\n" + "".join(rows))]).rows[0][
            "cycles"
        ]

    assert cycles(label) == cycles("{}") > 500


def test_advice_that_is_followed_is_not_given(fatigue, tmp_path):
    card = tmp_path / "al.yaml"
    fatigue("material estimate -m aa7075-t651 --method medians --card", card)
    for option, advised in (("", True), ("--mean-model swt", False)):
        said = " ".join(fatigue(f"life --strain-amplitude 0.005 {option} -m", card).err.split())
        assert "10 times too long" in said and ("give --mean-model swt" in said) == advised
        assert "take the medians" not in said


def abaqus_report(frame, stress=300, job="Job-1"):
    return (
        f"Field Output Report\n ODB: {job}.odb\n Step: Step-1\n Frame: {frame}\n"
        f"Node Label  S.S11  S.S22  S.S33  S.S12  S.S13  S.S23\n 1  {stress}  0  0  0  0  0\n\n"
    )


def ansys_listing(frame, stress=300):
    return (
        f" PRINT S    NODAL SOLUTION PER NODE\n  LOAD STEP=  1\n  {frame}  LOAD CASE=  0\n"
        f"    NODE    SX    SY    SZ    SXY    SYZ    SXZ\n       1  {stress}.0  0.0  0.0  0.0  0.0  0.0\n"
    )


def test_modes_in_a_report_are_not_static_loads(job, write):
    with pytest.raises(InputError, match="is a buckling mode"):
        job(write("a.rpt", abaqus_report("Mode   1: EigenValue =   12.345")))
    mode = abaqus_report("Mode   1: Value =  3.94784E+05 Freq =   100.00  (cycles/time)")
    assert codes(job(write("a.rpt", mode))) == {"mode-shape"}


@pytest.mark.parametrize(
    ("report", "static", "harmonic"),
    [
        (abaqus_report, "Increment  1: Step Time =  1.000", "Increment  1: Frequency =  100.0"),
        (ansys_listing, "TIME=  1.0000", "FREQ=  100.00"),
    ],
)
def test_a_report_at_a_frequency_may_hold_one_part_or_both(job, write, report, static, harmonic):
    whole = job(write("a.txt", report(static)))
    assert codes(whole) == set()
    assert codes(job(write("a.txt", report(harmonic)))) == {"real-part"}
    both = job(write("a.txt", report(harmonic, 180) + report(harmonic, 240)), "time: 100")
    assert codes(both) == {"two-parts"}
    assert both.rows[0]["repeats"] == pytest.approx(whole.rows[0]["repeats"])


def test_two_jobs_at_one_frequency_stay_apart(job, write):
    frame = "Increment  1: Frequency =  100.0"
    with pytest.raises(InputError, match="Job-2/Step-1"):
        job(write("a.rpt", abaqus_report(frame) + abaqus_report(frame, 200, "Job-2")))


def test_a_job_may_say_that_nothing_bends(job):
    with pytest.raises(InputError, match="'bending: false'"):
        job(SOLVER_FILES / "membrane.frd")
    membrane = job(SOLVER_FILES / "membrane.frd", "bending: false")
    assert membrane.rows[0]["repeats"] == pytest.approx(347_968, abs=1)  # as in 0.2.0
    assert codes(membrane) == codes(job(SOLVER_FILES / "truss-2d.frd", "bending: false")) == set()
    assert "beam-stress" in codes(job(SOLVER_FILES / "beam-forces.frd", "bending: false"))
    with pytest.raises(InputError, match="true or false"):
        job(SOLVER_FILES / "membrane.frd", "bending: none at all")
