"""The board's addresses, for the pages and the admin."""

from datetime import date

from django.urls import reverse

from dispatch.models import Plan, Region


class DateConverter:
    regex = r"20\d\d-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


def board_url(region: Region, day: date, **query: object) -> str:
    return reverse("board", args=(region.slug, day), query={name: str(value) for name, value in query.items() if value})


def plan_url(plan: Plan) -> str:
    return board_url(plan.region, plan.date, v=plan.version)
