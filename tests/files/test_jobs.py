import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.jobs import read_job
from fatigue_cli.files.meshes.cases import read_cases
from tests.models import ABAQUS_ORDER, NODES, STRESS, abaqus_report, frd, plain_csv, table

TOP = "units: MPa\nhistory: loads.csv\n"
A = "{file: a.csv, column: F}"


@pytest.fixture
def cases(write):
    write("a.csv", plain_csv())
    write("bare.rpt", table("", "  ", STRESS[:, ABAQUS_ORDER]))
    write("named.rpt", abaqus_report())
    write("fewer.csv", plain_csv(STRESS[:2], NODES[:2]))
    write("twice.csv", plain_csv(STRESS[[0, 1, 2, 2]], [*NODES, 12]))
    write("zero.csv", plain_csv(0 * STRESS))
    write("pa.csv", table("node," + ",".join(f"s{ij} (Pa)" for ij in ("xx", "yy", "zz", "xy", "yz", "zx"))))
    for name, size in (("mm.csv", 1000), ("m.csv", 1)):
        write(name, table("node,x,y,z,sxx,syy,szz,sxy,syz,szx", stress=np.hstack([size * np.eye(3), STRESS])))
    write("two.frd", frd(results=[(1, 1), (2, 2)]))
    return lambda text: read_cases(read_job(str(write("job.yaml", text))))


def test_cases_of_any_format_and_unit_come_to_mpa_for_a_unit_load(cases):
    found = cases(
        f"{TOP}cases:\n- {{file: named.rpt, column: F, solved_for: -4}}\n"
        "- {file: m.csv, constant: 2, units: ksi}\n"
        "- {file: bare.rpt, column: G, order: abaqus}\n- {file: pa.csv, column: F, units: Pa}\n"
    )
    assert found.stress == pytest.approx(STRESS[:, None] * np.array([-0.25, 6.894757, 1, 1e-6])[:, None])
    assert (found.mesh.points.tolist(), len(found.sources)) == (np.eye(3).tolist(), 4)


def test_a_unit_in_the_headings_is_enough(cases):
    assert cases("history: h.csv\ncases: [{file: pa.csv, column: F}]").units[0].symbol == "Pa"


@pytest.mark.parametrize(
    "text, words",
    [
        (
            f"{TOP}cases: [{A}, {{file: fewer.csv, column: G}}]",
            "case 2 .* 2 nodes where case 1 has 3, and node 12",
        ),
        (f"{TOP}cases: [{A}, {{file: twice.csv, column: G}}]", "2 stresses at node 12 where case 1 has 1"),
        (
            f"{TOP}cases: [{{file: m.csv, column: F}}, {{file: mm.csv, column: G}}]",
            "node 3 is in another place",
        ),
        (f"history: loads.csv\ncases: [{A}]", "line 2: case 1 has no unit"),
        (f"{TOP}cases: [{{file: pa.csv, column: F}}]", "says Pa"),
        (f"{TOP}cases: [{{file: two.frd, column: F}}]", "Choose one with 'step'"),
        (
            f"{TOP}cases: [{{file: two.frd, column: F, step: 3}}]",
            "no stresses for step 3. It holds step 1 at",
        ),
        (f"{TOP}cases: [{{file: bare.rpt, column: F}}]", "'order: abaqus'"),
        (f"{TOP}cases: [{{file: bare.rpt, column: F, order: xx yy}}]", "order cannot be 'xx yy'"),
        (f"{TOP}cases: [{{file: zero.csv, column: F}}]", "no stress at any node"),
        (f"{TOP}cases: [{{file: b.csv, column: F}}]", "there is no file"),
        (f"{TOP}cases: [{{file: a.csv, colum: F}}]", "Did you mean 'column'"),
        (f"{TOP}cases: [{{file: a.csv, column: F, constant: 1}}]", "needs one of 'column'"),
        (f"{TOP}cases: [{{file: a.csv, constant: 1}}]", "there are no cycles"),
        (f"{TOP}cases: [{{file: a.csv, column: F, solved_for: 0}}]", "the load that the solver applied"),
        (f"{TOP}cases: []", "from 1 to"),
        (f"{TOP}cases: [{A}]\nexclude: [9-3]", "must list node numbers"),
        (f"units: kN\nhistory: h.csv\ncases: [{A}]", "not a unit of stress"),
        (f"units: MPa\ncases: [{A}]", "needs either 'history'"),
        (f"format: 2\n{TOP}cases: [{A}]", "Upgrade"),
    ],
)
def test_refusals(cases, text, words):
    with pytest.raises(InputError, match=words):
        cases(text)
