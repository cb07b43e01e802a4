"""Is everything alive, and did each region get its morning plan? If not, who is told."""

import logging
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import send_mass_mail
from django.db import DatabaseError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.access import DISPATCH
from dispatch.models import MorningAlert, Plan, Preference, Pulse, Region, Run
from dispatch.money.calendar import Calendar
from dispatch.planning.runs import LONG, QUICK, queue_of

SILENT_AFTER = timedelta(seconds=45)
LATE_AFTER = timedelta(minutes=10)
BACKUP_LATE_AFTER = timedelta(hours=3)  # since a worker last found that the day has one
WORKERS = {QUICK: "quick worker", LONG: "long worker"}  # by queue, the part that pulses while it is served

log = logging.getLogger(__name__)


def pulse(part: str) -> None:
    Pulse.objects.bulk_create(
        [Pulse(part, timezone.now())], update_conflicts=True, unique_fields=["part"], update_fields=["at"]
    )


def is_alive(part: str, within: timedelta = SILENT_AFTER) -> bool:
    return Pulse.objects.filter(part=part, at__gt=timezone.now() - within).exists()


def take_turn(part: str, every: timedelta) -> bool:
    """Pulses it, unless that was done so lately. Of several who try at once, one succeeds."""
    if is_alive(part, every):
        return False
    found, is_first = Pulse.objects.get_or_create(part=part, defaults={"at": (now := timezone.now())})
    return is_first or bool(Pulse.objects.filter(pk=found.pk, at__lte=now - every).update(at=now))


def database_answers() -> bool:
    try:
        Pulse.objects.exists()
    except DatabaseError:
        return False
    return True


def status() -> dict[str, bool]:
    """It is served without a login, so it names no region."""
    if not database_answers():
        return {"database": False}
    planned = not any(map(morning_trouble, Region.objects.all()))
    queues = {queue: is_alive(part) for queue, part in WORKERS.items() if _is_expected(queue)}
    checks = {
        "database": True,
        "worker": is_alive("worker") and all(queues.values()),
        "scheduler": is_alive("scheduler"),
        "morning_plans": planned,
    }
    checks |= {f"{queue}_queue": alive for queue, alive in queues.items()}
    return checks | ({"backup": is_alive("backup", BACKUP_LATE_AFTER)} if settings.BACKUP_DIR else {})


def is_served(run: Run) -> bool:
    """Whether a worker that could take it is alive."""
    return is_alive(WORKERS[queue_of(run)])


def _is_expected(queue: str) -> bool:
    """If it has ever had a worker, or has work waiting for one."""
    waiting = Run.objects.filter(state=Run.State.QUEUED, created_at__lt=timezone.now() - SILENT_AFTER)
    return Pulse.objects.filter(part=WORKERS[queue]).exists() or queue in map(queue_of, waiting)


def morning_due(region: Region) -> datetime | None:
    """When today's plan fell due, if it has. A region with no technicians yet is still being set up."""
    calendar, today = Calendar(region), region.today()
    due = calendar.at(today, region.as_on(today).planning_time)
    is_due = (
        calendar.is_working_day(today) and due <= timezone.now() and region.technicians.filter(active=True).exists()
    )
    return due if is_due else None


def morning_trouble(region: Region) -> str:
    """What is wrong with today's plan, or "". A plan that a dispatcher has made since puts it right."""
    plans = region.plans.filter(date=(today := region.today()))
    if plans.exclude(source=Plan.Source.MANUAL, state=Plan.State.DRAFT).exists() or not (due := morning_due(region)):
        return ""
    run = region.runs.filter(date=today, scheduled=True).first()
    if run and not run.is_active:
        return f"{_('The morning plan failed.')} {_(run.error) if run.error else run.get_state_display()}"
    if timezone.now() - (run.created_at if run else due) < LATE_AFTER:
        return ""
    return _("The morning plan is missing. Check that the scheduler and a worker are running.")


def alert(region: Region) -> None:
    """Mails the region's dispatchers once a day. If the mail cannot be sent, the next call tries again."""
    if not morning_trouble(region):
        return
    record, is_first = MorningAlert.objects.get_or_create(region=region, date=region.today())
    if is_first:
        users = User.objects.filter(is_active=True).exclude(email="")
        dispatchers = users.filter(memberships__region=region, memberships__role__in=DISPATCH)
        try:
            send_mass_mail([_letter(region, user) for user in dispatchers or users.filter(is_superuser=True)])
        except OSError as error:
            log.warning("The alert for %s could not be mailed: %s", region.slug, error)
            record.delete()


def _letter(region: Region, user: User) -> tuple[Any, ...]:
    language = Preference.objects.filter(user=user).values_list("language", flat=True).first()
    with translation.override(language or settings.LANGUAGE_CODE):
        names = {"region": " ".join(region.name.split()), "day": display.day(region.today())}
        advice = _("Open the board and press Optimize.")
        body = f"{morning_trouble(region)}\n\n{advice}\n{settings.PUBLIC_URL}\n"
        return _("No plan for %(region)s on %(day)s") % names, body, None, [user.email]
