"""The journal of a batch: finished rows are saved as they come, so that an interrupted run can resume."""

import hashlib
import json
import os
from contextlib import suppress

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.files.source import Source, open_input
from fatigue_cli.files.writing import unwritable
from fatigue_cli.run.batch.task import FileRows, Job

SUFFIX = ".partial"


class Journal:
    """A file with one line of JSON for each history. Lines are appended, and an incomplete one is skipped."""

    def __init__(self, path: str, job: Job) -> None:
        self.path = path
        # The job holds the version, so that rows of two versions are never mixed.
        # Its text does not tell a default from the same name given, nor show that a number had a unit.
        given = [(name, type(value)) for name, value in job.cases[0][1].given()]
        self.job = hashlib.sha256(repr((job, given)).encode(errors="replace")).hexdigest()

    def add(self, path: str, outcome: FileRows) -> None:
        warnings = [(notice.code, notice, notice.place) for notice in outcome.warnings]
        line = json.dumps({"job": self.job, "file": path, **outcome._asdict(), "warnings": warnings})
        try:
            with open(self.path, "ab") as file:
                file.write(f"\n{line}".encode())
        except OSError as error:
            raise unwritable(self.path, error) from error

    def finished(self, paths: list[str]) -> tuple[dict[str, FileRows], int]:
        """The saved outcomes that are still valid, by path, and the number that are out of date.

        An outcome is out of date if its file, a card, an option or the version has changed.
        """
        if not os.path.exists(self.path):
            return {}, 0
        seen, outcomes = set(), {}
        with open_input(self.path) as file:
            for line in file:
                with suppress(ValueError, KeyError, TypeError, IndexError):
                    entry = json.loads(line)
                    outcome = FileRows(*(entry[key] for key in FileRows._fields))
                    if not outcome.failed:
                        seen.add(entry["file"])
                        if entry["job"] == self.job:
                            warnings = [Notice(*parts) for parts in entry["warnings"]]
                            outcomes[entry["file"]] = outcome._replace(warnings=warnings)
        valid = {
            path: outcomes[path] for path in paths if path in outcomes and _unchanged(path, outcomes[path])
        }
        return valid, len(seen.intersection(paths)) - len(valid)


def _unchanged(path: str, outcome: FileRows) -> bool:
    try:
        return os.path.isfile(path) and Source(path).sha256() == outcome.sha256
    except InputError:
        return False
