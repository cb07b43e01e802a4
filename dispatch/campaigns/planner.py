"""What a worker does for a campaign: forms its teams, and works out what they take from repairs."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext_noop

from dispatch.campaigns.bookings import Booked, booked_by
from dispatch.campaigns.compose import Keeping, Remainder
from dispatch.campaigns.sacrifice import sacrifice
from dispatch.errors import Refused
from dispatch.models import Assignment, Campaign, CampaignPlan, Run, Team
from dispatch.planning.planner import Monitor, Stage, Store, share_of_limits
from optimizer.campaign import Result, solve

SEARCHING = 0.8  # of the progress bar


def run_campaign(run: Run, monitor: Monitor) -> Store:
    if (campaign := run.region.campaigns.filter(pk=run.options["campaign"]).first()) is None:
        raise Refused(gettext_noop("The campaign has been deleted."))
    if "keeping" not in run.options:
        return _price_again(campaign, monitor)
    left = Remainder(campaign, Keeping(**run.options["keeping"]))
    limits = share_of_limits(search_seconds(len(left.problem.tasks)) / SEARCHING, monitor, 0, SEARCHING)
    draft = _Draft(left, solve(left.problem, threads=1, **limits))
    week = sacrifice(campaign, draft.booked, Stage(monitor, SEARCHING, 1 - SEARCHING))
    return lambda: draft.store(week)


def search_seconds(tasks: int) -> float:
    return min(30.0, 3 + tasks / 15)


def _price_again(campaign: Campaign, monitor: Monitor) -> Store:
    drafts = campaign.plans.filter(is_accepted=False)
    week = sacrifice(campaign, booked_by(Team.objects.filter(plan__in=drafts)), monitor)

    def store() -> None:
        drafts.update(week=week)

    return store


class _Draft:
    def __init__(self, left: Remainder, result: Result) -> None:
        self.left, self.result, self.dates = left, result, list(left.days.working)
        if any(team.day > len(self.dates) for team in result.plan.teams):
            raise Refused(gettext_noop("These technicians cannot finish it within three years."))

    @property
    def booked(self) -> Booked:
        out_now = {each.team for each in self.left.kept if each.team and not each.task.done_on}
        staying = {(person.pk, team.date) for team in out_now for person in self.left.members(team)}
        return staying | {(int(pk), self._date(team.day)) for team in self.result.plan.teams for pk in team.technicians}

    def store(self, week: dict[str, object]) -> None:
        campaign, days = self.left.campaign, self.left.days
        campaign.plans.filter(is_accepted=False).delete()
        plan = campaign.plans.create(
            is_optimal=self.result.status == "optimal",
            starts_at=days.shift(self.dates[0]).start,
            day_minutes=days.minutes,
            day_like=days.like.name,
            week=week,
        )
        Assignment.objects.bulk_create([*self._kept(plan), *self._in_teams(plan), *self._outsourced(plan)])

    def _date(self, day: int) -> date:
        return self.dates[day - 1]

    def _kept(self, plan: CampaignPlan) -> Iterator[Assignment]:
        copies: dict[Team, Team] = {}
        for each in self.left.kept:
            if (old := each.team) and old not in copies:
                copies[old] = plan.teams.create(date=old.date, starts_at=old.starts_at, ends_at=old.ends_at)
                copies[old].technicians.set(self.left.members(old))
            times = {"start": each.start, "finish": each.finish}
            yield Assignment(plan=plan, task=each.task, team=old and copies[old], is_forced=each.is_forced, **times)

    def _in_teams(self, plan: CampaignPlan) -> Iterator[Assignment]:
        days = self.left.days
        for found in self.result.plan.teams:
            shift = days.shift(day := self._date(found.day))
            team = plan.teams.create(date=day, starts_at=shift.start, ends_at=shift.end)
            team.technicians.add(*map(int, found.technicians))
            for code, minute in found.starts.items():
                task = self.left.tasks[str(code)]
                start, finish = days.span(day, minute, task.minutes)
                yield Assignment(plan=plan, task=task, team=team, start=start, finish=finish)

    def _outsourced(self, plan: CampaignPlan) -> Iterator[Assignment]:
        for code in self.result.plan.outsourced:
            yield Assignment(plan=plan, task=self.left.tasks[str(code)], is_forced=code in self.left.problem.beyond_us)
