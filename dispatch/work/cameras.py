"""Changes to cameras that have consequences."""

from django.db import transaction

from dispatch.models import Camera, Fault
from dispatch.travel import forget
from dispatch.work.faults import close_fault


@transaction.atomic
def save_camera(camera: Camera) -> None:
    """A camera that has moved takes its cached travel times with it."""
    before = Camera.objects.filter(pk=camera.pk).values_list("latitude", "longitude").first()
    camera.save()
    if before and before != camera.position:
        forget([before])


@transaction.atomic
def remove_camera(camera: Camera) -> None:
    """A camera with a history is taken out of service, so that past faults and plans stay whole."""
    camera.region.lock()
    if not camera.faults.exists() and not camera.stops.exists():
        camera.delete()
        return
    for fault in camera.faults.open():
        close_fault(fault, Fault.Outcome.CANCELLED)
    camera.active = False
    camera.save()
