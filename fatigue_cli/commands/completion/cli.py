"""`fatigue completion`: the scripts by which shells complete a command line."""

import click
from click.shell_completion import CompletionItem, FishComplete, add_completion_class, get_completion_class

from fatigue_cli.commands.common.help import Documented
from fatigue_cli.commands.main import COMPLETING


@add_completion_class
class Fish(FishComplete):
    """Completion for fish, with one line for each candidate.

    Click 8.4.0 prints three lines for each, which its own fish script cannot parse.
    """

    source_template = """\
function %(complete_func)s
    for offer in (env %(complete_var)s=fish_complete COMP_WORDS=(commandline -cp) \
COMP_CWORD=(commandline -t) %(prog_name)s)
        set -l parts (string split -m 1 , -- $offer)
        switch $parts[1]
            case dir
                __fish_complete_directories $parts[2]
            case file
                __fish_complete_path $parts[2]
            case plain
                printf "%%s\\n" $parts[2]
        end
    end
end

complete --no-files --command %(prog_name)s --arguments "(%(complete_func)s)"
"""

    def format_completion(self, item: CompletionItem) -> str:
        return f"{item.type},{item.value}" + (f"\t{' '.join(item.help.split())}" if item.help else "")


@click.command(
    "completion",
    cls=Documented,
    examples=['eval "$(fatigue completion bash)"', "fatigue completion fish > fatigue.fish"],
)
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print a shell script that completes commands, options and card names.

    For bash, put `eval "$(fatigue completion bash)"` in ~/.bashrc. For zsh, put the same line with zsh in
    ~/.zshrc. For fish, save the script as ~/.config/fish/completions/fatigue.fish.
    """
    completion = get_completion_class(shell)
    assert completion is not None
    click.echo(completion(ctx.find_root().command, {}, "fatigue", COMPLETING).source())
