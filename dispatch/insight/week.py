"""The week ahead: who does what on which day, when each waiting fault is expected, and where the backlog is going."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, partial
from itertools import pairwise
from typing import Any
from zlib import crc32

from django.db.models import Max
from django.utils import timezone

from dispatch.models import Absence, Booking, Fault, Plan, Region, Run
from dispatch.models.fields import RepairKey
from dispatch.money.calendar import DAY, Calendar
from dispatch.money.duties import open_tasks
from dispatch.money.outages import Effects
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.lookahead import DAY_ALONE, weeks_after
from dispatch.planning.planner import Monitor, Store, share_of_limits
from dispatch.planning.pricing import Orders, price_on
from dispatch.planning.proposal import still_to_do
from dispatch.planning.review import Review
from dispatch.planning.search import best_routes, week_seconds
from dispatch.planning.situation import crews_of, current_day, window
from dispatch.planning.week import Week, crew_id, week_from, working_minutes
from dispatch.work.activity import Activity
from dispatch.work.next_roster import never_planned
from dispatch.work.progress import published
from dispatch.work.roster import Roster
from dispatch.work.verification import follow_verifications
from optimizer.reasons import Cause, Explainer

STEADY = 0.05  # of the backlog: a smaller change is within what two searches differ by


def plan_week(
    region: Region, seconds: float | None, monitor: Monitor | None = None, roster: Callable[[Calendar], Roster] = Roster
) -> "Outlook":
    """A published plan stays as it is, and the other days are planned around it."""
    follow_verifications(region)
    facts = Facts(region, roster)
    day = first_day(facts)
    current, today = published(region, day), snapshot_of(facts, day)
    week = week_from(facts, today)
    seconds = seconds or week_seconds(week.snapshot)
    limits = partial(share_of_limits, seconds, monitor)
    if current:
        week = week.overrunning(today, kept := still_to_do(current, today))
        return Outlook(facts, week, week.around(today, kept, **limits(0, 1)), current)
    _plain, best = weeks_after(week, today, best_routes(today, None, **limits(0, DAY_ALONE)), limits)
    return Outlook(facts, week, best.routes, None)


def run_week(run: Run, monitor: Monitor) -> Store:
    began = stamp(run.region)  # first, so that a change made meanwhile is not missed
    run.findings = plan_week(run.region, None, monitor).as_findings() | {"stamp": began}
    return lambda: None


def first_day(facts: Facts) -> date:
    """The day being worked, unless it is over or is not worked."""
    day = current_day(facts.region)
    span = window(facts, day)
    is_worked = facts.calendar.is_working_day(day) or published(facts.region, day) or not facts.region.planned_days
    is_over = facts.roster.workdays(day) and not crews_of(facts, span, Activity(facts.roster, day))
    return day if is_worked and not is_over else facts.calendar.next_working_day(day)


def stamp(region: Region) -> list[Any]:
    """Differs once the faults, the published plan or the people have changed."""
    absences = Absence.objects.filter(technician__region=region, last_day__gte=region.today())
    people = [list(region.technicians.values_list()), list(absences.values_list()), region.next_roster]
    people += Booking.objects.filter(campaign__region=region, date__gte=region.today()).order_by("pk").values_list()
    return [
        Fault.history.filter(region=region).aggregate(latest=Max("pk"))["latest"],
        region.plans.filter(state="published").aggregate(latest=Max("pk"))["latest"],
        crc32(repr(people).encode()),
    ]


@dataclass(frozen=True)
class _Done:
    day: date
    technician: str
    finish: datetime


class Outlook:
    def __init__(self, facts: Facts, week: Week, orders: Orders, current: Plan | None) -> None:
        self.facts, self.week, self.orders, self.current = facts, week, orders, current
        self.pricing = price_on(week.snapshot, week.problem, orders)
        self.schedules = {each.crew: each for each in self.pricing.evaluation.schedules}

    def as_findings(self) -> dict[str, Any]:
        week, days = self.week, list(self._days())
        return {
            "made_at": self._local(timezone.now()),
            "published_version": self.current and self.current.version,
            "unplanned": len({fault.repair for fault in Review.of(self.current).unplanned}) if self.current else 0,
            "never_planned": never_planned(self.facts.roster),
            "loss": round(self.pricing.cost, 2),
            "currency": week.snapshot.currency,
            "invented": self.facts.region.invented,
            "history_weeks": week.inflow and week.inflow.weeks,
            "days": days,
            "trend": _trend(days, week.inflow is not None),
            "technicians": list(self._technicians()),
            "faults": sorted(self._faults(), key=lambda row: (row["finish"] is None, row["finish"] or "", row["code"])),
            "tasks": self._tasks(),
        }

    @cached_property
    def _done(self) -> dict[RepairKey, _Done | None]:
        """A repair in parts is done with its last, and not if any is left out."""
        week, done = self.week, dict[RepairKey, _Done | None]()
        stops = [(stop, crew) for crew, timed in self.schedules.items() for stop in timed.stops]
        for stop, crew in sorted(stops, key=lambda each: each[0].finish):
            day, state = week.shifts[str(crew)]
            when = _Done(day, state.workday.name, week.snapshot.moment(stop.finish))
            done |= dict.fromkeys(week.snapshot.job_info[stop.job].repairs, when)
        return done | {key: None for job in self.pricing.evaluation.left_out for key in self._repairs(job)}

    def _repairs(self, job: Any) -> set[RepairKey]:
        return self.week.snapshot.job_info[job].repairs

    def _free_minutes(self, crew: str) -> float:
        """Of the whole shift, the room for new faults included."""
        whole, timed = self.week.snapshot.problem.crew_by_id[crew], self.schedules[crew]
        rests = sum(stop.rest[1] - stop.rest[0] for stop in timed.stops if stop.rest)
        busy = timed.end - whole.shift_start - rests if timed.stops else 0.0
        return 0.0 if whole.fixed_cost else max(0.0, working_minutes(whole) - busy)

    def _days(self) -> Iterator[dict[str, Any]]:
        """New faults that the free time cannot take join the backlog."""
        week, overflow = self.week, 0.0
        for before, day in pairwise([week.days[0], *week.days]):
            free = sum(self._free_minutes(str(crew.id)) for crew in week.crews_on(day))
            expected = week.inflow.between(before, day) if week.inflow else 0.0
            needed = (overflow + expected) * (week.inflow.minutes if week.inflow else 0)
            new_repairs = (overflow + expected) * min(1.0, free / needed if needed else 1)
            overflow += expected - new_repairs
            known = sum(done is None or done.day > day for done in self._done.values())
            yield {
                "date": day.isoformat(),
                "repairs": sum(done is not None and done.day == day for done in self._done.values()),
                "expected": round(expected, 1),
                "new_repairs": round(new_repairs, 1),
                "idle_minutes": round(max(0.0, free - needed)),
                "waiting": round(known + overflow),
            }

    def _technicians(self) -> Iterator[dict[str, Any]]:
        for person in self.facts.roster.technicians:
            campaigns = (self.facts.roster.booked(day).get(person.pk) for day in self.week.days)
            yield {
                "name": person.name,
                "days": [self._workday(person.pk, day) for day in self.week.days],
                "campaigns": [each and each.name for each in campaigns],
            }

    def _workday(self, technician: int, day: date) -> dict[str, Any] | None:
        if (workday := self.facts.roster.workdays(day).get(technician)) is None:
            return None
        crew, snapshot = crew_id(workday.name, day), self.week.snapshot
        stops = [snapshot.job_info[job] for job in self.orders.get(crew, ())]
        return {
            "start": self._local(workday.start),
            "end": self._local(workday.end),
            "free_minutes": round(self._free_minutes(crew)) if crew in self.schedules else 0,
            "stops": [{"code": info.code, "fault": info.faults[0]} for info in stops],
        }

    def _faults(self) -> Iterator[dict[str, Any]]:
        """A row for each open repair."""
        faults = list(self.facts.region.faults.open().filter(camera__active=True).select_related("camera", "type"))
        effects, alike = Effects(self.facts.contract, faults), defaultdict(list)
        for fault in reversed(faults):
            alike[fault.repair].append(fault)
        for own in alike.values():
            due = min(filter(None, map(effects.due, own)), default=None)
            yield self._row(own[0], due, min(filter(None, (fault.deadline for fault in own)), default=None))

    def _row(self, fault: Fault, due: datetime | None, deadline: datetime | None) -> dict[str, Any]:
        done, now = self._done.get(fault.repair), timezone.now()
        cause, first = "" if done else self._cause(fault), min(filter(None, (due, deadline)), default=None)
        by = done.finish if done else now if cause == "under_way" else self.facts.calendar.at(self.week.days[-1] + DAY)
        return {
            "fault": fault.pk,
            "code": fault.camera.code,
            "name": fault.camera.name,
            "type": fault.type.name,
            "date": done and done.day.isoformat(),
            "finish": done and self._local(done.finish),
            "technician": done and done.technician,
            "cause": cause,
            "hold_until": fault.hold_until.isoformat()
            if fault.hold_until and fault.is_held(self.week.days[0])
            else None,
            "due": due and self._local(due),
            "deadline": deadline and self._local(deadline),
            "misses": bool(first and first < by),
            "is_overdue": bool(first and first < now),
        }

    @cached_property
    def _left_out(self) -> dict[RepairKey, str]:
        """Each with its cause."""
        explainer, begun = Explainer(self.week.problem), set().union(*self.orders.values())
        causes = {job: str(explainer.explain(job).cause) for job in self.pricing.evaluation.left_out}
        found = {key: cause for job, cause in causes.items() for key in self._repairs(job)}
        return found | {key: "begun" for job in begun for key in self._repairs(job) & found.keys()}

    def _cause(self, fault: Fault) -> str:
        """Why a repair has no date."""
        if cause := self._left_out.get(fault.repair):
            return Cause.PIN.value if cause == Cause.SKILL and fault.pinned_to_id else cause
        if fault.type.unverified:
            return "unverified"
        if fault.is_held(self.week.days[-1]):
            return "on_hold"
        return "under_way" if fault.reported_at <= timezone.now() else Cause.NO_ROOM.value

    def _local(self, moment: datetime) -> str:
        return moment.astimezone(self.facts.region.zone).isoformat(timespec="seconds")

    def _tasks(self) -> dict[str, int]:
        due = [task for task in open_tasks(self.facts.region) if task.due <= self.week.days[-1]]
        return {"due": len(due), "minutes": round(sum(task.routine.minutes for task in due))}


def _trend(days: list[dict[str, Any]], knows_inflow: bool) -> str:
    first, last = days[0]["waiting"], days[-1]["waiting"]
    if not last:
        return "clears" if any(day["waiting"] for day in days) else "none"
    if not knows_inflow:
        return "unknown"
    return "steady" if abs(last - first) <= STEADY * first else "grows" if last > first else "shrinks"
