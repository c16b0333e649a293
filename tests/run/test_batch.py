import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import batch_life, history_life, load_material
from fatigue_cli.base.warnings import Notice
from fatigue_cli.loads import recorded
from fatigue_cli.run.batch import task
from fatigue_cli.run.executors import processes
from fatigue_cli.run.executors.work import Work

COMMAND = [sys.executable, "-m", "fatigue_cli", "life", "-m", "man-ten"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses named pipes, signals and /proc")


@pytest.fixture
def histories(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = np.rint(np.random.default_rng(7).normal(0, 120, (12, 50, 2)))
    for number, table in enumerate(values):
        write(f"runs/h{number:02}.csv", "a (MPa),b (MPa)\n" + "".join(f"{a},{b}\n" for a, b in table))
    return values


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@contextmanager
def running(*command, **more):
    def heed_ctrl_c():  # a shell's background job ignores it, and would pass that on
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, start_new_session=True, preexec_fn=heed_ctrl_c, **more) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_sweep_reads_and_counts_each_history_once(fatigue, histories, monkeypatch):
    calls = []
    for module, name in ((recorded, "count_cycles"), (task, "read_histories")):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=original, **k: calls.append(f.__name__) or f(*a, **k))
    rows = fatigue.rows(
        "life -m man-ten -m a36 runs/h03.csv --column all --kt 1 --kt 2 --scale 1 --scale -0.5"
    )
    assert calls == ["read_histories", "count_cycles", "count_cycles"]
    expected = [
        history_life(histories[3, :, column], load_material(card), input="stress", kt=kt, scale=scale).repeats
        for column in (0, 1)
        for card in ("man-ten", "a36")
        for kt in (1, 2)
        for scale in (1, -0.5)
    ]
    assert [row["repeats"] for row in rows] == approx(expected)


def test_folders_patterns_lists_and_any_jobs_give_the_same_rows(fatigue, histories, write):
    names = [os.path.join("runs", f"h{number:02}.csv") for number in range(12)]
    write("list.txt", "\r\n".join(names))
    expected = [row for name in names for row in fatigue.rows("life -m man-ten --column all", Path(name))]
    for way in ("runs", "runs/*.csv", "--files-from list.txt", "runs --jobs 2", "runs --jobs 5"):
        assert fatigue.rows("life -m man-ten --column all", way) == expected
    assert batch_life(["runs"], load_material("man-ten"), column="all").rows == expected


def test_spawned_workers_give_the_same_rows(fatigue, histories, monkeypatch):
    """As on Windows and macOS."""
    expected = fatigue.rows("life -m man-ten runs --column all")
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    assert fatigue.rows("life -m man-ten runs --column all --jobs 2") == expected


def test_a_result_in_the_folder_is_no_history(fatigue, histories, write):
    write("runs/bad.csv", "nothing")
    command = "life -m man-ten runs --column 1 -o runs/lives.csv"
    assert fatigue(command).code == 3
    first = Path("runs/lives.csv").read_text()
    again = fatigue(command, "--resume")
    assert (again.code, "Left out" in again.err, Path("runs/lives.csv").read_text()) == (3, False, first)


def test_a_wide_sweep_keeps_its_words_whole(fatigue, histories):
    table = fatigue("life -m man-ten -m a36 runs --column all --kt 2 --kt 3 --mean-model all --rule all").out
    assert max(map(len, table.splitlines())) <= 80
    assert "manson-halford" in table
    assert "Kt 3" in table


def test_the_summary_has_the_shortest_lives_first(fatigue, histories):
    rows = sorted(fatigue.rows("life -m man-ten runs --column 1"), key=lambda row: row["repeats"])
    table = fatigue("life -m man-ten runs --column 1").out
    assert [line.split()[0] for line in table.splitlines() if line.startswith("h")] == [
        row["file"][-7:] for row in rows
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_costs_one_row_and_exit_code_3(fatigue, histories, write, jobs):
    write("runs/h00.csv", "a (MPa),b (MPa)\n1,2\n3,4\nx,5\n6,7\n")
    outcome = fatigue(f"life -m man-ten runs gone.csv --column a --format csv --jobs {jobs}")
    assert (outcome.code, [row["status"] for row in outcome.csv]) == (3, ["error", *["ok"] * 11, "error"])
    assert "line 4" in outcome.csv[0]["message"]
    assert "line 4" in fatigue("life -m man-ten runs --column a").out


def test_a_fault_in_the_options_stops_the_batch_once(fatigue, histories):
    assert "scatter" in fatigue.error("life -m man-ten runs --column 1 --survival 0.9")
    assert "matches no file" in fatigue.error("life -m man-ten runs/*.dat")
    assert "-o" in fatigue.error("life -m man-ten runs --resume")


def test_resume_does_what_is_left_or_changed(fatigue, histories, write, monkeypatch):
    good = Path("runs/h05.csv").read_text()
    write("runs/h05.csv", "nothing")
    command = "life -m man-ten runs --column all --jobs 1 -o r.json"
    assert fatigue(command).code == 3
    with open("r.json.partial", "a") as journal:
        journal.write('\n{"job": "cut sh')
    kept = Path("r.json.partial").read_bytes()
    write("runs/h05.csv", good)
    write("runs/h08.csv", good)
    read, original = [], task.read_histories
    monkeypatch.setattr(
        task, "read_histories", lambda path, *rest: read.append(path[-7:]) or original(path, *rest)
    )
    assert "10 of 12 files are finished. 1 will be done again" in fatigue(command, "--resume").err
    assert (read, os.path.exists("r.json.partial")) == (["h05.csv", "h08.csv"], False)
    resumed = Path("r.json").read_bytes()
    fatigue(command)
    assert Path("r.json").read_bytes() == resumed
    write("r.json.partial", kept)
    assert "0 of 12 files are finished" in fatigue(command, "--resume --kt 2").err


def test_resume_never_mixes_the_rows_of_two_versions(fatigue, histories, monkeypatch):
    command = "life -m man-ten runs gone.csv --column 1 --jobs 1 -o r.csv"
    make_job, life = task.make_job, task.Job.life

    def earlier_life(job, path):
        result = life(job, path)
        return replace(result, columns={**result.columns, "repeats": [1.0]})

    with monkeypatch.context() as earlier:
        earlier.setattr(task, "__version__", "0.0.9")
        earlier.setattr(task, "make_job", lambda *a, **k: replace(make_job(*a, **k), version="0.0.9"))
        earlier.setattr(task.Job, "life", earlier_life)
        fatigue(command)
        assert "12 of 13 files are finished" in fatigue(command, "--resume").err
    assert "0 of 13 files are finished. 12 will be done again" in fatigue(command, "--resume").err
    assert Path("r.csv").read_text() == fatigue("life -m man-ten runs gone.csv --column 1 --format csv").out


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=linux_only)])
def test_warnings_are_grouped_by_code_and_place(histories, monkeypatch, jobs):
    life = task.Job.life

    def warning_life(job, path):
        words = "low" if "h00" in path else "other words"
        notices = [
            *(Notice("spike", f"{path}, {column}: {words}.", f"{path}, {column}") for column in "ab"),
            Notice("estimated", "The card is estimated.", "steel.yaml"),
            Notice("yield", f"It yields: {words}."),
            f"{path}: plain.",
            *([f"Plain {path[-5]}."] if "h1" in path else []),
        ]
        return replace(life(job, path), warnings=tuple(notices))

    def run(resume):
        how = {"jobs": jobs, "journal": "kept", "resume": resume}
        result = batch_life(["runs", "gone.csv"], load_material("man-ten"), column=1, **how)
        return [(each.code, each.replace(os.sep, "/")) for each in result.warnings]

    with monkeypatch.context() as patch:
        patch.setattr(task.Job, "life", warning_life)
        first = run(resume=False)
    assert first[:4] == [
        ("spike", "runs/h00.csv, a: low. The same holds for 11 more files."),
        ("spike", "runs/h00.csv, b: low. The same holds for 11 more files."),
        ("estimated", "The card is estimated."),
        ("yield", "runs/h00.csv: It yields: low. The same holds for 11 more files."),
    ]
    assert [text for _, text in first[4:-1]] == [
        "runs/h00.csv: plain. The same holds for 11 more files.",
        "runs/h10.csv: Plain 0.",
        "runs/h11.csv: Plain 1.",
    ]
    assert run(resume=True) == first  # now from the journal alone


@linux_only
def test_more_workers_than_windows_can_wait_on(monkeypatch):
    def windows_wait(pipes, timeout=None, wait=processes.wait):
        if len(pipes) > 61:
            raise ValueError("need at most 63 handles")
        return wait(pipes, timeout)

    monkeypatch.setattr(processes, "wait", windows_wait)
    work = Work(lambda job, path, folder: task.failure(path, str(os.getpid())), task.failure)
    outcomes = dict(processes.run_in_processes(work, None, [str(number) for number in range(64)], 64))
    assert len({outcome.rows[0]["message"] for outcome in outcomes.values()}) == 64


def journal_lines(path):
    return Path(path).read_text().count('"sha256"') if os.path.exists(path) else 0


@contextmanager
def blocked_on(path):
    """Make a history a named pipe, so that its reader waits. Yields a function that finds that process."""
    content = Path(path).read_bytes()
    os.remove(path)
    os.mkfifo(path)
    held = os.open(path, os.O_RDWR)
    target = os.path.realpath(path)

    def reader():
        for pid in filter(str.isdigit, os.listdir("/proc")):
            with suppress(OSError):  # not ours to look at, or just ended
                opened = [os.readlink(link) for link in Path("/proc", pid, "fd").iterdir()]
                if int(pid) != os.getpid() and target in opened:
                    return int(pid)
        return None

    try:
        yield lambda: wait_until(reader)
    finally:
        Path("restored").write_bytes(content)
        os.replace("restored", path)
        os.close(held)


@linux_only
@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(("how", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_finished_rows_survive(fatigue, histories, how, code, jobs):
    arguments = ["runs", "--column", "all", "-o", "r.csv", "--jobs", jobs]
    with (
        blocked_on("runs/h06.csv") as reader,
        running(*COMMAND, *arguments, stderr=subprocess.PIPE) as process,
    ):
        reader()
        wait_until(lambda: journal_lines("r.csv.partial") >= 6)
        os.killpg(process.pid, getattr(signal, how))
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert (process.returncode, os.path.exists("r.csv")) == (code, False)
    finished = journal_lines("r.csv.partial")
    assert f"{finished} of 12" in fatigue("life -m man-ten", *arguments, "--resume").err
    assert Path("r.csv").read_text() == fatigue("life -m man-ten runs --column all --format csv").out


@linux_only
def test_ctrl_c_without_an_output_file_prints_the_finished_rows(histories):
    command = [*COMMAND, "runs", "--column", "1", "--format", "csv"]
    with blocked_on("runs/h03.csv") as reader, running(*command, stdout=subprocess.PIPE) as process:
        os.kill(reader(), signal.SIGINT)
        assert (len(process.communicate(timeout=60)[0].splitlines()), process.returncode) == (4, 130)


@linux_only
def test_the_file_of_a_killed_worker_is_done_again(fatigue, histories, monkeypatch):
    command = "life -m man-ten runs --column 1 --jobs 2 --format csv"
    unbroken, life = fatigue(command).out, task.Job.life

    def killed_once(job, path):
        if path.endswith("h03.csv") and not Path("killed").exists():
            Path("killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return life(job, path)

    monkeypatch.setattr(task.Job, "life", killed_once)
    assert (fatigue(command).out, Path("killed").exists()) == (unbroken, True)


@linux_only
def test_a_terminal_shows_a_progress_bar(histories):
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": "1", "TTY_INTERACTIVE": "1"}
    subprocess.run(
        [*COMMAND, "runs", "--column", "1"], stdout=subprocess.DEVNULL, stderr=theirs, env=environment
    )
    assert b"12/12" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)


@linux_only
def test_a_cluster_that_loses_a_worker_gives_the_same_rows(fatigue, histories, tmp_path):
    distributed = pytest.importorskip("distributed")
    dask = [sys.executable, "-m", "dask"]
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path / "runs"}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", str(tmp_path / "cluster.json")]
    worker = [*dask, "worker", *local, "--nthreads", "1", "--no-nanny"]
    with (
        running(*dask, "scheduler", *local, "--port", "0", **quiet),
        running(*worker, **quiet) as one,
        running(*worker, **quiet) as other,
        distributed.Client(scheduler_file=tmp_path / "cluster.json", timeout=90) as client,
    ):
        client.wait_for_workers(2, timeout=90)
        command = [
            *COMMAND,
            "runs",
            "--column",
            "all",
            "-o",
            "r.csv",
            "--scheduler",
            client.scheduler.address,
        ]
        with blocked_on("runs/h06.csv") as reader:
            process = subprocess.Popen(command)
            victim = reader()
            assert victim in (one.pid, other.pid)
            wait_until(lambda: journal_lines("r.csv.partial"))
            os.kill(victim, signal.SIGSTOP)  # so that it cannot finish before the history is put back
        os.kill(victim, signal.SIGKILL)
        assert process.wait(timeout=90) == 0
        assert len(client.nthreads()) == 1
    assert Path("r.csv").read_text() == fatigue("life -m man-ten runs --column all --format csv").out


def test_histories_of_unlike_length_are_ranked_in_hours(fatigue, write):
    write("slow.csv", "time (s),stress\n0,400\n100,-400\n")
    write("quick.csv", "time (s),stress\n0,300\n1,-300\n")
    shown = fatigue("life -m man-ten slow.csv quick.csv --explain").out
    assert shown.index("quick.csv") < shown.index("slow.csv") and "First loading, to 300" in shown


def test_a_default_that_is_given_by_name_is_not_lost_by_resume_or_check(fatigue, write):
    """A design curve has no mean-stress correction by default. Morrow's divides the amplitude by 0.8."""
    curve = "{amplitude: 100, cycles: 2e6, slope: 5, survival: 0.95}"
    write("c.yaml", f"units: MPa\nstrain_life: {{sigma_f: 1000, b: -0.09}}\nstress_life: {curve}")
    write("m.csv", "s (MPa)\n300\n100")
    command = "life -m c.yaml m.csv gone.csv -o r.json"
    for more, life in (("", 2e6), ("--resume --mean-model morrow", 2e6 * 0.8**5)):
        assert fatigue(command, more).code == 3
        assert json.loads(Path("r.json").read_text())["results"][0]["repeats"] == pytest.approx(life)
        assert fatigue("check r.json").code == 0


def test_resume_sees_that_a_transfer_function_has_changed(fatigue, write):
    write("psd.csv", "frequency (Hz),psd (g^2/Hz)\n10,0.1\n100,0.1")  # 3 g RMS
    for gain in (10, 20):
        write("gain.csv", f"frequency (Hz),gain (MPa/g)\n5,{gain}\n200,{gain}")
        assert fatigue("vibration psd.csv gone.csv -m a36 --transfer gain.csv -o r.json --resume").code == 3
        assert json.loads(Path("r.json").read_text())["results"][0]["rms"] == pytest.approx(3 * gain)
