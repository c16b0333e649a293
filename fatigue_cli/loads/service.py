"""Lives in hours, and in the user's own unit of service, such as km."""

from typing import Any, NamedTuple

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Amount, hours_in, parse_amount


class Service(NamedTuple):
    """What one repeat or block stands for."""

    duration: float | None = None  # s
    length: Amount | None = None  # such as 120 km
    # Why there is no duration, and how to give one. It is empty for a single cycle, which can have none.
    no_duration: str = ""

    @property
    def seconds(self) -> float | None:
        """The seconds of service in one repeat. A length that is a time takes the place of the duration."""
        if self.length and (hours := hours_in(self.length.unit)):
            return self.length.amount * hours * 3600
        return self.duration

    def keys(self, repeats: Any) -> dict[str, Any]:
        """A life in repeats, or an array of lives, in the other units, as keys of a row."""
        keys: dict[str, Any] = {}
        if self.duration and self.seconds:
            keys = {"duration": self.duration, "hours": repeats * self.seconds / 3600}
        if self.length:
            keys |= {"service_life": repeats * self.length.amount, "service_unit": self.length.unit}
        return keys

    def repeats(self, name: str, required: float | str) -> float:
        """The life that the option `name` asks for, in repeats."""
        asked = parse_amount(required) if isinstance(required, str) else None
        if asked is None:
            return float(required)
        unit, hours, length = asked.unit.lower(), hours_in(asked.unit), self.length
        if unit in ("repeats", "blocks") or (unit == "cycles" and not self.no_duration and not length):
            return asked.amount
        if length and unit.removesuffix("s") == length.unit.lower().removesuffix("s"):
            return asked.amount / length.amount
        if hours and self.seconds:
            return asked.amount * hours * 3600 / self.seconds
        plain = "A plain number is taken as repeats of the whole load."
        if not self.no_duration:
            why = "a single cycle has no duration or length. Give the life as a number of cycles"
            why += ", or give --frequency." if hours else "."
        elif hours:
            why = (
                f"{self.no_duration}, or say how long one repeat takes, as with --block-length 1.5h. {plain}"
            )
        else:
            known = (
                f"one repeat is given in {length.unit}" if length else "the length of one repeat is not known"
            )
            why = f"{known}. Give --block-length in {asked.unit}. {plain}"
        raise InputError(f"{flag(name)} is in {asked.unit}, but {why}")
