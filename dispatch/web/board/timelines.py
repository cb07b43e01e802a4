"""Each technician's row: their hours, their timeline, and the stops on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cached_property
from string import ascii_uppercase

from django.utils import timezone

from dispatch import display
from dispatch.models import Campaign, CrewInfo, Route, ShiftChange, Technician
from dispatch.money.calendar import HOUR, MINUTE, Shift
from dispatch.planning import wording
from dispatch.planning.expected import Timing, from_now, so_far
from dispatch.planning.review import Review
from dispatch.work.breaks import TappedBreak
from dispatch.work.progress import Progress, StopProgress, StopState
from optimizer.evaluate import Rule

COLOURS = 10  # in static/css/base.css
MOST_TICKS = 10
DIGIT = 0.014  # the share of a timeline that one takes
NOTABLE = 5  # minutes from the planned time
DROPPED = (StopState.MOOT, StopState.TAKEN)


class Axis:
    """The hours that all timelines share."""

    def __init__(self, begin: datetime, end: datetime, zone: tzinfo) -> None:
        self.begin, self.zone = begin.replace(second=0, microsecond=0) - begin.astimezone(zone).minute * MINUTE, zone
        self.hours = max(1, -((self.begin - end) // HOUR))

    def share(self, moment: datetime) -> float:
        return (moment - self.begin) / (self.hours * HOUR)

    def span(self, begin: datetime, end: datetime) -> str:
        return f"left:{self.share(begin):.2%};width:{self.share(end) - self.share(begin):.2%}"

    def between(self, begin: datetime, end: datetime) -> str:
        return f"{display.clock(begin, self.zone)}–{display.clock(end, self.zone)}"

    @property
    def ticks(self) -> list[tuple[str, datetime]]:
        moments = (self.begin + hour * HOUR for hour in range(0, self.hours, -(-self.hours // MOST_TICKS)))
        return [(f"left:{self.share(moment):.2%}", moment) for moment in moments]

    @property
    def now(self) -> str:
        share = self.share(timezone.now())
        return f"{share:.2%}" if 0 <= share <= 1 else ""


class Call:
    """A stop as the board shows it. Its text is made here, since a template takes long over thousands."""

    def __init__(self, entry: StopProgress, timing: Timing, axis: Axis, line: "Timeline") -> None:
        stop = entry.stop
        self.entry, self.timing, self.owner, self.colour = entry, timing, line.name, line.colour
        self.is_task = stop.routine_id is not None  # the planner places those, and nobody drags them
        self.job = stop.job if entry.planned and not self.is_task else ""
        self.number = str(stop.position) if entry.planned else ""
        self.label = line.letter + (self.number or "·")
        self.camera, self.fault, self.state = str(stop.camera_id), "".join(map(str, stop.faults[:1])), entry.state.value
        self.style = axis.span(timing.start, timing.finish)
        self.mark = self.number if timing.finish - timing.start >= len(self.number) * DIGIT * axis.hours * HOUR else ""
        self.times = axis.between(timing.arrival, timing.finish)
        self.title = f"{stop.job} · {self.times}"
        self.is_ahead, self.is_shown = not entry.over, entry.state not in DROPPED
        self.violations = stop.violations if entry.planned else []
        if timing.past_deadline is not None:
            self.violations = [broken for broken in self.violations if broken["rule"] != Rule.DEADLINE]
            self.violations += [{"rule": Rule.DEADLINE, "minutes": timing.past_deadline}] * bool(timing.past_deadline)
        marks = {"fixed-place": entry.begun or not self.job, "breaks": self.violations, "task": self.is_task}
        self.classes = " ".join([self.state, *filter(marks.get, marks)])

    @property
    def delay(self) -> int:
        """Minutes against the plan, if they are worth telling."""
        minutes = round((self.timing.finish - self.entry.stop.finish) / MINUTE)
        return minutes if self.entry.planned and self.is_ahead and abs(minutes) >= NOTABLE else 0


@dataclass
class Timeline:
    technician: Technician
    name: str
    letter: str  # tells technicians apart without colour
    colour: int
    shift: Shift
    is_rostered: bool
    present: bool
    change: ShiftChange | None
    skills: str
    overtime_allowed: int  # minutes
    campaign: Campaign | None = None  # that has them for the day
    crew: CrewInfo | None = None  # if the plan on show has them
    hours: str = ""
    calls: Sequence[Call] = ()
    bands: Sequence[tuple[str, str]] = ()  # the class and style of what lies under and between the stops
    ends_at: datetime | None = None
    overtime: int = 0  # minutes that the route runs past the shift
    is_listed: bool = False
    silent_since: datetime | None = None
    unseen_since: datetime | None = None  # of a change to their route
    breaks: Sequence[TappedBreak] = ()

    @property
    def back_at(self) -> datetime | None:
        """If they are on a break now."""
        return next((each.end for each in self.breaks if each.end > timezone.now()), None)

    @property
    def done(self) -> int:
        return sum(call.state in (StopState.FIXED, StopState.FAILED) for call in self.calls)

    @property
    def tasks(self) -> int:
        return sum(call.is_task for call in self.shown)

    @property
    def has_own_hours(self) -> bool:
        return self.change is not None

    @property
    def own_overtime(self) -> int | str:
        return "" if self.change is None or self.change.overtime_minutes is None else self.change.overtime_minutes

    @cached_property
    def shown(self) -> list[Call]:
        return [call for call in self.calls if call.is_shown]

    @property
    def delay(self) -> int:
        return self.next.delay if self.next and self.present else 0

    @cached_property
    def next(self) -> Call | None:
        return next((call for call in self.calls if call.is_ahead), None)

    @property
    def cost(self) -> float:
        return sum(call.entry.stop.cost for call in self.calls if call.job)

    @property
    def breaks_a_rule(self) -> bool:
        return any(call.violations for call in self.calls)


def badge(index: int) -> tuple[str, int]:
    """A letter and a colour, by a technician's place in a list."""
    rounds, letter = divmod(index, len(ascii_uppercase))
    return (badge(rounds - 1)[0] if rounds else "") + ascii_uppercase[letter], index % COLOURS


def timelines_of(review: Review, progress: Progress, live: bool) -> tuple[list[Timeline], Axis]:
    """Of everyone who is in the plan or on the day's roster. Times move with the taps only if it is `live`."""
    plan, lines = review.plan, _rostered(review)
    for crew in plan.snapshot.crew_info.values() if plan else ():
        lines[crew.technician].crew, lines[crew.technician].name = crew, crew.name
    routes = {route.technician_id: route for route in plan.routes.all()} if plan else {}
    times = {
        pk: from_now(plan.snapshot, line.crew, progress.get(pk, ()), review)
        if plan and line.crew and live
        else so_far(progress.get(pk, ()), review.activity)
        for pk, line in lines.items()
    }
    moments = [review.span.origin, *(times[pk].ends_at or route.ends_at for pk, route in routes.items())]
    moments += [at for line in lines.values() for at in (line.shift.start, line.shift.end)]
    moments += [at for each in times.values() for timing in each.timings for at in (timing.departure, timing.finish)]
    axis = Axis(min(moments), max(moments), review.facts.region.zone)
    for pk, line in lines.items():
        line.calls = [Call(*timed, axis, line) for timed in zip(progress.get(pk, ()), times[pk].timings, strict=True)]
        if pk in routes:
            _end(line, routes[pk], times[pk].ends_at, live)
        line.breaks = () if plan and plan.is_manual_draft else review.activity.breaks.get(pk, ())
        line.hours = axis.between(line.shift.start, line.shift.end)
        line.bands = list(_bands(axis, line))
    return list(lines.values()), axis


def people_of(review: Review) -> list[Technician]:
    """Those who are off count too, so that nobody's letter and colour change in the middle of the day."""
    rostered = review.facts.roster.rostered(review.day)
    planned = {crew.technician for crew in review.plan.snapshot.crew_info.values()} if review.plan else set()
    return [*rostered, *Technician.objects.filter(pk__in=planned - {person.pk for person in rostered})]


def _rostered(review: Review) -> dict[int, Timeline]:
    roster, day = review.facts.roster, review.day
    rostered, workdays = set(roster.rostered(day)), roster.workdays(day)

    def timeline(index: int, person: Technician) -> Timeline:
        workday = workdays.get(person.pk)
        return Timeline(
            person,
            person.name,
            *badge(index),
            roster.shift(person, day),
            is_rostered=person in rostered,
            present=workday is not None or (review.is_past and person not in rostered),
            change=roster.change(person, day),
            skills=wording.skills(roster.skills_held[person.pk]),
            overtime_allowed=(workday or person).overtime_minutes,
            campaign=None if person.pk in roster.off(day) else roster.booked(day).get(person.pk),
        )

    return {person.pk: timeline(index, person) for index, person in enumerate(people_of(review))}


def _end(line: Timeline, route: Route, expected_end: datetime | None, live: bool) -> None:
    if not live and any(call.entry.planned for call in line.calls):
        line.ends_at, line.overtime = route.ends_at, route.overtime
    elif line.present and line.next:
        last = line.calls[-1]
        moved = route.ends_at + (last.timing.finish - last.entry.stop.finish) if last.entry.planned else route.ends_at
        line.ends_at = expected_end or max(moved, last.timing.finish)
        line.overtime = max(0, round((line.ends_at - line.shift.end) / MINUTE))


def _bands(axis: Axis, line: Timeline) -> Iterator[tuple[str, str]]:
    yield "shift", axis.span(line.shift.start, line.shift.end)
    if timings := [call.timing for call in line.shown]:
        ends_at = line.ends_at or max(timing.finish for timing in timings)
        yield "drive", axis.span(min(timing.departure for timing in timings), ends_at)
    for each in line.breaks:
        yield "break", axis.span(max(each.start, axis.begin), max(each.end, axis.begin))
    for timing in timings:
        if timing.rest:
            yield "break", axis.span(*timing.rest)
        elif timing.arrival < timing.start:
            yield "wait", axis.span(timing.arrival, timing.start)
