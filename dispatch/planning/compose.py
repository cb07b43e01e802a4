"""Turns a day's crews and repairs into the optimizer's problem. It stores nothing."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any

import numpy as np

from dispatch.models import CrewInfo, JobInfo, Plan, Region, Snapshot, TaskInfo
from dispatch.models.fields import Position
from dispatch.models.snapshot import as_stored
from dispatch.planning.basis import basis_of, moment_of_making
from dispatch.planning.crews import CrewState, fresh
from dispatch.planning.facts import Facts
from dispatch.planning.jobs import Divider, Load
from dispatch.planning.keeping import keeping, still_kept
from dispatch.planning.room import Room
from dispatch.planning.shortlist import Candidate
from dispatch.planning.situation import Situation, situation
from dispatch.planning.stakes import stakes
from dispatch.travel import Times, source_of, with_waypoints
from dispatch.work.activity import OVERTIME
from optimizer import Crew
from optimizer.mapping import dump_crew, dump_job, dump_steps


def snapshot_of(facts: Facts, day: date, following: Plan | None = None) -> Snapshot:
    """The day as it stands now, ready to be stored. What the plan that it is `following` keeps for later stays so."""
    made, now = moment_of_making(facts), situation(facts, day)
    snapshot, basis = compose(facts, now), basis_of(facts, day, now.repairs)
    content = [snapshot.crews, snapshot.jobs, snapshot.places, snapshot.site_details, snapshot.team_details, basis]
    content += [snapshot.origin.timestamp(), snapshot.currency, snapshot.settled_visits, snapshot.notices]
    content += [snapshot.congestion, snapshot.congestion_assumed]
    content += [snapshot.task_details] if snapshot.task_details else []
    snapshot.digest = hashlib.sha256(json.dumps(content).encode() + snapshot.ticks.tobytes()).hexdigest()
    snapshot.basis = basis | made
    return keeping(snapshot, still_kept(following.snapshot, snapshot)) if following else snapshot


def compose(facts: Facts, situation: Situation, divider: Callable[..., Divider] = Divider) -> Snapshot:
    places = _Places(situation.origin)
    crews = [places.crew(state) for state in situation.crews]
    cameras = [list(repairs) for _code, repairs in groupby(situation.repairs, lambda repair: repair.code)]
    at = [places.index(repairs[0].position) for repairs in cameras]
    whole_shifts = [places.crew(fresh(state.workday)) for state in situation.crews]

    is_billed = source_of(facts.region) == Region.Travel.GOOGLE  # by the pair, so tasks make do with estimates
    task_places = [places.index(each.camera.position, is_billed) for each in situation.tasks]

    times = places.times(facts)
    travel, pace = as_stored(times.minutes), facts.pace(situation.origin, situation.end + OVERTIME)
    drives = travel[np.ix_([crew.start for crew in crews], at)].min(axis=0, initial=np.inf)
    loads = {
        repairs[0].code: Load.of(repairs, drive)
        for repairs, drive in zip(cameras, np.nan_to_num(drives, posinf=0).tolist(), strict=True)
    }
    now, whole = Room(crews, travel, pace), Room(whole_shifts, travel, pace)
    works = list(map(divider(situation.origin, now, whole, loads).divide, cameras, at))
    jobs, job_info = stakes(facts, situation, works, whole)
    crew_info = list(map(_crew_info, crews, situation.crews))
    overdue = dict.fromkeys(repair.code for repair in situation.repairs if repair.overdue)
    snapshot = Snapshot(
        region=facts.region,
        date=situation.day,
        origin=situation.origin,
        currency=facts.region.currency,
        crews=[dump_crew(crew) for crew in crews],
        jobs=[dump_job(job) for job in jobs],
        congestion=dump_steps(pace.congestion),
        congestion_assumed=bool(pace.congestion) and facts.congestion_assumed,
        places=[list(position) for position in places.known],
        site_details=[vars(info) for info in job_info],
        team_details=[vars(info) for info in crew_info],
        task_details=[vars(info) for info in _task_info(situation.tasks, task_places, {job.id for job in job_info})],
        settled_visits=list(situation.settled_visits),
        travel_source=times.source,
        notices=_notices(times, crew_info, job_info) + [{"kind": "overdue", "name": code} for code in overdue],
    )
    snapshot.set_travel(travel, times.estimated)
    return snapshot


class _Places:
    """Numbers each position as it is first needed."""

    def __init__(self, origin: datetime) -> None:
        self.origin = origin
        self.known: dict[Position, int] = {}
        self.on_map: set[int] = set()  # bases and cameras, unlike the guessed place of a van between them

    def index(self, position: Position, estimated: bool = False) -> int:
        place = self.known.setdefault(position, len(self.known))
        if not estimated:
            self.on_map.add(place)
        return place

    def crew(self, state: CrewState) -> Crew:
        start, end = self.index(state.position, state.midway), state.workday.end_position
        return state.as_crew(self.origin, start, self.index(end) if end else None)

    def times(self, facts: Facts) -> Times:
        positions, on_map = list(self.known), sorted(self.on_map)
        times = facts.times([positions[place] for place in on_map])
        return times if len(on_map) == len(positions) else with_waypoints(facts.region, times, positions, on_map)


def _crew_info(crew: Crew, state: CrewState) -> CrewInfo:
    shift = [crew.shift_start, crew.shift_end]
    return CrewInfo(str(crew.id), state.workday.technician, crew.start, crew.end, shift, bool(crew.fixed_cost))


def _task_info(tasks: Sequence[Candidate], places: Sequence[int], taken: set[str]) -> Iterator[TaskInfo]:
    for each, place in zip(tasks, places, strict=True):
        camera, routine, name = each.camera, each.task.routine, f"{each.camera.code} ({each.task.routine})"
        while name in taken:
            name += "*"
        taken.add(name)
        about = routine.pk, routine.name, each.task.due.isoformat(), routine.minutes
        yield TaskInfo(name, camera.code, camera.name, camera.pk, place, *about, dict(each.skills), each.worth)


def _notices(times: Times, crews: Sequence[CrewInfo], jobs: Sequence[JobInfo]) -> list[dict[str, Any]]:
    """What the dispatcher should hear about the travel times, naming each camera and technician."""
    notices: list[dict[str, Any]] = [{"kind": "provider_failed", "detail": times.failure}] if times.failure else []
    on_road = [job.place for job in jobs if job.place not in times.off_road]
    for crew in crews:
        if far := [times.off_road[place] for place in (crew.start, crew.end) if place in times.off_road]:
            notices.append({"kind": "base_off_road", "name": crew.name, "metres": round(max(far))})
        elif on_road and np.isinf(times.minutes[crew.start, on_road]).all():
            notices.append({"kind": "base_cut_off", "name": crew.name})
    off_road = {job.code: times.off_road[job.place] for job in jobs if job.place in times.off_road}
    return notices + [{"kind": "camera_off_road", "name": code, "metres": round(far)} for code, far in off_road.items()]
