"""A cheap sign of whether a board needs drawing again."""

import hashlib
from datetime import date

from django.db.models import Count, Max, Sum
from django.utils import timezone

from dispatch.models import (
    Absence,
    Booking,
    Camera,
    Completion,
    Fault,
    Postponement,
    Region,
    RoadTap,
    Run,
    ShiftChange,
    Tap,
)
from dispatch.money.calendar import DAY
from dispatch.planning.runs import PLANNING
from dispatch.work.alarm_names import waiting_names
from dispatch.work.news import unseen
from dispatch.work.strays import waiting_strays

SHOWN_RUNS = (*PLANNING, Run.Kind.PROOF)


def latest_run(region: Region, day: date) -> Run | None:
    runs = region.runs.filter(date=day, kind__in=SHOWN_RUNS)
    return runs.active().filter(kind__in=PLANNING).first() or runs.first()


def stamp(region: Region, day: date, run: Run | None) -> str:
    """The part before the dot stands for the day itself, and stays the same while a draft is edited."""
    around = day - DAY, day + DAY
    bounds = Sum("snapshot__lower_bound")
    plans = region.plans.filter(date__range=around)
    totals = plans.aggregate(Sum("revision"), Max("pk"), bounds, published=Max("published_at"))
    of_the_day = (
        totals["published"],
        [list(kind.history.filter(region=region).order_by("-pk").values_list("pk")[:1]) for kind in (Fault, Camera)],
        list(region.technicians.values_list()),
        [getattr(region, field.attname) for field in region._meta.concrete_fields],
        list(region.excuses.values_list()),
        list(region.congestion.values_list()),
        Absence.objects.filter(technician__region=region).aggregate(Count("pk"), Max("pk")),
        Booking.objects.filter(campaign__region=region, is_recalled=False).aggregate(Count("pk"), Max("pk")),
        list(ShiftChange.objects.filter(technician__region=region, date__range=around).values_list()),
        timezone.now().timestamp() // 120,  # the line that marks the time, arrivals, and traffic
        Tap.objects.filter(visit__region=region, visit__date__range=around).count(),
        RoadTap.objects.filter(technician__region=region, at__gte=timezone.now() - 2 * DAY).count(),
        waiting_strays(region).count(),
        waiting_names(region).count(),
        list(region.fault_types.values_list("wait_minutes")),
        _of_routines(region),
    )
    of_the_plans = totals, run and (run.pk, run.is_active), unseen(region, day).count()
    return ".".join(hashlib.sha256(repr(signs).encode()).hexdigest()[:12] for signs in (of_the_day, of_the_plans))


def _of_routines(region: Region) -> list[object]:
    if not (routines := list(region.routines.values_list())):
        return []
    entries = (kind.objects.filter(routine__region=region) for kind in (Completion, Postponement))
    return [routines, *(each.aggregate(Count("pk"), Max("pk")) for each in entries)]
