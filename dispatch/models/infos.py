"""What people need to know of a snapshot's jobs, tasks and crews."""

from dataclasses import dataclass

from dispatch.models.fields import RepairKey, task_key
from optimizer import Job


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
