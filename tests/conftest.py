import csv
import io
import json
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from fatigue_cli.commands.main import run
from tests.models import plain_csv

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code in (0, 1, 3), self.err
        return json.loads(self.out)

    @property
    def csv(self):
        return list(csv.DictReader(io.StringIO(self.out)))


class Fatigue:
    """Runs command lines in this process. A string is split as a shell would; a path is taken whole."""

    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, *parts):
        arguments = [
            word for part in parts for word in (shlex.split(part) if isinstance(part, str) else [str(part)])
        ]
        code = run(arguments)
        outcome = Outcome(code, *self.capsys.readouterr())
        assert "A fault in fatigue itself" not in outcome.err
        if not sys.stderr.isatty():  # a terminal wraps the lines
            for warning in re.findall("^Warning: .*", outcome.err, re.M):
                assert re.search(r" \[(?!other\])[a-z][a-z0-9-]*\]$", warning), "Each warning needs a code."
        return outcome

    def rows(self, *parts):
        return self(*parts, "--format json").json["results"]

    def row(self, *parts):
        (row,) = self.rows(*parts)
        return row

    def error(self, *parts):
        """The message of a command that must be refused."""
        outcome = self(*parts)
        assert (outcome.code, outcome.out) == (2, ""), outcome
        assert outcome.err.count("Error: ") == 1
        return outcome.err


@pytest.fixture
def fatigue(capsys, tmp_path, monkeypatch):
    """The command line, at 80 columns, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    return Fatigue(capsys)


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in the test's folder, and returns its path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which is kept outside the repository."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data is not beside the checkout")
    return folder


@pytest.fixture
def job(write):
    """Writes a job for plane stresses, as nodes × cases × 3, under loads, as cases × samples."""

    def job(stress, loads, top="history: loads.csv", more=()):
        stress, names = np.asarray(stress, float), "ABCDEF"[: len(loads)]
        rows = (",".join(map(repr, row)) for row in np.asarray(loads, float).T.tolist())
        write("loads.csv", "\n".join([",".join(names), *rows, ""]))
        lines = ["units: MPa", top, "cases:"]
        for at, load in enumerate([*(f"column: {name}" for name in names), *more]):
            tensors = np.zeros((len(stress), 6))
            tensors[:, [0, 1, 3]] = stress[:, at]
            write(f"{at}.csv", plain_csv(tensors, range(1, len(stress) + 1)))
            lines.append(f"- {{file: {at}.csv, {load}}}")
        return write("job.yaml", "\n".join(lines))

    return job
