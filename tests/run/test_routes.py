"""The same load by every route. Each option and each load warning works alike, or is refused by name."""

import re
import shlex

import numpy as np
import pytest
import yaml
from pytest import approx

from fatigue_cli import field_life, history_life, load_material
from fatigue_cli.base.checks import flag
from fatigue_cli.files.programs.events import COMPONENT_KEYS, EVENT_KEYS
from fatigue_cli.options.declared import AXES, OPTIONS, TIME, VIBRATION

ANGLE = np.arange(400) * 2 * np.pi / 40
SINE = 40 + 180 * np.sin(ANGLE)  # ten cycles
ROAD = 40 + 120 * np.sin(ANGLE) * np.sin(ANGLE / 20) + 60 * np.sin(ANGLE / 5) + 40 * np.linspace(-1, 1, 400)
ROAD[123], ROAD[300] = 330, -777
CARD = "-m a36 --set log_life_sd=0.2 --set specimens=10"
SIGNED = "--criterion signed-von-mises"  # under one component, this is the uniaxial calculation
# Each route's command, and the number of its repeats in one pass of the history.
RECORDED = {
    "history": ("life h.csv", 1),
    "component": (f"life h.csv --xx s {SIGNED}", 1),
    "event": ("block event.yaml", 1),
    "multiaxial event": (f"block components.yaml {SIGNED}", 1),
    "job": (f"field job.yaml {SIGNED}", 1),
    "job with a program": (f"field duty.yaml {SIGNED}", 1),
}
CONSTANT = {
    "amplitude": ("life --input stress --stress-amplitude 180 --mean-stress 40", 10),
    "amplitude with shear": (
        f"life --input stress --stress-amplitude 180 --mean-stress 40 --shear-amplitude 0 {SIGNED}",
        10,
    ),
    "notch": ("notch --max 220 --min -140 --kt 1", 10),
    "levels": ("block levels.csv", 1),
    "counted cycles": ("block cycles.csv", 1),
}
SETTINGS = {
    "rate": "--rate 50",
    "start": "--rate 50 --start 3",
    "end": "--rate 50 --end 5",
    "missing_value": "--missing-value -777 --missing skip",
    "despike": "--despike",
    "detrend": "--detrend",
    "highpass": "--rate 50 --highpass 0.5",
    "lowpass": "--rate 50 --lowpass 5",
    "combine": "--combine 0.9*s",
    "unit": "--unit kPa --scale 900",
    "xx": f"--xx 0.9*s {SIGNED}",
    "yy": "--yy 0.5*s",
    "xy": "--xy 0.5*s",
    "rosette": "--rosette tee",
    "transverse_sensitivity": "--transverse-sensitivity 1%",
    "input": "--input true-stress",
    "scale": "--scale 0.9",
    "offset": "--offset 30",
    "gate": "--gate 900",
    "stress_unit": "--stress-unit ksi",
    "kt": "--kt 1.5",
    "shape": "--shape groove:D=45,d=30,r=4 --loading bending",
    "loading": "--shape shoulder:D=45,d=30,r=3 --loading tension",
    "kf": "--kt 2 --kf 1.5",
    "q": "--kt 2 --q 0.6",
    "radius": "--kt 2 --radius 1",
    "kf_method": "--kt 2 --radius 1 --kf-method neuber",
    "hole_diameter": "--hole-diameter 10 --width 50",
    "width": "--hole-diameter 10 --width 30",
    "notch_rule": "--kt 2 --notch-rule esed",
    "kp": "--kt 2 --notch-rule seeger-heuler --kp 3",
    "residual_stress": "--kt 1.2 --residual-stress -60",
    "kts": "--kts 1.5",
    "criterion": "--criterion swt",
    "fatemi_socie_k": "--criterion fatemi-socie --fatemi-socie-k 0.4",
    "extra_hardening": "--extra-hardening 0.3",
    "surface_factor": "--surface-factor 0.8",
    "finish": "--finish forged",
    "diameter": "--diameter 90",
    "treatment_factor": "--treatment-factor 1.3",
    "temperature": "--temperature 300C",
    "relaxation": "--kt 2 --relaxation -0.1",
    "hold": "--hold 6min",
    "biaxiality": "--biaxiality -0.5",
    "triaxiality": "--triaxiality 1.8",
    "method": "--method stress-life",
    "method, fkm": "--method fkm",
    "mean_model": "--mean-model swt",
    "rule": "--rule plastic-work",
    "crack_depths": "--rule delta-j --crack-depths 0.1 2",
    "endurance_cycles": "--endurance-cycles 1e3",
    # `vibration` takes these, and its own tests compare it with the routes here.
    **{name: f"{flag(name)} 2" for name, option in OPTIONS.items() if option.group == VIBRATION},
    "damage_sum": "--damage-sum 0.5",
    "gamma_mf": "--method stress-life --gamma-mf 1.35",
    "gamma_ff": "--method stress-life --gamma-ff 1.2",
    "thickness": "--thickness 50",
    "thickness_exponent": "--method stress-life --thickness 50 --thickness-exponent 0.2",
    "load_scatter": "--min-life 3e4 --load-scatter 10%",
    "survival": "--survival 95%",
    "confidence": "--survival 95% --confidence 90%",
    "block_length": "--block-length 3km",
    "frequency": "--frequency 1500rpm",
    "target_life": "--target-life 1e5",
    "min_life": "--min-life 1e12",
}
# These change what the numbers of a constant amplitude mean, so the two loads would no longer be the same.
RESCALING = ("load_scatter", "scale", "target_life", "unit", "stress_unit", "input", "block_length")
# These leave the life as it is, as the load has no shear and is given in MPa. The card is no weld class.
# It has one temperature and no creep: test_service_conditions.py takes a hot card by every route.
WITHOUT_EFFECT = ("temperature", "hold", "thickness", "frequency", "stress_unit", "kts", "extra_hardening")


def write_routes(write, values, heading="s (MPa)", keys=None, time=False):
    """One history, as every route's files. `keys` go beside each event."""
    rows = (f"{at / 50}," * time + repr(value) for at, value in enumerate(np.asarray(values).tolist()))
    write("h.csv", "\n".join(["time (s)," * time + heading, *rows, ""]))
    name, event = heading.split(" (")[0], {"history": "h.csv"} | (keys or {})
    write("event.yaml", yaml.dump({"block": [event]}))
    write("components.yaml", yaml.dump({"block": [{"xx": name} | event]}))
    write("node.csv", "node,sxx,syy,szz,sxy,syz,szx\n1,1,0,0,0,0,0\n")
    job = {"units": "MPa", "cases": [{"file": "node.csv", "column": name}]}
    write("job.yaml", yaml.dump(job | {"history": "h.csv"}))
    write("duty.yaml", yaml.dump(job | {"program": "event.yaml"}))
    write("levels.csv", "max (MPa),min (MPa),cycles\n220,-140,10\n")
    write("cycles.csv", "range (MPa),mean (MPa),count\n360,40,10\n")


def as_keys(setting):
    """The flags of a setting as an event's keys, if each is about reading or conditioning the history."""
    keys = {}
    for name, *value in (part.split() for part in setting.split("--")[1:]):
        keys[name.replace("-", "_")] = value[0] if value else "yes"
    return keys if keys.keys() <= {*EVENT_KEYS, *COMPONENT_KEYS} - {"offset"} else None


def answer(fatigue, command, repeats, setting):
    """The life and the requirements' results; or None, once the refusal is seen to name the option."""
    words = shlex.split(f"{command} {CARD} {setting} --format json")
    for name in {word for word in words if word.startswith("--") and word != "--set"}:
        while words.count(name) > 1:  # the setting's value takes the place of the route's
            del words[(at := words.index(name)) : at + 2]
    outcome = fatigue(shlex.join(words))
    if outcome.code == 2:
        names = [word[2:] for word in setting.split() if word.startswith("--")]
        assert any(re.search(f"(--|'|tee ){name}", outcome.err.replace("_", "-")) for name in names)
        return None
    (row,) = outcome.json["results"]
    life = next(row[key] for key in ("repeats", "blocks", "cycles") if key in row)
    found = {key: row[key] for key in ("scale_factor", "passed", "service_life", "hours") if key in row}
    if "--frequency" in setting and "hours" in found:  # a single cycle, whose hours no other route gives
        assert found.pop("hours") == approx(life / 25 / 3600)
    found |= {key: row[key] for key in ("failure_probability",) if key in row}
    return found | {"life": np.inf if life is None else life / repeats}


def test_the_table_has_every_option():
    assert {name.partition(",")[0] for name in SETTINGS} == OPTIONS.keys()
    assert all(flag(name.partition(",")[0]) in setting for name, setting in SETTINGS.items())


@pytest.mark.parametrize("name", SETTINGS)
def test_an_option_works_alike_on_every_route_or_is_refused_by_name(fatigue, write, name):
    setting, group, moved = SETTINGS[name], OPTIONS[name.partition(",")[0]].group, []
    for values, routes in ((ROAD.clip(-400) if name != "missing_value" else ROAD, {}), (SINE, CONSTANT)):
        write_routes(write, values)
        plain = answer(fatigue, *RECORDED["history"], "")
        routes = RECORDED | ({} if name in RESCALING else routes)
        answers = {route: answer(fatigue, *how, setting) for route, how in routes.items()}
        if keys := as_keys(setting):
            write_routes(write, values, keys=keys)
            for route in ("event", "multiaxial event", "job with a program"):
                outcome = fatigue(RECORDED[route][0], CARD)
                if outcome.code == 2:
                    assert any(key.replace("_", "-") in outcome.err.replace("_", "-") for key in keys)
                else:
                    answers[f"{route}, by keys"] = answer(fatigue, *RECORDED[route], "")
        given = {route: each for route, each in answers.items() if each}
        if name in ("yy", "xy"):  # on a uniaxial route these give a load with no xx
            given = {route: each for route, each in given.items() if route.startswith(("comp", "multi"))}
        for route, each in given.items():
            # The multiaxial plasticity follows the cyclic curve to 0.1% of strain, which is 1% of a life.
            assert each == approx(next(iter(given.values())), rel=0.02), route
        moved += [each != approx(plain, rel=0.02) for each in given.values()]
    assert any(moved) or name in WITHOUT_EFFECT or (group in (AXES, TIME, VIBRATION) and not moved)


LONG = 150 * np.sin(np.arange(2000) * 2 * np.pi / 40)
SAMPLE = np.arange(LONG.size)
# What each warning says, the history that should cause it, its heading, and any options.
LOAD_WARNINGS = {
    "looks like a spike": (np.where(SAMPLE == 777, 900, LONG), "s (MPa)", ""),
    "burst of interference": (
        np.where((SAMPLE >= 777) & (SAMPLE < 781), 900 + SAMPLE % 3, LONG),
        "s (MPa)",
        "",
    ),
    "missing-value code": (np.where(SAMPLE == 777, -9999, LONG), "s (MPa)", ""),
    "looks clipped": ((1.6 * LONG).clip(max=150), "s (MPa)", ""),
    "drifts steadily": (LONG + SAMPLE / 4, "s (MPa)", ""),
    "too few samples": (200 * np.sin(SAMPLE * 1.31), "s (MPa)", ""),
    "the sizes of cycles": (LONG, "amplitude (MPa)", ""),
    "converts it again": (LONG / 50, "s (ksi)", "--scale 6.895"),
    "skipped 1 row": (np.where(SAMPLE == 777, np.nan, LONG), "s (MPa)", "--missing skip"),
    "cut the range": (LONG, "s (MPa)", "--lowpass 0.5"),
    "no cycle": (0 * LONG + 100, "s (MPa)", ""),
}


@pytest.mark.parametrize("route", RECORDED)
@pytest.mark.parametrize("words", LOAD_WARNINGS)
def test_a_load_warning_is_given_on_every_route(fatigue, write, route, words):
    values, heading, setting = LOAD_WARNINGS[words]
    keys = as_keys(setting) if "event" in route else None
    write_routes(write, values, heading, keys, time=True)
    command = RECORDED[route][0].replace("--xx s", f"--xx {heading.split()[0]}")
    said = fatigue(command, "-m man-ten", "" if keys else setting).err
    if route.startswith("job") and words == "converts it again":
        assert words not in said  # a job converts no unit, so the scale is its only conversion
    elif route.startswith("job") and words == "no cycle":
        assert "has no load that changes" in said
    else:
        assert words in said


@pytest.mark.parametrize("route", RECORDED)
def test_a_sound_history_has_no_warning_on_any_route(fatigue, write, route):
    write_routes(write, LONG, time=True)
    assert fatigue(RECORDED[route][0], "-m man-ten").err == ""


@pytest.mark.parametrize("card", ["iiw-90", "ec3-71"])
@pytest.mark.parametrize("values", [SINE / 9, SINE / 3, ROAD.clip(-400) / 5], ids=["low", "sine", "road"])
@pytest.mark.parametrize("criterion", ["", "--criterion principal"])
def test_a_weld_class_gives_a_node_the_life_of_its_history(fatigue, write, card, values, criterion):
    write_routes(write, values)
    node, history = fatigue.row(f"field job.yaml -m {card} {criterion}"), fatigue.row(f"life h.csv -m {card}")
    assert node["status"] == history["status"]
    assert (node["repeats"] or np.inf) == approx(history["repeats"] or np.inf, rel=1e-9)


@pytest.mark.parametrize("direction", [(1, 0, 0), (0, 1, 0), (0.6, 0.8, 0), (2 / 7, 3 / 7, 6 / 7)])
def test_a_uniaxial_node_of_a_weld_has_the_life_of_the_standard_in_any_direction(write, direction):
    """FAT 90 lasts 2×10⁶ cycles at a range of 90 MPa, with a slope of 3. The range here is 120 MPa."""
    write_routes(write, SINE / 3)
    x, y, z = direction
    write("node.csv", f"node,sxx,syy,szz,sxy,syz,szx\n1,{x * x},{y * y},{z * z},{x * y},{y * z},{z * x}\n")
    weld = load_material("iiw-90")
    life = field_life(
        write("h.csv", "s\n" + "\n".join(map(str, SINE / 3))).with_name("job.yaml"), weld
    ).repeats
    assert life == approx(2e6 * (90 / 120) ** 3 / 10, rel=1e-6)
    assert life == approx(history_life(SINE / 3, weld, input="stress").repeats, rel=1e-6)
