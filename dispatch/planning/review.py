"""One version held against the day as it stands: where each fault is, and what has changed since it was made."""

from datetime import date, datetime
from functools import cached_property
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models import Fault, JobInfo, Plan, TaskInfo, Visit
from dispatch.models.fields import RepairKey
from dispatch.planning.basis import Basis, basis_of, label
from dispatch.planning.drift import Change, drift
from dispatch.planning.facts import Facts
from dispatch.planning.repairs import Repair
from dispatch.planning.situation import Window, open_faults, waiting_repairs, window
from dispatch.work.activity import Activity
from dispatch.work.doubts import Silence, silences, unconfirmed
from dispatch.work.progress import Progress, StopState, last_nights, progress_of
from dispatch.work.waits import waits


class Standing(models.TextChoices):
    """Each open fault has exactly one."""

    ON_HOLD = "on_hold", _("On hold")
    MAY_RECOVER = "may_recover", _("Waiting for recovery")
    UNDER_WAY = "under_way", _("Under way")
    IN_ROUTE = "in_route", _("In a route")
    LEFT_OUT = "left_out", _("Left out")
    UNPLANNED = "unplanned", _("Not yet planned")


class Review:
    def __init__(self, facts: Facts, day: date, plan: Plan | None, activity: Activity | None = None) -> None:
        self.facts, self.day, self.plan = facts, day, plan
        self.activity = activity or Activity(facts.roster, day)
        self._waiting: dict[str, tuple[list[Repair], Basis]] = {}

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(Facts(plan.region), plan.date, plan)

    def again(self, plan: Plan | None) -> "Review":
        """Of another version, against the day as this one has read it."""
        other = Review(self.facts, self.day, plan, self.activity)
        other.span, other.faults, other._waiting = self.span, self.faults, self._waiting
        return other

    @cached_property
    def span(self) -> Window:
        return window(self.facts, self.day)

    @property
    def is_past(self) -> bool:
        return not self.span.live and self.day < self.facts.region.today()

    @cached_property
    def faults(self) -> list[Fault]:
        return list(open_faults(self.facts.region, self.span))

    @cached_property
    def progress(self) -> Progress:
        return progress_of(self.plan, self.activity) if self.plan else {}

    @cached_property
    def changes(self) -> list[Change]:
        """None once the day is over: its plans are then a record of what was known."""
        if self.plan is None or self.is_past:
            return []
        waiting, basis = self._as_known_to(self.plan)
        waited = waits(self.faults, datetime.fromisoformat(self.plan.snapshot.basis["learned_by"]))
        return drift(self.plan, basis, waiting, waited, self.progress, self.activity)

    def minutes_added(self, job: JobInfo | TaskInfo) -> float:
        """To a job's repairs, since the plan was made."""
        if self.plan is None or isinstance(job, TaskInfo) or job.minutes_left:
            return 0.0
        then, now = self.plan.snapshot.basis["repairs"], self._as_known_to(self.plan)[1]["repairs"]
        kept = (key for key in map(label, job.repairs) if key in now and "minutes" in then.get(key, ()))
        return float(sum(now[key]["minutes"] - then[key]["minutes"] for key in kept))

    def _as_known_to(self, plan: Plan) -> tuple[list[Repair], Basis]:
        # Each timed repair moves its type's estimate a little. That is the plan being carried out, and no change.
        if (learned_by := plan.snapshot.basis["learned_by"]) not in self._waiting:
            facts = self.facts.as_known_to(plan.snapshot)
            waiting = waiting_repairs(facts, self.span, self.activity, self.faults)
            self._waiting[learned_by] = waiting, basis_of(facts, self.day, waiting)
        return self._waiting[learned_by]

    @property
    def out_of_date(self) -> bool:
        return bool(self.changes)

    @cached_property
    def unconfirmed(self) -> list[Visit]:
        return unconfirmed(self.activity) if self.span.live else []

    @cached_property
    def silences(self) -> list[Silence]:
        is_out = self.span.live and self.plan is not None and self.plan.state == Plan.State.PUBLISHED
        return list(silences(self.activity, self.progress)) if is_out else []

    def standing(self, fault: Fault) -> Standing:
        if fault.is_held(self.day):
            return Standing.ON_HOLD
        standing = self._standings.get(fault.repair, Standing.UNPLANNED)
        is_sent_for = standing in (Standing.UNDER_WAY, Standing.IN_ROUTE)
        return Standing.MAY_RECOVER if fault.repair in self.waits and not is_sent_for else standing

    @cached_property
    def waits(self) -> dict[RepairKey, datetime]:
        return waits(self.faults, self.activity.now)

    @cached_property
    def unplanned(self) -> list[Fault]:
        return [] if self.is_past else [fault for fault in self.faults if self.standing(fault) == Standing.UNPLANNED]

    @cached_property
    def _standings(self) -> dict[RepairKey, Standing]:
        jobs = [self.plan.snapshot.job_info[entry["job"]] for entry in self.plan.left_out] if self.plan else []
        to_do = [entry for own in self.progress.values() for entry in own if entry.state == StopState.PENDING]
        routed = [key for entry in to_do for key in entry.needed]
        return (
            {key: Standing.LEFT_OUT for job in jobs for key in job.repairs}
            | dict.fromkeys([*routed, *last_nights(self.activity)], Standing.IN_ROUTE)
            | dict.fromkeys(self.activity.under_way, Standing.UNDER_WAY)
        )
