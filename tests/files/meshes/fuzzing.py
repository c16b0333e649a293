"""A seeded mutation fuzzer for the readers of fields. Every input must give a model or an InputError.

python -m tests.fields.fuzzing SECONDS SEED
"""

import random
import sys
import tempfile
import time
import warnings
from collections import Counter
from itertools import count
from pathlib import Path

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.mesh.model import build_model
from fatigue_cli.files.jobs import read_job
from fatigue_cli.files.meshes.cases import read_cases
from tests import models
from tests.fuzz.fuzzer import mutate

JOB = b"""format: 1
units: MPa
history: h.csv
exclude: [1-2]
cases:
- {file: a, column: F, order: ansys, solved_for: 2}
"""
VTU = b"""<VTKFile type="UnstructuredGrid" version="0.1"><UnstructuredGrid>
<Piece NumberOfPoints="4" NumberOfCells="1">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">
0 0 0 1 0 0 0 1 0 0 0 1</DataArray></Points>
<Cells><DataArray type="Int64" Name="connectivity" format="ascii">0 1 2 3</DataArray>
<DataArray type="Int64" Name="offsets" format="ascii">4</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">10</DataArray></Cells>
<%s><DataArray type="Float64" Name="S" NumberOfComponents="6" format="ascii">%s</DataArray></%s>
</Piece></UnstructuredGrid></VTKFile>
"""


def seeds():
    texts = [models.plain_csv(), models.table("", "  "), models.abaqus_report(parts=("A", "B"))]
    texts += [models.ansys_listing(), models.ansys_listing(shell=True), models.abaqus_csv("SPOS")]
    found = [*map(str.encode, texts), *map(models.frd, range(4)), JOB]
    found += [
        VTU % (kind, b"1 2 3 4 5 6 " * rows, kind) for kind, rows in ((b"PointData", 4), (b"CellData", 1))
    ]
    return found


def trials(seed, folder):
    """Unending trials, each 'result' or 'refusal'. Any other exception leaves its input in `folder`."""
    originals = seeds()
    for number in count():
        generator = random.Random(f"{seed} {number}")
        original = generator.choice(originals)
        data = mutate(original, originals, generator, keep_length=generator.random() < 0.4)
        (folder / "job.yaml").write_bytes(data if original is JOB else JOB)
        (folder / "a").write_bytes(originals[0] if original is JOB else data)
        began = time.process_time()
        try:
            with warnings.catch_warnings(action="error"):
                mesh, sites, stress, *_ = read_cases(read_job(str(folder / "job.yaml")))
                model = build_model(mesh, sites, stress, np.eye(stress.shape[1]), np.zeros(len(mesh), bool))
            assert np.isfinite(model.plane.stress).all()
            outcome = "result"
        except InputError as error:
            assert str(folder) in str(error)
            outcome = "refusal"
        assert __name__ != "__main__" or time.process_time() - began < 3
        yield outcome


if __name__ == "__main__":
    place, tally = Path(tempfile.mkdtemp()), Counter()
    print(f"The last input is in {place}.")
    for each in trials(sys.argv[2], place):
        tally[each] += 1
        if time.process_time() > float(sys.argv[1]):
            break
    print(dict(tally))
