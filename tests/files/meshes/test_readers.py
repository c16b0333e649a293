import gzip
from itertools import islice

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.meshes.components import read_heading
from fatigue_cli.files.meshes.contents import choose
from fatigue_cli.files.meshes.formats import read_field_file
from tests.files.meshes.fuzzing import trials
from tests.models import (
    ABAQUS_ORDER,
    NODES,
    STRESS,
    abaqus_csv,
    abaqus_report,
    ansys_listing,
    frd,
    loaded,
    plain_csv,
    table,
)


def three_digit_exponent(value):
    text = f"{value:.5E}"
    return text[:-2] + "0" + text[-2:]


FORMS = {
    "csv": plain_csv(),
    "csv with columns in another order": table(
        "Node ID,S11,S22,S33,S12,S13,S23", stress=STRESS[:, ABAQUS_ORDER]
    ),
    "csv with rows in another order": plain_csv(STRESS[::-1], NODES[::-1]),
    "csv under a title": "Stresses at each node, run 4\n# by a script\n\n" + plain_csv() + "\n,,,,,,\n",
    "semicolons and decimal commas": table("node;sx;sy;sz;txy;tyz;tzx", ";").replace(".", ","),
    "spaces": table("# node sxx syy szz sxy syz szx", "  "),
    "quotes": table('"node","σx","σy","σz","τxy","τyz","τzx"', form='"{:g}"'),
    "utf-16": plain_csv().replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(plain_csv().encode()),
    "abaqus report": abaqus_report(),
    "abaqus report with one-line labels": abaqus_report()
    .replace("  Label", " " * 7)
    .replace("      Node ", "Node Label "),
    "abaqus csv": abaqus_csv(),
    "ansys": ansys_listing(),
    "frd": frd(),
    "frd from windows": frd(value=three_digit_exponent).replace(b"\n", b"\r\n"),
    "frd with two-byte line ends": frd().replace(b"\n", b"\r\n"),
    "short frd": frd(0),
    "binary frd": frd(2),
    "binary frd of doubles": frd(3),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_tensors(write, form):
    field, unit, warnings = loaded(write("field", FORMS[form]))
    assert field.mesh.numbers[field.sites.node].tolist() == NODES
    assert (field.stress.tolist(), unit) == (STRESS.tolist(), None)
    assert [each.code for each in warnings] == ["stress-missing"] * ("frd" in form)  # at its fourth node


@pytest.mark.parametrize(
    "heading, role",
    [
        *[(text, "xx") for text in ("S.S11", "S-S11", "SX", "sigma_xx", "Normal Stress X (MPa)", "S:XX")],
        *[(text, "zx") for text in ("SXZ", "S13", "tau_zx [ksi]", "Shear Stress (XZ)", "sxz_MPa")],
        *[(text, "invariant") for text in ("S1", "SEQV", "S.Mises", "Equivalent (von-Mises) Stress (Pa)")],
        *[(text, "x") for text in ("X", "X Location (mm)", "COORD.COOR1", "Points:0")],
        *[(text, None) for text in ("E.E11", "LE-LE11", "exx", "UX", "11", "strain_xx", "EPELX", "S:0")],
    ],
)
def test_headings(heading, role):
    assert read_heading(heading).role == role


def test_mechanical_states_its_unit_and_may_not_name_its_components(write):
    named = "Node Number\t" + "\t".join(f"S{ij} (Pa)" for ij in ("X", "Y", "Z", "XY", "YZ", "XZ"))
    field, unit, _ = loaded(write("a.txt", table(named, "\t", form="{:.4e}").replace(".", ",")))
    assert (field.stress.tolist(), unit.symbol) == (STRESS.tolist(), "Pa")
    path = write(
        "b.txt", table("Node Number" + "\tNormal Stress (psi)" * 3 + "\tShear Stress (psi)" * 3, "\t")
    )
    assert loaded(path, order="ansys").unit.symbol == "psi"
    with pytest.raises(InputError, match="does not name its stress components"):
        loaded(path)


def test_a_row_of_units(write):
    assert loaded(write("a.csv", table("node,sxx,syy,szz,sxy,syz,szx\n-" + ",ksi" * 6))).unit.symbol == "ksi"


@pytest.mark.parametrize("order", ["abaqus", "xx yy zz xy xz yz", "11, 22, 33, 12, 13, 23"])
@pytest.mark.parametrize("separator", [",", "   ", "\t"])
def test_bare_columns_take_the_order_that_is_given(write, order, separator):
    path = write("a.rpt", table("", separator, STRESS[:, ABAQUS_ORDER]))
    assert loaded(path, order=order).field.stress.tolist() == STRESS.tolist()


def test_node_numbers_repeat_between_parts(write):
    mesh = loaded(write("a.rpt", abaqus_report(parts=("PIN-1", "LUG-1")))).field.mesh
    assert (mesh.numbers.tolist(), mesh.name(4)) == (NODES * 2, "node 7 of PIN-1")


@pytest.mark.parametrize(
    "content",
    [
        ansys_listing(shell=True),
        abaqus_csv("shell < STEEL > : SNEG, (fraction = -1.0)", -1) + abaqus_csv("SPOS, (fraction = 1.0)"),
    ],
    ids=["ansys", "abaqus"],
)
def test_the_faces_of_a_shell_are_kept_apart(write, content):
    field, _, warnings = loaded(write("a.txt", content))
    assert (len(field.mesh), warnings) == (3, ())
    assert field.stress[field.sites.face == "top"].tolist() == STRESS.tolist()
    assert field.stress[field.sites.face == "bottom"].tolist() == (-STRESS).tolist()


def test_a_node_with_no_value_has_no_site(write):
    field = loaded(write("a.csv", plain_csv() + "15,,,,,,\n16" + ",NoValue" * 6 + "\n")).field
    assert (field.mesh.numbers.tolist(), len(field.stress)) == ([*NODES, 15, 16], 3)


@pytest.mark.parametrize(
    "content, code",
    [
        (abaqus_csv("SNEG, (fraction = -1.0)"), "one-face"),
        (table("node,s11,s22,s33,s12", stress=STRESS[:, :4]), "plane-model"),
        (ansys_listing().partition(" MINIMUM")[0], "maybe-cut-off"),
        (plain_csv(np.ones((200, 6)), range(200)).rstrip(), "maybe-cut-off"),
        ("face,node,sxx,syy,sxy\nZ1,1,5,6,7\n", "one-face"),
        ("case,node,sxx,syy,sxy\n1,1,5,6,7\n1,2,5,6,7\n2,1,8,9,1\n2,2,8,9,1\n", "repeated-nodes"),
        ("node\tsxx\tsyy\tsxy\n1\t950\t6\t7\n2\t1,250\t6\t7\n", "decimal-comma"),
    ],
    ids=range(7),
)
def test_warnings(write, content, code):
    assert [each.code for each in loaded(write("a.txt", content)).warnings] == [code]


@pytest.mark.parametrize(
    "content, step, time, factor",
    [
        (frd(results=[(1, 1), (3, 2)]), "3", None, 2),
        (frd(results=[(1, 0.5), (1, 1), (2, 2)]), "2", None, 3),
        (frd(results=[(1, 0.5), (1, 1)]), None, 0.5, 1),
        (abaqus_report(["Step-2", "Step-3"]), "2", None, 1),
        (abaqus_report(["Bend-1", "Bend-2"]), "bend-2", None, 2),
        (abaqus_report(["Bend", "Twist"]), "twist", 1, 2),
        (abaqus_csv() + abaqus_csv(factor=2, step="Step-2"), "2", None, 2),
        (ansys_listing(), "2", 2, 1),
    ],
    ids=range(8),
)
def test_choosing_a_result(write, content, step, time, factor):
    stored, warnings = choose(read_field_file(str(write("a", content))).results, "a", step, time)
    assert (stored.load(None).field.stress.tolist(), warnings) == ((factor * STRESS).tolist(), ())


def test_a_step_is_never_guessed(write):
    results = read_field_file(str(write("a", frd(results=[(1, 0.5), (1, 1), (2, 2)])))).results
    for step, words in (
        (None, "Choose one with 'step'"),
        ("1", "with 'time'"),
        ("3", "no stresses for step 3"),
    ):
        with pytest.raises(InputError, match=words):
            choose(results, "a", step, None)
    stored, (warning,) = choose(results[:2], "a", "2", None)
    assert stored.time == 1 and "step 1 at time 1" in warning


@pytest.mark.parametrize("steps", [["Preload", "Bend-1", "Bend-2"], ["Bend", "Twist"]])
def test_a_number_does_not_choose_among_named_steps(write, steps):
    """The solver's step 2 may be any of them."""
    with pytest.raises(InputError, match=r"no stresses for step 2\. It holds step"):
        choose(read_field_file(str(write("a", abaqus_report(steps)))).results, "a", "2", None)


REFUSALS = {
    "only invariants": table("node,S1,S2,S3,SINT,SEQV,Mises"),
    "holds only invariants": "Node Number\tEquivalent (von-Mises) Stress (Pa)\n1\t2.5e+009\n",
    "holds no stress components": table("node,exx,eyy,ezz,exy,eyz,ezx"),
    "no stress components": ansys_listing().replace(" S ", " EPEL ").replace("  S", "  EPEL"),
    "lacks the stress components zx": table("node,sxx,syy,szz,sxy,syz,other"),
    "component xy twice": table("node,sxx,syy,szz,sxy,syx,szx"),
    "no column of node numbers": table("element,sxx,syy,szz,sxy,syz,szx"),
    "different units": table("node,sxx (MPa),syy (Pa),szz,sxy,syz,szx"),
    "not in a known unit of stress": table("node,sxx (mm),syy,szz,sxy,syz,szx"),
    "does not name its stress components": table("", "  "),
    "has 5 columns, and no headings": table("", "  ", STRESS[:, :4]),
    "line 1: column 2 is '1o1'": table("", "  ").replace("101", "1o1"),
    "line 3: syy is 'eighty'": plain_csv().replace("80", "eighty"),
    "line 3: syy is '1e99'": plain_csv().replace("80", "1e99"),
    "line 3: node is '7.5'": plain_csv().replace("\n7,", "\n7.5,"),
    "If commas also mark decimals, save the file with semicolons": plain_csv().replace(".", ","),
    "node 7 has values for only some": plain_csv().replace("80", ""),
    "is not a stress field": "Dear all,\nthe results follow.\n",
    "holds no stresses, only DISP": frd().replace(b"STRESS", b"DISP  "),
    "line 22: is not in CalculiX's format": frd().replace(b"8.00000E+01", b"8.0000XE+01"),
    "uses node 21, but does not list it": frd().replace(b"20\n -3", b"21\n -3"),
    "node 7 has a stress that is not a number": frd().replace(b"8.00000E+01", b"        NaN"),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(write, words):
    with pytest.raises(InputError, match=words):
        loaded(write("a.txt", REFUSALS[words]))


@pytest.mark.parametrize(
    "suffix, program", [(".rst", "PRNSOL"), (".op2", "Nastran"), (".odb", "Field Output")]
)
def test_a_solvers_own_database_is_named(write, suffix, program):
    with pytest.raises(InputError, match=program):
        loaded(write("a" + suffix, bytes(range(256))))


@pytest.mark.parametrize("form", ["frd", "binary frd", "gzip"])
def test_a_file_with_an_end_mark_is_refused_wherever_it_is_cut(write, form):
    for size in range(6, len(FORMS[form]) - 1, 3):
        with pytest.raises(InputError, match="is cut off"):
            loaded(write("a", FORMS[form][:size]))


@pytest.mark.parametrize(
    "content",
    [abaqus_report(), ansys_listing(), table("", "", nodes=[11, 12, 13], form="{:16.4f}")],
    ids=range(3),
)
def test_a_report_that_is_cut_inside_a_row_is_refused(write, content):
    start = (
        content.rindex("\n", 0, content.index("-300" if "-300." in content.partition("MINI")[0] else "-3.0"))
        + 1
    )
    for size in range(start + 17, content.index("\n", start)):
        with pytest.raises(InputError, match="is cut off"):
            loaded(write("a", content[:size]), order="abaqus")


def test_mutated_files_give_results_or_clean_errors(tmp_path):
    assert set(islice(trials(0, tmp_path), 400)) == {"result", "refusal"}
