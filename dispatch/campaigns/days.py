"""The days on which a campaign's teams can work, and who can be in one."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property

from django.utils import timezone

from dispatch.models import Campaign, Technician
from dispatch.money.calendar import DAY, MINUTE, Calendar, Shift
from dispatch.work.roster import Roster

HORIZON = 3 * 365  # days from the first, within which a campaign must end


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
        """Those who are on duty for their whole shift, and on no other campaign."""
        calendar, roster = self.calendar, self.roster
        if not calendar.is_working_day(day) and (calendar.region.planned_days or calendar.is_holiday(day)):
            return set()
        taken = {pk for pk, campaign in roster.booked(day).items() if campaign != self.campaign}
        present = set(roster.rostered(day)).intersection(self.people)
        return {person.pk for person in present if not self._is_cut_short(person, day)} - taken - roster.off(day)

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
