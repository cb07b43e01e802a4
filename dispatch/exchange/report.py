"""What an import did, or would do, in the forms that the command, the page and the API show."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from dispatch.models.fields import Position

Outcome = Literal["created", "changed", "unchanged", "merged", "rejected"]

MOST_LISTED = 1000  # rejected rows, and warnings of one kind, that are kept for the page
MOST_POINTS = 10_000
PARTICULARS = re.compile(r"“.*?”|\d[\d.,:/ -]*")


class BadRow(ValueError):
    """One row cannot be used. The message names the field and the value."""


@dataclass
class Value:
    """One of the words in a column such as the status, and what it was taken to mean."""

    field: str
    column: str
    value: str
    meaning: str | None
    said: bool  # by a user, now or at an earlier import
    rows: int = 0


@dataclass
class Report:
    """Each row has exactly one outcome; rows are numbered as in a spreadsheet."""

    outcomes: dict[int, Outcome] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    warnings: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # about the whole file: each guess that was made
    cautions: list[str] = field(default_factory=list)  # about the whole file: what is hard to believe
    points: dict[int, tuple[Position, str]] = field(default_factory=dict)  # for the preview map
    mapping: dict[str, list[str]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)  # as they are stored, below a row of labels
    totals: dict[str, Any] = field(default_factory=dict)  # for programs
    checks: list[tuple[str, str]] = field(default_factory=list)  # the same, labelled, for people
    imported: bool = False

    def reject(self, row: int, reason: str) -> None:
        self.outcomes[row], self.reasons[row] = "rejected", reason

    def warn(self, row: int, message: str) -> None:
        self.warnings.append((row, message))

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def folded_warnings(self) -> list[list[tuple[int, str]]]:
        """In groups that differ only in their codes and numbers."""
        return _grouped(self._kept_warnings(), lambda message: PARTICULARS.sub("", message))

    def folded_reasons(self) -> list[list[tuple[int, str]]]:
        return _grouped(sorted(self.reasons.items()), str)

    def to_dict(self) -> dict[str, Any]:
        counts = Counter(self.outcomes.values())
        return {
            "rows": len(self.outcomes),
            "created": counts["created"],
            "updated": counts["changed"] + counts["unchanged"],
            "merged": counts["merged"],
            "rejected": [{"row": row, "reason": reason} for row, reason in sorted(self.reasons.items())],
            "unchanged": counts["unchanged"],
            "imported": self.imported,
            "warnings": [{"row": row, "message": message} for row, message in self._kept_warnings()],
            "notes": [*self.cautions, *self.notes],
            "cautions": self.cautions,
            "mapping": self.mapping,
            "ignored": self.ignored,
            "values": [asdict(value) for value in self.values],
            "first_rows": self.first_rows,
            **self.totals,
        }

    def to_keep(self) -> dict[str, Any]:
        """Of bounded size, and with what only the page needs."""
        summary, folded = self.to_dict(), self.folded_warnings()
        # Rejected and changed points come first, as those are the ones to look at.
        order = {"rejected": 0, "changed": 1, "created": 2, "unchanged": 3}
        rows = sorted((order[self.outcomes[row]], row) for row in self.points if self.outcomes[row] != "merged")
        return summary | {
            "changed": summary["updated"] - summary["unchanged"],
            "rejected_count": len(summary["rejected"]),
            "warning_count": len(summary["warnings"]),
            "rejected": summary["rejected"][:MOST_LISTED],
            "warnings": summary["warnings"][:MOST_LISTED],
            "folded": [{"count": len(group), "rows": group[:MOST_LISTED]} for group in folded],
            "checks": self.checks,
            "points": [[*self.points[r][0], self.outcomes[r], r, self.points[r][1]] for _at, r in rows[:MOST_POINTS]],
        }

    def _kept_warnings(self) -> list[tuple[int, str]]:
        return sorted({warning for warning in self.warnings if warning[0] not in self.reasons})


def _grouped(remarks: Iterable[tuple[int, str]], kind: Callable[[str], str]) -> list[list[tuple[int, str]]]:
    groups: dict[str, list[tuple[int, str]]] = {}
    for row, message in remarks:
        groups.setdefault(kind(message), []).append((row, message))
    return list(groups.values())
