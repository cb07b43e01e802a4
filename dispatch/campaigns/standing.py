"""A campaign's plan as things stand now: its teams, what is done, and why it may no longer hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.campaigns.bookings import accepted_teams
from dispatch.campaigns.days import Days
from dispatch.models import Assignment, Campaign, CampaignPlan, Team, Technician


@dataclass(frozen=True)
class Outing:
    """A team, with its members and its tasks in order."""

    team: Team
    members: list[Technician]
    assignments: list[Assignment]

    @property
    def names(self) -> str:
        return " + ".join(person.name for person in self.members) or _("Nobody is needed")

    @property
    def open(self) -> list[Assignment]:
        return [each for each in self.assignments if not each.task.done_on]


class Standing:
    def __init__(self, plan: CampaignPlan) -> None:
        self.plan, self.campaign, self.now = plan, plan.campaign, timezone.now()
        self.assignments = list(plan.assignments.select_related("task"))
        self.days = Days(self.campaign, list(self.campaign.region.technicians.all()))

    @cached_property
    def outings(self) -> list[Outing]:
        tasks, members = defaultdict(list), defaultdict(list)
        for each in self.assignments:
            tasks[each.team_id].append(each)
        seats = Team.technicians.through.objects.filter(team__plan=self.plan).select_related("technician")
        for seat in seats.order_by("technician__name"):
            members[seat.team_id].append(seat.technician)
        outings = (Outing(team, members[team.pk], tasks[team.pk]) for team in self.plan.teams.all() if tasks[team.pk])
        return sorted(outings, key=lambda each: (each.team.date, not each.members, each.names))

    @cached_property
    def by_date(self) -> dict[date, list[Outing]]:
        days: dict[date, list[Outing]] = {}
        for outing in self.outings:
            days.setdefault(outing.team.date, []).append(outing)
        return days

    @cached_property
    def outsourced(self) -> list[Assignment]:
        return sorted((each for each in self.assignments if not each.team_id), key=lambda each: each.task.position)

    @property
    def spending(self) -> float:
        """With what earlier plans have paid."""
        paid = sum(filter(None, self.campaign.tasks.values_list("paid", flat=True)))
        return paid + sum(each.task.outsource_cost or 0 for each in self.outsourced if not each.task.done_on)

    @property
    def person_days(self) -> int:
        return sum(len(outing.members) for outing in self.outings)

    @property
    def ends_at(self) -> datetime | None:
        return max((each.finish for each in self.assignments if each.finish), default=None)

    @property
    def priorities(self) -> list[tuple[int, datetime]]:
        """When each ends."""
        ends = ((each.task.priority, each.finish) for each in self.assignments if each.finish and each.task.priority)
        return sorted(dict(sorted(ends)).items())

    @property
    def in_hand(self) -> list[str]:
        """The codes that the teams which are out have yet to finish."""
        return _codes(each for each in self.outings if each.team.is_out(self.now))

    @cached_property
    def on_other_hours(self) -> list[str]:
        """The names of those whose own shift starts at another time."""
        shift = self.days.calendar.shift
        seats = ((person, each.team) for each in self._coming for person in each.members)
        return sorted({person.name for person, team in seats if shift(person, team.date).start != team.starts_at})

    @cached_property
    def troubles(self) -> list[str]:
        """A draft that has any cannot be accepted."""
        found = ((message, names) for message, names in self._findings() if names)
        begun = not self.plan.is_accepted and self.plan.starts_at <= self.now
        return [_("Its first day has begun.")] * begun + [message % display.some(names) for message, names in found]

    @cached_property
    def _coming(self) -> list[Outing]:
        return [each for each in self.outings if each.open and each.team.ends_at > self.now]

    def _findings(self) -> Iterator[tuple[str, list[str]]]:
        planned = {each.task_id for each in self.assignments}
        missing = [task.code for task in self.campaign.tasks.filter(done_on=None) if task.pk not in planned]
        changed = [each.task.code for each in self.assignments if each.is_outdated and not each.task.done_on]
        yield _("These tasks are not in the plan: %s."), missing
        yield _("These tasks have changed since it was made: %s."), changed
        if self.plan.is_accepted:
            past = (outing for outing in self.outings if outing.team.ends_at <= self.now)
            yield _("These tasks are past their day, and not ticked off: %s."), _codes(past)
        else:
            ahead = (each for outing in self.outings if outing.team.starts_at > self.now for each in outing.assignments)
            yield _("These tasks have been done since: %s."), [each.task.code for each in ahead if each.task.done_on]
        yield _("These technicians are no longer free for it: %s."), list(self._missing_people())
        yield _("These tasks lack people or skills in their team: %s."), list(self._understaffed())

    def _missing_people(self) -> Iterator[str]:
        for outing in self._coming:
            free, day = self.days.free_on(outing.team.date), display.day(outing.team.date)
            yield from (f"{person.name} ({day})" for person in outing.members if person.pk not in free)

    def _understaffed(self) -> Iterator[str]:
        for outing in self._coming:
            yield from (each.task.code for each in outing.open if not self.days.can_do(outing.members, each.task))


def outing_of(campaign: Campaign, technician: Technician, day: date) -> Outing | None:
    if (team := accepted_teams(campaign).filter(date=day, technicians=technician).first()) is None:
        return None
    members = Days(campaign, everyone := list(team.technicians.all())).still_in(everyone, day)
    return Outing(team, members, list(team.assignments.select_related("task")))


def _codes(outings: Iterable[Outing]) -> list[str]:
    return [each.task.code for outing in outings for each in outing.open]
