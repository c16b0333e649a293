"""What a short run imports. Each module costs every run of every script about 0.3 ms, and a library more."""

import subprocess
import sys

import pytest

SUM = "life -m a36 --kt 2 --strain-amplitude 0.4%"
HISTORY = "life -m man-ten sample_histories/bracket.csv --kt 2.5"
HEAVY = {
    "rich",
    "scipy",
    "matplotlib",
    "numba",
    "numpy.ma",
    "hashlib",
    "multiprocessing",
    "concurrent",
    "json",
}


def imported(root, command, first=""):
    script = (
        f"import sys; from fatigue_cli.commands.main import run; {first}"
        "assert run(sys.argv[1:]) == 0; print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *command.split()], cwd=root, capture_output=True, check=True
    )
    return set(done.stdout.splitlines()[-1].decode().split())


@pytest.mark.parametrize(
    ("command", "most", "unwanted"),
    [(SUM, 122, {"fatigue_cli.files.histories"}), (HISTORY, 160, set())],
)
def test_a_short_run_imports_little(root, monkeypatch, command, most, unwanted):
    """If this fails, import the new module inside the function or the branch that uses it."""
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    modules = imported(root, command)
    assert not modules & (HEAVY | unwanted)
    ours = sorted(name for name in modules if name.startswith("fatigue_cli"))
    assert len(ours) <= most, ours


def test_only_a_long_multiaxial_run_loads_numba(root):
    pytest.importorskip("numba")
    assert "numba" not in imported(root, "life -m a36 --strain-amplitude 0.4% --shear-amplitude 0.4%")
    rosette = "life -m man-ten sample_histories/multiaxial/rosette.csv --rosette rectangular"
    assert "numba" in imported(root, rosette)


@pytest.mark.parametrize(
    "command",
    ["field sample_models/shaft.yaml --node 1", "life --strain-amplitude 0.4% --shear-amplitude 0.4%"],
)
def test_a_small_run_does_not_load_numba_even_on_a_slow_machine(root, command):
    slow = "from fatigue_cli.commands.common import multiaxial; multiaxial.PATIENCE_SECONDS = 0; "
    assert "numba" not in imported(root, f"{command} -m man-ten", slow)
