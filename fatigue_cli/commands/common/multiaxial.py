"""What commands need for multiaxial loads: two flags, and the progress of a long calculation."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from fatigue_cli.base.progress import PLAIN_SECONDS, WATCHER
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import say
from fatigue_cli.commands.common.help import AMPLITUDE
from fatigue_cli.commands.common.types import LOAD, NUMBER

PATIENCE_SECONDS = 2.0  # a shorter run shows nothing
LOG_SECONDS = 20.0  # between the lines that stand for the bar where there is no terminal
NUMBA_SECONDS = 0.5  # that it takes to load
STAGES = {
    "crack": "Growing the crack",
    "plasticity": "Following the plasticity",
    "planes": "Searching the planes",
    "nodes": "Working out the nodes",
}
FAST = "This is 20 to 50 times as fast with the 'fast' extra: pip install \"fatigue-cli[fast]\""

shear_options = shared.group(
    shared.option(
        AMPLITUDE,
        "--shear-amplitude",
        type=LOAD,
        metavar="LOAD",
        help="A constant shear amplitude: an engineering strain such as 0.6%, or a stress. Alone and with no "
        "unit, up to 0.2 is a strain, and 5 or more is a stress.",
    ),
    shared.option(
        AMPLITUDE,
        "--phase",
        type=NUMBER,
        metavar="DEGREES",
        help="How far the shear lags behind the axial load. [default: 0]",
    ),
)


class _Watcher:
    def __init__(self, stack: ExitStack) -> None:
        self.stack, self.shown = stack, False
        self.due: float | None = None
        self.bar: Any = None

    def __call__(self, stage: str, done: float) -> None:
        from fatigue_cli.core.compiling import is_compiled

        self.due = self.due or time.monotonic() + PATIENCE_SECONDS
        if time.monotonic() < self.due:
            return
        # Asking would load Numba, and the last digits of a small run would then depend on the machine's pace.
        is_quick = PLAIN_SECONDS.get() > 0 or is_compiled()
        if is_quick and not sys.stderr.isatty():
            return
        if not (self.shown or is_quick):
            say(FAST)
        self.shown = True
        if sys.stderr.isatty():
            self._draw(STAGES[stage], done)
        else:
            say(f"{STAGES[stage]}: {done:.0%}")
        self.due = time.monotonic() + (0.1 if self.bar else LOG_SECONDS)

    def _draw(self, text: str, done: float) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn

        if self.bar is None:
            columns = ("{task.description}", BarColumn(), TaskProgressColumn())
            bar = Progress(*columns, console=Console(stderr=True), auto_refresh=False, transient=True)
            self.bar = self.stack.enter_context(bar)
            self.task = bar.add_task("", total=1)
        self.bar.update(self.task, description=text, completed=done, refresh=True)


@contextmanager
def shown_progress() -> Iterator[None]:
    """Show the progress of any multiaxial calculation within, once it has run for a while.

    A small one does without Numba.
    """
    with ExitStack() as stack:
        stack.callback(PLAIN_SECONDS.reset, PLAIN_SECONDS.set(NUMBA_SECONDS))
        stack.callback(WATCHER.reset, WATCHER.set(_Watcher(stack)))
        yield
