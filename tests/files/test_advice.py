"""The advice in the commonest messages about files works.

Each case provokes a message, checks that it names the remedy, applies that remedy, and gets a result without
the message. A remedy is a text of options to add, or an edit (file, old text, new text) to a file or to the
command. `histories/test_advice.py` checks that advice about a history also gives the right loads.
"""

import re

import pytest

from fatigue_cli.commands.main import fatigue as commands

LOADS = [0, 220, -180, 300, -250, 160, -140, 280, -100, 10, -30, 190]
COMMAND = "the command"


def history(header="time (s),stress (MPa)", row="{t},{v}", loads=LOADS):
    return "\n".join([header, *(row.format(t=t, v=v, w=-v, e=v / 1000) for t, v in enumerate(loads))]) + "\n"


SINE = history(loads=[0, 100, 170, 200, 170, 100, 0, -100, -170, -200, -170, -100] * 20)
CARD = """name: Steel
units: MPa
E: 200000
cyclic: {K: 1200, n: 0.2}
strain_life: {sigma_f: 900, b: -0.1, epsilon_f: 0.25, c: -0.5}
fracture: {law: paris, C: 1e-11, m: 3}
"""
FILES = {
    "h.csv": history(),
    "c.yaml": CARD,
    "p.yaml": "input: stress\nblock:\n  - {max: 300, min: -100, cycles: 10}\n",
    "e.yaml": "input: stress\nblock:\n  - {history: h.csv}\n",
    "i.yaml": "block:\n  - {program: l.csv}\n",
    "l.csv": "max (MPa),min (MPa),cycles\n300,-100,10\n",
    "r.csv": "range (MPa),mean (MPa),count\n500,0,10\n",
    "d.csv": "history,repeats\nh.csv,2\n",
    "j.yaml": "units: MPa\nhistory: h.csv\ncases:\n  - {file: s.csv, column: stress}\n",
    "s.csv": "node,sxx,syy,szz,sxy,syz,szx\n1,1,0,0,0,0,0\n2,0.5,0,0,0,0,0\n",
    "t.csv": "stress amplitude (MPa),cycles\n420,11234\n350,98765\n300,412345\n260,1523456\n",
    "v.csv": "frequency (Hz),psd (MPa^2/Hz)\n10,90\n100,90\n",
    "a.csv": "frequency (Hz),psd (g^2/Hz)\n10,1\n100,1\n",
    "g.csv": "frequency (Hz),gain (MPa/g)\n5,10.5\n200,10.5\n",
    "y.csv": "a (mm),Y\n1,1.12\n30,1.2\n",
}
LIFE, CARD_LIFE = "life h.csv -m man-ten", "life h.csv -m c.yaml"
PROGRAM, EVENT, INCLUDED, LEVELS, HISTOGRAM, SCHEDULE = (
    f"block {name} -m man-ten" for name in ("p.yaml", "e.yaml", "i.yaml", "l.csv", "r.csv", "d.csv")
)
FIELD, FIT, PSD = "field j.yaml -m man-ten", "fit t.csv", "vibration v.csv -m man-ten"
CRACK = "crack -m c.yaml --max 100 --min 0 --initial 2 --final 20"
ESTIMATE = "material estimate --method medians --family steel --modulus 200000 --ultimate-strength 600"
GAP, TITLE = ("h.csv", "3,300", "3,"), {"h.csv": "Units: MPa\n\n" + history("time (s),stress")}


def undo(edit, command, message, remedy):
    """A case in which `edit` spoils a good file, and the remedy is to put the file right again."""
    name, good, bad = edit
    return command, edit, message, remedy, (name, bad, good)


# The command; the files or the edit that provoke the message; the fault and the remedy in it; the remedy.
# fmt: off
CASES = [
    # Histories
    (LIFE, {"h.csv": history("time (s),a (MPa),b (MPa)", "{t},{v},{w}")}, "could be the load",
     "--column NAME",
     "--column b"),
    (f"{LIFE} --column stres", {}, "has no column 'stres'", "Did you mean 'stress'",
     (COMMAND, "stres", "stress")),
    (LIFE, ("h.csv", "stress (MPa)", "x"), "does not say what the values are", "--input", "--input stress"),
    (LIFE, ("h.csv", "stress (MPa)", "x"), "does not say what the values", "--unit um/m", "--unit um/m"),
    (f"{LIFE} --scale 1.1", ("h.csv", "stress (MPa)", "F (kN)"), "are a force", "--input stress",
     "--input stress"),
    *((f"{command} --split-by 1", {}, "only for a history", "Leave it out", (COMMAND, "--split-by 1", ""))
      for command in (FIT, SCHEDULE, LEVELS, HISTOGRAM)),
    ("crack h.csv -m c.yaml --geometry edge:W=90 --initial 2 --final 3", ("h.csv", "stress", "true stress"),
     "not by a true stress", "--input stress", "--input stress"),
    ("crack p.yaml -m c.yaml --geometry edge:W=90 --initial 2 --final 3", ("p.yaml", "stress", "true-stress"),
     "not by a true stress", "'input: stress'", ("p.yaml", "true-", "")),
    (LIFE, ("h.csv", "stress (MPa)", "F (kN)"), "are a force", "--scale", "--scale 1.1 --input stress"),
    (LIFE, ("h.csv", "stress (MPa)", "strain"), "too large for a plain", "--unit microstrain",
     "--unit microstrain"),
    (f"{LIFE} --input stress", ("h.csv", "stress (MPa)", "x (V)"), "not a unit of stress", "--scale",
     "--scale 1.1"),
    (LIFE, GAP, "is empty", "--missing skip", "--missing skip"),
    undo(("h.csv", "3,300", "3,(300)"), LIFE, "not a plain number", "with a minus sign"),
    undo(("h.csv", "3,300", "3,300 MPa"), LIFE, "a number with a unit", "into the header"),
    (LIFE, {"h.csv": "stress (MPa)\n1,234\n-2,345\n"}, "decimals or thousands", "--decimal comma",
     "--decimal comma"),
    (f"{LIFE} --input stress", {"h.csv": "100,4\n700,9\n300,6\n"}, "could be two columns", "--decimal comma",
     "--decimal comma"),
    (LIFE, TITLE, "names a unit", "give --unit", "--unit MPa"),
    (LIFE, TITLE, "names a unit", "write it there", ("h.csv", ",stress", ",stress (MPa)")),
    (f"{LIFE} --detrend --start 1", {"h.csv": history("stress (MPa)", "{v}")}, "no time base", "--rate",
     "--rate 1"),
    (f"{LIFE} --rate 50", {}, "--rate is 50 Hz", "Leave --rate out", (COMMAND, "--rate 50", "")),
    (f"{LIFE} --start 90", {}, "runs from 0 to", "Give --start and --end between", (COMMAND, "90", "2")),
    (f"{LIFE} --lowpass 9", {"h.csv": SINE}, "half of the sampling rate, 0.5 Hz", "lower cut-off",
     (COMMAND, "9", "0.4")),
    (f"{LIFE} --lowpass 0.03", {"h.csv": SINE}, "MPa. If the filter removed", "keep the cut-off far",
     (COMMAND, "0.03", "0.4")),
    (f"{LIFE} --missing-value -9999", ("h.csv", "3,300", "3,-9999"), "holds the missing-value code",
     "--missing skip", "--missing skip"),
    (LIFE, {"h.csv": history(loads=LOADS * 3) + "9000,5\n9001,50\n"}, "have no samples", "--rate 1",
     "--rate 1"),
    undo(("h.csv", "3,300\n4,-250", "4,-250\n3,300"), LIFE, "falls from 4 s to 3 s", "sort the file"),
    (LIFE, {"h.csv": history("time (s),node,stress (MPa)", "{t},1,{v}\n{t},2,{w}")}, "interleaved",
     "--split-by 2",
     "--split-by 2 --column all"),
    (f"{LIFE} --combine 2*stress --column stress", {}, "names its own columns", "Leave --column out",
     (COMMAND, "--column stress", "")),
    ("life d.csv -m man-ten", {}, "is a schedule", "`fatigue block`", (COMMAND, "life", "block")),
    ("life r.csv -m man-ten", {}, "counted cycles", "`fatigue block`", (COMMAND, "life", "block")),
    ("life p.yaml -m man-ten", {}, "is a block program", "`fatigue block`", (COMMAND, "life", "block")),
    # Cards
    ("life h.csv -m manten", {}, "neither a file nor", "'man-ten'", (COMMAND, "manten", "man-ten")),
    undo(("c.yaml", "units: MPa\n", "# none\n"), CARD_LIFE, "unit of stress", "Add 'units: MPa'"),
    undo(("c.yaml", "sigma_f", "sigmaf"), CARD_LIFE, "unknown key", "Did you mean 'sigma_f'"),
    undo(("c.yaml", "n: 0.2}", "n: 0.2 "), CARD_LIFE, "not valid YAML", "Close the bracket"),
    undo(("c.yaml", "n: 0.2}", "n: 0,2}"), CARD_LIFE, "unknown key", "write a point"),
    (f"{LIFE} --set b", {}, "is not KEY=VALUE", "--set b=-0.09", (COMMAND, "--set b", "--set b=-0.09")),
    (f"{ESTIMATE} --card c.yaml", {},
     "already exists", "--force",
     "--force"),
    # Programs, schedules and histograms
    undo(("p.yaml", "input: stress", "# none"), PROGRAM, "a strain or a stress", "Add 'input: "),
    undo(("p.yaml", "max: 300, min: -100", "max: -100, min: 300"), PROGRAM, "'min' above its 'max'",
         "Swap them"),
    undo(("p.yaml", "cycles: 10", "cycles: 9.9"), PROGRAM, "must be a whole number", "Round it"),
    (EVENT, GAP, "is empty", "Give 'missing' as a key of the event",
     ("e.yaml", "h.csv", "h.csv, missing: skip")),
    (SCHEDULE, GAP, "is empty", "a column of a schedule", ("d.csv", "s\nh.csv,2", "s,missing\nh.csv,2,skip")),
    (EVENT, ("h.csv", "stress (MPa)", "F (kN)"), "are a force", "Give 'scale' as a key",
     ("e.yaml", "h.csv", "h.csv, scale: 1.1")),
    (EVENT, TITLE, "names a unit", "'unit'", ("e.yaml", "h.csv", "h.csv, unit: MPa")),
    undo(("d.csv", "repeats", "laps"), SCHEDULE, "'laps'", "'repeats'"),
    (SCHEDULE, {"d.csv": "history,share,length\nh.csv,100%,2 km\n"}, "total length", "--block-length",
     "--block-length 200000km"),
    (LEVELS, ("l.csv", "-100,10", "-100,10.5"), "need whole cycles", "from,to,count",
     ("l.csv", "max (MPa),min (MPa),cycles", "from (MPa),to (MPa),count")),
    undo(("l.csv", "min (MPa)", "min"), LEVELS, "only one of max and min", "in both headings"),
    undo(("r.csv", "count", "frequency"), HISTOGRAM, "'frequency' is unknown", "name it 'count'"),
    (LEVELS, {"l.csv": "max (MPa);min (MPa);cycles\n300;0;1.000\n"}, "decimals or thousands",
     "--decimal comma",
     "--decimal comma"),
    (f"{LEVELS} --input stress", ("l.csv", "max (MPa),min (MPa)", "Units: MPa\n\nmax,min"), "names a unit",
     "--unit", "--unit MPa"),
    # No option applies to a table that is not the command's main file.
    undo(("l.csv", FILES["l.csv"], "max (MPa);min (MPa);cycles\n300;0;1.000\n"), INCLUDED, "or thousands",
         "Save the table as UTF-8 CSV"),
    undo(("y.csv", FILES["y.csv"], "a (mm);Y\n1;1.120\n30;1.200\n"), f"{CRACK} --geometry table:y.csv",
         "or thousands", "Save the table as UTF-8 CSV"),
    undo(("g.csv", FILES["g.csv"], "frequency (Hz);gain (MPa/g)\n5;10.500\n200;10.500\n"),
         "vibration a.csv -m man-ten --transfer g.csv", "or thousands", "Save the table as UTF-8 CSV"),
    # Finite-element jobs
    undo(("j.yaml", "units: MPa", "# none"), FIELD, "has no unit", "Add 'units: MPa'"),
    undo(("j.yaml", "column: stress", "constant: 1"), FIELD, "are all constant", "Give a case a 'column'"),
    (FIELD, {"s.csv": "1,1,0,0,0,0,0\n2,0.5,0,0,0,0,0\n"}, "does not name its stress", "'order: abaqus'",
     ("j.yaml", "s.csv", "s.csv, order: abaqus")),
    (FIELD, {"s.csv": "step,node,sxx,syy,szz,sxy,syz,szx\n1,1,1,0,0,0,0,0\n2,1,2,0,0,0,0,0\n"}, "holds step",
     "with 'step'", ("j.yaml", "s.csv", "s.csv, step: 1")),
    (FIELD, GAP, "is empty", "--missing skip", "--missing skip"),
    (FIELD, TITLE, "names a unit", "write it there.", ("h.csv", ",stress", ",stress (MPa)")),
    # Test results and PSDs
    (FIT, ("t.csv", "stress amplitude", "stress"), "a factor of 2", "--column stress_amplitude=1",
     "--column stress_amplitude=1"),
    (FIT, ("t.csv", "stress amplitude (MPa),cycles", "foo (MPa),bar"), "a fit needs two of",
     "--column cycles=2",
     "--column stress_amplitude=1 --column cycles=2"),
    (FIT, ("t.csv", "stress amplitude (MPa)", "Units: MPa\n\nstress amplitude"), "names a unit",
     "write it there.",
     ("t.csv", "amplitude", "amplitude (MPa)")),
    undo(("t.csv", "1523456", "lots"), FIT, "is not a number", "Write a run-out as >1e6"),
    (PSD, ("v.csv", "psd (MPa^2/Hz)", "psd"), "has no unit", "--unit", "--unit MPa^2/Hz"),
    undo(("v.csv", "10,90\n100,90", "100,90\n10,90"), PSD, "from 100 to 10 Hz", "in order of frequency"),
]
# fmt: on


def options_of(command):
    found = commands
    for word in command.split():
        if hasattr(found, "get_command"):
            found = found.get_command(None, word)
    return {flag for parameter in found.params for flag in parameter.opts}


@pytest.mark.parametrize(
    ("command", "fault", "message", "advice", "remedy"),
    CASES,
    ids=[f"{case[0].split()[0]}: {case[2]}" for case in CASES],
)
def test_following_the_advice_removes_the_message(fatigue, write, command, fault, message, advice, remedy):
    texts = FILES | {COMMAND: command}

    def run(change):
        if isinstance(change, dict):
            texts.update(change)
        elif isinstance(change, str):
            texts[COMMAND] += f" {change}"
        else:
            name, old, new = change
            assert old in texts[name]
            texts[name] = texts[name].replace(old, new)
        for name in FILES:
            write(name, texts[name])
        outcome = fatigue(texts[COMMAND], "--format json")
        return outcome, re.split(r"(?:Error|Warning): ", " ".join(outcome.err.split()))

    _, messages = run(fault)
    found = [each for each in messages if message in each]
    assert found, messages
    assert advice in found[0]
    advised = re.findall(r"(?<= )--[a-z-]+", re.sub(r"`[^`]*`", "", found[0]))
    assert set(advised) <= options_of(command)

    outcome, messages = run(remedy)
    assert outcome.json["results"]
    assert not [each for each in messages if message in each]
