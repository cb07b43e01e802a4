"""Changes to cameras that have consequences."""

from collections.abc import Iterable

from django.db import transaction

from dispatch.models import Camera, Fault
from dispatch.travel import forget
from dispatch.work.faults import close_fault


@transaction.atomic
def save_camera(camera: Camera) -> None:
    """A camera that has moved takes its cached travel times with it."""
    camera.region.lock()
    before = Camera.objects.filter(pk=camera.pk).values_list("latitude", "longitude").first()
    camera.save()
    if before and before != camera.position:
        forget([before])
    end_service([camera])


@transaction.atomic
def remove_camera(camera: Camera) -> None:
    """A camera with a history is taken out of service, so that past faults and plans stay whole."""
    camera.region.lock()
    if camera.faults.exists() or camera.stops.exists():
        camera.active = False
        save_camera(camera)
    else:
        camera.delete()


def end_service(cameras: Iterable[Camera]) -> None:
    """Whatever saves cameras calls this. One that is out of service stops losing now, and keeps what it had lost."""
    for camera in cameras:
        for fault in () if camera.active else camera.faults.open():
            close_fault(fault, Fault.Outcome.REMOVED)
