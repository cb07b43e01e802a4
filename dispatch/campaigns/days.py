"""The days on which a campaign's teams can work, and who can be in one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cached_property

from django.utils import timezone

from dispatch.models import Campaign, CampaignTask, Technician
from dispatch.money.calendar import DAY, MINUTE, Calendar, Shift
from dispatch.work.roster import Roster
from optimizer import campaign as optimizer

HORIZON = 3 * 365  # days from the first, within which a campaign must end
ANYONE = "", 0  # a skill and a level that everyone has


def needs_of(task: CampaignTask) -> list[optimizer.Need]:
    anyone = [optimizer.Need(*ANYONE, task.people)] if task.people else []
    return [*(optimizer.Need(*need) for need in task.needs), *anyone]


class Days:
    """A team stays together, so all keep the hours of the shortest shift among those who were chosen."""

    def __init__(self, campaign: Campaign, people: Sequence[Technician]) -> None:
        self.campaign, self.people = campaign, people
        self.calendar = Calendar(campaign.region)
        self.roster = Roster(self.calendar)
        self.since = max(campaign.first_day, campaign.region.today())

    @cached_property
    def like(self) -> Technician:
        """Of shifts that are as short, the one that most of them have."""
        starts = Counter(self._usual(person).start for person in self.people)
        return min(self.people, key=lambda person: (self._length(person), -starts[self._usual(person).start]))

    @cached_property
    def minutes(self) -> int:
        return max(1, self._length(self.like))

    @cached_property
    def working(self) -> dict[date, set[int]]:
        """Each day that has not begun and on which anyone is free, with their ids."""
        days, now = (self.since + ahead * DAY for ahead in range(HORIZON)), timezone.now()
        free = ((day, self.free_on(day)) for day in days if self.shift(day).start > now)
        return {day: people for day, people in free if people}

    def free_on(self, day: date) -> set[int]:
        """Those who are on duty for their whole shift, are on no other campaign, and have not been recalled."""
        calendar, roster = self.calendar, self.roster
        if not calendar.is_working_day(day) and (calendar.region.planned_days or calendar.is_holiday(day)):
            return set()
        taken = {
            each.technician_id for each in roster.bookings(day) if each.is_recalled or each.campaign != self.campaign
        }
        present = set(roster.rostered(day)).intersection(self.people)
        return {person.pk for person in present if not self._is_cut_short(person, day)} - taken - roster.off(day)

    def still_in(self, members: Iterable[Technician], day: date) -> list[Technician]:
        """Of an accepted team."""
        there = self.free_on(day) & self.roster.booked(day).keys()
        return [person for person in members if person.pk in there]

    def can_do(self, members: Iterable[Technician], task: CampaignTask) -> bool:
        team = [optimizer.Technician(person.pk, self.roster.skills_held[person.pk]) for person in members]
        return not any(need.lacking(team) for need in needs_of(task))

    def shift(self, day: date) -> Shift:
        return self.calendar.shift(self.like, day)

    def span(self, day: date, start: int, minutes: int) -> tuple[datetime, datetime]:
        """By the clock, with the break taken as its window opens."""
        shift, rest = self.shift(day), self.like.break_minutes * MINUTE
        begins, ends = shift.start + start * MINUTE, shift.start + (start + minutes) * MINUTE
        if shift.break_window is None or ends <= shift.break_window[0]:
            return begins, ends
        return begins + rest * (begins >= shift.break_window[0]), ends + rest

    def _usual(self, person: Technician) -> Shift:
        return self.calendar.shift(person, self.since)

    def _length(self, person: Technician) -> int:
        shift = self._usual(person)
        return round((shift.end - shift.start) / MINUTE) - person.break_minutes

    def _is_cut_short(self, person: Technician, day: date) -> bool:
        if self.roster.change(person, day) is None:
            return False
        own, usual = self.roster.shift(person, day), self.calendar.shift(person, day)
        return own.start > usual.start or own.end < usual.end
