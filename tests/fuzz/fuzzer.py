"""A seeded mutation fuzzer for the readers. Every input must give a result or an InputError, and quickly.

    python -m tests.fuzz.fuzzer TARGET --seconds 180 --seed 1

A find is saved in the temporary folder. Fix the reader, and add the input to test_finds.py.
"""

import argparse
import gzip
import io
import random
import re
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from itertools import count
from pathlib import Path
from unittest import mock

import numpy as np

from fatigue_cli import InputError, inspect_file, load_material
from fatigue_cli.core.mesh.surface import find_surface
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.meshes.formats import read_field_file
from fatigue_cli.files.tables import fast
from fatigue_cli.files.tables.cells import read_cells
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.programs import program_loading
from fatigue_cli.options.declared import Options
from tests import builders, solver_builders
from tests.builders import npy, rpc3, xlsx
from tests.files.histories.test_real_layouts import LAYOUTS

ROOT = Path(__file__).resolve().parents[2]
SLOW_SECONDS = 3
FIXED_FIELDS = ("rpc3", "npy", "outb", "mat", "tdms", "mdf", "parquet", "op2", "rst")
TOKENS = [
    *(bytes([byte]) for byte in b",;\t |\n\r\"'#!%*.-+eED()[]{}:&<>?\\/_\0\x1a\xb5\xff"),
    *b"nan inf #N/A time strain (MPa) s sep=; 1,5 1.234 2024-03-01 10:00".split(),
    *map(str.encode, "−²٣\u2028\ufeff\x85\xa0"),
    *(b"&a ", b"*a", b"<<: ", b"!!python/object ", b"- ", b": ", b"---\n", b"? ", b"repeats: ", b"steps: "),
]
NUMBERS = [
    *b"0 -1 1 2 3 0.5 1e308 -1e308 1e-320 1e999 65536 4294967296 1e18 007 .nan".split(),
    b"9" * 5000,
    b"",
]


def _tables():
    rows = [(n / 4, (-1) ** n * n * 1.25) for n in range(9)]
    forms = {
        "time,strain\n": "{},{}\n",
        "": "{1}\n",
        '"t","x"\n': '"{}","{:.18e}"\n',
        "# a note\n# t stress\n": " {:.2f}  {:.3E}\n",
        'Rig;4\n\n"Zeit";"Kraft\nvorn";note\ns;kN;\n': "{};{};ok\r\n",
        "sep=,\n,time,gauge,\n": ",{},{}%,\n",
        "id\twhen\t101\n": "A\t01.03.2024 10:00\t{1}\n",
    }
    texts = [head + "".join(form.format(*row) for row in rows) for head, form in forms.items()]
    texts += [texts[4].replace(".", ",") * 2, texts[1].replace(".", ","), "1,4\n2,9\n3,6\n4,6\n"]
    texts += [
        "t,a,b\n0,1,2\n1,3,1\n2,1,2\n\nb,t,c\nMPa,s,mm\n5,3,1\nEnd\n",
        "id,e_a,Nf\nA,.001,>1e6\n35,<.2,90\n",
    ]
    texts += ["time,strain\n" + "".join(f"{n},{n % 7 - 2.5}\n" for n in range(2500))]
    return [*map(str.encode, texts), texts[4].encode("utf-16"), gzip.compress(texts[0].encode(), mtime=0)]


def _arrays():
    table = np.column_stack([np.arange(6.0), [1, -2, 3, -4, 5, -6]])
    records = np.zeros(3, [("time", "f4"), ("id", "S2"), ("strain", ">i2")])
    return [npy(table), npy(np.asfortranarray(table)), npy(table[:, 1].astype("f2")), npy(records)]


def _described():
    """The text formats with a signature, and tables with something wrong in their time columns."""
    seeds = [path.read_bytes() for path in sorted((ROOT / "tests/files/faults").glob("[a-z]*"))]
    zone = b'ZONE T="a", I=3, F=POINT\n0 1.5\n1, -2\n2 3\n'
    texts = (content for content, *_ in LAYOUTS.values() if not callable(content))
    seeds += [(each.encode() if isinstance(each, str) else each)[:900] for each in texts]
    return [seed for seed in seeds if b"\0" not in seed] + [
        b'VARIABLES = "t", "x (MPa)"\n' + zone * n for n in (1, 2)
    ]


def _binary(build, *forms):
    channels = {("a", "MPa"): np.array([1.0, -2, 3, -4] * 3), ("b", "kN"): np.arange(12.0) % 5}
    return lambda: [build(channels, **form) for form in ({}, *forms)], read_table


def _programs():
    folder = ROOT / "sample_histories" / "programs"
    seeds = [path.read_bytes() for path in sorted(folder.iterdir()) if path.suffix in (".yaml", ".csv")]
    return [re.sub(rb"history: [^,}\s]+", b"history: event.csv", seed) for seed in seeds]


def read_table(path, generator):
    options = generator.choice(
        [{}] * 8
        + [{"decimal": "comma"}, {"decimal": "point"}, {"separator": "space"}, {"separator": "comma"}]
        + [{"header_line": 0}, {"header_line": 1}, {"header_line": 3}, {"encoding": "utf-16"}]
        + [{"split_by": "2"}, {"sheet": "2"}]
    )
    way = generator.randrange(6)
    if way == 0:
        table = read_cells(path, ReadOptions(**options))
        assert all(len(row.cells) == len(table.columns) for row in table.rows)
    elif way == 1:
        assert inspect_file(path, **options).rows
    else:
        columns, missing = generator.choice([(), ["all"], ["2"]]), generator.choice(["refuse", "skip"])
        for history in read_reversals(path, columns, missing, ReadOptions(**options)):
            values, samples = history.reversals.values, history.reversals.samples
            assert values.size and np.isfinite(values).all()
            assert (np.diff(samples) > 0).all() and 1 <= samples[0] <= samples[-1] <= history.sample_count


def read_field(path, generator):
    for stored in read_field_file(path).results:
        field = stored.load(None).field
        assert np.isfinite(field.stress).all() and len(field.stress) == len(field.sites.node)
        assert find_surface(field.mesh).holds.size == len(field.mesh)


def compare_lanes(path, generator):
    """Both of NumPy's lanes must give just what the line-by-line reader gives."""
    columns, missing = generator.choice([(), ["all"], ["1"], ["2"]]), generator.choice(["refuse", "skip"])
    outcomes = []
    for change in ({"parse": lambda *_: None}, {"MANY_CHARACTERS": 0}, {"MANY_CHARACTERS": 10**9}):
        with mock.patch.multiple(fast, **change):
            try:
                histories = read_reversals(path, columns, missing)
            except InputError as error:
                outcomes.append(str(error))
            else:
                reversals = [
                    (each.reversals.values.tolist(), each.reversals.samples.tolist()) for each in histories
                ]
                outcomes.append((reversals, histories[0].sample_count))
    assert outcomes[0] == outcomes[1] == outcomes[2], [str(outcome)[-200:] for outcome in outcomes]
    if isinstance(outcomes[0], str):
        raise InputError(outcomes[0])


# For each target: its seeds, and how to read an input.
TARGETS = {
    "table": (_tables, read_table),
    "lanes": (lambda: [seed for seed in _tables() if len(seed) < 2000], compare_lanes),
    "rpc3": (
        lambda: (
            [rpc3([[1, -2, 3, -4] * 3] * 2, floats=floats, SAMPLES=11) for floats in (False, True)]
            + [rpc3([[0, 0, 5, 6, 7, 8, 0, 0]], HALF_FRAMES=half) for half in (0, 1)]
        ),
        read_table,
    ),
    "described": (_described, read_table),
    "outb": _binary(builders.outb, {"form": 1}, {"form": 2}, {"form": 4}),
    "mat": _binary(
        builders.mat, {"compressed": True}, {"s": {"x": np.ones((3, 2)), "c": np.array(["a", 1], object)}}
    ),
    "tdms": _binary(builders.tdms, {"step": None}),
    "mdf": _binary(builders.mdf, {"compression": 2}),
    "parquet": _binary(builders.parquet, {"compression": "none"}),
    "uff": _binary(builders.uff, {"binary": True}, {"even": False}),
    "op2": (solver_builders.op2_samples, read_field),
    "rst": (solver_builders.rst_samples, read_field),
    "npy": (_arrays, read_table),
    "xlsx": (lambda: [xlsx({"a": [["t", "x (%)"], [0, 1.5], [1, -2], [2, "3"]]}, {"B2": "0%"})], read_table),
    "card": (
        lambda: [(ROOT / "materials" / name).read_bytes() for name in ("a36.yaml", "man-ten.yaml")],
        lambda path, _: load_material(path),
    ),
    "program": (
        _programs,
        lambda path, generator: program_loading(
            path, Options(input=generator.choice([None, "strain"])), "MPa"
        ),
    ),
}


def mutate(data, seeds, generator, *, keep_length, in_words=False):
    for _ in range(generator.choice([1, 1, 2, 3, 8])):
        start = generator.randrange(len(data) + 1)
        end, way = start + generator.choice([0, 0, 1, 1, 4, 30]), generator.randrange(8)
        if way < 2:
            new = generator.choice(TOKENS) * generator.choice([1] * 12 + [3, 60, 3000])
        elif way < 4 and (numbers := list(re.finditer(rb"\d[\d.]*", data))):
            (start, end), new = generator.choice(numbers).span(), generator.choice(NUMBERS)
        elif way == 4:
            new = generator.choice(generator.choice(seeds).splitlines(keepends=True))
            start = end = data.rfind(b"\n", 0, start) + 1
        elif way in (6, 7) and in_words and generator.random() < 0.9:  # a count or a pointer, in its place
            word = generator.choice([0, 1, -1, 2, 3, 8, -8, 100, 2**16, 2**31 - 1, -(2**31)])
            start, new = start // 4 * 4, word.to_bytes(4, "little", signed=True)
        elif way == 5:
            new = generator.randbytes(generator.choice([1, 1, 4]) if keep_length else 1)
        else:
            new, end = b"", len(data) if generator.random() < 0.2 else end
        if keep_length and new:  # so that the fields after it stay in place
            new = new[:20]
            end = start + len(new)
        data = data[:start] + new + data[end:]
    return data


def _mutate_inside(workbook, generator):
    """Change one part of a workbook, as a change to its packed bytes would only fail a checksum."""
    source, packed = zipfile.ZipFile(io.BytesIO(workbook)), io.BytesIO()
    chosen = generator.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 12])
    with zipfile.ZipFile(packed, "w") as file:
        for name in source.namelist():
            part = source.read(name)
            file.writestr(
                name, mutate(part, [part], generator, keep_length=False) if name == chosen else part
            )
    return packed.getvalue()


def trials(target, seed, folder):
    """Unending trials: each an input, and 'result', 'refusal' or the report of a find."""
    make_seeds, read = TARGETS[target]
    seeds = make_seeds()
    (folder / "event.csv").write_text("strain,b\n0.001,1\n-0.002,2\n0.003,1\n")
    for number in count():
        generator = random.Random(f"{seed} {number}")
        original = generator.choice(seeds)
        if target == "xlsx":
            data = _mutate_inside(original, generator)
        else:
            data = mutate(
                original,
                seeds,
                generator,
                keep_length=target in FIXED_FIELDS,
                in_words=target in ("op2", "rst"),
            )
        path = folder / ("input.yaml" if target in ("card", "program") and b": " in original else "input.csv")
        path.write_bytes(data)
        began = time.process_time()
        try:
            with warnings.catch_warnings(action="error"):
                read(str(path), generator)
            outcome = "result"
        except InputError as error:
            outcome = "refusal" if str(folder) in str(error) else f"a message names no file: {error}"
        except Exception:
            outcome = traceback.format_exc(limit=-2)
        yield data, outcome, time.process_time() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=180)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    folder, tally = Path(tempfile.mkdtemp(prefix="fuzz-")), Counter()
    deadline = time.monotonic() + arguments.seconds
    for data, outcome, seconds in trials(arguments.target, arguments.seed, folder):
        outcome = "slow" if seconds > SLOW_SECONDS else outcome
        kind = outcome.rsplit("\n", 2)[0][-300:]
        if kind not in ("result", "refusal", *tally):
            (saved := folder / f"find-{len(tally)}").write_bytes(data)
            print(f"{saved}: {data[:300]!r}\n{outcome}", flush=True)
        tally[kind] += 1
        if time.monotonic() > deadline:
            break
    finds = tally.total() - tally["result"] - tally["refusal"]
    print(f"{tally['result']:,} results, {tally['refusal']:,} refusals, {finds:,} finds")
    return 1 if finds else 0


if __name__ == "__main__":
    raise SystemExit(main())
