"""What the user has narrowed the board to."""

from dataclasses import dataclass
from typing import Self

from django.http import HttpRequest, QueryDict

ROWS, MORE_ROWS, MOST_ROWS = 25, 100, 2000  # of the queue


@dataclass(frozen=True)
class Focus:
    search: str = ""
    filter: str = ""
    technician: int | None = None  # whose stops are listed, on a day with too many to list them all
    rows: int = ROWS

    @classmethod
    def of(cls, request: HttpRequest) -> Self:
        """The page's scripts send it as a header, which outlasts the redirect after an action."""
        query = QueryDict(request.headers["X-Focus"]) if "X-Focus" in request.headers else request.GET
        rows = min(number_in(query, "rows") or ROWS, MOST_ROWS)
        return cls(query.get("q", "").strip()[:200], query.get("filter", ""), number_in(query, "technician"), rows)

    @property
    def more_rows(self) -> int:
        return self.rows + MORE_ROWS


def number_in(query: QueryDict, name: str) -> int | None:
    text = query.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 else None
