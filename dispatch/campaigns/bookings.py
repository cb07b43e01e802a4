"""Taking technicians off repairs for a campaign, and giving them back. A day that has begun stays as it is."""

from collections.abc import Collection
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Booking, Campaign, CampaignTask, Team

Booked = set[tuple[int, date]]  # technicians' ids, with their days


def booked_by(teams: QuerySet[Team]) -> Booked:
    """By those of them that have yet to set out, and have something left to do."""
    busy = teams.filter(starts_at__gt=timezone.now(), assignments__isnull=False, assignments__task__done_on=None)
    return {(person, day) for person, day in busy.values_list("technicians", "date") if person}


def accepted_teams(campaign: Campaign) -> QuerySet[Team]:
    return Team.objects.filter(plan__campaign=campaign, plan__is_accepted=True)


def changeable(campaign: Campaign) -> list[Booking]:
    return list(campaign.bookings.filter(starts_at__gt=timezone.now()))


def book(campaign: Campaign, teams: QuerySet[Team]) -> None:
    """Whoever has been booked for another campaign meanwhile stays there."""
    starts = dict(teams.values_list("date", "starts_at"))
    bookings = (
        Booking(campaign=campaign, technician_id=person, date=day, starts_at=starts[day])
        for person, day in booked_by(teams)
    )
    Booking.objects.bulk_create(bookings, ignore_conflicts=True)


def book_again(campaign: Campaign, tasks: Collection[CampaignTask]) -> None:
    """For tasks that were ticked off by mistake."""
    places = accepted_teams(campaign).values_list("pk", "assignments__task")
    ids = {task.pk for task in tasks}
    book(campaign, Team.objects.filter(pk__in={team for team, task in places if task in ids}))


def release_idle(campaign: Campaign) -> None:
    """Those whom the accepted plan, if there is one, has nothing more for on a day."""
    needed = booked_by(accepted_teams(campaign))
    for booking in changeable(campaign):
        if (booking.technician_id, booking.date) not in needed:
            booking.delete()
