"""What taps say of visits. It all follows from their own times, whatever order they arrived in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from operator import attrgetter

from django.db.models import Q

from dispatch.models import Camera, Fault, Tap, Technician, Visit
from dispatch.models.fields import REPAIR_MINUTES, RepairKey
from dispatch.money.calendar import DAY, MINUTE
from dispatch.travel import straight_minutes

FURTHEST_FIRST = (Tap.Kind.FIXED, Tap.Kind.FAILED, Tap.Kind.STARTED, Tap.Kind.ON_WAY)
LONG_STOP = 120  # minutes. A shorter repair that is broken off begins again; a longer one goes on where it stopped.
MOST_VISITS = 20
TOO_SOON = 0.5  # of a drive: nobody gets there in less


def standing_taps(visit: Visit) -> list[Tap]:
    """Those that have not been undone, oldest first."""
    taps = visit.taps.all()
    undone = {tap.undoes for tap in taps}
    return [tap for tap in taps if tap.kind != Tap.Kind.UNDO and tap.key not in undone]


def latest_visits(camera: Camera) -> list[Visit]:
    """Newest first, without drives that were given up or taken back."""
    visits = camera.visits.select_related("technician", "region").prefetch_related("taps").order_by("-began_at")
    return list(visits.exclude(state=Visit.State.DROPPED)[:MOST_VISITS])


def is_paused(visit: Visit) -> bool:
    """Whether it did its part of a long repair, which was not expected to fix the camera."""
    taps = standing_taps(visit) if visit.state == Visit.State.FAILED and visit.stop.minutes_left else []
    return bool(taps) and taps[-1].reason == Tap.Reason.TIME


def failures(faults: Sequence[Fault]) -> dict[RepairKey, Tap]:
    """For each repair that somebody could not fix, the latest tap that said so."""
    if not faults:
        return {}
    since = _broken_since(faults)
    visits = Visit.objects.filter(region=faults[0].region_id, date__gte=(min(since.values()) - 2 * DAY).date())
    visits = visits.filter(state=Visit.State.FAILED).select_related("stop", "technician").prefetch_related("taps")
    return {
        key: tap
        for visit in visits
        for tap in standing_taps(visit)
        if tap.kind == Tap.Kind.FAILED and not is_paused(visit)
        for key in visit.stop.repairs
        if key in since and since[key] <= tap.at
    }


class TappedDay:
    """One technician's taps on one day's plans."""

    def __init__(self, technician: Technician, day: date) -> None:
        self.region = technician.region
        visits = technician.visits.filter(date=day).select_related("stop", "camera").prefetch_related("taps")
        self.visits = {visit.pk: visit for visit in visits if visit.taps.all()}
        taps = (tap for visit in self.visits.values() for tap in standing_taps(visit))
        self.taps = sorted(taps, key=lambda tap: (tap.at, tap.pk))

    def replay(self) -> None:
        """Brings each visit into line with the taps."""
        before = {pk: dict(vars(visit)) for pk, visit in self.visits.items()}
        for visit in self.visits.values():
            _retime(visit, standing_taps(visit))
        self._follow()
        for pk, visit in self.visits.items():
            if visit.state == Visit.State.ON_WAY and visit.left_at:
                visit.state = Visit.State.DROPPED  # nobody drives to two places
            if vars(visit) != before[pk]:
                visit.save()

    def measured(self, visit: int) -> float | None:
        """Minutes from Started to Fixed, if that was one whole repair in one go."""
        if visit not in self.visits:
            return None
        own = [tap for tap in self.taps if tap.visit_id == visit]
        first = {tap.kind: tap for tap in reversed(own)}
        started, fixed = first.get(Tap.Kind.STARTED), first.get(Tap.Kind.FIXED)
        if not (started and fixed) or fixed.guessed or Tap.Kind.FAILED in first:
            return None
        between = self.taps[self.taps.index(started) : self.taps.index(fixed)]
        if any(tap.visit_id != visit and tap.kind in (Tap.Kind.ON_WAY, Tap.Kind.STARTED) for tap in between):
            return None
        if (left := self.visits[visit].left_at) and left < fixed.at:
            return None
        minutes = (fixed.at - started.at) / MINUTE
        return minutes if 1 <= minutes <= REPAIR_MINUTES.most else None  # not pressed together, nor a day apart

    def _follow(self) -> None:
        """Follows the technician from camera to camera, and notes when each one was left."""
        latest: Tap | None = None  # of the visit where they are
        for tap in self.taps:
            visit = tap.visit
            if latest and latest.visit_id != visit.pk:
                if self._is_afterthought(tap, latest):
                    visit.left_at = visit.left_at or tap.at
                    continue
                latest.visit.left_at = tap.at
            visit.left_at, latest = None, tap

    def _is_afterthought(self, tap: Tap, latest: Tap) -> bool:
        """Whether a tap only makes up for one that was forgotten, so that the technician is not at its camera."""
        visit, here = tap.visit, latest.visit
        if tap.kind in (Tap.Kind.ON_WAY, Tap.Kind.STARTED):
            return visit.finished_at is not None and visit.finished_at < tap.at
        if tap.guessed or (visit.started_at and visit.left_at):
            return True
        drive = straight_minutes(self.region, [here.camera.position], [visit.camera.position]).item()
        return visit.stop.finish < here.stop.finish and (tap.at - latest.at) / MINUTE < TOO_SOON * drive


def _retime(visit: Visit, taps: Sequence[Tap]) -> None:
    first = {tap.kind: tap.at for tap in reversed(taps)}
    visit.state = next((kind.value for kind in FURTHEST_FIRST if kind in first), Visit.State.DROPPED.value)
    visit.departed_at = max((tap.at for tap in taps if tap.kind == Tap.Kind.ON_WAY), default=None)
    visit.started_at = first.get(Tap.Kind.STARTED)
    visit.finished_at = first.get(Tap.Kind.FIXED) or first.get(Tap.Kind.FAILED)
    visit.left_at = None
    if taps:  # of several drives there, all but the last were given up
        visit.began_at = taps[-1].at if visit.state == Visit.State.ON_WAY else taps[0].at


def minutes_worked(faults: Iterable[Fault]) -> dict[RepairKey, float]:
    """What has been done of long repairs by visits that did not finish them."""
    since = _broken_since(faults)
    visits = Visit.objects.filter(
        Q(stop__minutes_left__gt=0) | Q(stop__repair_minutes__gte=LONG_STOP),
        camera__in={camera for camera, _kind in since},
        state__in=(Visit.State.FAILED, Visit.State.STARTED),
    )
    worked: dict[RepairKey, float] = defaultdict(float)
    for visit in visits.select_related("stop").prefetch_related("taps"):
        for key in visit.stop.repairs:
            if key in since and since[key] <= visit.tapped_at:
                worked[key] += _worked(visit) / len(visit.stop.types)
    return worked


def _broken_since(faults: Iterable[Fault]) -> dict[RepairKey, datetime]:
    return {fault.repair: fault.reported_at for fault in sorted(faults, key=attrgetter("reported_at"), reverse=True)}


def _worked(visit: Visit) -> float:
    """The time on site. A part of a long repair that was not timed is taken to have gone as planned."""
    stop, ended = visit.stop, visit.finished_at or visit.left_at
    out_of_time = any(tap.reason == Tap.Reason.TIME for tap in standing_taps(visit))
    if not (out_of_time or stop.minutes_left):
        return 0.0
    if visit.started_at and ended and ended - visit.started_at >= MINUTE:
        return min((ended - visit.started_at) / MINUTE, stop.repair_minutes + LONG_STOP)
    return stop.repair_minutes if stop.minutes_left and (out_of_time or visit.state == Visit.State.STARTED) else 0.0
