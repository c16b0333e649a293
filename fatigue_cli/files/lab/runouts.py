"""Which tests were stopped before they failed."""

import re

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import meanings, terms
from fatigue_cli.files.lab.reading import NOT_GIVEN, LabTable

EARLIEST_STOP = 2e5  # reversals; a sound test is seldom stopped sooner
_YES = frozenset(["1", "1.0", "1,0", "y", "yes", "t", "true", "x", "*", "✓", "ja", "wahr"])
_NO = frozenset(["0", "0.0", "0,0", "n", "no", "false", "nein", "falsch"])
_STOPPED = r"\b(stopped|discontinued|interrupted|terminated|aborted|halted)\b"
_SURVIVED = re.compile(
    rf"^(test |specimen )?({_STOPPED}|intact|(no |not |un)crack(s|ed)?( found| detected)?|n/?f)\.?$"
    r"|run[\s_-]*out|^r/?o$|\br/o\b|\bdnf\b|suspend\w*|\bcensored|surviv\w*|unbroken|unfailed|durchläufer"
    r"|non[\s-]*(rompu|rott)\w*|sin (rotura|fallo)|kein(en)? (an|)(riss|bruch)|ohne (an|)(riss|bruch)"
    r"|(no|not|did not)[\s_-]*(fail|br[eo]|fractur|ruptur)\w*"
)
_HEDGES = r"\b(no|not|after|previous\w*|re-?test\w*|fail\w*|broke\w*)\b"
_FAILED = re.compile(r"f|fail(ed|ure)?|br(oke|oken|eak)|fractured?|crack(ed)?|ruptured?")
_OUTCOMES = frozenset(["status", "result", "outcome", "event", "flag", "censor", "censoring"])
_REMARKS = _OUTCOMES | {"note", "notes", "remark", "remarks", "comment", "comments", "failed"}


def find_runouts(table: LabTable, used: list[Column]) -> Flags:
    """Which rows are run-outs, from columns of flags and from remarks in any column that is not `used`."""
    flags = np.zeros(len(table.cells.rows), dtype=bool)
    chosen = {role: table.chosen[role] for role in ("runout", "failed") if role in table.chosen}
    for role, column in chosen.items():
        if column:
            flags |= _flag_column(table, column, role)
    for column in [] if chosen else table.free_columns:
        if column in used or column.heading == "file":
            continue
        roles = meanings(column)
        # 'Failure' may as well say where or how each specimen broke.
        has_flags = any(text.lower() in _YES | _NO for text in table.texts(column))
        if roles == ("runout",) or (roles == ("failed",) and has_flags):
            flags |= _flag_column(table, column, roles[0])
        else:
            flags |= _remarks(table, column)
    # A remark after the last cell, as in `0.001  2e7  #runout`, is in no column.
    ends = (table.cells.lines.get(row.line, "") for row in table.cells.rows)
    remarks = (found[1].strip().lower() if (found := re.search(r"\d\s+#(.*)", end)) else "" for end in ends)
    return flags | np.array([bool(_SURVIVED.match(remark)) and not chosen for remark in remarks])


def reached_runout(table: LabTable, reversals: Floats, cycles: float, marked: Flags) -> Flags:
    """Which tests lasted the `cycles` of --runout. `marked` are those that the table calls run-outs."""
    reached = reversals >= 2 * cycles * (1 - 1e-9)  # a life in millions, say, is rounded when it is scaled
    flags = [each.column - 1 for each in table.readings.values() if each.role in ("runout", "failed")]
    for row in (table.cells.rows[at] for at in np.flatnonzero(reached & ~marked)):
        cells = [cell.lower() for cell in row.cells]
        if any(cells[at] in _YES | _NO | {"f"} for at in flags) or any(
            len(cell) > 1 and _FAILED.fullmatch(cell) for cell in cells
        ):
            raise table.error(
                f"this test is marked as a failure, but it reached the {cycles:,.0f} cycles of --runout. "
                "Correct the mark, or leave --runout out and mark each run-out in the table.",
                row,
            )
    if not reached.any():
        text = f"no test reached the {cycles:,.0f} cycles of --runout. Give cycles, not reversals."
        table.warn("runout-not-reached", text)
    return reached


def warn_of_marks(table: LabTable, reversals: Floats) -> None:
    """Warn of a column that may mark run-outs in unknown words: only the longest lives have its mark."""
    roles = {*table.chosen, *(each.role for each in table.readings.values())}
    if roles & {"runout", "failed"} or np.isnan(reversals).all():
        return
    for column in (column for column in table.free_columns if column.number not in table.readings):
        texts = np.array(table.texts(column))
        mark = str(texts[np.nanargmax(reversals)])
        marked, others = texts == mark, texts[texts != mark]
        is_word = mark in ("0", "1") or table.cells.number(mark) is None
        if not is_word or 2 * len(set(others)) > others.size or others.size < 3:
            continue
        if np.nanmin(reversals[marked]) >= np.fmax(np.fmax.reduce(reversals[~marked]), EARLIEST_STOP):
            said = f"says '{mark[:40]}'" if mark else "is empty"
            text = (
                f"{column.label} {said} only for the longest lives, which count as failures. If those tests "
                "are run-outs, write 'run-out' there or give --runout CYCLES; if not, give "
                "--column runout=none."
            )
            table.warn("unmarked-runout", text, column)


def _flag_column(table: LabTable, column: Column, role: str) -> Flags:
    """Which rows are run-outs, from a yes/no column whose `role` is 'runout' or 'failed'."""
    flags = []
    for row, text in zip(table.cells.rows, map(str.lower, table.texts(column)), strict=True):
        if text in _YES or text in _NO:
            flags.append((text in _YES) == (role == "runout"))
        elif _SURVIVED.fullmatch(text) or _FAILED.fullmatch(text) or (role == "runout" and text in NOT_GIVEN):
            flags.append(bool(_SURVIVED.fullmatch(text)))
        else:
            message = (
                f"'{text[:40]}' in {column.label} does not say whether the test failed. Write yes or no."
            )
            raise table.error(message, row)
    table.note(column, role)
    return np.array(flags)


def _remarks(table: LabTable, column: Column) -> Flags:
    """Which rows are run-outs, from a column of remarks. An ambiguous remark is refused."""
    texts = [text.lower() for text in table.texts(column)]
    given, number = set(texts) - NOT_GIVEN, column.number
    if (
        _OUTCOMES.intersection(terms(column.name))
        and len(given) > 1
        and given <= _YES | _NO | {"f", "s", "r"}
    ):
        raise table.error(
            f"{column.label} may mark run-outs, but its marks are ambiguous. Give --column runout={number} "
            f"if 1 or yes is a run-out, --column failed={number} if it is a failure, or else --column "
            "runout=none. Write other marks out as 'failed' and 'run-out'."
        )
    for row, text in zip(table.cells.rows, texts, strict=True):
        rest = _SURVIVED.sub("", text)
        # 'Stopped at 50% load drop' is a failure, and 'stopped at 5e6' is not.
        if re.search(_STOPPED if rest == text else _HEDGES, rest):
            remedy = "Write just 'run-out' or 'failed' there, or give --column runout=none."
            raise table.error(f"'{text[:60]}' does not say whether this test is a run-out. {remedy}", row)
    if (marks := given & {"ro", "nf"}) and not _REMARKS.intersection(terms(column.name)):
        remedy = f"Give --column runout={number} if it does, or else --column runout=none."
        raise table.error(f"'{min(marks).upper()}' in {column.label} may mean a run-out. {remedy}")
    flags = np.array([bool(_SURVIVED.search(text)) for text in texts])
    if flags.any():
        table.note(column, "runout")
    return flags
