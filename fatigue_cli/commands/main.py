"""The `fatigue` command: finds the subcommand, and turns each outcome or error into an exit code."""

import atexit
import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import click

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.keywords import keeping_flags
from fatigue_cli.base.version import __version__
from fatigue_cli.commands.common.command import BAD_INPUT, STDERR_FAULTS, debug_option, say
from fatigue_cli.commands.common.help import DocumentedGroup
from fatigue_cli.files.source import TOO_MANY_FILES
from fatigue_cli.report.ascii_fallback import ASCII_FALLBACK

JOBS: dict[str, Sequence[str]] = {
    "Predict a life": ("life", "notch", "block", "field", "vibration", "crack"),
    "Size a part": ("limit", "shaft"),
    "Study a load history": ("inspect", "count", "hysteresis", "condition", "compare"),
    "Get material data": ("material", "reduce", "fit"),
    "Automate your work": ("check", "completion"),
}
COMMANDS = tuple(name for names in JOBS.values() for name in names)
COMPLETING = "_FATIGUE_COMPLETE"  # set by a shell that asks what could be typed next
INTERRUPTED, PIPE_CLOSED = 130, 141  # as shells report SIGINT and SIGPIPE
WRITE_FAULTS = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT, errno.EIO)


class Commands(DocumentedGroup):
    """The group of subcommands. It imports only the one that is asked for, to start quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def jobs(self) -> dict[str, Sequence[str]]:
        return JOBS

    def format_usual(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands, by job"):
            formatter.write_dl([(job, ", ".join(names)) for job, names in JOBS.items()])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"fatigue_cli.commands.{cmd_name}.cli").command
        if ctx.resilient_parsing:
            return None
        raise InputError(f"There is no command '{cmd_name}'. {suggestion(cmd_name, COMMANDS)}")

    def invoke(self, ctx: click.Context) -> Any:
        """Run the subcommand. On a closed pipe click and rich would exit with 1, as for a failed check."""
        try:
            return super().invoke(ctx)
        except EOFError as error:  # click would report this as Ctrl-C
            raise RuntimeError(repr(error)) from error
        except (OSError, SystemExit) as ending:
            if not _is_closed_pipe(ending.__context__ if isinstance(ending, SystemExit) else ending):
                raise
            ctx.exit(PIPE_CLOSED)


@click.group(
    cls=Commands,
    examples=["fatigue life -m a36 --strain-amplitude 0.4%", "fatigue life -h"],
    params=[debug_option()],
)
@click.version_option(__version__, prog_name="fatigue", help="Show the version.")
def fatigue() -> None:
    """Calculate the fatigue life of metal parts, from their material and loads.

    A card is a YAML file of one material's constants. A repeat is one pass through a load history.
    """


def run(arguments: list[str], signals: Sequence[int] = ()) -> int:
    """Run one command line, and return its exit code. `signals` collects any that arrive meanwhile."""
    STDERR_FAULTS.clear()
    if COMPLETING in os.environ:
        import_module("fatigue_cli.commands.completion.cli")  # registers our completion class for fish
    try:
        with keeping_flags():
            code = fatigue.main(arguments, "fatigue", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
        if STDERR_FAULTS and not code:  # a warning may have been lost, so the run must not look clean
            return PIPE_CLOSED if _is_closed_pipe(STDERR_FAULTS[0]) else BAD_INPUT
        return code or 0
    except click.exceptions.NoArgsIsHelpError as error:
        say(error.format_message())
    except (Exception, KeyboardInterrupt) as error:
        # NumPy, for one, turns Ctrl-C during its import into an ImportError.
        if signals or isinstance(error, click.Abort | KeyboardInterrupt):
            say("Interrupted.")
            return INTERRUPTED
        if _is_closed_pipe(error):
            return PIPE_CLOSED
        if "--debug" in arguments:
            import traceback

            say(traceback.format_exc())
        say(f"Error: {_message(error)}")
    return BAD_INPUT


def _is_closed_pipe(error: BaseException | None) -> bool:
    """Windows reports a write to a closed pipe as an invalid argument. A bad path would name its file."""
    return isinstance(error, BrokenPipeError) or (
        isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    )


def _message(error: BaseException) -> str:
    """The text that follows "Error:" for an exception."""
    if isinstance(error, click.UsageError):
        hint = f" See `{error.ctx.command_path} --help`." if error.ctx else ""
        return error.format_message() + hint
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Split the input, or use fewer --jobs."
    if os.strerror(errno.EMFILE) in str(error):  # also an ImportError, from a library that cannot be loaded
        return TOO_MANY_FILES
    if isinstance(error, OSError):
        if error.errno == errno.EBADF and not error.filename:
            return "Standard output is closed. Write the result to a file with -o."
        # Every other file that we write reports its own faults, so a failed write is to standard output.
        place = "The output" if error.errno in WRITE_FAULTS else "The operating system reports"
        return f"{error.filename or place}: {error.strerror or error}."
    return f"A fault in fatigue itself: {error!r}. Please report it, with what --debug prints."


def _drop_unwritten() -> None:
    """Discard what the standard streams could not take. Otherwise Python complains, and exits with 120."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _is_whole_program() -> bool:
    """Whether Python was started for this command. A script that calls `main` has its own work to finish."""
    program = next((word for word in sys.orig_argv[1:] if not word.startswith("-")), "")
    return os.path.basename(program) in ("fatigue", "fatigue.exe", "fatigue_cli")


def main(signals: Sequence[int] = ()) -> NoReturn:
    """Set the process up, run its command line, and exit."""
    # Python gives None for a closed stream. In its place, printing a result fails, and messages are dropped.
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    # Nothing here gains from BLAS threads. They are slow to start, and make forking workers unsafe.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=ASCII_FALLBACK)
    # Exit handlers run in reverse order, so this one comes after those of every library. It spares a short
    # run the twentieth of its time that Python would then take to dismantle its modules.
    finished: list[int] = []
    if _is_whole_program():
        atexit.register(lambda: os._exit(finished[0]) if finished and not signals else None)
    code = run(sys.argv[1:], signals)
    _drop_unwritten()
    finished.append(code)
    sys.exit(code)
