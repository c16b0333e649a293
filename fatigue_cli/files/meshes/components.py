"""The meaning of the headings in a stress file. Components are found by name, never by position."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit, find_unit
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.mesh.stress_field import COMPONENTS

# The values of a job's `order`: each program's order of components, for a file that does not name them.
ORDERS = {
    "abaqus": ("xx", "yy", "zz", "xy", "zx", "yz"),
    "ansys": COMPONENTS,
    "calculix": COMPONENTS,
    "nastran": COMPONENTS,
    "vtk": COMPONENTS,
    "voigt": ("xx", "yy", "zz", "yz", "zx", "xy"),
}
INVARIANT, PLASTIC, IMAGINARY = "invariant", "plastic", "imaginary"
CSV_COLUMNS = "node,sxx,syy,szz,sxy,syz,szx"

_SPELLINGS = {
    "xx": "xx 11",
    "yy": "yy 22",
    "zz": "zz 33",
    "xy": "xy yx 12 21",
    "yz": "yz zy 23 32",
    "zx": "zx xz 13 31",
}
_COMPONENT = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_STRESS_WORDS = re.compile(r"normal|shear|stress(es)?|sigma|sig|tau|σ|τ|cauchy|component|axis|plane|tensor")
_ROLES = {
    "node": r"node(s|label|number|id|ids|no|nr)?|nid|id|(original|global)nodeids?|grid(id)?",
    "element": r"elem(ent)?(label|number|id|no)?|eid",
    "part": r"part(instance)?(name)?|instance",
    "face": r"face|side|sectionpoint",
    "step": r"step",
    "frame": r"frame",
    **{
        axis: rf"{axis}(location|coord(inate)?|position)?|(coord)?coor{at + 1}|(coord|loc){axis}|points{at}"
        for at, axis in enumerate("xyz")
    },
    PLASTIC: r"(.*((?<!elasto)plastic|creep)|inelastic).*strain.*|.*strain.*((?<!elasto)plastic|creep).*"
    r"|eps(ilon)?p(l|ls|lastic)?(eq|\d\d|[xyz]{2})?|ep(pl|cr).*|(nl)?epeq"
    r"|([pc]e){1,2}(eq|mag|\d\d|[xyz]{2}|m(ax|id|in).*)|pe",
    INVARIANT: r".*(mises|tresca|prin|equivalent|intensity|invariant|maximumshear).*"
    r"|(s+|sig|sigma|σ)(p?[123]|int|eqv|vm|press(ure)?|inv3)",
}
_COMPLEX = re.compile(r"^(im(ag(inary)?)?|phase)(part)?|(im(ag(inary)?)?|phase)(part)?$")
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


class Heading(NamedTuple):
    text: str
    role: str | None  # a component, a key of _ROLES, or None
    unit_text: str = ""


def read_heading(text: str) -> Heading:
    """The role and unit of a heading such as 'S.S11', 'S-S11', 'SXY', 'sigma_x (MPa)' or 'Node Label'."""
    name, unit = text.strip()[:200], ""
    if (bracket := _UNIT.search(name)) and not _component(_plain(name)):
        name, unit = name[: bracket.start()], bracket[1].strip()
    elif (suffix := re.search(r"[_ /]([GMk]?Pa|[kp]si)$", name, re.IGNORECASE)) is not None:
        name, unit = name[: suffix.start()], suffix[1]
    plain = _plain(name)
    role = next((role for role, form in _ROLES.items() if re.fullmatch(form, plain)), None)
    if (rest := _COMPLEX.sub("", plain)) != plain and _component(rest):
        role = IMAGINARY
    return Heading(text.strip(), role or _component(plain), unit)


def _plain(name: str) -> str:
    """The name in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", name.lower())


def _component(plain: str) -> str | None:
    """The component that a name such as 's11', 'sigmax' or Code_Aster's 'sixz' stands for, or None."""
    index = re.sub(r"^(s?si(?=[xyz]{2}$)|s{1,2}|t)", "", _STRESS_WORDS.sub("", plain))
    if index == plain and not plain.isalpha():
        return None  # a bare 11 is a number
    return _COMPONENT.get(index * 2 if index in ("x", "y", "z") else index)


def read_order(text: str) -> tuple[str, ...] | None:
    """The six components that a key of ORDERS, or a text such as 'xx yy zz xy xz yz', lists; or None."""
    if text.strip().lower() in ORDERS:
        return ORDERS[text.strip().lower()]
    order = tuple(_component("s" + _plain(word)) or "" for word in text.replace(",", " ").split())
    return order if sorted(order) == sorted(COMPONENTS) else None


def needed_order(order: str | None, name: str) -> tuple[str, ...]:
    """The components of six unnamed columns, from the job's `order`. The file is refused without one."""
    if order is None or (components := read_order(order)) is None:
        raise InputError(
            f"{name}: does not name its stress components, and programs differ in their order. Give the case "
            "'order: abaqus' for 11 22 33 12 13 23, or 'order: ansys' for xx yy zz xy yz xz."
        )
    return components


def invariants_only(name: str) -> InputError:
    return InputError(
        f"{name}: holds only invariants, such as von Mises or principal stresses. They have no direction, "
        "so they cannot be added, or rotated into a surface. Export the six stress components."
    )


def check_components(found: Sequence[str], name: str) -> None:
    """Refuse repeated or missing components. A shell or a plane model may lack yz and zx, and then zz too."""
    if twice := next((each for each in found if found.count(each) > 1), None):
        raise InputError(f"{name}: has the stress component {twice} twice. Export one load case per file.")
    missing = [each for each in COMPONENTS if each not in found]
    if missing not in ([], ["yz", "zx"], ["zz", "yz", "zx"]):
        raise InputError(f"{name}: lacks the stress components {', '.join(missing)}. Export all six.")


def stated_unit(headings: Sequence[Heading], name: str) -> Unit | None:
    """The unit of stress that the headings of the components give, if any."""
    units = set()
    for heading in headings:
        if heading.unit_text:
            unit = find_unit(heading.unit_text)
            if unit is None or unit.quantity != "stress":
                raise InputError(
                    f"{name}: '{heading.text}' is not in a known unit of stress. Export the stresses in MPa, "
                    "Pa, kPa, GPa, psi or ksi."
                )
            units.add(unit)
    if len(units) > 1:
        raise InputError(f"{name}: its stresses are in different units. Export them all in the same unit.")
    return next(iter(units), None)


def tensors(roles: Sequence[str], columns: Iterable[Floats]) -> Floats:
    """Rows of COMPONENTS, from columns in the order of `roles`. A component that is left out is 0."""
    named = dict(zip(roles, columns, strict=True))
    absent = np.where(np.isnan(named["xx"]), np.nan, 0.0)
    return np.column_stack([named.get(each, absent) for each in COMPONENTS])


def unit_in(text: str) -> Unit | None:
    """The unit of stress in a name such as 'Stress (MPa)'."""
    unit = find_unit(read_heading(text).unit_text)
    return unit if unit and unit.quantity == "stress" else None
