"""Deletes what is no longer of use. `docs/upkeep.md` states the rule."""

from datetime import datetime, timedelta
from typing import Any

from axes.models import AccessAttempt, AccessLog
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.models import Max, QuerySet
from django.utils import timezone

from dispatch.database import giving_way
from dispatch.models import BilledElements, MorningAlert, Photo, Region, RouteChange, Run, SentAlert
from dispatch.planning.thinning import thin_out
from dispatch.travel import forget_stale

AT_ONCE = 200  # rows, so that no tap waits for their deletion
WITH_A_PAGE = (Run.Kind.WEEK, Run.Kind.SHIFTS, Run.Kind.SIMULATE)  # which shows the latest, however old


def prune() -> None:
    now = timezone.now()
    _delete(Session.objects.filter(expire_date__lt=now))
    forget_stale()
    for region in Region.objects.exclude(photo_days=None):
        _delete_photos(region, now - timedelta(region.photo_days or 0))
    if settings.KEEP_DAYS:
        before = now - timedelta(settings.KEEP_DAYS)
        _delete_notes(before)
        for region in Region.objects.all():
            _delete_runs(region, before)
            thin_out(region, before)


def _delete_photos(region: Region, before: datetime) -> None:
    _delete(Photo.objects.filter(tap__visit__region=region, tap__received_at__lt=before), at_once=20)
    region.stray_taps.filter(received_at__lt=before, settled_at__isnull=False).exclude(photo=b"").update(photo=b"")


def _delete_notes(before: datetime) -> None:
    """What the application noted for its own use."""
    _delete(RouteChange.objects.filter(at__lt=before, date__lt=before.date()))
    _delete(MorningAlert.objects.filter(date__lt=before.date()))
    _delete(SentAlert.objects.filter(sent_at__lt=before))
    _delete(BilledElements.objects.filter(minute__lt=before))
    for log in (AccessAttempt, AccessLog):
        _delete(log.objects.filter(attempt_time__lt=before))


def _delete_runs(region: Region, before: datetime) -> None:
    """An autopilot's run that made a version holds the reasons for it."""
    shown = region.runs.filter(kind__in=WITH_A_PAGE, state=Run.State.DONE).order_by().values("kind")
    latest = list(shown.annotate(latest=Max("pk")).values_list("latest", flat=True))
    old = region.runs.filter(finished_at__lt=before, date__lt=region.date_at(before))
    _delete(old.exclude(pk__in=latest).exclude(kind=Run.Kind.AUTOPILOT, plan__isnull=False))


def _delete(rows: QuerySet[Any], at_once: int = AT_ONCE) -> None:
    while some := list(rows.order_by().values_list("pk", flat=True)[:at_once]):
        with giving_way():
            rows.filter(pk__in=some).delete()
