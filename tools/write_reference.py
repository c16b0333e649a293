"""Writes docs/reference/commands.md from the commands' own help. Run it after changing any help text."""

import inspect
import re
from collections import defaultdict
from pathlib import Path

import click

from fatigue_cli.commands.common.help import HEADINGS, NOTES, OWN, UNITS, described, term
from fatigue_cli.commands.main import fatigue

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "commands.md"
OPENING = """\
<!-- tools/write_reference.py writes this page from the code. -->

# Commands and options

`fatigue COMMAND -h` shows a command's usual options, and `--help` shows them all. Each command below lists
its own options, and links to its [shared options](#shared-options).
The choice `all` gives a row for each model.
"""
# What is set as code: anything that is already, a quoted example, a flag, or a word with a special character.
CODE = re.compile(
    r'`[^`]*`|"[^"]*"|(?<![\w-])(?:--[a-z][a-z-]*(?: (?:shigley|table|stress)\b)?|-[mo]\b)'
    r"|[^\s(]*[\w)][_=][^\s]*[^\s,.]|~\S*\w|[\w-]+:(?:\w=|FILE)"
)


def commands(group=fatigue, parent=None):
    """The context of every command and subcommand, in the order of the help."""
    parent = parent or click.Context(group, info_name="fatigue")
    for name in (name for names in group.jobs().values() for name in names):
        context = click.Context(group.get_command(parent, name), parent, name)
        yield from (
            commands(context.command, context) if isinstance(context.command, click.Group) else [context]
        )


def markdown(text):
    text = CODE.sub(lambda found: f"`{found[0].strip('`')}`", " ".join(text.split()))
    return re.sub(r"\[default: (.*)\]", r"Default: \1.", text)


def entry(option, context):
    text = described(option).replace(getattr(option, "repeating", ""), "")
    return f"- `{term(option, context)}`: {markdown(text)}"


def flag(option):
    return option.opts[-1]


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def offered(option):
    return getattr(option.type, "offered", [])


def shared_options(contexts):
    """By heading and flag, each option that several commands describe alike, with its fullest choices."""
    users = defaultdict(list)
    for context in contexts:
        for heading, options in context.command.groups(context).items():
            for option in options if heading != OWN else ():
                users[heading, flag(option), option.help].append(option)
    shared = {heading: {} for heading in HEADINGS}
    for (heading, name, _), options in users.items():
        if len(options) > 1:
            shared[heading][name] = max(options, key=lambda option: len(offered(option)))
    return {heading: options for heading, options in shared.items() if options}


def link(heading, group, taken, own):
    """A link to a group, with the shorter list: the options that are not taken, or those that are."""
    text = f"[{heading.removesuffix(' options').lower()}](#{heading.lower().replace(' ', '-')})"
    lacking = [name for name in group if name not in taken and name not in own]
    if len(taken) < len(lacking):
        return f"{text} (only {listed(taken)})"
    return f"{text} (not {listed(lacking)})" if lacking else text


def section(context, shared):
    command, own, taken = context.command, [], defaultdict(dict)
    for heading, options in command.groups(context).items():
        for option in options:
            if (common := shared.get(heading, {}).get(flag(option))) and common.help == option.help:
                taken[heading][flag(option)] = option
            else:
                own.append(option)
    yield f"## {context.command_path.removeprefix('fatigue ')}"
    yield f"`{' '.join([context.command_path, *command.collect_usage_pieces(context)])}`"
    for paragraph in inspect.cleandoc(command.help).split("\n\n"):
        is_example = paragraph.startswith("\b")
        yield f"```yaml\n{inspect.cleandoc(paragraph[1:])}\n```" if is_example else markdown(paragraph)
    if own:
        yield "\n".join(entry(option, context) for option in own)
    links = (link(each, shared[each], taken[each], list(map(flag, own))) for each in taken)
    closing = f"Shared options: {', '.join(links)}."
    options = [(shared[each][name], option) for each in taken for name, option in taken[each].items()]
    if refused := [f"{flag(a)} {each}" for a, b in options for each in offered(a) if each not in offered(b)]:
        closing += f" It refuses {listed(refused)}."
    if repeated := [option.opts[0] for _, option in options if getattr(option, "repeating", "")]:
        closing += f" Repeat {listed(repeated)} to compare several."
    yield closing


def page():
    contexts = list(commands())
    shared = shared_options(contexts)
    parts = [OPENING, markdown(fatigue.help.split("\n\n")[1] + " " + UNITS)]
    for context in contexts:
        parts += section(context, shared)
    parts.append("## Shared options")
    for heading, options in shared.items():
        parts += [f"### {heading}", markdown(NOTES.get(heading, ""))]
        parts.append("\n".join(entry(option, contexts[0]) for option in options.values()))
    return "\n\n".join(part.strip() for part in parts if part) + "\n"


if __name__ == "__main__":
    PAGE.parent.mkdir(exist_ok=True)
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
