"""All that the board shows of a day. Each part is read only if the template asks for it."""

import hashlib
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Count, Max, Sum
from django.utils import timezone

from dispatch.models import Absence, Camera, Fault, Plan, Region, Run, Tap, Technician
from dispatch.money.calendar import DAY
from dispatch.operations.health import morning_trouble
from dispatch.planning import wording
from dispatch.planning.compare import Comparison, compare, pair, would_fit
from dispatch.planning.facts import Facts
from dispatch.planning.proposal import Proposal, proposal, unseen
from dispatch.planning.review import Review, Standing
from dispatch.planning.runs import PLANNING
from dispatch.travel import rush_hours, source_of
from dispatch.web.board.backlog import Backlog, Entry, backlog
from dispatch.web.board.timelines import Axis, timelines_of

SHOWN_RUNS = (*PLANNING, Run.Kind.PROOF)


class Board:
    def __init__(self, region: Region, day: date, version: int | None) -> None:
        self.region, self.day, self.facts = region, day, Facts(region)
        self.stamp = stamp(region, day)  # first, so that a change made while the page is built is not missed
        self.previous, self.next = day - DAY, day + DAY
        self.versions = list(
            region.plans.filter(date=day).select_related("author", "publisher").defer("orders", "left_out")
        )
        self.published = next((plan for plan in self.versions if plan.state == Plan.State.PUBLISHED), None)
        chosen = [plan for plan in self.versions if plan.version == version]
        shown = max(chosen or self.versions, key=lambda plan: plan.standing, default=None)
        self.plan = shown and region.plans.select_related("snapshot", "author", "publisher").get(pk=shown.pk)
        self.review = review = Review(self.facts, day, self.plan)
        self.span = review.span
        self.axis: Axis | None
        self.timelines, self.axis = (
            timelines_of(self.plan, review.progress, review.activity) if self.plan else ([], None)
        )

    @cached_property
    def backlog(self) -> Backlog:
        return backlog(self.facts, self.day, self.span, self.review.faults)

    @property
    def has_fines(self) -> bool:
        return self.facts.losses.volumes.fines_per_vehicle is not None

    @cached_property
    def roster(self) -> list[tuple[Technician, bool]]:
        on_duty = self.facts.roster.on_duty(self.day)
        return [(technician, technician in on_duty) for technician in self.facts.roster.rostered(self.day)]

    @property
    def nobody_on_duty(self) -> bool:
        return not any(present for _, present in self.roster)

    @property
    def shifts_over(self) -> bool:
        ends = [workday.latest_end for workday in self.facts.roster.workdays(self.day).values()]
        return self.span.live and bool(ends) and max(ends) <= timezone.now()

    @property
    def working_day(self) -> bool:
        return self.facts.calendar.is_working_day(self.day)

    @property
    def trouble(self) -> str:
        return morning_trouble(self.region) if self.day == self.region.today() else ""

    @cached_property
    def run(self) -> Run | None:
        """The latest one, if it is under way or has failed."""
        run = latest_run(self.region, self.day)
        return run if run and (run.is_active or run.state == Run.State.FAILED) else None

    @property
    def next_working_day(self) -> date:
        return self.facts.calendar.next_working_day(self.day)

    @property
    def travel_source(self) -> str:
        return source_of(self.region)

    @property
    def rush_hours(self) -> str:
        return rush_hours.standing(self.region)

    @cached_property
    def changes(self) -> list[str]:
        """Those that a replan would answer. A manual draft is meant to face the morning's problem."""
        if self.plan is None or self.shifts_over or self.plan.state == Plan.State.SUPERSEDED:
            return []
        if self.plan.source == Plan.Source.MANUAL and self.plan.state == Plan.State.DRAFT:
            return []
        return wording.changes(self.review.changes)

    @cached_property
    def unplanned(self) -> list[Entry]:
        """A line for each repair, the dearest first."""
        faults = {fault.repair: fault for fault in self.review.unplanned} if self.plan else {}
        return [entry for entry in self.backlog.entries if faults.get(entry.fault.repair) is entry.fault]

    @cached_property
    def stranded(self) -> list[str]:
        """Cameras that are out of service and yet have open faults, as an import can leave them."""
        faults = self.region.faults.open().filter(camera__active=False).order_by("camera__code")
        return list(faults.values_list("camera__code", flat=True).distinct()) if self.span.live else []

    @cached_property
    def overtaken(self) -> str:
        """What was published while the draft on show was being made, if publishing the draft would undo that."""
        if not (self.plan and self.published and self.plan.state == Plan.State.DRAFT):
            return ""
        moves = unseen(self.plan, self.published)
        return "" if moves is None else wording.published_meanwhile(self.published, moves)

    @cached_property
    def offer(self) -> Plan | None:
        """A newer draft than the version on show."""
        drafts = (
            plan for plan in self.versions if plan.state == Plan.State.DRAFT and plan.source != Plan.Source.MANUAL
        )
        newest = next(drafts, None)
        return newest if newest and self.plan and newest.version > self.plan.version else None

    @cached_property
    def proposal(self) -> Proposal | None:
        plan = self.plan
        if plan and self.published and plan.state == Plan.State.DRAFT and plan.source != Plan.Source.MANUAL:
            return proposal(plan, self.region.plans.select_related("snapshot").get(pk=self.published.pk))
        return None

    @cached_property
    def comparison(self) -> Comparison | None:
        """Against the manual plan on show, or else the day's. One that is not done would show a vast saving."""
        shown = self.plan if self.plan and self.plan.source == Plan.Source.MANUAL else None
        optimized, manual = pair(self.versions, shown)
        return compare(optimized, manual, {}) if optimized and manual and manual.compared else None

    @cached_property
    def forgotten(self) -> list[str]:
        """Stops that the manual draft on show has room for."""
        is_draft = self.plan and self.plan.source == Plan.Source.MANUAL and self.plan.state == Plan.State.DRAFT
        return would_fit(self.plan) if self.plan and is_draft else []

    @cached_property
    def left_out(self) -> list[dict[str, Any]]:
        if self.plan is None:
            return []
        reasons, infos = wording.reasons_left_out(self.plan), self.plan.snapshot.job_info
        waiting = {fault.repair for fault in self.review.faults if self.review.standing(fault) == Standing.LEFT_OUT}
        entries = [
            entry | {"info": info, "reason": reasons[info.id], "waits": self.review.is_past or info.repairs & waiting}
            for entry in self.plan.left_out
            for info in [infos[entry["job"]]]
        ]
        return sorted(entries, key=lambda entry: (not entry["waits"], -entry["info"].loss))

    @property
    def editor(self) -> dict[str, Any]:
        """What the editor in the browser works on."""
        assert self.plan is not None
        orders: Iterable[Any] = (
            [timeline.crew.name, self.plan.orders[timeline.crew.name]] for timeline in self.timelines
        )
        return {"revision": self.plan.revision, "routes": list(orders)}


def latest_run(region: Region, day: date) -> Run | None:
    runs = region.runs.filter(date=day, kind__in=SHOWN_RUNS)
    return runs.active().filter(kind__in=PLANNING).first() or runs.first()


def stamp(region: Region, day: date) -> str:
    """Changes whenever the board should be drawn again. The part before the dot changes with the table of faults."""
    run = latest_run(region, day)
    faults = (
        [list(kind.history.filter(region=region).order_by("-pk").values_list("pk")[:1]) for kind in (Fault, Camera)],
        list(region.technicians.values_list()),
        [getattr(region, field.attname) for field in region._meta.concrete_fields],
        list(region.excuses.values_list()),
        list(region.congestion.values_list()),
        Absence.objects.filter(technician__region=region).aggregate(Count("pk"), Max("pk")),
        timezone.now().timestamp() // 120,  # the line that marks the time, overruns, and traffic
    )
    plans = (
        region.plans.filter(date=day).aggregate(Sum("revision"), Max("published_at"), Max("snapshot__lower_bound")),
        Tap.objects.filter(visit__region=region, visit__date__range=(day - DAY, day + DAY)).count(),
        run and (run.pk, run.is_active),
    )
    return ".".join(hashlib.sha256(repr(signs).encode()).hexdigest()[:12] for signs in (faults, plans))
