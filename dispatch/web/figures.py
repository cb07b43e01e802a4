"""Turns a figure into what its page needs: formatted cells, and a chart's data."""

from typing import Any

from dispatch import display
from dispatch.exchange.tables import Rows
from dispatch.insight.figure import Figure
from dispatch.models import Region


def shown(figure: Figure, currency: str) -> dict[str, Any]:
    formats: dict[str, Any] = {
        "text": str,
        "date": display.day,
        "money": lambda value: display.money(value, currency),
        "share": display.percent,
        "count": display.number,
        "decimal": lambda value: display.number(value, 1),
    }
    rows = [
        [
            ("–" if value is None else formats[column.unit](value), column.numeric)
            for column, value in zip(figure.columns, row, strict=True)
        ]
        for row in figure.rows
    ]
    charted = [(index, column) for index, column in enumerate(figure.columns) if column.charted]
    dated = figure.columns[0].unit == "date"
    chart = {
        "kind": figure.chart,
        "unit": charted[0][1].unit,
        "currency": currency,
        "labels": [display.day(row[0], "short") if dated else str(row[0]) for row in figure.rows],
        "series": [{"label": column.label, "data": [row[index] for row in figure.rows]} for index, column in charted],
    }
    return {"figure": figure, "rows": rows, "chart": chart}


def as_table(figure: Figure, region: Region) -> Rows:
    def cell(value: Any, unit: str) -> Any:
        return round(100 * value if unit == "share" else value, 2) if isinstance(value, float) else value

    headers = [f"{column.label} (%)" if column.unit == "share" else column.label for column in figure.columns]
    return Rows(
        region, headers, ([cell(v, c.unit) for c, v in zip(figure.columns, row, strict=True)] for row in figure.rows)
    )
