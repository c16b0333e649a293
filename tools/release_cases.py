"""The cases that a release is pinned on, beyond its documented examples. Add to them as the program grows."""

import math
import random
import shlex

PROGRAMS = "sample_histories/programs"
ARM = "sample_histories/loader-arm.csv"
MULTIAXIAL = "sample_histories/multiaxial"


def table(headings: str, rows: int, *columns) -> str:
    """A CSV whose `columns` are functions of the row's number."""
    lines = (",".join(f"{column(row):.6g}" for column in columns) for row in range(rows))
    return "\n".join([headings, *lines, ""])


def wave(amplitude: float, lag: float = 0.0, mean: float = 0.0):
    """A sine of 24 samples whose amplitude swells and fades over three cycles."""
    return lambda row: mean + amplitude * math.sin(row * math.pi / 12 - lag) * (1 - abs(row - 36) / 90)


def stress_table(*nodes: str) -> str:
    return "node,x,y,z,sxx,syy,szz,sxy,syz,szx\n" + "".join(
        f"{number},{number},0,0,{stresses}\n" for number, stresses in enumerate(nodes, 1)
    )


JOB = "format: 1\nunits: MPa\n{}\ncases:\n  - {{file: bending.csv, column: B}}\n{}"
TORSION = "  - {file: torsion.csv, column: T, solved_for: 2}\n"
FILES = {
    "loads.csv": table("time (s),B,T", 72, lambda row: row / 24, wave(1, mean=0.1), wave(1, lag=1)),
    "tensor.csv": table("sx (MPa),sy (MPa),txy (MPa)", 72, wave(220), wave(60, 0.3, 20), wave(110, 1.2)),
    "gauges.csv": table(
        "time (s),a (um/m),b (um/m),c (um/m)", 72, float, wave(1900), wave(1300, 0.8), wave(-600, 0, 100)
    ),
    "bending.csv": stress_table("400,0,0,0,0,0", "330,90,0,20,0,0", "120,0,0,0,0,0", "-260,-40,0,0,0,0"),
    "torsion.csv": stress_table("0,0,0,90,0,0", "0,0,0,380,0,0", "10,0,0,60,0,0", "0,0,0,-200,0,0"),
    "one-case.yaml": JOB.format("history: loads.csv", ""),
    "two-cases.yaml": JOB.format("history: loads.csv\nexclude: [3]", TORSION),
    "preload.yaml": JOB.format("history: loads.csv", "  - {file: torsion.csv, constant: 0.3}\n"),
    "program-job.yaml": JOB.format("program: events.csv", TORSION),
    "events.csv": "name,history,scale,repeats\nlight,loads.csv,0.7,40\nheavy,loads.csv,1.1,2\n",
    "schedule.csv": "name,history,scale,repeats\nroad,stress.csv,0.8,300\nkerb,stress.csv,1.2,2\n",
    "spectrum.csv": "range (MPa),mean (MPa),count\n440,40,1\n250,60,20\n120,-10,500\n",
    "rosettes.yaml": "format: 1\ninput: strain\nblock:\n"
    "  - {history: gauges.csv, rosette: rectangular, repeats: 20}\n"
    "  - {history: gauges.csv, rosette: rectangular, scale: 1.3}\n",
    "components.yaml": "format: 1\ninput: stress\nblock:\n"
    "  - {history: tensor.csv, xx: sx, xy: txy, repeats: 9}\n  - {max: 260, min: -100, cycles: 3}\n",
    "stress.csv": "stress (MPa)\n0\n210\n-90\n140\n20\n260\n-180\n60\n55\n190\n-30\n",
    "strain.csv": "time (s),strain (um/m)\n0,300\n1,3100\n2,-900\n3,1500\n4,700\n5,2400\n6,-2200\n7,100\n",
    "bare.txt": "12\n31\n-8\n22\n5\n27\n-19\n",
    "german.csv": "Prüfstand 4\nZeit (s);Spannung (MPa)\n0;10,5\n1;250,5\n2;\n3;-120,25\n4;90,0\n",
    "empty.csv": "",
    "mixed.yaml": "format: 1\ninput: stress\ninitial:\n  - {amplitude: 260, cycles: 20}\nblock:\n"
    "  - {max: 220, min: -60, cycles: 30}\n  - {history: stress.csv, scale: 0.8, repeats: 200}\n",
}
READING = "--encoding utf-8 --separator semicolon --decimal comma --header-line 2"
# Run once by the release. What they write is kept among the inputs, for later versions to open.
WRITTEN = [
    "fit sample_tests/a36.csv --modulus 200000 --family steel "
    "--tension sample_tests/tension.csv --card fit.yaml",
    "material estimate -m aisi-1008 --method medians --card estimate.yaml",
    "life -m a36 stress.csv strain.csv empty.csv -o journal.csv",
    "fit sample_tests/stress-life.csv --knee --card knee.yaml",
    "count stress.csv --repeat -o counted.csv",
    "count stress.csv --repeat --matrix --bins 6 -o range-mean.csv",
    "count strain.csv --repeat --from-to --bins 6 -o from-to.csv",
]
COMMANDS = [
    *(
        f"material {verb} {card}.yaml"
        for verb in ("show", "check")
        for card in ("fit", "estimate", "knee", "cards.md")
    ),
    "life -m a36 stress.csv strain.csv empty.csv -o journal.csv --resume",
    "life -m a36 stress.csv empty.csv --min-life 1e12 --jobs 1",
    "life -m a36 -m man-ten stress.csv strain.csv --scale 1 --scale -1",
    f"life -m a36 german.csv {READING} --missing skip --column 2",
    f"inspect german.csv {READING}",
    "block -m a36 programs.md.yaml",
    "fit sample_tests/textbook-steel.csv --regress life --confidence 90% --min-plastic-strain 0.05%",
    "fit sample_tests/textbook-steel.csv --name bar --card bar.yaml --force",
    "material estimate --family aluminium --modulus 10500 --ultimate-strength 68 --yield-strength 50 "
    "--reduction-of-area 25% --fracture-strength 81 --fracture-ductility 0.28 --stress-unit ksi",
    "life -m a36 empty.csv",
    "life -m nothing --strain-amplitude 0.004",
    "life --nothing",
    "check stress.csv",
    "limit -m aisi-1008 --mean 10 --plot haigh.svg",
    *(f"material show {card}" for card in ("iiw-90", "iiw-160", "ec3-71")),
    *(f"block -m a36 {name}.csv --steps" for name in ("counted", "range-mean", "from-to", "schedule")),
    *(f"inspect {name}" for name in ("bending.csv", "sample_models/shaft.frd.gz")),
    *(f"life -m a36 {load} --loops" for load in ("strain.csv", "gauges.csv --rosette rectangular")),
    *(f"limit -m {card} --cycles 1e6 --mean 0 80 --amplitude 50" for card in ("a36", "knee.yaml", "iiw-90")),
    "life -m a36 tensor.csv empty.csv --xx sx --xy txy --kt 1 --kt 2",
    "life --set E=2e5 --set sigma_f=900 --set b=-0.1 --set epsilon_f=0.3 --set c=-0.5 stress.csv",
    "life -m a36 --set b=-0.09 strain.csv --block-length 12km --min-life 1e5km --target-life 10h",
    "condition gauges.csv --rosette rectangular",
    "condition loads.csv --start 0.5 --end 2.5 --detrend --lowpass 4",
    "field two-cases.yaml -m a36 -o lives.csv --nodes --jobs 2",
    "fit sample_tests/stress-life.csv --knee --survival 95% --confidence 90%",
    "reduce sample_tests/records --area 28.27 --load-drop 20% -o tests.csv",
    "life -h",
    "--version",
]

NOTCHES = [
    *("--kt 2", "--kt 3 --kf 2.6", "--kf 1.8", "--kt 2.5 --q 0.8", "--kt 2.5 --radius 1"),
    *("--kt 2.2 --radius 2 --kf-method neuber", "--hole-diameter 10 --width 50"),
]
NOTCH_RULES = [
    *("--notch-rule neuber", "--notch-rule esed", "--notch-rule all", "--notch-rule all --kp 3"),
    *("--notch-rule seeger-heuler --kp 2.5", "--notch-rule seeger-beste --kp 2.5"),
]
MEANS = ("morrow", "swt", "manson-halford", "walker", "none", "all", "modified-morrow")
STRESS_MEANS = ("morrow", "swt", "walker", "none", "all", "goodman", "gerber", "soderberg")
FINISHES = ("polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged")
METHODS = ("little", "modified-elastic", "internal-yielding", "goodman", "gerber", "soderberg", "morrow")


def each(flag: str, *values: object) -> list[str]:
    return [f"{flag} {value}" for value in values]


# Each group is a chance that it is used, and the alternatives to draw from.
CARD = (
    1,
    each("-m", "a36", "a36", "man-ten", "rqc-100", "aa7075-t6", "sae-4340", "fit.yaml", "estimate.yaml"),
)
SCALE = (0.25, each("--scale", 0.8, 1.2, -1))
SURFACE = [(0.25, ["--surface-factor 0.8", *each("--finish", *FINISHES)]), (0.12, each("--diameter", 6, 40))]
ROOT = [
    (0.3, NOTCH_RULES),
    (0.15, each("--residual-stress", -150, 120)),
    (0.18, each("--biaxiality", -1, -0.4, 0.3, 1)),
]
LIFE = [
    *SURFACE,
    (0.1, each("--triaxiality", "auto", 1.5)),
    (0.7, [*each("--mean-model", *MEANS), *each("--method stress-life --mean-model", *STRESS_MEANS)]),
    (0.35, each("--rule", "plastic-work", "delta-j", "double-linear", "all", "delta-j --crack-depths 0.1 2")),
    (0.12, each("--endurance-cycles", "1e6", "1e7")),
    (0.12, each("-m fit.yaml --survival", "0.9", "99%", "95% --confidence 90%")),
    (0.12, each("--target-life", "1e4", "1e6")),
    (0.12, each("--min-life", "1e3", "1e7")),
]
HISTORIES = [
    *("stress.csv", "stress.csv --offset 40", "stress.csv --gate 100", "stress.csv --stress-unit ksi"),
    *("strain.csv", "strain.csv --offset 0.1%", "strain.csv --gate 900ue", "stress.csv --input true-stress"),
    *("bare.txt --input stress --unit ksi", "bare.txt --input strain --unit um/m --scale 100"),
]
AMPLITUDES = [
    *each("--strain-amplitude", "0.002", "0.6%", "1500ue"),
    *each("--stress-amplitude", 120, 280, "30 --stress-unit ksi"),
]
EXTREMES = (
    "200",
    "220 --min -40",
    "0 --min -160",
    "260 --min 120",
    "25 --stress-unit ksi",
    "0.1% --input strain",
)
BLOCKS = [
    *("mixed.yaml", "mixed.yaml --offset 30", "mixed.yaml --gate 100", "mixed.yaml --stress-unit ksi"),
    *(f"{PROGRAMS}/{name}" for name in ("varying-mean.yaml", "initial-overstrain.yaml", "levels.csv")),
]
COUNTS = ["--matrix", "--matrix --bins 5", "--slope 4 --equivalent-cycles 1e3"]
CRITERIA = ("brown-miller", "fatemi-socie", "swt", "signed-von-mises", "principal", "all")
CRITERION = [
    (0.8, [*each("--criterion", *CRITERIA), *each("--criterion principal --mean-model", "swt", "all")]),
    (0.15, ["--extra-hardening 0.3"]),
    *SURFACE,
    (0.1, ["--endurance-cycles 1e6"]),
    (0.1, ["-m fit.yaml --survival 90%"]),
    (0.12, ["--target-life 1e4"]),
    (0.2, each("--min-life", "1e3", "1e7")),
]
MEASURED = (1, each("-m", "a36", "man-ten", "rqc-100", "aa7075-t651", "sae-4340"))
SHEAR_NOTCHES = (0.3, ["--kt 2", "--kt 2 --kts 1.5", "--kt 2.5 --q 0.8 --kts 1.6"])
TENSORS = [
    *("tensor.csv --xx sx --xy txy", "tensor.csv --xx sx --yy sy --xy txy", "tensor.csv --xy txy"),
    *('loads.csv --xx "200*B + 30" --xy 90*T --input stress', "tensor.csv --xx sx --yy sy --once"),
    *each("gauges.csv --rosette", "rectangular", "delta --transverse-sensitivity 1%"),
    "gauges.csv --rosette tee --column a --column c",
]
SHEARS = [
    *each("--shear-amplitude", "0.6%", 150, "0.4% --strain-amplitude 0.3%"),
    *each("--stress-amplitude 160 --shear-amplitude 90", "", "--phase 90", "--phase 45 --mean-stress 40"),
]
STRESS_LIFE_CARDS = (1, each("-m", "iiw-90", "iiw-160", "ec3-71", "ec3-125", "knee.yaml", "knee.yaml"))
STRESS_LIFE = [
    SCALE,
    (0.3, NOTCHES[:4]),
    (0.4, each("--mean-model", *STRESS_MEANS)),
    (0.2, each("--rule", "double-linear", "all")),
    (0.15, each("--survival", "90%", "95% --confidence 90%")),
    (0.15, ["--target-life 1e4"]),
    (0.2, each("--min-life", "1e3", "1e7")),
]
TABLES = [f"{name}.csv" for name in ("schedule", "spectrum", "counted", "range-mean", "from-to")]
JOBS = [f"{name}.yaml" for name in ("one-case", "two-cases", "preload", "program-job")]
CONDITIONING = ["--despike", "--detrend", "--lowpass 10", "--highpass 0.5", "--start 5 --end 30"]
SAMPLES = [
    (
        "life",
        70,
        [CARD, (1, AMPLITUDES), (0.5, each("--mean-stress", -30, 40)), (0.4, NOTCHES), *ROOT, *LIFE],
    ),
    ("life", 90, [CARD, (1, HISTORIES), (0.25, ["--once"]), SCALE, (0.6, NOTCHES), *ROOT, *LIFE]),
    ("notch", 80, [CARD, (1, each("--max", *EXTREMES)), SCALE, (1, NOTCHES), *ROOT, *LIFE]),
    ("block", 60, [CARD, (1, BLOCKS), (0.2, ["--block-length 2h"]), SCALE, (0.5, NOTCHES), *ROOT, *LIFE]),
    ("hysteresis", 40, [CARD, (1, HISTORIES + AMPLITUDES), (0.5, ["--loops"]), SCALE, (0.6, NOTCHES), *ROOT]),
    ("count", 25, [(1, HISTORIES), (0.4, ["--repeat"]), SCALE, (0.6, COUNTS)]),
    (
        "limit",
        30,
        [
            (1, each("-m", "aisi-1008", "aisi-1008", "a36", "man-ten", "aisi-1008 --stress-unit MPa")),
            (0.8, NOTCHES),
            (0.8, each("--mean", "0 15", "-10 20 --amplitude 6", "5 --amplitude 9")),
            (0.5, each("--method", *METHODS)),
            (0.2, ["--local-yield 1.2"]),
            *SURFACE,
        ],
    ),
    ("life", 45, [MEASURED, (1, TENSORS), SCALE, SHEAR_NOTCHES, *CRITERION]),
    ("life", 30, [MEASURED, (1, SHEARS), SHEAR_NOTCHES, *CRITERION]),
    ("block", 16, [MEASURED, (1, ["rosettes.yaml", "components.yaml"]), (0.3, ["--steps"]), *CRITERION]),
    ("hysteresis", 10, [MEASURED, (1, TENSORS + SHEARS), SCALE, SHEAR_NOTCHES]),
    (
        "field",
        45,
        [MEASURED, (1, JOBS), (0.6, ["--nodes", "--nodes --exact", "--node 2"]), SCALE, *CRITERION],
    ),
    ("life", 35, [STRESS_LIFE_CARDS, (1, HISTORIES + AMPLITUDES), (0.2, ["--once"]), *STRESS_LIFE]),
    ("block", 25, [STRESS_LIFE_CARDS, (1, TABLES + BLOCKS), *STRESS_LIFE]),
    ("block", 40, [CARD, (1, TABLES), (0.2, ["--steps"]), SCALE, (0.5, NOTCHES), *ROOT, *LIFE]),
    ("life", 12, [MEASURED, (1, HISTORIES + AMPLITUDES), (1, ["--method fkm"]), (0.5, NOTCHES), ROOT[0]]),
    (
        "life",
        8,
        [MEASURED, (1, ["sample_histories/gauges/axle.csv"]), (1, CONDITIONING), (0.5, CONDITIONING)],
    ),
]


def drawn(command: str, groups: list, chance: random.Random) -> list[str]:
    """One command line from a row of SAMPLES."""
    parts = [chance.choice(choices) for share, choices in groups if chance.random() < share]
    for flag in ("-m ", "--scale "):  # a later part that needs its own value replaces the plain one
        if sum(flag in part for part in parts) > 1:
            parts.remove(next(part for part in parts if part.startswith(flag)))
    return [command, *shlex.split(" ".join(parts)), "--format", "csv"]


STEEL, LOADS = 'load_material("a36")', 'read_history("stress.csv")'
# Every one of these calls is tried with every one of KEYWORDS, and pinned where the release takes it.
OPEN_CALLS = [
    f"amplitude_life({STEEL}, stress_amplitude=150, mean_stress=30",
    f"history_life({LOADS}, {STEEL}",
    f'batch_life(["stress.csv"], [{STEEL}]',
    f"notch_life({STEEL}, 150, -40",
    f'block_life("mixed.yaml", {STEEL}',
    f"hysteresis({LOADS}, {STEEL}",
    f"rainflow({LOADS}",
    'fatigue_limit(load_material("aisi-1008"), [0, 10]',
    f"amplitude_life({STEEL}, stress_amplitude=150, shear_amplitude=80, phase=90",
    f'history_life(read_tensor_history("tensor.csv", xx="sx", xy="txy"), {STEEL}',
    f'field_life("two-cases.yaml", {STEEL}',
    'condition_history("strain.csv"',
]
KEYWORDS = [
    *(
        'input="stress"',
        'unit="MPa"',
        "scale=1.1",
        "offset=20",
        "gate=100",
        'stress_unit="MPa"',
        "kt=2, kf=1.8",
    ),
    *("kt=2, q=0.8", 'kt=2, radius=1, kf_method="neuber"', "hole_diameter=10, width=50"),
    *('kt=2, notch_rule="seeger-beste", kp=2', "kt=2, residual_stress=50", "surface_factor=0.8, diameter=30"),
    *('finish="machined"', "biaxiality=0.3", "triaxiality=1.5", 'method="stress-life"', 'mean_model="swt"'),
    *('rule="delta-j", crack_depths=(0.1, 2)', "endurance_cycles=1e7", "survival=0.9, confidence=0.9"),
    *("target_life=1e4", "min_life=1e9", "once=True", "kt=[2, 3], scale=[1, 0.9]", "kt=None, kp=None"),
    *('column="all", missing="skip", reading=ReadOptions(header_line=1)', "column=[1]"),
    'jobs=1, scheduler=None, journal="kept.partial", resume=True',
    *('criterion="fatemi-socie", fatemi_socie_k=0.6', "extra_hardening=0.2", "kt=2, kts=1.5", "loops=True"),
    *("steps=True", 'block_length="3 km"', "nodes=True, exact=True", "node=1", "cycles=1e6", "from_to=True"),
    *("start=1, end=6", "rate=50, lowpass=10, highpass=1", "despike=True, detrend=True", "missing_value=20"),
]
GAUGE = f'read_history(Path("{ARM}"), column="top")'
CALLS = [
    *(
        f"{GAUGE}.{name}"
        for name in ("place", "warnings", "source.path", "source.sha256()", "source.bundled")
    ),
    *(f"{GAUGE}.{name}" for name in ("reversals.values", "reversals.samples", "column", "sources[0].path")),
    'read_history("german.csv", 2, "skip", ReadOptions("utf-8", ";", ",", 2)).reversals.values',
    f'history_life([200, 33, 133, -100], {STEEL}, input="stress").repeats',
    f'len(history_life([0, 0], {STEEL}, input="stress"))',
    f"hysteresis(None, {STEEL}, strain_amplitude=0.005, loops=True)",
    f"rainflow({LOADS}, repeat=True, matrix=True, bins=5)",
    f"amplitude_life({STEEL}, -1)",
    "amplitude_life(Material(E=2e5, K=1336, n=0.226, "
    "sigma_f=1118, b=-0.11, epsilon_f=0.338, c=-0.48), 0.004)",
    *(
        f"{STEEL}.{name}"
        for name in ('in_units("ksi")', "transition_reversals()", "to_mpa(2)", "has_cyclic_curve")
    ),
    *('load_material("fit.yaml")', 'load_material("estimate.yaml")', 'show_material("a36")'),
    *('list_materials(family="titanium")', 'check_materials("fit.yaml", strict=True)'),
    *('estimate_material("a36")', 'inspect_file("strain.csv")', 'check_baselines("baselines/notch.json")'),
    'fitted_material(fit_material("sample_tests/a36.csv", modulus=200000), "bar")',
    f'save_material({STEEL}, "saved.yaml") or load_material("saved.yaml")',
    *('load_material("iiw-90")', 'load_material("knee.yaml")', 'inspect_file("bending.csv")'),
    f'history_life(tensor_history(xx=[200, -150, 90], xy=[20, 80, -90]), {STEEL}, input="stress")',
    f'history_life(rosette_history("delta", [[0.002, -0.001], [0.001, 0], [0, 0.0005]]), {STEEL})',
    f'hysteresis(tensor_history(xx=[0.002, -0.003], xy=[0.001, 0.002]), {STEEL}, input="strain")',
    *(f'read_tensor_history("tensor.csv", xx="sx", xy="txy").{name}' for name in ("place", "warnings")),
    *(f"{GAUGE}.{name}" for name in ("duration", "changes", "sample_count")),
    "condition_history([1, 2, 40, 3, 2, 1], despike=True, rate=10)",
    'reduce_records("sample_tests/records", area=28.27)',
    'fitted_material(fit_material("sample_tests/stress-life.csv", knee=True), "bar")',
    f'save_plot(amplitude_life({STEEL}, 0.004), "a.svg") or Path("a.svg").exists()',
    f'save_report(history_life({LOADS}, {STEEL}), "a.html", title="Arm") or Path("a.html").exists()',
    f'save_vtu(field_life("one-case.yaml", {STEEL}), "a.vtu") or Path("a.vtu").exists()',
]
