"""The week ahead: who does what on which day, when each waiting fault is expected, and where the backlog is going."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import pairwise
from typing import Any
from zlib import crc32

from django.db.models import Max
from django.utils import timezone

from dispatch.models import Absence, Fault, Region, Run
from dispatch.models.fields import RepairKey
from dispatch.money.duties import open_tasks
from dispatch.money.outages import Effects
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.planner import Monitor, Store, share_of_limits
from dispatch.planning.pricing import Orders, price_on
from dispatch.planning.proposal import still_to_do
from dispatch.planning.search import searched, week_seconds
from dispatch.planning.situation import crews_of, current_day, window
from dispatch.planning.week import Week, crew_id, pin_skill, week_from, working_minutes
from dispatch.work.activity import Activity
from dispatch.work.progress import published
from dispatch.work.verification import follow_verifications
from optimizer.reasons import Explainer


def plan_week(region: Region, seconds: float | None, monitor: Monitor | None = None) -> "Outlook":
    """A published plan stays as it is, and the other days are planned around it."""
    follow_verifications(region)
    facts = Facts(region)
    day = first_day(facts)
    current, today = published(region, day), snapshot_of(facts, day)
    week = week_from(facts, today)
    seconds = seconds or week_seconds(week.snapshot)
    limits = share_of_limits(seconds, monitor, 0, 1) if monitor else {"time_limit": seconds}
    if current:
        return Outlook(facts, week, week.around(today, still_to_do(current, today), **limits), current.version)
    return Outlook(facts, week, searched(week.problem, None, **limits).routes, None)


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
    def __init__(self, facts: Facts, week: Week, orders: Orders, published_version: int | None) -> None:
        self.facts, self.week, self.orders, self.published_version = facts, week, orders, published_version
        self.pricing = price_on(week.snapshot, week.problem, orders)
        self.schedules = {each.crew: each for each in self.pricing.evaluation.schedules}

    def as_findings(self) -> dict[str, Any]:
        week, days = self.week, list(self._days())
        return {
            "made_at": timezone.now().isoformat(),
            "published_version": self.published_version,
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
            overflow = (overflow + expected) * max(0.0, 1 - free / needed) if needed else 0.0
            known = sum(done is None or done.day > day for done in self._done.values())
            yield {
                "date": day.isoformat(),
                "repairs": sum(done is not None and done.day == day for done in self._done.values()),
                "expected": round(expected, 1),
                "idle_minutes": round(max(0.0, free - needed)),
                "waiting": round(known + overflow),
            }

    def _technicians(self) -> Iterator[dict[str, Any]]:
        for person in self.facts.roster.technicians:
            yield {"name": person.name, "days": [self._workday(person.pk, day) for day in self.week.days]}

    def _workday(self, technician: int, day: date) -> dict[str, Any] | None:
        if (workday := self.facts.roster.workdays(day).get(technician)) is None:
            return None
        crew, snapshot = crew_id(workday.name, day), self.week.snapshot
        stops = [snapshot.job_info[job] for job in self.orders.get(crew, ())]
        return {
            "start": workday.start.isoformat(),
            "end": workday.end.isoformat(),
            "free_minutes": round(self._free_minutes(crew)) if crew in self.schedules else 0,
            "stops": [{"code": info.code, "fault": info.faults[0]} for info in stops],
        }

    def _faults(self) -> Iterator[dict[str, Any]]:
        """A row for each open repair."""
        facts, snapshot = self.facts, self.week.snapshot
        faults = list(facts.region.faults.open().filter(camera__active=True).select_related("camera", "type"))
        effects, explainer = Effects(facts.contract, faults), Explainer(self.week.problem)
        causes = {key: job for job in self.pricing.evaluation.left_out for key in self._repairs(job)}
        alike: dict[RepairKey, list[Fault]] = {}
        for fault in reversed(faults):
            alike.setdefault(fault.repair, []).append(fault)
        week_ends = snapshot.moment(max((crew.shift_end for crew in snapshot.problem.crews), default=0))
        for key, (oldest, *_others) in alike.items():
            done = self._done.get(key)
            due = min((at for fault in alike[key] for at in (fault.deadline, effects.due(fault)) if at), default=None)
            cause = (
                self._cause(oldest, causes[key], explainer)
                if key in causes
                else ""
                if done
                else _aside(oldest, self.week)
            )
            by = done.finish if done else timezone.now() if cause == "under_way" else week_ends
            yield {
                "fault": oldest.pk,
                "code": oldest.camera.code,
                "name": oldest.camera.name,
                "type": oldest.type.name,
                "date": done and done.day.isoformat(),
                "finish": done and done.finish.isoformat(),
                "technician": done and done.technician,
                "cause": cause,
                "hold_until": oldest.hold_until and oldest.hold_until.isoformat(),
                "due": due and due.isoformat(),
                "misses": bool(due and due < by),
                "is_overdue": bool(due and due < timezone.now()),
            }

    def _cause(self, fault: Fault, job: Any, explainer: Explainer) -> str:
        is_pinned = fault.pinned_to and pin_skill(fault.pinned_to.name) in self.week.problem.job_by_id[job].skills
        cause = str(explainer.explain(job).cause)
        return "pin" if cause == "skill" and is_pinned else cause

    def _tasks(self) -> dict[str, int]:
        due = [task for task in open_tasks(self.facts.region) if task.due <= self.week.days[-1]]
        return {"due": len(due), "minutes": round(sum(task.routine.minutes for task in due))}


def _aside(fault: Fault, week: Week) -> str:
    """Why a repair is not in the week's problem."""
    if fault.type.unverified:
        return "unverified"
    if fault.is_held(week.days[-1]):
        return "on_hold"
    return "under_way" if fault.reported_at <= timezone.now() else "no_room"


def _trend(days: list[dict[str, Any]], knows_inflow: bool) -> str:
    first, last = days[0]["waiting"], days[-1]["waiting"]
    if not last:
        return "clears" if any(day["waiting"] for day in days) else "none"
    if not knows_inflow:
        return "unknown"
    return "grows" if last > first else "shrinks" if last < first else "steady"
