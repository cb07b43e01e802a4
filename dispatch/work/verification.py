"""The time for which a camera may not work, for want of a certificate. It is kept as a fault of a type of its own.

Those faults are worked out from repairs, dates and certificates, so it does not matter by which door any of them came.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from dispatch.models import Camera, Certificate, Fault, FaultType, Region, Visit
from dispatch.money.calendar import DAY, Calendar

Unverified = FaultType.Unverified
Ending = tuple[datetime | None, str]  # a fault's finish and its outcome


def follow_verifications(region: Region, camera: Camera | None = None) -> None:
    """Opens and closes what it must. Given a camera, it also goes over all that its certificates have closed."""
    if not (region.lapsed_is_down or region.fault_types.exclude(needs_verification=False, unverified="").exists()):
        return
    if any(_Gaps(region, camera).changed()):  # mostly there is nothing to do, and then nobody waits for a lock
        with transaction.atomic():
            region.lock()
            for fault in list(_Gaps(region, camera).changed()):
                fault.save()


def prepare_types(region: Region) -> None:
    """As a rule is switched on, so that they are named in that user's language."""
    if region.lapsed_is_down:
        _type(region, Unverified.LAPSED)
    if region.fault_types.filter(needs_verification=True).exists():
        _type(region, Unverified.REPAIRED)


def a_year_from(day: date) -> date:
    """The last day of a verification that holds for twelve months, as in Brazil."""
    return day.replace(year=day.year + 1, day=1) + (day.day - 2) * DAY


def lapsing(region: Region) -> QuerySet[Camera]:
    """The cameras in service whose verification has lapsed or is about to, the earliest first."""
    horizon = region.today() + region.verification_warning_days * DAY
    return region.cameras.filter(active=True, verified_until__lte=horizon).order_by("verified_until", "code")


def awaiting(region: Region) -> QuerySet[Fault]:
    return region.faults.open().filter(type__unverified=Unverified.REPAIRED).select_related("camera")


class _Gaps:
    def __init__(self, region: Region, camera: Camera | None) -> None:
        self.region, self.camera, self.calendar = region, camera, Calendar(region)
        self.cameras = region.cameras.filter(active=True, **{"pk": camera.pk} if camera else {})
        self.faults = camera.faults.all() if camera else region.faults.all()
        gaps = self.faults.filter(type__in=region.fault_types.exclude(unverified=""))
        # One that a dispatcher has closed stays so. One that lost its grounds has no length, and they may come back.
        self.gaps = gaps.exclude(outcome=Fault.Outcome.CANCELLED, finished_at=F("reported_at"))

    def changed(self) -> Iterator[Fault]:
        """Not yet saved."""
        ending_it = Certificate.objects.filter(camera=OuterRef("camera"), entered_at__gte=OuterRef("finished_at"))
        is_in_doubt = Q(outcome=Fault.Outcome.VERIFIED) & (Q() if self.camera else ~Exists(ending_it))
        known = self.gaps.filter(Q(outcome="") | is_in_doubt, camera__active=True).select_related("camera", "type")
        for fault in [*known, *self._after_repairs(), *self._after_lapses()]:
            ending = self._ending(fault)
            if fault.pk is None or ending != (fault.finished_at, fault.outcome):
                fault.finished_at, fault.outcome = ending
                yield fault

    def _after_repairs(self) -> Iterator[Fault]:
        follows = self.gaps.filter(camera=OuterRef("camera"), reported_at=OuterRef("finished_at"))
        repairs = self.faults.filter(
            _is_repaired() & ~Exists(follows),
            type__in=self.region.fault_types.filter(needs_verification=True),
            finished_at__gte=F("type__needs_verification_since"),
            camera__active=True,
        )
        starts = {(fault.camera, fault.finished_at) for fault in repairs.select_related("camera") if fault.finished_at}
        return self._new(Unverified.REPAIRED, starts)

    def _after_lapses(self) -> Iterator[Fault]:
        lapsed = self.cameras.filter(verified_until__lt=self.region.today())
        if not self.region.lapsed_is_down:
            lapsed = lapsed.none()
        known = set(self.gaps.filter(camera__in=lapsed).values_list("camera", "reported_at"))
        starts = ((camera, self._lapse(camera)) for camera in lapsed)
        return self._new(Unverified.LAPSED, [(each, at) for each, at in starts if at and (each.pk, at) not in known])

    def _lapse(self, camera: Camera) -> datetime | None:
        """From when it counts as down, if it does."""
        since, until = self.region.lapsed_is_down_since, camera.verified_until
        if since is None or until is None or until >= self.region.today():
            return None
        return max(since, self.calendar.at(until + DAY))

    def _new(self, kind: Unverified, starts: Iterable[tuple[Camera, datetime]]) -> Iterator[Fault]:
        for camera, at in starts:
            yield Fault(region=self.region, camera=camera, type=_type(self.region, kind), reported_at=at)

    def _ending(self, fault: Fault) -> Ending:
        """One whose grounds are gone, with no certificate, was a mistake."""
        began, certificates = fault.reported_at, Certificate.objects.filter(camera=fault.camera).order_by("verified_at")
        if fault.type.unverified == Unverified.LAPSED:
            ended_by = certificates.filter(entered_at__gte=began, valid_until__gte=self.region.date_at(began)).first()
            has_grounds = self._lapse(fault.camera) == began or ended_by is not None
        else:
            is_news = Q(implied=False) | Q(valid_until__gte=a_year_from(self.region.date_at(began)))  # a register lags
            ended_by = certificates.filter(is_news, verified_at__gte=began).first()
            has_grounds = fault.camera.faults.filter(_is_repaired(), finished_at=began).exists()
        if not has_grounds:
            return began, Fault.Outcome.CANCELLED
        return (max(began, ended_by.verified_at), Fault.Outcome.VERIFIED) if ended_by else (None, "")


def _is_repaired() -> Any:
    """A monitor often sees a camera come back just before whoever repaired it says so."""
    at = OuterRef("finished_at")
    visits = Visit.objects.filter(camera=OuterRef("camera"), state=Visit.State.FIXED, stop__routine=None)
    was_attended = Exists(visits.filter(began_at__lte=at, finished_at__gte=at))
    return Q(outcome=Fault.Outcome.FIXED) | (Q(outcome=Fault.Outcome.RECOVERED) & was_attended)


def _type(region: Region, kind: Unverified) -> FaultType:
    if known := region.fault_types.filter(unverified=kind).first():
        return known
    name = str(kind.label)
    while region.fault_types.filter(name=name).exists():
        name += "*"
    return region.fault_types.get_or_create(unverified=kind, defaults={"name": name, "repair_minutes": 0})[0]
