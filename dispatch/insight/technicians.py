"""What each technician did in a period, by their taps."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from dispatch.insight.figure import Column, Figure
from dispatch.models import Region, RoadTap, Visit
from dispatch.money.calendar import DAY, Calendar
from dispatch.money.ticks import NEVER, PER_MINUTE, Ticks, columns_of
from dispatch.work.estimates import PLAUSIBLE

MOMENTS = ("departed_at", "started_at", "finished_at", "stop__departure", "stop__arrival")


@dataclass
class Tally:
    stops: int = 0
    first_visits: int = 0
    fixed_first: int = 0
    driving: float = 0.0  # minutes
    timed: int = 0
    actual: float = 0.0
    estimated: float = 0.0


def by_technician(region: Region, first: date, last: date) -> Figure:
    visits = region.visits.filter(date__range=(first, last), state__in=(Visit.State.FIXED, Visit.State.FAILED))
    failed, returns = (
        set(visits.filter(state=Visit.State.FAILED).values_list("pk", flat=True)),
        _returns(region, visits, last),
    )
    tallies, breaks = defaultdict[int, Tally](Tally), _breaks(region, first, last)
    fields = ("pk", "technician", "stop__repair_minutes", "stop__minutes_left", "stop__routine", *map(Ticks, MOMENTS))
    for pk, technician, estimate, left, routine, *moments in columns_of(visits, *fields).T.tolist():
        departed, started, finished, departure, arrival = (at / PER_MINUTE if at < NEVER else None for at in moments)
        tally, planned = tallies[int(technician)], (arrival or 0) - (departure or 0)
        tally.stops += 1
        tally.driving += _believed(departed, started, max(planned, 15), breaks[int(technician)]) or planned
        if routine > 0:  # a task is a stop, but no repair
            continue
        if pk not in returns and not left:  # a part of a long repair is not meant to fix it
            tally.first_visits += 1
            tally.fixed_first += pk not in failed
        if pk not in failed and (minutes := _believed(started, finished, estimate, breaks[int(technician)])):
            tally.timed, tally.actual, tally.estimated = (
                tally.timed + 1,
                tally.actual + minutes,
                tally.estimated + estimate,
            )
    columns = [
        Column(_("Technician")),
        Column(_("Stops"), "count", True),
        Column(_("Fixed at the first visit"), "count", True),
        Column(_("Of first visits"), "share"),
        Column(_("Hours of driving"), "decimal"),
        Column(_("Repairs timed"), "count"),
        Column(_("Time taken, of the estimate"), "share"),
    ]
    rows = [_row(each.name, tallies[each.pk]) for each in region.technicians.filter(pk__in=list(tallies))]
    note = _("A drive that was not timed by taps counts as planned. Times with a late tap or a break are left out.")
    return Figure("technicians", _("By technician"), columns, rows, "ranking", note)


def _returns(region: Region, visits: QuerySet[Visit], last: date) -> set[int]:
    """The visits to faults that someone had tried before."""
    failures = region.visits.filter(state=Visit.State.FAILED, date__lte=last)
    tried: dict[int, Any] = {}
    for began, faults in failures.values_list("began_at", "stop__faults"):
        for fault in faults:
            tried.setdefault(fault, began)
    later = visits.filter(camera__in=failures.values("camera")).values_list("pk", "began_at", "stop__faults")
    return {pk for pk, began, faults in later if any(tried.get(fault, began) < began for fault in faults)}


def _breaks(region: Region, first: date, last: date) -> dict[int, list[float]]:
    """By technician, the minutes at which they tapped for one, in order."""
    around = Calendar(region).at(first - DAY), Calendar(region).at(last + 2 * DAY)
    taps = RoadTap.objects.filter(technician__region=region, at__range=around)
    undone = taps.filter(kind=RoadTap.Kind.UNDO).exclude(undoes=None).values("undoes")
    columns = columns_of(taps.filter(kind=RoadTap.Kind.BREAK).exclude(key__in=undone), "technician", Ticks("at"))
    found = defaultdict(list)
    for technician, at in sorted(columns.T.tolist()):
        found[int(technician)].append(at / PER_MINUTE)
    return found


def _believed(begin: float | None, end: float | None, expected: float, breaks: list[float]) -> float | None:
    if not (begin and end) or bisect_left(breaks, begin) < bisect_left(breaks, end):
        return None
    return end - begin if 1 <= end - begin <= PLAUSIBLE * expected else None


def _row(name: str, tally: Tally) -> list[Any]:
    first_time = tally.fixed_first / tally.first_visits if tally.first_visits else None
    pace = tally.actual / tally.estimated if tally.estimated else None
    return [name, tally.stops, tally.fixed_first, first_time, tally.driving / 60, tally.timed, pace]
