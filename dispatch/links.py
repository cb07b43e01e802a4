"""The board's addresses, for the pages and the admin."""

from datetime import date

from django.urls import reverse

from dispatch.models import Plan, Region
from dispatch.models.fields import YEARS


class DateConverter:
    regex = r"\d{4}-\d\d-\d\d"  # wider than what is served, since the first and last days link to their neighbours

    def to_python(self, value: str) -> date:
        if (day := date.fromisoformat(value)).year not in YEARS:
            raise ValueError(value)
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)


def board_url(region: Region, day: date, **query: object) -> str:
    return reverse("board", args=(region.slug, day), query={name: str(value) for name, value in query.items() if value})


def plan_url(plan: Plan) -> str:
    return board_url(plan.region, plan.date, v=plan.version)
