"""Each technician's timeline, and the stops under it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from string import ascii_uppercase

from django.utils import timezone

from dispatch.models import CrewInfo, Plan, Route
from dispatch.money.calendar import HOUR
from dispatch.work.activity import Activity
from dispatch.work.progress import Progress, StopProgress

COLOURS = 10  # in static/css/base.css
MOST_TICKS = 12


@dataclass(frozen=True)
class Segment:
    kind: str  # drive, wait, repair or break
    style: str
    entry: StopProgress | None = None


@dataclass(frozen=True)
class Timeline:
    crew: CrewInfo
    letter: str  # tells technicians apart without colour
    colour: int
    progress: Sequence[StopProgress]
    segments: list[Segment]
    shift_style: str
    ends_at: datetime | None
    cost: float
    overtime: int  # minutes that the plan runs past the shift


class Axis:
    """The hours that all timelines share."""

    def __init__(self, begin: datetime, end: datetime) -> None:
        self.begin = begin - (timezone.localtime(begin).minute * HOUR / 60)
        self.hours = max(1, -((self.begin - end) // HOUR))

    def share(self, moment: datetime) -> float:
        return (moment - self.begin) / (self.hours * HOUR)

    def span(self, begin: datetime, end: datetime) -> str:
        return f"left:{self.share(begin):.2%};width:{self.share(end) - self.share(begin):.2%}"

    @property
    def ticks(self) -> list[tuple[str, datetime]]:
        moments = (self.begin + hour * HOUR for hour in range(0, self.hours, -(-self.hours // MOST_TICKS)))
        return [(f"left:{self.share(moment):.2%}", moment) for moment in moments]

    @property
    def now(self) -> str:
        share = self.share(timezone.now())
        return f"left:{share:.2%}" if 0 <= share <= 1 else ""


def badge(index: int) -> tuple[str, int]:
    """A letter and a colour, by a technician's place in the plan."""
    rounds, letter = divmod(index, len(ascii_uppercase))
    return (badge(rounds - 1)[0] if rounds else "") + ascii_uppercase[letter], index % COLOURS


def timelines_of(plan: Plan, progress: Progress, activity: Activity) -> tuple[list[Timeline], Axis]:
    snapshot, routes = plan.snapshot, {route.technician_id: route for route in plan.routes.all()}
    crews = list(snapshot.crew_info.values())
    moments = [
        snapshot.origin,
        *(snapshot.moment(crew.shift[1]) for crew in crews),
        *(r.ends_at for r in routes.values()),
    ]
    moments += [entry.visit.began_at for own in progress.values() for entry in own if entry.visit and not entry.planned]
    axis = Axis(min(moments), max(moments))
    timelines = []
    for index, crew in enumerate(crews):
        own, route = progress.get(crew.technician, ()), routes[crew.technician]
        planned = [entry.stop for entry in own if entry.planned]
        shift = axis.span(*map(snapshot.moment, crew.shift))
        ends_at, cost = route.ends_at if planned else None, sum(stop.cost for stop in planned)
        segments = list(_segments(axis, route, own, activity))
        timelines.append(Timeline(crew, *badge(index), own, segments, shift, ends_at, cost, route.overtime))
    return timelines, axis


def _segments(axis: Axis, route: Route, progress: Sequence[StopProgress], activity: Activity) -> Iterator[Segment]:
    for entry in progress:
        stop, visit = entry.stop, entry.visit
        if visit and not entry.planned:
            finish = activity.free_at(visit)
            start = visit.started_at or max(visit.began_at, finish - (stop.finish - stop.start))
            yield Segment("drive", axis.span(visit.began_at, start))
            yield Segment("repair", axis.span(start, finish), entry)
            continue
        rest = (stop.break_start, stop.break_end) if stop.break_start and stop.break_end else None
        there = min(stop.arrival + (rest[1] - rest[0]), stop.start) if rest and rest[0] < stop.arrival else stop.arrival
        yield Segment("drive", axis.span(stop.departure, there))
        if there < stop.start:
            yield Segment("wait", axis.span(there, stop.start))
        yield Segment("repair", axis.span(stop.start, stop.finish), entry)
        if rest:
            yield Segment("break", axis.span(*rest))
    if progress and progress[-1].planned:
        yield Segment("drive", axis.span(progress[-1].stop.finish, route.ends_at))
