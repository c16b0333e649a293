"""The conclusion at the top of a life's HTML page: the life, the requirement, and whether it is met."""

import math
from operator import itemgetter

from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import Amount, hours_in, parse_amount
from fatigue_cli.core.damage.model import ERROR, NO_DAMAGE, OK, STATIC_FAILURE
from fatigue_cli.loads.service import Service
from fatigue_cli.report.cases import case_name, varying
from fatigue_cli.report.sections import Verdict
from fatigue_cli.report.summaries.life_facts import (
    is_code_check,
    requirement_text,
    risk_text,
    service_lives,
    utilisation_text,
)
from fatigue_cli.run.result import Result, Row, life_key


def life_verdict(result: Result, counted: str) -> Verdict:
    """The verdict on the shortest life. `counted` is the key of the lives, such as "repeats"."""
    rows = [row for row in result.rows if row[counted] is not None]
    errors = sum(row["status"] == ERROR for row in result.rows)
    if not rows:
        return Verdict("No life could be calculated.", False)
    failing = [row for row in rows if row.get("passed") is False]
    row = min(failing or rows, key=itemgetter(life_key(rows)))
    sentences = [_life(row, counted, rows)]
    judged = [
        _requirement(row, counted, name) for name in ("min_life", "target_life") if row.get(name) is not None
    ]
    if row.get("blocks_longest") and row["blocks_longest"] > row["blocks"]:
        longest = figure(row["blocks_longest"])
        sentences.append(
            "A histogram does not give the order of its cycles, so that life is for the worst order. The "
            f"best gives {longest} blocks."
        )
    sentences += [text for text, _ in judged] or ["No required life was given."]
    if row.get("utilisation") is not None and is_code_check(row):
        sentences.append(f"The utilisation is {utilisation_text(row)}.")
    if row.get("failure_probability") is not None:
        sentences.append(f"With the scatter, {risk_text(row)}.")
    if len(rows) > 1 and failing:
        sentences.append(
            f"{len(failing):,} of the {len(rows):,} lives fall{'s' * (len(failing) == 1)} short."
        )
    if errors:
        sentences.append(
            f"{errors:,} of the files could not be read, and one of those may have a shorter life."
        )
    if row["status"] == OK and not _survival(row) and "failure_probability" not in row:
        sentences.append("Nothing is added for scatter, so about half of such parts may fail sooner.")
    elif share := _survival(row):
        lower = {each.get("region") or each.get("weld"): _survival(each) or 0.5 for each in rows}
        if names := [name for name, own in lower.items() if name and own < share]:
            least = min(lower[name] for name in names)
            sentences.append(
                f"But in {', '.join(map(repr, names))} the life is for as few as {100 * least:g}% of parts, "
                f"so this verdict does not hold for {100 * share:g}% there."
            )
    met = all(met for _, met in judged) and not errors if judged else None
    return Verdict(" ".join(sentences), met)


def _survival(row: Row) -> float | None:
    return row.get("survival") or row.get("included_survival")


def _life(row: Row, counted: str, rows: list[Row]) -> str:
    which = f"at node {row['node']}" if "node" in row else case_name(row, varying(rows), proper_names=True)
    which = f", {'' if 'node' in row else 'for '}{which}," if which else ""
    if row["status"] == STATIC_FAILURE:
        return f"The part{which} fails at once: {row.get('message') or 'its static strength is exceeded'}."
    subject = "The shortest life" if len(rows) > 1 else "The life"
    if row["status"] == NO_DAMAGE:
        return f"{subject}{which} is infinite, as no cycle does any damage."
    # It is given first in the unit of what was required.
    lives, demand = service_lives(row), row.get("min_life") or row.get("target_life")
    asked = parse_amount(demand) if isinstance(demand, str) else None
    in_units = [*lives.values()] if asked and hours_in(asked.unit) else [*reversed(lives.values())]
    plain = f"{figure(row[counted])} {counted}"
    first, *others = [plain, *in_units] if demand and not asked else [*in_units, plain]
    survival = f" for {100 * share:g}% of parts" if (share := _survival(row)) else ""
    also = f" ({', '.join(others)})" if others else ""
    return f"{subject}{which} is {first}{also}{survival}."


def _requirement(row: Row, counted: str, name: str) -> tuple[str, bool]:
    life, wanted = row[counted], f"The {'required' if name == 'min_life' else 'target'} life of "
    wanted += requirement_text(row[name], counted)
    ratio = life
    if 0 < life < math.inf:
        length = Amount(row["service_life"] / life, row["service_unit"]) if row.get("service_life") else None
        ratio = life / Service(row.get("duration"), length).repeats(name, row[name])
    met = bool(row["passed"]) if name == "min_life" else ratio >= 1 - 1e-9
    text = f"{wanted} is {'met' if met else 'NOT met'}"
    if 0 < ratio < math.inf:
        times = max(ratio, 1 / ratio)
        margin = figure(float(f"{times:.2g}") if times > 1.22 else times)
        text += f", {margin} times over" if met else f": the life is {margin} times too short"
    if name == "target_life" and (factor := row.get("scale_factor")):
        text += (
            f". The loads {'could rise' if met else 'would have to fall'} to "
            f"{figure(100 * factor, 3)}% of their size"
        )
    return text + ".", met
