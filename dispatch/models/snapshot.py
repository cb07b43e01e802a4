"""The problem that a plan answers, stored so that later edits to cameras, traffic or prices change no figure."""

import uuid
import zlib
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from django.db import models
from numpy.typing import NDArray

from dispatch.models.infos import CrewInfo, JobInfo, TaskInfo
from dispatch.models.packing import PackedJSON, as_text, pack, unpack, values_in
from dispatch.models.region import Region
from dispatch.models.strips import NEW, Strips, assembled, strips_of
from optimizer import Problem

TICKS_PER_MINUTE = 600  # tenths of a second, the precision of OSRM
NO_ROAD = 2**31 - 1
ESTIMATED = 2**31
LONGEST_CHAIN = 64  # of snapshots that are each stored as a change to the one before


class Snapshot(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    region = models.ForeignKey(Region, models.CASCADE, related_name="snapshots")
    date = models.DateField()
    origin = models.DateTimeField(help_text="Minute 0.")
    currency = models.CharField(max_length=3, blank=True)
    crews = PackedJSON(null=True, help_text="In the optimizer's JSON form.")
    jobs = PackedJSON(null=True, help_text="In the optimizer's JSON form.")
    places = PackedJSON(null=True, help_text="Latitude and longitude of each row of the travel matrix.")
    congestion = models.JSONField(null=True, help_text="In the optimizer's form. Null if one factor is in the matrix.")
    congestion_assumed = models.BooleanField(default=False)
    site_details = PackedJSON(
        null=True,
    )
    team_details = PackedJSON(
        null=True,
    )
    task_details = PackedJSON(null=True, default=list, help_text="Tasks are no part of the problem, or of its bound.")
    settled_visits = PackedJSON(null=True, default=list, help_text="Ids of the visits that were under way or over.")
    travel_source = models.CharField(max_length=10)
    notices = models.JSONField(default=list, help_text="What the dispatcher should hear of.")
    basis = PackedJSON(null=True, default=dict, help_text="What the problem was made from, to hold the day against.")
    digest = models.CharField(max_length=64, help_text="Of all the above and the matrix, to spot an unchanged day.")
    lower_bound = models.FloatField(null=True, help_text="No plan for this problem costs less, priorities included.")
    base = models.ForeignKey("self", models.RESTRICT, null=True, related_name="+")  # what it is stored as a change to
    depth = models.PositiveSmallIntegerField(default=0)  # its number of bases
    packed = models.BinaryField(null=True, help_text="The JSON of the columns that are null.")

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
        return _stored_ticks(self.pk, len(self.places))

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

    @property
    def source_used(self) -> str:
        """Straight lines, if the provider gave no time at all."""
        count = len(self.places)
        is_asked = self.travel_source != Region.Travel.STRAIGHT and count > 1
        has_none = is_asked and np.count_nonzero(self.ticks >= ESTIMATED) >= count * (count - 1)
        return Region.Travel.STRAIGHT if has_none else self.travel_source

    def is_estimate(self, origin: int, target: int) -> bool:
        return bool(self.ticks[origin, target] & ESTIMATED)

    def is_road(self, origin: int, target: int) -> bool:
        """Whether the provider knows a road between two different places."""
        return origin != target and bool(self.ticks[origin, target] < NO_ROAD)

    def moment(self, minute: float) -> datetime:
        return self.origin + timedelta(minutes=minute)

    def minute(self, moment: datetime) -> float:
        return (moment - self.origin) / timedelta(minutes=1)

    def store(self, like: "Snapshot | None" = None) -> None:
        """Only what differs from `like` takes room. That one can then not be deleted before this one."""
        base = like if like and like.packed and like.depth < LONGEST_CHAIN else None
        numbers = {tuple(position): number for number, position in enumerate(base.places if base else ())}
        known = [numbers.get(tuple(position), NEW) for position in self.places]
        strips = strips_of(self.ticks, base.ticks if base else self.ticks, known)
        values = {field.name: getattr(self, field.name) for field in self._meta.fields if isinstance(field, PackedJSON)}
        self.base_id, self.depth = (base.pk, base.depth + 1) if base else (None, 0)
        self.packed = pack(as_text(values), base.text if base else b"")
        vars(self).update(dict.fromkeys(values))
        self.save()
        vars(self).update(values)
        Matrix.objects.create(snapshot=self, reused=strips.reused, ticks=strips.cells)

    def unpacked(self, name: str) -> Any:
        return self._values[name]

    @property
    def text(self) -> bytes:
        """What was packed. It never changes, so other things can be packed as changes to it."""
        return unpack(self.packed, _stored_text(self.base_id) if self.base_id else b"") if self.packed else b""

    @cached_property
    def _values(self) -> Any:
        return values_in(self.text)


class Matrix(models.Model):
    """Kept apart, so that showing a plan never loads it."""

    snapshot = models.OneToOneField(Snapshot, models.CASCADE, primary_key=True)
    ticks = models.BinaryField(help_text="As `reused` says.")
    reused = models.BinaryField(null=True, help_text="See `strips`. If null, `ticks` has all cells, in zlib's form.")

    def __str__(self) -> str:
        return str(self.pk)


def as_stored(minutes: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.rint(minutes * TICKS_PER_MINUTE) / TICKS_PER_MINUTE


@lru_cache(maxsize=4)
def _stored(snapshot: uuid.UUID) -> Snapshot:
    return Snapshot.objects.get(pk=snapshot)


@lru_cache(maxsize=8)
def _stored_text(snapshot: uuid.UUID) -> bytes:
    return Snapshot.objects.only("base", "packed").get(pk=snapshot).text


@lru_cache(maxsize=4)  # a matrix never changes, and each drag on the board needs it
def _stored_ticks(snapshot: uuid.UUID, size: int) -> NDArray[np.uint32]:
    if whole := Matrix.objects.filter(pk=snapshot, reused=None).first():
        return np.frombuffer(zlib.decompress(whole.ticks), "<u4").reshape(size, size)
    ticks = assembled(size, _chain(snapshot))
    ticks.flags.writeable = False
    return ticks


def _chain(snapshot: uuid.UUID | None) -> Iterator[Strips]:
    while snapshot:
        reused, cells, snapshot = Matrix.objects.values_list("reused", "ticks", "snapshot__base").get(pk=snapshot)
        yield Strips(bytes(reused or b""), bytes(cells))
