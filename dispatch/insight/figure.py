"""A table, and how to chart it. Pages, charts and downloads all come from this one form."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Unit = Literal["text", "date", "money", "share", "count", "decimal"]


@dataclass(frozen=True)
class Column:
    label: str
    unit: Unit = "text"
    charted: bool = False

    @property
    def numeric(self) -> bool:
        return self.unit not in ("text", "date")


@dataclass(frozen=True)
class Figure:
    name: str  # in the address of its download
    title: str
    columns: Sequence[Column]  # the first labels the rows
    rows: Sequence[Sequence[Any]]
    chart: Literal["bar", "line", "ranking"] = "bar"
    note: str = ""
