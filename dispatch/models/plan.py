from typing import Any, Self

from django.conf import settings
from django.db import models, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dispatch.models.camera import Camera
from dispatch.models.fields import RepairKey, task_key
from dispatch.models.packing import PackedJSON, unpack, values_in
from dispatch.models.region import Region
from dispatch.models.routine import Routine
from dispatch.models.snapshot import Snapshot
from dispatch.models.technician import Technician
from optimizer.evaluate import CrewCosts
from optimizer.result import refutes

PROOF_TOLERANCE = 1e-9  # relative; for the rounding between two sums of the same costs


class Plan(models.Model):
    """One version of a day's routes. Only a draft that a person made is ever edited in place."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        PUBLISHED = "published", _("Published")
        SUPERSEDED = "superseded", _("Superseded")

    class Source(models.TextChoices):
        OPTIMIZED = "optimized", _("Optimized")
        REPLANNED = "replanned", _("Replanned")
        EDITED = "edited", _("Edited")
        MANUAL = "manual", _("Manual")

    class Why(models.TextChoices):
        MORNING = "morning", _("The morning plan")
        REQUESTED = "requested", _("Asked for")
        CHANGES = "changes", _("The day changed")
        AUTOPILOT = "autopilot", _("The autopilot")
        UNDO = "undo", _("The autopilot's change was undone")
        PROOF = "proof", _("The proof found a better plan")
        BY_HAND = "by_hand", _("Changed by hand")
        COMPARISON = "comparison", _("The dispatcher's own plan")

    region = models.ForeignKey(Region, models.CASCADE, related_name="plans", verbose_name=_("region"))
    date = models.DateField(_("date"))
    version = models.PositiveIntegerField(_("version"))
    revision = models.PositiveIntegerField(_("revision"), default=1)  # each edit must name the one that it saw
    snapshot = models.ForeignKey(Snapshot, models.RESTRICT, related_name="plans")
    based_on = models.ForeignKey(  # the version that was edited, replanned or proven to make this one
        "self", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT)
    source = models.CharField(_("source"), max_length=10, choices=Source)
    why = models.CharField(_("why"), max_length=10, choices=Why)
    note = models.CharField(_("note"), max_length=200, blank=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("made by")
    )
    created_at = models.DateTimeField(_("made at"), default=timezone.now)
    publisher = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+",
        verbose_name=_("published by"),
    )  # fmt: skip
    published_at = models.DateTimeField(_("published at"), null=True, blank=True)

    orders = models.JSONField(_("routes"), default=dict)  # technician's name -> job ids
    with_tasks = models.JSONField(default=dict)  # the same with planned work, for the routes that have any
    task_cost = models.FloatField(_("added by planned work"), default=0)  # in driving and delay; not in `cost`
    left_out = PackedJSON(_("left out"), default=list, null=True)  # job, cause and loss
    cost = models.FloatField(_("loss"), default=0)  # money, with deferring and the crews' own costs
    deferred_cost = models.FloatField(_("of which from deferring"), default=0)
    drive_cost = models.FloatField(_("of which driving"), default=0)
    call_out_cost = models.FloatField(_("of which call-outs"), default=0)
    overtime_cost = models.FloatField(_("of which overtime"), default=0)
    weighted_cost = models.FloatField(_("loss weighted by priority"), default=0)
    objective = models.FloatField(default=0)  # in the optimizer's terms, which are those of the snapshot's bound
    feasible = models.BooleanField(_("keeps every rule"), default=True)
    compared = models.BooleanField(_("counts as the manual plan"), default=False)  # once its author is done
    history = HistoricalRecords(
        excluded_fields=[
            "left_out", "objective", "weighted_cost", "deferred_cost", "drive_cost", "call_out_cost", "overtime_cost",
            "snapshot", "based_on", "revision", "with_tasks", "task_cost",
        ]
    )  # fmt: skip

    class Meta:
        verbose_name, verbose_name_plural = _("plan"), _("plans")
        ordering = ("-date", "-version")
        constraints = (
            models.UniqueConstraint(fields=("region", "date", "version"), name="plan_version_once"),
            models.UniqueConstraint(
                fields=("region", "date"), condition=Q(state="published"), name="plan_one_published_a_day"
            ),
        )

    def __str__(self) -> str:
        return gettext("%(date)s, version %(version)s") % {"date": self.date, "version": self.version}

    def recall_snapshot(self) -> Self:
        self.snapshot = Snapshot.recalled(self.snapshot_id)
        self.snapshot.region = self.region
        return self

    def unpack(self) -> Self:
        """Call it before reading the stops of a version that may be old and superseded."""
        if self.state == self.State.SUPERSEDED and (packed := PackedPlan.objects.filter(plan=self).first()):
            packed.unpack()
        return self

    def unpacked(self, name: str) -> Any:
        if packed := PackedPlan.objects.filter(plan=self).first():
            return packed.values()[name]
        return Plan.objects.values_list(name, flat=True).get(pk=self.pk)  # it has just been unpacked

    @property
    def whole_orders(self) -> dict[Any, list[Any]]:
        return {**self.orders, **self.with_tasks}

    @property
    def task_count(self) -> int:
        return sum(len(route) - len(self.orders[name]) for name, route in self.with_tasks.items())

    @property
    def is_manual_draft(self) -> bool:
        return self.source == self.Source.MANUAL and self.state == self.State.DRAFT

    @property
    def standing(self) -> tuple[bool, bool, int]:
        """The highest version stands for its day: the published one, else the latest that is not manual."""
        return self.state == self.State.PUBLISHED, self.source != self.Source.MANUAL, self.version

    @property
    def by_hand(self) -> bool:
        return self.source in (self.Source.EDITED, self.Source.MANUAL)

    @property
    def crew_costs(self) -> CrewCosts:
        return CrewCosts(self.drive_cost, self.call_out_cost, self.overtime_cost)

    @property
    def repair_cost(self) -> float:
        return self.cost - self.deferred_cost - sum(self.crew_costs)

    @property
    def gap(self) -> float | None:
        """The most by which this plan can exceed the best possible, as a share of that; 0 only when proven."""
        bound = self.snapshot.lower_bound
        if bound is None or not self.feasible or refutes(self.objective, bound):
            return None
        if (excess := self.objective - bound) <= bound * PROOF_TOLERANCE:
            return None if self.snapshot.is_simplified else 0.0
        return excess / (self.weighted_cost - excess) if self.weighted_cost > excess else None


class Route(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="routes")
    technician = models.ForeignKey(Technician, models.PROTECT, related_name="routes", verbose_name=_("technician"))
    name = models.CharField(_("name"), max_length=100)  # the technician's, on that day
    ends_at = models.DateTimeField(_("ends at"))

    class Meta:
        verbose_name, verbose_name_plural = _("route"), _("routes")
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("plan", "technician"), name="route_technician_once"),)

    def __str__(self) -> str:
        return self.name

    @property
    def overtime(self) -> int:
        """The minutes by which it is planned to run past the shift."""
        snapshot = self.plan.snapshot
        return max(0, round(snapshot.minute(self.ends_at) - snapshot.crew_info[self.name].shift[1]))


class Stop(models.Model):
    route = models.ForeignKey(Route, models.CASCADE, related_name="stops")
    position = models.PositiveIntegerField()  # from 1
    camera = models.ForeignKey(Camera, models.PROTECT, related_name="stops")
    code = models.CharField(max_length=100)  # the camera's, on that day
    job = models.TextField(default="")  # its id in the plan's problem: the code, unless the camera has several
    faults = models.JSONField(default=list)  # ids, as the plan knew them
    types = models.JSONField(default=list)  # ids
    routine = models.ForeignKey(Routine, models.PROTECT, null=True, related_name="stops")  # if it is a task's
    due = models.DateField(null=True)  # of that task
    departure = models.DateTimeField()
    arrival = models.DateTimeField()
    start = models.DateTimeField()
    finish = models.DateTimeField()
    break_start = models.DateTimeField(null=True)
    break_end = models.DateTimeField(null=True)
    repair_minutes = models.FloatField()
    minutes_left = models.FloatField(default=0)  # of a long repair, after this part of it
    cost = models.FloatField()
    estimated = models.BooleanField(default=False)  # the drive here is a straight-line stand-in for a road time
    violations = models.JSONField(default=list)  # rule and minutes

    class Meta:
        ordering = ("route_id", "position")
        constraints = (models.UniqueConstraint(fields=("route", "position"), name="stop_position_once"),)

    def __str__(self) -> str:
        return f"{self.position}. {self.code}"

    @property
    def repairs(self) -> set[RepairKey]:
        return {(self.camera_id, kind) for kind in self.types}

    @property
    def work(self) -> set[RepairKey]:
        """Its repairs, or its task."""
        return {task_key(self.camera_id, self.routine_id)} if self.routine_id else self.repairs


class PackedPlan(models.Model):
    """An old superseded version's stops, reasons and what it left out. They go back to their rows when wanted."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="packed")
    first_stop = models.BigIntegerField()  # the range of their ids
    last_stop = models.BigIntegerField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.plan)

    @classmethod
    def unpack_stop(cls, pk: int) -> None:
        """Brings the stop of this id back, if it is packed."""
        if not Stop.objects.filter(pk=pk).exists():
            for packed in cls.objects.filter(first_stop__lte=pk, last_stop__gte=pk):
                packed.unpack()

    def values(self) -> Any:
        return values_in(unpack(self.content, self.plan.snapshot.text))

    @transaction.atomic
    def unpack(self) -> None:
        if not PackedPlan.objects.filter(pk=self.pk).delete()[0]:  # another reader came first
            return
        values = self.values()
        stops = [Stop(**{name: _typed(name, value) for name, value in row.items()}) for row in values["stops"]]
        for stop in stops:  # the snapshot follows when lanes are merged into one camera
            stop.camera_id = self.plan.snapshot.info(stop.job).camera
        Stop.objects.bulk_create(stops)
        Plan.objects.filter(pk=self.pk).update(left_out=values["left_out"])
        for run in values["runs"]:
            self.plan.runs.filter(pk=run["id"]).update(findings=run["findings"])


def _typed(name: str, value: Any) -> Any:
    field: Any = Stop._meta.get_field(name)
    return field.to_python(value)


class DaySaving(models.Model):
    """A day's comparison, kept so that reports need not price it again. It can always be worked out anew."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="day_savings")
    date = models.DateField()
    stamp = models.CharField(max_length=64)  # of the day's versions, as they then were
    faults = models.JSONField()  # the ids of those whose actual times it depends on
    minutes = models.FloatField()  # a sum of those times
    figures = models.JSONField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("region", "date"), name="daysaving_once"),)

    def __str__(self) -> str:
        return str(self.date)
