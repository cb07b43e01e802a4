"""Turns faults and crews into the optimizer's problem. It reads only `Facts`, and stores nothing."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from typing import Any

import numpy as np

from dispatch.models import CrewInfo, Fault, JobInfo, Snapshot
from dispatch.models.fields import Position
from dispatch.money.calendar import DAY, HOUR, MINUTE, Exposure
from dispatch.planning.crews import CrewState
from dispatch.planning.facts import Facts
from dispatch.travel import Times, straight_minutes
from optimizer import Break, Crew, Job
from optimizer.mapping import dump_crew, dump_job


@dataclass(frozen=True)
class Situation:
    """A day as it stands at one moment, `origin`."""

    day: date
    origin: datetime
    end: datetime  # of the last shift
    crews: Sequence[CrewState]
    faults: Sequence[Fault]
    replanning: bool = False
    settled_visits: Sequence[int] = ()
    not_before: Mapping[int, datetime] = field(default_factory=dict)  # by camera


def compose(facts: Facts, situation: Situation) -> Snapshot:
    """The snapshot is not saved."""
    composer = _Composer(facts, situation)
    crews = [composer.crew(state) for state in situation.crews]
    infos, jobs = composer.work()
    people = [
        CrewInfo(state.technician.name, state.technician.pk, crew.start, crew.end, [crew.shift_start, crew.shift_end])
        for crew, state in zip(crews, situation.crews, strict=True)
    ]
    times = facts.times(list(composer.places))
    content = {
        "currency": facts.region.currency,
        "crews": [dump_crew(crew) for crew in crews],
        "jobs": [dump_job(job) for job in jobs],
        "places": [list(position) for position in composer.places],
        "site_details": [vars(info) for info in infos],
        "team_details": [vars(crew) for crew in people],
        "settled_visits": list(situation.settled_visits),
        "travel_source": times.source,
        "notices": _notices(times, people, infos),
    }
    snapshot = Snapshot(region=facts.region, date=situation.day, origin=situation.origin, **content)
    snapshot.set_travel(times.minutes * composer.congestion(), times.estimated)
    described = json.dumps([situation.origin.timestamp(), content]).encode()
    snapshot.digest = hashlib.sha256(described + snapshot.ticks.tobytes()).hexdigest()
    return snapshot


class _Composer:
    def __init__(self, facts: Facts, situation: Situation) -> None:
        self.facts, self.situation, self.region = facts, situation, facts.region
        self.places: dict[Position, int] = {}
        self.length = self.minute(situation.end)
        first_shift = min((person.shift_start for person in facts.technicians), default=time(8))
        self.resumes = facts.calendar.at(facts.calendar.next_working_day(situation.day), first_shift)
        self.exposure = Exposure(facts.calendar, situation.origin, max(self.resumes, situation.end) + 2 * DAY)
        self.shift_share = self.exposure.between(0, self.length)[0] / self.length

    def minute(self, moment: datetime) -> float:
        return (moment - self.situation.origin) / MINUTE

    def place(self, position: Position) -> int:
        return self.places.setdefault(position, len(self.places))

    def congestion(self) -> float:
        if self.situation.replanning:
            return float(self.facts.congestion[self.facts.calendar.slot(self.situation.origin)])
        return float(self.facts.congestion @ self.shift_share)

    def crew(self, state: CrewState) -> Crew:
        technician, rest = state.technician, None
        if state.break_window:
            opens, closes = (max(0.0, self.minute(moment)) for moment in state.break_window)
            rest = Break(opens, closes, technician.break_minutes)
        return Crew(
            id=technician.name,
            start=self.place(state.position),
            end=self.place(technician.end_position) if technician.end_position else None,
            shift_start=self.minute(state.free_at),
            shift_end=self.minute(state.until),
            skills=self.facts.skills_held[technician.pk],
            rest=rest,
        )

    def work(self) -> tuple[list[JobInfo], list[Job]]:
        """One info and one job for each broken camera, however many faults it has."""
        by_camera: dict[str, list[Fault]] = {}
        for fault in sorted(self.situation.faults, key=lambda fault: (fault.camera.code, fault.reported_at, fault.pk)):
            by_camera.setdefault(fault.camera.code, []).append(fault)
        cameras = [faults[0].camera for faults in by_camera.values()]
        rates = self.facts.losses.per_minute(cameras)
        infos = [
            self._info(faults, loss) for faults, loss in zip(by_camera.values(), rates @ self.shift_share, strict=True)
        ]
        jobs = [self._job(info, by_camera[info.code]) for info in infos]
        if jobs:
            jobs = self._with_deferring(infos, jobs, rates, [camera.position for camera in cameras])
        return infos, jobs

    def _info(self, faults: list[Fault], loss: float) -> JobInfo:
        camera = faults[0].camera
        priority = max(self.facts.priority(fault, self.situation.origin) for fault in faults)
        return JobInfo(
            code=camera.code,
            name=camera.name,
            camera=camera.pk,
            place=self.place(camera.position),
            faults=[fault.pk for fault in faults],
            types=list(dict.fromkeys(fault.type.name for fault in faults)),
            reported=self.minute(faults[0].reported_at),
            loss=float(loss),
            priority=priority,
            multiplier=self.region.multiplier(priority),
            guessed=self.facts.losses.of([camera])[0].guessed,
        )

    def _job(self, info: JobInfo, faults: list[Fault]) -> Job:
        retry = self.minute(self.situation.not_before.get(info.camera, self.situation.origin))
        deadlines = [max(0.0, self.minute(fault.deadline)) for fault in faults if fault.deadline]
        job = Job(
            id=info.code,
            place=info.place,
            weight=info.loss * info.multiplier,
            service=sum(map(self.facts.estimates.minutes, faults)),
            release=max(0.0, info.reported, retry),
            deadline=min(deadlines, default=np.inf),
            crew=next((fault.pinned_to.name for fault in faults if fault.pinned_to), None),
            # Sorted, so that the highest level of each skill is the one that stays.
            skills=dict(sorted(need for fault in faults for need in self.facts.skills_needed[fault.type_id].items())),
        )
        if not (self.region.repair_deadline_hours and self.region.late_penalty_per_hour):
            return job
        due = max(0.0, self.minute(faults[0].reported_at + HOUR * self.region.repair_deadline_hours))
        return replace(job, due=due, late_weight=self.region.late_penalty_per_hour / 60 * info.multiplier)

    def _with_deferring(self, infos: list[JobInfo], jobs: list[Job], rates: Any, at: list[Position]) -> list[Job]:
        """The loss until someone could drive straight there and repair it on the next working day."""
        bases = [technician.position for technician in self.facts.technicians]
        drives = straight_minutes(self.region, bases, at).min(axis=0) if bases else np.zeros(len(jobs))
        releases = np.array([job.release for job in jobs])
        repaired = np.maximum(self.minute(self.resumes) + drives + [job.service for job in jobs], releases)
        lost = (self.exposure.between(releases, repaired) * rates).sum(axis=1)
        priced = []
        for info, job, until, loss in zip(infos, jobs, repaired.tolist(), lost.tolist(), strict=True):
            last_today = job.weight * max(0.0, self.length - job.release)
            late = job.late_weight * max(0.0, max(until, self.length) - job.due)
            priced.append(replace(job, defer_cost=max(loss * info.multiplier, last_today) + late))
        return priced


def _notices(times: Times, crews: list[CrewInfo], infos: list[JobInfo]) -> list[dict[str, Any]]:
    """What the dispatcher should hear about the travel times, naming each camera and technician."""
    notices: list[dict[str, Any]] = [{"kind": "provider_failed", "detail": times.failure}] if times.failure else []
    on_road = [info.place for info in infos if info.place not in times.off_road]
    for crew in crews:
        if far := [times.off_road[place] for place in (crew.start, crew.end) if place in times.off_road]:
            notices.append({"kind": "base_off_road", "name": crew.name, "metres": round(max(far))})
        elif on_road and np.isinf(times.minutes[crew.start, on_road]).all():
            notices.append({"kind": "base_cut_off", "name": crew.name})
    notices += [
        {"kind": "camera_off_road", "name": info.code, "metres": round(times.off_road[info.place])}
        for info in infos
        if info.place in times.off_road
    ]
    return notices
