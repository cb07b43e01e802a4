"""Changes to cameras that have consequences."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone

from dispatch.models import Camera, Certificate, EarlierValue, Fault
from dispatch.money.calendar import Calendar
from dispatch.money.changes import date_change, follow_service
from dispatch.travel import forget
from dispatch.work.certificates import implied_certificates
from dispatch.work.faults import close_fault
from dispatch.work.verification import follow_verifications


@transaction.atomic
def save_camera(camera: Camera, since: date | None = None) -> None:
    """A new camera starts today. One that has moved takes its cached travel times with it. `since` dates its lanes."""
    region = camera.region
    region.lock()
    before = Camera.objects.filter(pk=camera.pk).first()
    if before is None and camera.active:
        camera.in_service_from = camera.in_service_from or region.today()
    if before and camera.daily_fines != before.daily_fines and camera.fines_days == before.fines_days:
        camera.fines_days = None  # it was of the old figure
    if before and since:
        date_change(region, before, camera, "lanes", since)
        before.lanes = camera.lanes
    past = follow_service(camera, before, region, region.closed_months.exists())
    camera.save()
    EarlierValue.objects.bulk_create(past)
    Certificate.objects.bulk_create(implied_certificates(camera, before, region.today()))
    follow_verifications(region, camera)
    if before and before.position != camera.position:
        forget([before.position])
    end_service([camera])


@transaction.atomic
def remove_camera(camera: Camera) -> None:
    """A camera with a history is taken out of service, so that past faults and plans stay whole."""
    camera.region.lock()
    camera.postponements.all().delete()
    if camera.faults.exists() or camera.stops.exists() or camera.completions.exists() or _is_in_past_figures(camera):
        camera.active = False
        save_camera(camera)
    else:
        camera.delete()


def end_service(cameras: Iterable[Camera]) -> None:
    """Whatever saves cameras calls this. One that is out of service stops losing now, and keeps what it had lost."""
    for camera in cameras:
        for fault in () if camera.active else camera.faults.open():
            close_fault(
                fault, Fault.Outcome.REMOVED, max(camera.out_of_service_at or timezone.now(), fault.reported_at)
            )


def _is_in_past_figures(camera: Camera) -> bool:
    """Even a camera that never broke has earned a fee, or counted toward availability."""
    region = camera.region
    if (camera.in_service_from or date.min) >= region.today():
        return False
    midnight = Calendar(region).at(region.today())
    was_stored = camera.history.filter(history_date__lt=midnight).exists()
    was_counted = was_stored and region.faults.filter(reported_at__lt=midnight).exists()
    return was_counted or bool(region.fee_per_lane_month) or region.closed_months.exists()
