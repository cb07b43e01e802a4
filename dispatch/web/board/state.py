"""All that the board shows of a day. Each part is read only if the template asks for it."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from django.utils import timezone

from dispatch.models import Fault, Plan, Region, Run
from dispatch.money.calendar import DAY
from dispatch.operations.health import morning_trouble
from dispatch.planning import wording
from dispatch.planning.autopilot import has_kept
from dispatch.planning.compare import Comparison, compare, pair, would_fit
from dispatch.planning.proposal import Proposal, proposal, unseen
from dispatch.travel import source_of
from dispatch.web.board.focus import Focus
from dispatch.web.board.pilot import Pilot
from dispatch.web.board.queue import Queue, open_repairs, stops_to_give
from dispatch.web.board.reading import read_day
from dispatch.web.board.stamp import latest_run, stamp
from dispatch.web.board.timelines import timelines_of
from dispatch.web.board.verifications import Warnings
from dispatch.work.alarm_names import waiting_names
from dispatch.work.alarms import still_alarming
from dispatch.work.news import unseen_since
from dispatch.work.progress import as_planned, with_cameras
from dispatch.work.strays import waiting_strays

MOST_LISTED = 40  # stops. On a bigger day only the chosen technician's are listed under their timeline.


class Board:
    def __init__(self, region: Region, day: date, version: int | None, focus: Focus, refreshing: bool) -> None:
        self.region, self.day, self.focus = region, day, focus
        self.latest_run = latest_run(region, day)
        self.stamp = stamp(region, day, self.latest_run)  # first, so that a change made meanwhile is not missed
        self.previous, self.next = day - DAY, day + DAY
        plans = region.plans.filter(date=day).defer("orders", "left_out")
        self.versions = list(plans.prefetch_related("author", "publisher"))
        self.published = next((plan for plan in self.versions if plan.state == Plan.State.PUBLISHED), None)
        chosen = [plan for plan in self.versions if plan.version == version]
        shown = max(chosen or self.versions, key=lambda plan: plan.standing, default=None)
        self.plan = shown and self._whole(shown)
        reading = read_day(region, day, self.plan, self.stamp, refreshing)
        self.review, self.backlog = reading.review.again(self.plan), reading.backlog
        self.facts, self.span = self.review.facts, self.review.span
        self._lay_out()

    def _whole(self, plan: Plan) -> Plan:
        return self.region.plans.get(pk=plan.pk).recall_snapshot()

    def _lay_out(self) -> None:
        """A manual draft faces the morning's problem, so what has happened since is not shown on it."""
        plan, review = self.plan, self.review
        progress = as_planned(plan) if plan and plan.is_manual_draft else review.progress
        self.timelines, self.axis = timelines_of(review, progress, self.span.live and self.is_workable)
        self.lists_all = sum(not call.is_task for line in self.timelines for call in line.calls) <= MOST_LISTED
        silent = {silence.name: silence.since for silence in review.silences}
        not_seen = unseen_since(self.region, self.day) if self.span.live and self.is_workable else {}
        for line in self.timelines:
            line.is_listed = self.lists_all or line.technician.pk == self.focus.technician or not line.crew
            line.silent_since = silent.get(line.technician.name)
            line.unseen_since = not_seen.get(line.technician.name)
        with_cameras(
            {line.technician.pk: [call.entry for call in line.calls] for line in self.timelines if line.is_listed}
        )

    @property
    def is_manual(self) -> bool:
        return bool(self.plan and self.plan.is_manual_draft)

    @cached_property
    def is_workable(self) -> bool:
        """Whether the version on show is one that technicians work to, or could."""
        is_current = self.plan is not None and self.plan.state != Plan.State.SUPERSEDED
        return is_current and not (self.is_manual or self.review.is_past or self.shifts_over)

    @cached_property
    def queue(self) -> Queue:
        if self.plan and self.is_manual:
            return Queue.of(stops_to_give(self.plan, self.timelines), self.focus)
        return Queue.of(open_repairs(self.review, self.backlog, self.timelines), self.focus)

    @property
    def assigned(self) -> int:
        return sum(map(len, self.plan.orders.values())) if self.plan else 0

    @cached_property
    def uses_terms(self) -> bool:
        """Not if every broken camera states its own loss, or with none broken every camera."""
        if faults := self.review.faults:
            return any(fault.camera.loss_per_hour is None for fault in faults)
        return self.region.cameras.filter(loss_per_hour=None).exists()

    @property
    def nobody_on_duty(self) -> bool:
        return not self.facts.roster.workdays(self.day)

    @cached_property
    def shifts_over(self) -> bool:
        end = self.facts.roster.latest_end(self.day)
        return self.span.live and end is not None and end <= timezone.now()

    @property
    def working_day(self) -> bool:
        return self.facts.calendar.is_working_day(self.day)

    @cached_property
    def trouble(self) -> str:
        return morning_trouble(self.region) if self.day == self.region.today() else ""

    @property
    def run(self) -> Run | None:
        """The latest one, if it is under way or has failed."""
        run = self.latest_run
        if run and run.kind == Run.Kind.PROOF and self.is_manual:
            return None  # its notice would move the stops that are being clicked
        return run if run and (run.is_active or run.state == Run.State.FAILED) else None

    @property
    def next_working_day(self) -> date:
        return self.facts.calendar.next_working_day(self.day)

    @property
    def travel_source(self) -> str:
        return self.plan.snapshot.travel_source if self.plan else source_of(self.region)

    @property
    def assumes_rush_hours(self) -> bool:
        return self.plan.snapshot.congestion_assumed if self.plan else self.facts.congestion_assumed

    @cached_property
    def changes(self) -> list[str]:
        """Those that a replan would answer. A delay is the one that the technician's row shows."""
        delays = {("behind" if line.delay > 0 else "ahead", line.name): abs(line.delay) for line in self.timelines}
        changes = self.review.changes if self.is_workable else []
        return wording.changes(
            [replace(each, minutes=delays.get((each.kind, each.name)) or each.minutes) for each in changes]
        )

    @cached_property
    def pilot(self) -> Pilot:
        is_waiting = self.plan != self.published or self.changes
        is_live = self.span.live and not self.shifts_over
        return Pilot.of(self.region, self.day, self.plan, self.published if is_waiting else None, is_live)

    @property
    def autopilot_has_kept(self) -> bool:
        return self.pilot.is_on and self.plan is not None and has_kept(self.plan, self.review.changes)

    @cached_property
    def unplanned(self) -> int:
        return len({fault.repair for fault in self.review.unplanned}) if self.plan and not self.is_manual else 0

    @cached_property
    def stranded(self) -> list[str]:
        """Cameras that are out of service and yet have open faults, as an import can leave them."""
        faults = self.region.faults.open().filter(camera__active=False).order_by("camera__code")
        return list(faults.values_list("camera__code", flat=True).distinct()) if self.span.live else []

    @cached_property
    def still_alarming(self) -> list[Fault]:
        broken = {fault.repair for fault in self.review.faults}
        return [fault for fault in still_alarming(self.region) if fault.repair not in broken] if self.span.live else []

    @cached_property
    def verifications(self) -> Warnings | None:
        return None if self.review.is_past or self.is_manual else Warnings.of(self.region, self.review.faults)

    @cached_property
    def strays(self) -> int:
        return waiting_strays(self.region).count()

    @cached_property
    def alarm_names(self) -> int:
        return waiting_names(self.region).count()

    @cached_property
    def overtaken(self) -> str:
        """What was published while the draft on show was being made, if publishing the draft would undo that."""
        if not (self.plan and self.published and self.plan.state == Plan.State.DRAFT):
            return ""
        if self.plan.based_on_id == self.published.pk:
            return ""
        moves = unseen(self.plan, self.published)
        return "" if moves is None else wording.published_meanwhile(self.published, moves)

    @cached_property
    def offer(self) -> Plan | None:
        """A draft newer than both the version on show and the published one, and not an edit that was undone."""
        if (shown := self.plan) is None or self.is_manual:
            return None

        def is_news(plan: Plan) -> bool:
            is_same = plan.by_hand and plan.snapshot_id == shown.snapshot_id and plan.orders == shown.orders
            return plan.state == Plan.State.DRAFT and not plan.is_manual_draft and not is_same

        known = max(shown.version, (self.published or shown).version)
        return next(filter(is_news, (plan for plan in self.versions if plan.version > known)), None)

    @cached_property
    def rival(self) -> Plan | None:
        """An earlier draft that a colleague is making from the same version as the one on show."""

        def edits(plan: Plan) -> int | None:
            return plan.based_on_id if (plan.source, plan.state) == (Plan.Source.EDITED, Plan.State.DRAFT) else None

        if (shown := self.plan) is None or not edits(shown):
            return None
        others = (plan for plan in self.versions if plan.version < shown.version and plan.author_id != shown.author_id)
        return next((plan for plan in others if edits(plan) == edits(shown)), None)

    @property
    def manual_in_hand(self) -> Plan | None:
        """The latest manual plan, if it is not done."""
        latest = next((plan for plan in self.versions if plan.source == Plan.Source.MANUAL), None)
        is_open = latest and latest.is_manual_draft and not latest.compared
        return latest if latest and is_open and latest.cost else None  # without a cost, it had nothing to plan

    @cached_property
    def proposal(self) -> Proposal | None:
        if self.plan and self.published and self.plan.state == Plan.State.DRAFT and not self.is_manual:
            return proposal(self.plan, self._whole(self.published))
        return None

    @cached_property
    def comparison(self) -> Comparison | None:
        """Against the manual plan on show, or else the day's. One that is not done would show a vast saving."""
        shown = self.plan if self.plan and self.plan.source == Plan.Source.MANUAL else None
        if not (shown.compared if shown else any(plan.compared for plan in self.versions)):
            return None
        optimized, manual = pair([plan.recall_snapshot() for plan in self._comparable()], shown)
        return compare(optimized, manual, {}) if optimized and manual else None

    def _comparable(self) -> list[Plan]:
        return [plan for plan in self.versions if plan.compared or plan.source == Plan.Source.OPTIMIZED]

    @cached_property
    def forgotten(self) -> list[str]:
        """Stops that the manual draft on show has room for."""
        return would_fit(self.plan) if self.plan and self.is_manual else []

    @property
    def editor(self) -> dict[str, Any]:
        """What the editor in the browser works on. Nothing may go in ahead of the stops that have `begun`."""
        assert self.plan is not None
        lines = [line for line in self.timelines if line.crew]
        repairs = {line.name: [call for call in line.calls if call.job] for line in lines}
        begun = {name: [at for at, call in enumerate(own, 1) if call.entry.begun] for name, own in repairs.items()}
        return {
            "revision": self.plan.revision,
            "routes": [[line.name, self.plan.orders[line.name]] for line in lines],
            "begun": [[name, max(positions, default=0)] for name, positions in begun.items()],
        }
