"""Taking technicians off repairs for a campaign, and giving them back."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Booking, Campaign, CampaignTask, Team

Booked = set[tuple[int, date]]  # technicians' ids, with their days


def booked_by(teams: QuerySet[Team]) -> Booked:
    """By those of them whose day is not over, and that have something left to do."""
    busy = teams.filter(ends_at__gt=timezone.now(), assignments__isnull=False, assignments__task__done_on=None)
    return {(person, day) for person, day in busy.values_list("technicians", "date") if person}


def accepted_teams(campaign: Campaign) -> QuerySet[Team]:
    return Team.objects.filter(plan__campaign=campaign, plan__is_accepted=True)


def coming(campaign: Campaign) -> QuerySet[Booking]:
    """Today's too."""
    return campaign.bookings.filter(date__gte=campaign.region.today())


def book(campaign: Campaign, teams: QuerySet[Team]) -> None:
    """Whoever has been recalled, or booked for another campaign meanwhile, stays so."""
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


@transaction.atomic
def undo_recalls(campaign: Campaign) -> None:
    campaign.region.lock()
    coming(campaign).filter(is_recalled=True).delete()
    book(campaign, accepted_teams(campaign))


def release_idle(campaign: Campaign, also_if_out: bool = False) -> None:
    """Those whom the accepted plan, if there is one, has nothing more for on a day."""
    needed, held = booked_by(accepted_teams(campaign)), coming(campaign).filter(is_recalled=False)
    for booking in held if also_if_out else held.filter(starts_at__gt=timezone.now()):
        if (booking.technician_id, booking.date) not in needed:
            booking.delete()
