"""Turns faults and duties into the optimizer's problem. It reads only `Facts`, and stores nothing."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

import numpy as np

from dispatch.models import Fault, Site, Snapshot, Team
from dispatch.models.fields import Position
from dispatch.money.calendar import DAY, HOUR, MINUTE, Exposure
from dispatch.planning.crews import Duty
from dispatch.planning.facts import Facts
from dispatch.travel import Times, straight_minutes


@dataclass(frozen=True)
class Situation:
    """A day as it stands at one moment, `origin`."""

    day: date
    origin: datetime
    end: datetime  # of the last shift
    duties: Sequence[Duty]
    faults: Sequence[Fault]
    replanning: bool = False
    settled_visits: Sequence[int] = ()
    not_before: Mapping[int, datetime] = field(default_factory=dict)  # by camera


def compose(facts: Facts, situation: Situation) -> Snapshot:
    """The snapshot is not saved."""
    composer = _Composer(facts, situation)
    crews = [composer.crew(duty) for duty in situation.duties]
    sites, jobs = composer.work()
    teams = [
        Team(crew["id"], duty.technician.pk, crew["start"], crew.get("end"), crew["shift"])
        for crew, duty in zip(crews, situation.duties, strict=True)
    ]
    times = facts.times(list(composer.places))
    content = {
        "currency": facts.region.currency,
        "crews": crews,
        "jobs": jobs,
        "places": [list(position) for position in composer.places],
        "site_details": [vars(site) for site in sites],
        "team_details": [vars(team) for team in teams],
        "settled_visits": list(situation.settled_visits),
        "travel_source": times.source,
        "notices": _notices(times, teams, sites),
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

    def crew(self, duty: Duty) -> dict[str, Any]:
        technician = duty.technician
        crew = {
            "id": technician.name,
            "start": self.place(duty.position),
            "shift": [self.minute(duty.free_at), self.minute(duty.until)],
        }
        if technician.end_position:
            crew["end"] = self.place(technician.end_position)
        if skills := self.facts.skills_held[technician.pk]:
            crew["skills"] = skills
        if duty.break_window:
            window = [max(0.0, self.minute(moment)) for moment in duty.break_window]
            crew["break"] = {"window": window, "minutes": technician.break_minutes}
        return crew

    def work(self) -> tuple[list[Site], list[dict[str, Any]]]:
        """One site and one job for each broken camera, however many faults it has."""
        by_camera: dict[str, list[Fault]] = {}
        for fault in sorted(self.situation.faults, key=lambda fault: (fault.camera.code, fault.reported_at, fault.pk)):
            by_camera.setdefault(fault.camera.code, []).append(fault)
        cameras = [faults[0].camera for faults in by_camera.values()]
        rates = self.facts.losses.per_minute(cameras)
        sites = [
            self._site(faults, loss) for faults, loss in zip(by_camera.values(), rates @ self.shift_share, strict=True)
        ]
        jobs = [self._job(site, by_camera[site.code]) for site in sites]
        if jobs:
            self._price_deferring(sites, jobs, rates, [camera.position for camera in cameras])
        return sites, jobs

    def _site(self, faults: list[Fault], loss: float) -> Site:
        camera = faults[0].camera
        priority = max(self.facts.priority(fault, self.situation.origin) for fault in faults)
        return Site(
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

    def _job(self, site: Site, faults: list[Fault]) -> dict[str, Any]:
        retry = self.minute(self.situation.not_before.get(site.camera, self.situation.origin))
        job: dict[str, Any] = {
            "id": site.code,
            "place": site.place,
            "weight": site.loss * site.multiplier,
            "service": sum(map(self.facts.estimates.minutes, faults)),
            "release": max(0.0, site.reported, retry),
        }
        if self.region.repair_deadline_hours and self.region.late_penalty_per_hour:
            job["due"] = max(0.0, self.minute(faults[0].reported_at + HOUR * self.region.repair_deadline_hours))
            job["late_weight"] = self.region.late_penalty_per_hour / 60 * site.multiplier
        if deadlines := [fault.deadline for fault in faults if fault.deadline]:
            job["deadline"] = max(0.0, self.minute(min(deadlines)))
        if pins := [fault.pinned_to.name for fault in faults if fault.pinned_to]:
            job["crew"] = pins[0]
        # Sorted, so that the highest level of each skill is the one that stays.
        if needs := sorted(need for fault in faults for need in self.facts.skills_needed[fault.type_id].items()):
            job["skills"] = dict(needs)
        return job

    def _price_deferring(self, sites: list[Site], jobs: list[dict[str, Any]], rates: Any, at: list[Position]) -> None:
        """The loss until someone could drive straight there and repair it on the next working day."""
        bases = [technician.position for technician in self.facts.technicians]
        drives = straight_minutes(self.region, bases, at).min(axis=0) if bases else np.zeros(len(jobs))
        releases = np.array([job["release"] for job in jobs])
        repaired = np.maximum(self.minute(self.resumes) + drives + [job["service"] for job in jobs], releases)
        lost = (self.exposure.between(releases, repaired) * rates).sum(axis=1)
        for site, job, until, loss in zip(sites, jobs, repaired.tolist(), lost.tolist(), strict=True):
            last_today = job["weight"] * max(0.0, self.length - job["release"])
            late = job.get("late_weight", 0) * max(0.0, max(until, self.length) - job.get("due", 0))
            job["defer_cost"] = max(loss * site.multiplier, last_today) + late


def _notices(times: Times, teams: list[Team], sites: list[Site]) -> list[dict[str, Any]]:
    """What the dispatcher should hear about the travel times, naming each camera and technician."""
    notices: list[dict[str, Any]] = [{"kind": "provider_failed", "detail": times.failure}] if times.failure else []
    on_road = [site.place for site in sites if site.place not in times.off_road]
    for team in teams:
        if far := [times.off_road[place] for place in (team.start, team.end) if place in times.off_road]:
            notices.append({"kind": "base_off_road", "name": team.name, "metres": round(max(far))})
        elif on_road and np.isinf(times.minutes[team.start, on_road]).all():
            notices.append({"kind": "base_cut_off", "name": team.name})
    notices += [
        {"kind": "camera_off_road", "name": site.code, "metres": round(times.off_road[site.place])}
        for site in sites
        if site.place in times.off_road
    ]
    return notices
