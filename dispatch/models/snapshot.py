"""The problem that a plan answers, stored so that later edits to cameras, traffic or prices change no figure."""

import uuid
import zlib
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from django.db import models
from numpy.typing import NDArray

from dispatch.models.fields import RepairKey, task_key
from dispatch.models.region import Region
from optimizer import Job, Problem

TICKS_PER_MINUTE = 600  # tenths of a second, the precision of OSRM
NO_ROAD = 2**31 - 1
ESTIMATED = 2**31


@dataclass(frozen=True)
class JobInfo:
    """What people need to know of a job, and what it loses in money. The optimizer's own figures only steer."""

    id: str  # the camera's code, unless the camera has several jobs
    code: str
    name: str
    camera: int
    place: int
    faults: list[int]
    types: list[str]
    type_ids: list[int]
    reported: float  # the minute of the camera's oldest fault; negative if before the plan starts
    loss: float  # of the lanes that it is for, in money per minute, on average over the shifts
    priority: int
    multiplier: float
    guessed: bool  # the camera's loss rests on the region's traffic or fines
    share: float  # of that loss; 0 if this work cannot bring them back
    rate: float  # money per minute from its release until it is done, on average; the job has the hours
    late_rate: float  # and more per minute after it is due
    defer_loss: float  # money in place of those two, if it is left out
    sunk: float = 0.0  # money that is lost whatever the plan
    minutes_left: float = 0.0  # of a long repair, after this part of it
    fits_a_shift: bool = False  # a whole one, if not what is left of today's
    later_drive: float = 0.0  # what driving there costs on another day, if it is left out
    kept_for: str = ""  # the date to which the week's plan puts it off, or "later" for beyond the week

    @property
    def repairs(self) -> set[RepairKey]:
        return {(self.camera, kind) for kind in self.type_ids}

    work = repairs


@dataclass(frozen=True)
class TaskInfo:
    """A task that the day's routes may take in, where repairs leave time."""

    id: str
    code: str
    name: str
    camera: int
    place: int
    routine: int
    routine_name: str
    due: str  # a date
    minutes: float
    skills: dict[str, int]
    worth: float  # the minutes of driving that doing it today is worth; 0 if only a van that is there should

    @property
    def key(self) -> RepairKey:
        return task_key(self.camera, self.routine)

    @property
    def work(self) -> set[RepairKey]:
        return {self.key}

    @property
    def job(self) -> Job:
        return Job(self.id, self.place, weight=0.0, service=self.minutes, skills=self.skills, defer_cost=0.0)


@dataclass(frozen=True)
class CrewInfo:
    """What people need to know of a crew. The crew's id is the technician's name."""

    name: str
    technician: int
    start: int
    end: int | None
    shift: list[float]
    on_call: bool = False


class Snapshot(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    region = models.ForeignKey(Region, models.CASCADE, related_name="snapshots")
    date = models.DateField()
    origin = models.DateTimeField(help_text="Minute 0.")
    currency = models.CharField(max_length=3, blank=True)
    crews = models.JSONField(help_text="In the optimizer's JSON form.")
    jobs = models.JSONField(help_text="In the optimizer's JSON form.")
    places = models.JSONField(help_text="Latitude and longitude of each row of the travel matrix.")
    congestion = models.JSONField(null=True, help_text="In the optimizer's form. Null if one factor is in the matrix.")
    congestion_assumed = models.BooleanField(default=False)
    site_details = models.JSONField()
    team_details = models.JSONField()
    task_details = models.JSONField(default=list, help_text="Tasks are no part of the problem, or of its bound.")
    settled_visits = models.JSONField(default=list, help_text="Ids of the visits that were under way or over.")
    travel_source = models.CharField(max_length=10)
    notices = models.JSONField(default=list, help_text="What the dispatcher should hear of.")
    basis = models.JSONField(default=dict, help_text="What the problem was made from, to hold the day against.")
    digest = models.CharField(max_length=64, help_text="Of all the above and the matrix, to spot an unchanged day.")
    lower_bound = models.FloatField(null=True, help_text="No plan for this problem costs less, priorities included.")

    _parsed: "Snapshot | None" = None  # an equal one, whose problem is used in place of building it again

    class Meta:
        indexes = (models.Index(fields=("region", "date"), name="snapshot_day"),)

    def __str__(self) -> str:
        return f"{self.region} {self.origin:%Y-%m-%d %H:%M}"

    @staticmethod
    def recalled(pk: uuid.UUID) -> "Snapshot":
        """Only the bound ever changes, so the rest is parsed once for all the drags and refreshes of a board."""
        snapshot = copy(parsed := _stored(pk))
        snapshot._parsed, snapshot.job_info, snapshot.crew_info = parsed, parsed.job_info, parsed.crew_info
        snapshot.task_info = parsed.task_info
        snapshot.lower_bound = Snapshot.objects.values_list("lower_bound", flat=True).get(pk=pk)
        return snapshot

    @cached_property
    def job_info(self) -> dict[Any, JobInfo]:
        return {details["id"]: JobInfo(**details) for details in self.site_details}

    @cached_property
    def crew_info(self) -> dict[Any, CrewInfo]:
        return {details["name"]: CrewInfo(**details) for details in self.team_details}

    @cached_property
    def task_info(self) -> dict[Any, TaskInfo]:
        return {details["id"]: TaskInfo(**details) for details in self.task_details}

    def info(self, job: Any) -> JobInfo | TaskInfo:
        return self.job_info.get(job) or self.task_info[job]

    def faults_of(self, jobs: Iterable[str]) -> set[int]:
        return {fault for job in jobs for fault in self.job_info[job].faults}

    @cached_property
    def keeps_for_later(self) -> bool:
        return any(info.kept_for for info in self.job_info.values())

    @property
    def is_simplified(self) -> bool:
        """If jobs share a camera's loss, or a long repair was cut by rule, a better plan may lie outside it."""
        return any(0 < info.share < 1 or info.minutes_left for info in self.job_info.values())

    @cached_property
    def ticks(self) -> NDArray[np.uint32]:
        """The travel matrix in tenths of a second. The top bit marks an estimate."""
        return _stored_ticks(self.pk).reshape(len(self.places), len(self.places))

    @cached_property
    def problem(self) -> Problem:
        if self._parsed:
            return self._parsed.problem
        ticks = self.ticks & NO_ROAD
        minutes = np.where(ticks == NO_ROAD, np.inf, ticks / TICKS_PER_MINUTE)
        return Problem.from_dict(
            {"travel": minutes, "crews": self.crews, "jobs": self.jobs, "congestion": self.congestion}
        )

    @cached_property
    def problem_with_tasks(self) -> Problem:
        """For timing whole routes. Tasks cost nothing in it, done or not."""
        if self._parsed:
            return self._parsed.problem_with_tasks
        tasks = tuple(info.job for info in self.task_info.values())
        return replace(self.problem, jobs=self.problem.jobs + tasks) if tasks else self.problem

    def set_travel(self, minutes: NDArray[np.float64], estimated: NDArray[np.bool_]) -> None:
        ticks = np.minimum(np.rint(minutes * TICKS_PER_MINUTE), NO_ROAD).astype("<u4")
        ticks[estimated] |= ESTIMATED
        self.ticks = ticks

    def is_estimate(self, origin: int, target: int) -> bool:
        return bool(self.ticks[origin, target] & ESTIMATED)

    def is_road(self, origin: int, target: int) -> bool:
        """Whether the provider knows a road between two different places."""
        return origin != target and bool(self.ticks[origin, target] < NO_ROAD)

    def moment(self, minute: float) -> datetime:
        return self.origin + timedelta(minutes=minute)

    def minute(self, moment: datetime) -> float:
        return (moment - self.origin) / timedelta(minutes=1)

    def store(self) -> None:
        self.save()
        Matrix.objects.create(snapshot=self, ticks=zlib.compress(self.ticks.tobytes(), 1))


class Matrix(models.Model):
    """Kept apart, so that showing a plan never loads it."""

    snapshot = models.OneToOneField(Snapshot, models.CASCADE, primary_key=True)
    ticks = models.BinaryField(help_text="Little-endian 32-bit cells, row by row, compressed with zlib.")

    def __str__(self) -> str:
        return str(self.pk)


def as_stored(minutes: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.rint(minutes * TICKS_PER_MINUTE) / TICKS_PER_MINUTE


@lru_cache(maxsize=4)
def _stored(snapshot: uuid.UUID) -> Snapshot:
    return Snapshot.objects.get(pk=snapshot)


@lru_cache(maxsize=4)  # a matrix never changes, and each drag on the board needs it
def _stored_ticks(snapshot: uuid.UUID) -> NDArray[np.uint32]:
    return np.frombuffer(zlib.decompress(Matrix.objects.get(pk=snapshot).ticks), "<u4")
