"""What is wrong with each card."""

from collections import Counter, defaultdict

from fatigue_cli.report.sections import Facts, Section
from fatigue_cli.run.result import Result


def sections(result: Result) -> list[Section]:
    warnings: dict[str, list[tuple[str, str]]] = defaultdict(list)
    verdicts = {}
    for row in result.rows:
        verdicts[row["file"]] = row["status"]  # a card with an error is not searched for warnings
        if row["status"] != "ok":
            place = f"line {row['line']}: " if row["line"] else ""
            warnings[row["file"]].append((row["status"], place + row["message"]))
    counts = Counter(verdicts.values())
    labels = {"ok": "valid cards", "warning": "cards with warnings", "error": "cards with errors"}
    totals = [(label, str(counts[status])) for status, label in labels.items() if counts[status]]
    return [
        *(Facts(file, items) for file, items in warnings.items()),
        Facts("Failed" if result.failed else "Passed", totals),
    ]
