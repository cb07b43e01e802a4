"""What technicians recorded on their visits to a camera: reasons, notes, parts and photos."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db.models import F, Q, Window
from django.db.models.functions import RowNumber

from dispatch.models import Fault, FaultType, Photo, Region, Tap, Visit
from dispatch.models.visit import standing
from dispatch.money.calendar import DAY
from dispatch.work.progress import label_of

MOST_VISITS = 20
REMARKS = (Tap.Kind.NOTE, Tap.Kind.PHOTO)


@dataclass(frozen=True)
class Record:
    visit: Visit
    taps: list[Tap]  # that have not been undone
    types: list[FaultType]
    stored: Collection[int]  # the taps whose photos are still kept

    @property
    def work(self) -> str:
        return str(self.visit.stop.routine or ", ".join(map(str, self.types)))

    @property
    def state(self) -> str:
        return label_of(self.visit.state, self.visit.stop) or self.visit.get_state_display()

    @property
    def photos(self) -> list[Tap]:
        return [tap for tap in self.taps if tap.pk in self.stored]

    @property
    def has_lost_photos(self) -> bool:
        return any(tap.kind == Tap.Kind.PHOTO and tap.pk not in self.stored for tap in self.taps)

    @property
    def lacks(self) -> set[str]:
        """Of what its types ask for. A Fixed is never refused for that: the camera works, and the photo may follow."""
        if self.visit.state != Visit.State.FIXED:
            return set()
        return asked_by(self.types).difference(*map(contents, self.taps))


def asked_by(types: Iterable[FaultType]) -> set[str]:
    return {name for kind in types for name in kind.asks}


def contents(tap: Tap) -> list[str]:
    """In the words of `FaultType.asks`."""
    given = {"note": tap.note, "parts": tap.parts, "photo": tap.kind == Tap.Kind.PHOTO}
    return [name for name, value in given.items() if value]


def records_for(fault: Fault) -> list[Record]:
    """Its camera's, up to the day after it was closed, so that its own visit is among them however old it is."""
    until = fault.finished_at and fault.finished_at + DAY
    return latest_records(fault.region, [fault.camera_id], MOST_VISITS, until)[fault.camera_id]


def latest_records(
    region: Region, cameras: Collection[int], most: int, until: datetime | None = None
) -> dict[int, list[Record]]:
    """By camera and newest first, without drives that were given up or taken back."""
    remarked = Tap.objects.filter(visit__camera__in=cameras, kind__in=REMARKS).values("visit")
    visits = Visit.objects.filter(~Q(state=Visit.State.DROPPED) | Q(pk__in=remarked), camera__in=cameras)
    visits = visits.filter(began_at__lte=until) if until else visits
    newest = visits.annotate(place=Window(RowNumber(), partition_by=F("camera"), order_by=("-began_at", "-pk")))
    found = newest.filter(place__lte=most).order_by("-began_at", "-pk")
    records, types = defaultdict(list), region.fault_types.in_bulk()
    stored = set(Photo.objects.filter(tap__visit__camera__in=cameras).values_list("pk", flat=True))
    for visit in found.select_related("technician", "stop__routine").prefetch_related("taps"):
        visit.region = region
        if (taps := standing(visit.taps.all())) or visit.state != Visit.State.DROPPED:
            own_types = [types[pk] for pk in visit.stop.types if pk in types]
            records[visit.camera_id].append(Record(visit, taps, own_types, stored))
    return records
