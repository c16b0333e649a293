"""The commands in the docs and in --help run as written, and the docs' links and tables hold."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

from fatigue_cli import load_material
from fatigue_cli.commands.main import fatigue as main
from fatigue_cli.core.fracture import laws
from fatigue_cli.core.materials.material import Creep
from fatigue_cli.files.cards import reading
from tests.conftest import ROOT
from validation import welds
from validation.__main__ import keyhole_tables, quick_tables, rewritten

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = [ROOT / "README.md", *sorted((ROOT / "docs" / "guides").glob("*.md"))]
needs_bash = pytest.mark.skipif(
    os.name == "nt" or not shutil.which("bash"), reason="the examples are for bash"
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def with_blocks(language, without=()):
    pages = [page for page in PAGES if blocks(page, language) and page not in without]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def run(tmp_path):
    """Runs a program in a copy of the repository's data, with `fatigue` on the path."""
    for folder in ("baselines", "materials", *(path.name for path in ROOT.glob("sample_*"))):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def all_commands(command=main, words=("fatigue",)):
    yield " ".join(words)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from all_commands(command.get_command(context, name), (*words, name))


@needs_bash
@with_blocks("sh", without=GUIDES)
def test_shell_examples_run(run, page):
    assert run("bash", "-euxo", "pipefail", "-c", "".join(blocks(page, "sh")))


@with_blocks("python")
def test_python_examples_run(run, page):
    assert run(sys.executable, "-c", "".join(blocks(page, "python")))


@needs_bash
@pytest.mark.parametrize("words", list(all_commands()))
def test_every_help_has_examples_that_run(run, words):
    examples = run("bash", "-c", f"{words} --help").split("Examples:\n")[1]
    assert "fatigue" in examples
    assert "Warning:" not in run("bash", "-euxc", f"exec 2>&1\n{examples}")


def single_quoted(examples):
    """The lines with a single quote outside double ones, which cmd.exe would pass on as part of a word."""
    return [line for line in examples if "'" in re.sub(r'"[^"]*"', "", line).partition(" #")[0]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_on_a_page_has_single_quotes(page):
    typed = re.findall(r"^\w*\$ (.*)", "".join(blocks(page, "console")), re.M)
    inline = re.findall(r"`((?:fatigue |--)[^`\n]*)`", page.read_text(encoding="utf-8"))
    assert not single_quoted([*"".join(blocks(page, "sh")).splitlines(), *typed, *inline])


@pytest.mark.parametrize("words", list(all_commands()))
def test_no_example_in_help_has_single_quotes(fatigue, words):
    examples = fatigue(words.removeprefix("fatigue"), "--help").out.split("Examples:\n")[1]
    assert not single_quoted(examples.splitlines())


@needs_bash
@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.name)
def test_a_guide_shows_real_output(run, page):
    """Its commands run in order, and hide no warning. tools/refresh_outputs.py brings it up to date."""
    steps = re.findall(r"^```(sh|console)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    assert "console" in dict(steps)
    for language, text in steps:
        script, shown = text.removeprefix("$ ").split("\n", 1) if language == "console" else (text, "...")
        printed = " ".join(run("bash", "-euo", "pipefail", "-c", f"exec 2>&1\n{script}").split())
        parts = (re.escape(" ".join(part.split())) for part in re.split(r"(?m)^\.\.\.$", shown))
        assert re.fullmatch(".*".join(parts), printed), f"{script}\n{printed}"
        assert printed.count("Warning:") == shown.count("Warning:"), f"{script}\n{printed}"


def test_the_guides_quote_the_sample_files():
    files = [
        *ROOT.glob("sample_*/**/*.csv"),
        *ROOT.glob("sample_*/**/*.yaml"),
        *ROOT.glob("materials/*.yaml"),
    ]
    samples = [path.read_text(encoding="utf-8") for path in files]
    for page in GUIDES:
        for quoted in (*blocks(page, "csv"), *blocks(page, "yaml")):
            assert "runs-on:" in quoted or any(quoted in sample for sample in samples), quoted


def test_the_yaml_examples_load(fatigue, write):
    shutil.copytree(ROOT / "sample_histories", "sample_histories")
    program = blocks(ROOT / "docs/reference/programs.md", "yaml")[0]
    card = blocks(ROOT / "docs/reference/cards.md", "yaml")[0]
    assert fatigue.row("block -m a36", write("program.yaml", program))["status"] == "ok"
    assert load_material(write("card.yaml", card)).sigma_f == 1118


@needs_bash
def test_completion_offers_commands_choices_and_cards(run):
    def offered(line):
        words = f"COMP_WORDS=({line}); COMP_CWORD={len(line.split()) - 1}"
        ask = '_fatigue_completion fatigue; echo "${COMPREPLY[@]}"'
        script = f'eval "$(fatigue completion bash)"; {words}; {ask}'
        return run("bash", "-c", script).split()

    assert offered("fatigue li") == ["life", "limit"]
    assert offered("fatigue life --rule d") == ["delta-j", "double-linear"]
    assert offered("fatigue life -m a36") == ["a36", "a36-overstrain"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", text.lower().replace(" ", "-")) for text in headings]


def assert_current(tables):
    """`make validation` brings the pages up to date."""
    for page, text in rewritten(tables).items():
        assert text == page.read_text(encoding="utf-8")


def test_the_validation_tables_are_current():
    assert_current(quick_tables())


def test_the_keyhole_table_is_current(shared):
    assert_current(keyhole_tables(shared / "sae_keyhole"))


def test_the_weld_table_is_current(shared):
    assert_current({"welds": welds.table(shared / "welds" / "welds_steel_as_welded.csv")})


def test_every_key_of_a_card_is_documented():
    page = (ROOT / "docs" / "reference" / "cards.md").read_text(encoding="utf-8")
    keys = {*reading._TOP_KEYS, *reading._DOTTED, *laws.NUMBERS, *laws.ALIASES, *Creep._fields}
    words = {word for key in keys for word in key.split(".")}
    assert {word for word in words if f"`{word}`" not in page and f"{word}: " not in page} == set()


def test_the_manual_stays_short():
    words = {page: len(page.read_text(encoding="utf-8").split()) for page in PAGES}
    assert sum(count for page, count in words.items() if page.parent.name in (ROOT.name, "guides")) < 9_000
    assert sum(count for page, count in words.items() if page.parent.name != "contributing") < 32_000
