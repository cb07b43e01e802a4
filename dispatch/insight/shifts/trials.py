"""A region's simulated weeks, and what a roster loses in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from dispatch.insight.shifts.weeks import FAULT, HOURS, VAN, Outcome, Setting, play
from dispatch.insight.simulation.arrivals import Arrival, Arrivals
from dispatch.insight.simulation.world import World
from dispatch.models import Camera, DayKind, Technician
from dispatch.models.fields import Position
from dispatch.money.calendar import DAY, MINUTE
from dispatch.money.outages import Effects
from dispatch.travel import metres_between
from dispatch.work.next_roster import DAY_MINUTES, Hours, minutes_of, planning_minute
from optimizer.compiled.jit import Records, records

WEEKS = 4  # in one trial
MOST_TRIALS, FEWEST_TRIALS = 30, 5  # to search on, and as many again to measure on
MOST_FAULTS = 40_000  # in either set, if the fewest trials allow it
MOST_PLACES = 1000  # further cameras stand at the nearest of these
KINDS = [DayKind.WEEKDAY] * 5 + [DayKind.SATURDAY, DayKind.SUNDAY]
SLOTS = [24 * kind + hour for kind in KINDS for hour in range(24)]


@dataclass(frozen=True)
class Post:
    """One van's line in a roster."""

    person: int  # into the technicians. A further van has the number of the one that it is like.
    hours: Hours


Lineup = tuple[Post, ...]


class Trials:
    """Ordinary weeks, with no holidays and nobody away."""

    def __init__(self, world: World, seed: int, rate: float | None) -> None:
        self.world, self.people = world, world.roster.technicians
        self.now = tuple(Post(index, Hours.of(each, world.region)) for index, each in enumerate(self.people))
        today, source = world.region.today(), Arrivals(world, rate)
        self.monday, self.rate = today + (7 - today.weekday()) * DAY, source.rate
        begin, end = (world.calendar.at(self.monday + weeks * 7 * DAY) for weeks in (0, WEEKS))
        count = int(np.clip(MOST_FAULTS // max(1, source.a_day * 7 * WEEKS), FEWEST_TRIALS, MOST_TRIALS))
        seeds = np.random.SeedSequence(seed % 2**64).spawn(2 * count)
        drawn = [source.draw(begin, end, np.random.default_rng(each)) for each in seeds]
        self._lay_out([arrival for arrivals in drawn for arrival in arrivals])
        trials = list(map(self._records, drawn))
        self.searched, self.unseen = trials[:count], trials[count:]
        self.steps = 0

    def outcomes(self, lineup: Lineup, trials: Sequence[Records]) -> list[Outcome]:
        vans = self._vans(lineup)
        outcomes = [play(self.setting, faults, vans, WEEKS) for faults in trials]
        self.steps += sum(outcome.steps for outcome in outcomes)
        return outcomes

    def planning_minute(self, lineup: Lineup) -> int:
        if lineup == self.now:
            return minutes_of(self.world.region.planning_time)
        before, after = ({index: post.hours for index, post in enumerate(each)} for each in (self.now, lineup))
        return planning_minute(self.world.region, before, after)

    def _lay_out(self, arrivals: Sequence[Arrival]) -> None:
        world = self.world
        cameras = sorted({each.fault.camera for each in arrivals}, key=lambda camera: camera.pk)
        types = sorted({each.fault.type.pk for each in arrivals})
        self.camera_index = {camera.pk: index for index, camera in enumerate(cameras)}
        self.type_index = {pk: index for index, pk in enumerate(types)}
        bases = [at for person in self.people for at in (person.position, person.end_position) if at]
        self.stands_at = _stand_ins(cameras)
        travel = world.survey([*bases, *self.stands_at.values()]).minutes
        hourly = [60 * loss.per_minute[SLOTS] for loss in world.losses.of(cameras, self.monday)]
        lost_by = np.zeros((len(cameras), HOURS + 1))
        lost_by[:, 1:] = np.cumsum(np.reshape(hourly, (-1, HOURS)), axis=1)
        roster = world.roster
        may_do = [[roster.has_skills(person, roster.skills_needed[pk]) for pk in types] for person in self.people]
        self.setting = Setting(travel.astype(np.float32), world.congestion[SLOTS], lost_by, np.array(may_do, np.bool_))

    def _records(self, arrivals: Sequence[Arrival]) -> Records:
        world, faults = self.world, records(len(arrivals), FAULT)
        effects, begin = Effects(world.contract, [each.fault for each in arrivals]), world.calendar.at(self.monday)
        late_rate, rows = world.losses.terms(self.monday).late_penalty_per_hour / 60, []
        for fault, minutes in ((each.fault, each.minutes) for each in arrivals):
            due, place = effects.due(fault), world.places[self.stands_at[fault.camera.pk]]
            whose = self.camera_index[fault.camera.pk], self.type_index[fault.type.pk], place
            lateness = ((due - begin) / MINUTE, late_rate) if due else (inf, 0.0)
            work = world.estimates.minutes(fault), minutes, effects.share(fault)
            rows.append(((fault.reported_at - begin) / MINUTE, *whose, *work, *lateness))
        faults[:] = rows
        return faults

    def _vans(self, lineup: Lineup) -> Records:
        vans, planned_at = records(len(lineup), VAN), self.planning_minute(lineup)
        vans[:] = [self._van(post, self.people[post.person], planned_at) for post in lineup]
        return vans

    def _van(self, post: Post, person: Technician, planned_at: int) -> tuple[float, ...]:
        """Its break keeps its place in the shift, and is taken from the middle of its window."""
        hours, places, start = post.hours, self.world.places, minutes_of(person.shift_start)
        window = [(minutes_of(clock) - start) % DAY_MINUTES for clock in (person.break_earliest, person.break_latest)]
        days = sum(1 << int(day) - 1 for day in hours.days)
        ends = places[person.position], places[person.end_position] if person.end_position else -1
        shift = hours.start, max(hours.start, planned_at), hours.length, days, sum(window) / 2, person.break_minutes
        return *shift, *ends, person.drive_cost_per_hour / 60, person.call_out_cost, post.person


def weekly(outcomes: Sequence[Outcome]) -> NDArray[np.float64]:
    """The money of an average week, in each trial."""
    return np.array([(outcome.by_hour.sum() + outcome.paid) / WEEKS for outcome in outcomes])


def _stand_ins(cameras: Sequence[Camera]) -> dict[int, Position]:
    positions = [camera.position for camera in cameras]
    places = positions[:: max(1, -(-len(positions) // MOST_PLACES))]
    nearest = metres_between(positions, places).argmin(axis=1) if places else []
    return {camera.pk: places[index] for camera, index in zip(cameras, nearest, strict=True)}
