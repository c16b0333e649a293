"""A mission profile: steps that give their share of a distance or a time, in place of their repeats."""

from dataclasses import dataclass, field

from fatigue_cli.base.quantities import Amount, hours_in, parse_amount
from fatigue_cli.base.units import parse_number, parse_strain
from fatigue_cli.base.warnings import Notice
from fatigue_cli.files import limits
from fatigue_cli.files.yaml_nodes import Node

ROUNDING = 0.0011  # by which the shares may miss 100%, as three of 33.3% do


@dataclass
class Mission:
    """Turns the shares of a block's steps into repeats."""

    whole: Amount | None = None  # what one block stands for
    shares: list[float] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def repeats(self, keys: dict[str, Node], duration: float | None) -> float:
        """share × whole / length, which need not be whole. `duration` is that of one repeat, in s."""
        node, whole = keys["share"], self.whole
        if "repeats" in keys:
            raise node.error("and 'repeats' both say how often the step occurs. Give only one of them.")
        text = node.text().strip()
        share = parse_strain(text) if text.endswith("%") else parse_number(text)
        if share is None or not 0 <= share <= 1:
            raise node.error(f"is '{text[:40]}', but must be from 0% to 100%. Write it like 60% or 0.6.")
        if whole is None:
            raise node.error("needs the total length of the block. Give --block-length, such as 200000km.")
        length = self.length(keys)
        if duration and hours_in(whole.unit) and not (length and length.in_unit(whole.unit)):
            length = Amount(duration, "s")
        if length is None:
            raise node.error(f"needs a 'length' beside it: how many {whole.unit} one repeat covers.")
        if not (each := length.in_unit(whole.unit)):
            raise keys["length"].error(
                f"is in {length.unit}, but the block's length is in {whole.unit}. Give both in one unit."
            )
        if not (repeats := float(f"{share * whole.amount / each:.12g}")) <= limits.PROGRAM_NUMBER:
            raise node.error(f"makes over {limits.PROGRAM_NUMBER:g} repeats, the limit. Check the lengths.")
        self.shares.append(share)
        return repeats

    def length(self, keys: dict[str, Node]) -> Amount | None:
        """What one repeat of a step stands for, if the step says."""
        if (node := keys.get("length")) is None:
            return None
        if "share" not in keys:
            raise node.error("is used only with a 'share'. Give the share, or remove the length.")
        if self.whole is None:
            return None
        text = node.text()
        if parse_number(text) is not None:
            text += f" {self.whole.unit}"
            warning = (
                f"{node.file}: a length has no unit, so it is taken to be in {self.whole.unit}, as the "
                f"block's length is. Write its unit, as in '12 {self.whole.unit}'."
            )
            self.warnings.append(Notice("length-without-unit", warning, node.file))
        if (length := parse_amount(text)) is None:
            raise node.error("must be an amount above 0 and its unit, with no comma, such as '1.5 km'.")
        return length

    def check_total(self, block: Node) -> None:
        """Refuse shares that leave some of the service out, since that would lengthen the life."""
        if self.shares and abs((total := sum(self.shares)) - 1) > ROUNDING:
            raise block.labelled("the shares").error(
                f"add up to {100 * total:.6g}%, and not to 100%. Correct them, or add an event for the rest."
            )
