from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from dispatch.models.fields import Position

Outcome = Literal["created", "changed", "unchanged", "merged", "rejected"]


class BadRow(ValueError):
    """One row cannot be used. The message names the field and the value."""


@dataclass
class Report:
    """What an import did, or would do. Each row has exactly one outcome; rows are numbered as in a spreadsheet."""

    outcomes: dict[int, Outcome] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    warnings: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # about the whole file: each guess that was made
    points: dict[int, tuple[Position, str]] = field(default_factory=dict)  # for the preview map
    mapping: dict[str, list[str]] = field(default_factory=dict)
    totals: dict[str, Any] = field(default_factory=dict)
    imported: bool = False

    def reject(self, row: int, reason: str) -> None:
        self.outcomes[row], self.reasons[row] = "rejected", reason

    def warn(self, row: int, message: str) -> None:
        self.warnings.append((row, message))

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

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
            "warnings": [{"row": row, "message": message} for row, message in sorted(self.warnings)],
            "notes": self.notes,
            "mapping": self.mapping,
            **self.totals,
        }
