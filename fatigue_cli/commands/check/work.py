"""The intermediate values of `check`, which its views show."""

from dataclasses import dataclass

from fatigue_cli.base.version import __version__
from fatigue_cli.commands.check.drift import Comparison

PASSING = ("ok", "new")  # of a comparison


@dataclass(frozen=True)
class BaselineOutcome:
    """What became of one baseline."""

    path: str
    command: str
    comparisons: tuple[Comparison, ...] = ()
    changed_inputs: tuple[tuple[str, str], ...] = ()  # each path, and 'changed', 'new' or 'no longer read'
    error: str | None = None
    updated: bool = False
    made_by: str | None = None  # the baseline's version, if that differs and none of the user's files does
    warnings: tuple[str, ...] = ()  # of the new run

    @property
    def moved(self) -> list[Comparison]:
        return [comparison for comparison in self.comparisons if comparison.status not in PASSING]

    @property
    def new(self) -> list[Comparison]:
        """The rows for models that `all` has gained."""
        return [comparison for comparison in self.comparisons if comparison.status == "new"]

    @property
    def upgrade_note(self) -> str | None:
        """Where to read why, if only the change of version can have moved the result."""
        if self.made_by is None or not (self.moved or self.error):
            return None
        return (
            f"The baseline is from version {self.made_by}, and this is {__version__}. "
            "CHANGELOG.md says which results have moved, and why."
        )

    @property
    def status(self) -> str:
        return "error" if self.error else "updated" if self.updated else "drift" if self.moved else "ok"


@dataclass(frozen=True)
class Checked:
    verdicts: tuple[BaselineOutcome, ...]
    tolerance: float
