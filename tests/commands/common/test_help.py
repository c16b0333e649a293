"""What -h, --help, completion and the generated reference offer, for every command."""

import math
import re
import runpy
import shutil
import subprocess
import sys

import click
import pytest
from click.shell_completion import ShellComplete

from fatigue_cli.commands.main import COMMANDS
from fatigue_cli.commands.main import fatigue as main
from tests.conftest import ROOT
from tests.run.test_routes import SINE, write_routes
from tests.test_docs import all_commands

WORDS = [words.removeprefix("fatigue").strip() for words in all_commands()]
every_command = pytest.mark.parametrize("words", WORDS)
SEVERAL = ["--notch-rule all", "--mean-model all", "--rule all"]
# A command line that runs, and the settings that its command refuses whatever the load is.
REFUSED = {
    "block levels.csv -m a36": ["--relaxation -0.1", "--hold 6min", "--frequency 10", "--split-by 1"],
    "field job.yaml -m a36": ["--mean-model all", "--rule all", "--spectral-method all"],
    "vibration h.csv -m a36": ["--mean-model manson-halford", "--mean-model fkm"],
    "count h.csv --blocks 2 -m a36 --kt 2": [*SEVERAL, "--load-scatter 10%"],
    "condition h.csv --keep-damage 90% -m a36 --kt 2": [*SEVERAL, "--load-scatter 10%", "--gate 10"],
    "compare h.csv h.csv -m a36 --kt 2": SEVERAL,
    "fit tests.csv --modulus 200000": ["--split-by 1"],
}


def command_of(words):
    command = main
    for word in words.split():
        command = command.get_command(click.Context(command), word)
    return command


def listed(text):
    """The flags that have an entry in a help."""
    return {
        flag for pair in re.findall(r"^  (-[\w-]+)(?:, (--[\w-]+))?", text, re.M) for flag in pair if flag
    }


def examples(text):
    return text.split("Examples:\n")[1].split("\n\n")[0].splitlines()


def completions(words, incomplete):
    return [each.value for each in ShellComplete(main, {}, "fatigue", "").get_completions(words, incomplete)]


@every_command
def test_the_short_help_fits_on_one_screen(fatigue, words):
    outcome = fatigue(words, "-h")
    lines, name = outcome.out.splitlines(), f"fatigue {words}".strip()
    assert (outcome.code, outcome.err) == (0, "")
    assert sum(max(1, math.ceil(len(line) / 80)) for line in lines) <= 24
    assert lines[0].startswith(f"Usage: {name} ")
    assert outcome.out.split("\n\n")[1].endswith(".")
    assert len(examples(outcome.out)) == 2
    assert examples(outcome.out) == examples(fatigue(words, "--help").out)[:2]
    assert f"`{name} --help`" in lines[-1]
    assert listed(outcome.out) or words in ("", "material", "completion")


@every_command
def test_the_full_help_and_completion_offer_every_option_that_is_not_refused(fatigue, words):
    flags = {flag for each in command_of(words).params for flag in each.opts if flag.startswith("-")}
    refused = {
        setting.split()[0]
        for line, settings in REFUSED.items()
        for setting in settings
        if line.split()[0] == words and not setting.split()[1][0].isalpha()
    }
    expected = (flags - refused) | {"-h", "--help"}
    assert listed(fatigue(words, "--help").out) == expected
    assert set(completions(words.split(), "-")) == expected
    assert listed(fatigue(words, "-h").out) <= expected


@every_command
def test_help_names_only_options_of_its_own_command(fatigue, words):
    text = fatigue(words, "--help").out
    prose = re.sub(r"(?<=-)\n +", "", text.split("Examples:\n")[0])
    assert set(re.findall(r"--[a-z][a-z-]*", prose)) <= listed(text)


@every_command
def test_every_option_is_described_in_sentences(words):
    for option in command_of(words).params:
        if isinstance(option, click.Option):
            assert re.fullmatch(r"[A-Z].*\.( \[default: .*\])?", option.help), option.opts


@pytest.mark.parametrize("line", REFUSED)
def test_what_a_command_always_refuses_is_not_offered(fatigue, write, line):
    write_routes(write, SINE, time=True)
    shutil.copy(ROOT / "sample_tests" / "a36.csv", "tests.csv")
    name = line.split()[0]
    assert fatigue(line).code == 0
    entries = re.split(r"\n  (?=-)", re.sub(r"(?<=-)\n +", "", fatigue(name, "--help").out))
    for setting in REFUSED[line]:
        flag, value = setting.split()
        assert fatigue.error(line, setting)
        if value[0].isalpha():
            (entry,) = (each for each in entries if each.startswith(f"{flag} "))
            offered = completions([name, flag], "")
            assert offered and value not in offered
            assert re.split(r",\s+", entry.split("Choices:")[1].split(".")[0].strip()) == offered
            assert f"'{value}'" not in fatigue.error(line, flag, "misspelt")
        else:
            assert not any(each.startswith(f"{flag} ") for each in entries)


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_the_commands_are_grouped_by_job(fatigue, flag):
    text = " ".join(fatigue(flag).out.split("Examples:")[0].replace(",", "").split())
    assert re.search(
        r"Predict a life:? life .*crack .*Size a part:? limit .*Get material data:? material ", text
    )
    assert set(COMMANDS) <= set(text.split())
    assert set(COMMANDS) == {path.parent.name for path in (ROOT / "fatigue_cli/commands").glob("*/cli.py")}


def test_the_full_help_has_groups(fatigue):
    groups = {each.split(":")[0]: listed(each) for each in fatigue("life --help").out.split("\n\n")}
    assert {"--kt", "--notch-rule"} <= groups["Notch options"]
    assert groups["Batch options"] == {"--files-from", "-j", "--jobs", "--scheduler", "--resume"}


def test_no_help_imports_numpy():
    script = (
        "import sys; from fatigue_cli.commands.main import run\n"
        f"assert not any(run([*words.split(), flag]) for words in {WORDS} for flag in ('-h', '--help'))\n"
        "assert 'numpy' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_reference_is_current_and_complete(fatigue):
    tool = runpy.run_path(str(ROOT / "tools" / "write_reference.py"))
    page = tool["PAGE"].read_text(encoding="utf-8")
    assert page == tool["page"](), "Run `python tools/write_reference.py`."
    assert len(page.split()) <= 5600
    sections = dict(re.findall(r"^#{2,3} ([^\n]+)\n(.*?)(?=^#|\Z)", page, re.M | re.S))
    by_anchor = {heading.lower().replace(" ", "-"): text for heading, text in sections.items()}

    def entries(text):
        return set(re.findall(r"^- `(?:-\w, )?(-[\w-]+)", text, re.M))

    for words in set(WORDS) - {"", "material"}:
        found = entries(sections[words])
        for anchor, kind, names in re.findall(r"\(#([\w-]+)\)(?: \((only|not) (.*?)\))?", sections[words]):
            named = set(re.findall(r"`(.*?)`", names))
            found |= named if kind == "only" else entries(by_anchor[anchor]) - named
        assert found == listed(fatigue(words, "--help").out) - {"-m", "-o", "-j"}, words
