"""What is left of a campaign, as the optimizer takes it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.campaigns import wording
from dispatch.campaigns.days import Days, needs_of
from dispatch.errors import Refused
from dispatch.models import Assignment, Campaign, CampaignTask, Team, Technician
from optimizer import campaign as optimizer
from optimizer.campaign.obstacles import in_order
from optimizer.campaign.parts import units

# Of each priority's end, and last of the end of all. The first three are those of the ROADEF 2007 challenge.
PRIORITY_WEIGHTS = (28, 14, 4, 2, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1)


@dataclass(frozen=True)
class Keeping:
    """What a new plan takes over from the accepted one."""

    today: bool = True  # the tasks of the teams that are out now
    outsourced: bool = True


class Remainder:
    def __init__(self, campaign: Campaign, keeping: Keeping) -> None:
        self.campaign, self.keeping = campaign, keeping
        self.tasks = {task.code: task for task in campaign.tasks.all()}
        self.open = {code: task for code, task in self.tasks.items() if task.done_on is None}
        self.days = Days(campaign, list(campaign.technicians.filter(active=True)))
        if not self.open:
            raise Refused(_("Every task is done."))
        if not self.days.people or not self.days.working:
            raise Refused(_("Choose at least one technician who is on duty from that day on."))
        try:
            self._ordered = in_order(_tasks(self.open.values()))
        except optimizer.Cycle as cycle:  # through a task that was done when the sheet came, and is no longer
            raise Refused(wording.cycle(cycle)) from None

    @cached_property
    def kept(self) -> list[Assignment]:
        """What is done stays in it for the record, where it was paid for or its team is still out."""
        now = timezone.now()
        accepted = Assignment.objects.filter(plan__campaign=self.campaign, plan__is_accepted=True)
        places = {each.task.code: each for each in accepted.select_related("task", "team")}
        out_now = {code for code, each in places.items() if each.team and each.team.is_out(now)}
        outside = {code for code, each in places.items() if not each.team and each.task.outsource_cost is not None}
        kept = {code for code in places.keys() - self.open.keys() if code in out_now or self.tasks[code].paid}
        kept |= self._in_hand([places[code] for code in out_now]) if self.keeping.today else set()
        kept |= self._with_all_that_follow(outside) if self.keeping.outsourced else set()
        return [each for code, each in places.items() if code in kept]

    @cached_property
    def problem(self) -> optimizer.Campaign:
        days, kept = self.days, {each.task.code for each in self.kept}
        left = [task for code, task in self.open.items() if code not in kept]
        technicians = tuple(
            optimizer.Technician(
                person.pk,
                days.roster.skills_held[person.pk],
                frozenset(number for number, free in enumerate(days.working.values(), 1) if person.pk not in free),
            )
            for person in days.people
            if any(person.pk in free for free in days.working.values())
        )
        try:
            return optimizer.Campaign(days.minutes, technicians, _tasks(left), self._budget_left(), PRIORITY_WEIGHTS)
        except optimizer.Impossible as error:
            raise Refused(wording.impossible(error, days.like.name, days.minutes)) from None

    def members(self, team: Team) -> list[Technician]:
        """Of a team that is out: those who are still in it, and are chosen again."""
        return self.days.still_in(team.technicians.all(), team.date)

    def _in_hand(self, out_now: list[Assignment]) -> set[str]:
        """Without those that lack people by now, or that wait for a task which should have been done."""
        members = {team: self.members(team) for team in {each.team for each in out_now} if team}
        codes = {each.task.code for each in out_now if each.team and self.days.can_do(members[each.team], each.task)}
        kept: set[str] = set()
        for task in self._ordered:
            if task.id in codes and kept.issuperset(task.after):
                kept.add(str(task.id))
        return kept

    def _with_all_that_follow(self, codes: set[str]) -> set[str]:
        """Without those that a newer task waits for."""
        kept = codes & self.open.keys()
        for task in reversed(self._ordered):
            if task.id not in kept:
                kept.difference_update(task.after)
        return kept

    def _budget_left(self) -> float:
        """What was paid may be more than a budget that has been lowered since."""
        campaign, paid = self.campaign, sum(task.paid or 0 for task in self.tasks.values())
        ordered = sum(each.task.outsource_cost or 0 for each in self.kept if not (each.team or each.task.done_on))
        if ordered and units(paid + ordered) > units(campaign.budget):
            amount = display.money(paid + ordered, campaign.region.currency)
            raise Refused(_("What is outsourced already takes %s. Raise the budget, or do not keep it.") % amount)
        return max(0.0, campaign.budget - paid - ordered)


def _tasks(tasks: Iterable[CampaignTask]) -> tuple[optimizer.Task, ...]:
    """They wait only for each other."""
    by_code = {task.code: task for task in tasks}
    return tuple(
        optimizer.Task(
            task.code,
            task.minutes,
            task.priority,
            tuple(code for code in task.after if code in by_code),
            task.outsource_cost,
            tuple(needs_of(task)),
        )
        for task in by_code.values()
    )
