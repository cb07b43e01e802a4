"""When work that is not done today could be: on the next working days of those who may do it."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import NamedTuple

from dispatch.models import Technician
from dispatch.models.fields import Position
from dispatch.money.calendar import DAY, MINUTE
from dispatch.travel import straight_minutes
from dispatch.work.roster import Roster

HORIZON = 60  # days ahead. Someone who is away for longer is taken to be back then.
USUAL_START, USUAL_MINUTES = time(8), 540  # for a region that has no technicians yet
LEAST_PROGRESS = 60  # minutes a day, so that the sum ends for a camera that is too far for any shift


class Demands(NamedTuple):
    """What work asks of whoever does it."""

    skills: tuple[tuple[str, int], ...]
    pins: frozenset[str]  # names; with more than one, nobody may do it all

    def __or__(self, other: "Demands") -> "Demands":
        # Sorted, so that the highest level of each skill is the one that stays.
        return Demands(tuple(dict(sorted(self.skills + other.skills)).items()), self.pins | other.pins)


@dataclass(frozen=True)
class Chance:
    day: date
    start: datetime  # of the earliest shift
    minutes: float  # of the longest, less its break
    bases: list[Position]


class Chances:
    def __init__(self, roster: Roster) -> None:
        self.roster, self.calendar = roster, roster.calendar
        self._known: dict[tuple[Demands, date], Chance] = {}

    def after(self, day: date, demands: Demands) -> Chance:
        if (demands, day) not in self._known:
            self._known[demands, day] = self._find(day, self._able(demands))
        return self._known[demands, day]

    def done_by(self, day: date, demands: Demands, position: Position, minutes: float) -> datetime:
        """When so many minutes of work would be over, if someone drove straight there each day after `day`."""
        while True:
            chance = self.after(day, demands)
            drive = float(straight_minutes(self.roster.region, chance.bases or [position], [position]).min())
            room = max(chance.minutes - 2 * drive, LEAST_PROGRESS)
            if minutes <= room:
                return chance.start + (drive + minutes) * MINUTE
            day, minutes = chance.day, minutes - room

    def _able(self, demands: Demands) -> set[Technician]:
        """Everyone, if nobody may do it: a dispatcher who is told so can have put that right by tomorrow."""
        everyone, skills = self.roster.technicians, dict(demands.skills)
        able = {each for each in everyone if demands.pins <= {each.name} and self.roster.has_skills(each, skills)}
        return able or set(everyone)

    def _find(self, day: date, able: set[Technician]) -> Chance:
        if not able:
            day = self.calendar.next_working_day(day)
            return Chance(day, self.calendar.at(day, USUAL_START), USUAL_MINUTES, [])
        for later in (day + ahead * DAY for ahead in range(1, HORIZON + 1)):
            is_planned = self.calendar.is_working_day(later) or not self.roster.region.planned_days
            if is_planned and (present := able.intersection(self.roster.on_duty(later))):
                return self._chance(later, present)
        return self._chance(later, able)

    def _chance(self, day: date, people: set[Technician]) -> Chance:
        shifts = {person: self.roster.shift(person, day) for person in people}
        longest = max((shift.end - shift.start) / MINUTE - person.break_minutes for person, shift in shifts.items())
        bases = list({person.position for person in people})
        return Chance(day, min(shift.start for shift in shifts.values()), longest, bases)
