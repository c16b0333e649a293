"""A fault in Numba's cache on disk must not stop a run, or change its result."""

import errno
import importlib
import sys

import pytest

from fatigue_cli.core import compiling

numba = pytest.importorskip("numba")


def double(x):
    return 2 * x


@pytest.fixture
def new_run(tmp_path, monkeypatch):
    """Gives the kernel as a new process would find it, with the cache in the test's folder."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return lambda: compiling._compiled.__wrapped__(double)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_cache_file_is_passed_over_and_then_repaired(new_run, tmp_path, suffix):
    new_run()(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert [new_run()(21), new_run()(4)] == [42, 8]
    assert file.stat().st_size > 0


def test_a_cache_that_cannot_be_written(new_run, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EFBIG, "File too large")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", refuse)
    assert new_run()(21) == 42


@pytest.fixture
def kernel_of(new_run, tmp_path, monkeypatch):
    """Gives a kernel that calls a law from another file, as a new process would find the two."""

    def compiled(name, source):
        (tmp_path / "some_laws.py").write_text(source)
        sys.modules.pop("some_laws", None)
        importlib.invalidate_caches()
        compiling.inline(law := getattr(importlib.import_module("some_laws"), name))
        return compiling._compiled.__wrapped__(calling(law))

    def calling(law):
        def kernel(x):
            return law(x)

        return kernel

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return compiled


def test_an_upgrade_that_changes_only_a_law_renews_the_cache(kernel_of):
    assert kernel_of("law", "def law(x): return 2 * x")(7) == 14
    assert kernel_of("law", "def law(x): return 30 * x")(7) == 210


def test_a_run_that_is_stopped_while_it_saves_leaves_no_other_law(kernel_of, tmp_path, monkeypatch):
    def stop(*arguments):
        raise KeyboardInterrupt

    laws = "def twice(x): return 2 * x\ndef thrice(x): return 3 * x"
    assert kernel_of("twice", laws)(7) == 14
    next(tmp_path.rglob("*.nbi")).unlink()  # as an upgrade of Numba discards the index, but not the code
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("numba.core.caching.IndexDataCacheFile._save_data", stop)
        kernel_of("thrice", laws)(7)
    assert kernel_of("thrice", laws)(7) == 21
