"""Rewrites the output that is shown under each `$ fatigue` line of the pages named. Run it from the root.

A page's `sh` blocks are run too, as later commands may read what they write. A line of `...` in a block
stands for paragraphs that are left out. Such a block keeps every warning, and the paragraphs that start
with the same word as one that it shows now.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

BLOCK = re.compile(r"^```(?:sh\n((?s:.*?))|console\n\$ (fatigue .*)\n((?:(?!```|\$ ).*\n)*))^```$", re.M)


def run(script, folder):
    environment = os.environ | {"COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(
        ["bash", "-c", script], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )


def abridged(printed, shown):
    starts = {part.split()[0] for part in re.split(r"(?m)\n\n|^\.\.\.$", shown) if part.strip()}
    parts = [part for part in printed.split("\n\n") if part.strip()]
    if starts - {"Warning:"} - {part.split()[0] for part in parts}:
        return printed  # a paragraph has been reworded, and must not vanish from the page unnoticed
    kept = [part if part.split()[0] in starts else "..." for part in parts]
    return re.sub(r"(?m)(\n*^\.\.\.$\n*)+", "\n...\n", "\n\n".join(kept)).strip("\n")


def output(command, shown, folder):
    done = run(command, folder)
    printed = "\n".join(line.rstrip() for line in done.stdout.splitlines())
    messages = done.stderr.splitlines()
    if "..." in shown.splitlines():
        printed = abridged(printed, shown)
        messages = [line for line in messages if line.startswith(("Warning:", "Error:"))]
    wrapped = (textwrap.fill(line, 80, subsequent_indent="  ", break_on_hyphens=False) for line in messages)
    return "".join(f"{line}\n" for line in (*printed.splitlines(), *wrapped))


def refreshed(text):
    """The commands run beside copies of the samples, so that what they write stays out of the checkout."""

    def block(found):
        script, command, shown = found.groups()
        if command is None:
            run(script, folder)
            return found[0]
        return f"```console\n$ {command}\n{output(command, shown, folder)}```"

    with tempfile.TemporaryDirectory() as folder:
        for source in (*Path().glob("sample_*"), Path("materials"), Path("baselines")):
            shutil.copytree(source, Path(folder, source))
        return BLOCK.sub(block, text)


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:]):
        text = refreshed(page.read_text("utf-8"))
        page.write_text(text, encoding="utf-8", newline="\n")
