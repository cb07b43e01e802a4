"""Takes in monitoring systems' alarms, and keeps faults in line with them."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from uuid import uuid4

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Alarm, AlarmName, Camera, Fault, FaultType, Region
from dispatch.money.calendar import DAY, MINUTE
from dispatch.work.episodes import LONGEST_FLAP, Episode, episodes_of
from dispatch.work.faults import new_fault

CATCHING_UP = 15 * MINUTE  # that a monitoring system gets to notice a repair
INVENTED = "invented "  # begins the series of an alarm that nothing will ever end


@transaction.atomic
def take_alarms(region: Region, alarms: Sequence[Alarm], by_code: Callable[[str], Camera | None]) -> list[str]:
    """`alarms` are not yet saved. Returns the names that are no camera's, under which some are now kept."""
    region.lock()
    names = {row.name: row for row in region.alarm_names.select_related("camera")}
    spellings = {name.casefold(): name for name in names}
    for alarm in alarms:
        alarm.name = spellings.setdefault(alarm.name.casefold(), alarm.name)
    cameras = {name: by_code(name) or (names[name].camera if name in names else None) for name in _names(alarms)}
    ignored = {name for name, camera in cameras.items() if not camera and name in names and names[name].ignored}
    # A fault from before its name was ignored must still get its end.
    heeded = [each for each in alarms if each.name not in ignored or (each.is_up and _has_fault_to_end(region, each))]
    due = _store(region, heeded)
    for name, camera in cameras.items():
        if camera and name in names and names[name].is_waiting:  # the camera has been registered since
            due += kept_alarms(region).filter(name=name)
            names[name].delete()
    follow_alarms(region, due, cameras.get)
    unknown = [name for name in _names(each for each in heeded if not each.is_up) if not cameras[name]]
    AlarmName.objects.bulk_create(AlarmName(region=region, name=name) for name in unknown if name not in names)
    return unknown


def invent_alarm(region: Region) -> Fault:
    """For a demonstration: as if a monitoring system had just found the busiest working camera down."""
    working = region.cameras.filter(active=True).exclude(pk__in=region.faults.open().values("camera"))
    camera = working.order_by(F("daily_traffic").desc(nulls_last=True)).first()
    kind = region.fault_types.reportable().order_by("wait_minutes", "-lanes_down", "pk").first()
    if not (region.invented and camera and kind):
        raise Refused(_("That needs a region of invented data, with a working camera and a type of fault."))
    alarm = Alarm(
        series=INVENTED + uuid4().hex, kind=Alarm.Kind.BEGAN, at=timezone.now(), name=camera.code, type_name=kind.name
    )
    alarm.description = _("An invented alarm.")
    take_alarms(camera.region, [alarm], lambda _code: camera)
    return camera.faults.get(alarms__series=alarm.series)


def still_alarming(region: Region) -> list[Fault]:
    """Faults that were fixed in the last day, by a technician's word, though their alarms go on."""
    now = timezone.now()
    fixed = region.faults.filter(outcome=Fault.Outcome.FIXED, finished_at__range=(now - DAY, now - CATCHING_UP))
    unended = region.alarms.filter(fault__in=fixed, ended_at=None).exclude(series__startswith=INVENTED)
    faults = list(unended.values_list("fault", flat=True))
    return list(region.faults.filter(pk__in=faults).select_related("camera", "type")) if faults else []


def kept_alarms(region: Region) -> QuerySet[Alarm]:
    """Those that say down and have no fault."""
    return region.alarms.filter(fault=None).exclude(kind=Alarm.Kind.UP)


def follow_alarms(region: Region, changed: Iterable[Alarm], camera_of: Callable[[str], Camera | None]) -> None:
    """Works out again the faults around these stored alarms. The caller holds the region's lock."""
    types = {_bare(kind.name): kind for kind in region.fault_types.reportable().order_by("-pk")}
    earliest = {alarm.series: alarm for alarm in sorted(changed, key=lambda alarm: alarm.at, reverse=True)}
    for alarm in reversed(earliest.values()):
        camera = camera_of(alarm.name)
        around = _around(region, alarm.series, alarm.moment - LONGEST_FLAP)
        episodes = episodes_of(around)
        while camera and (bare := next((each for each in episodes if each.fault is None), None)):
            _open(bare, camera, _type(region, types, bare.downs[0].type_name))
            episodes = episodes_of(around)  # its type's wait and its camera's visits bear on what follows it
        for episode in episodes:
            _retime(episode)


def _names(alarms: Iterable[Alarm]) -> list[str]:
    return list(dict.fromkeys(alarm.name for alarm in alarms))


def _has_fault_to_end(region: Region, up: Alarm) -> bool:
    return region.alarms.filter(series=up.series, fault__isnull=False, ended_at=None).exists()


def _store(region: Region, alarms: Sequence[Alarm]) -> list[Alarm]:
    """Those that are no repeats."""
    new = {(alarm.series, alarm.at, alarm.kind): alarm for alarm in alarms}
    for key in _stored(region, alarms):
        new.pop(key, None)
    for alarm in new.values():
        alarm.region = region
    return Alarm.objects.bulk_create(list(new.values()))


def _stored(region: Region, alarms: Sequence[Alarm]) -> list[tuple[str, datetime, str]]:
    alike = region.alarms.filter(series__in={each.series for each in alarms}, at__in={each.at for each in alarms})
    return list(alike.values_list("series", "at", "kind"))


def _around(region: Region, series: str, since: datetime) -> list[Alarm]:
    """All of the episodes that were not over by then, so that a long history is not read again."""
    own = region.alarms.filter(series=series)
    unended = own.exclude(kind=Alarm.Kind.UP).filter(Q(ended_at=None) | Q(ended_at__gte=since))
    downs = list(unended.select_related("fault__camera", "fault__type"))
    return [*downs, *own.filter(kind=Alarm.Kind.UP, at__gte=min(each.at for each in downs))] if downs else []


def _type(region: Region, types: dict[str, FaultType], name: str) -> FaultType:
    if _bare(name) not in types:
        types[_bare(name)] = region.fault_types.create(name=name)
    return types[_bare(name)]


def _bare(name: str) -> str:
    """The same for NoSignal, no_signal and No signal."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold()))) or name


def _open(episode: Episode, camera: Camera, kind: FaultType) -> None:
    first = episode.downs[0]
    fault = new_fault(camera, kind, reported_at=episode.start, description=first.description)
    fault.save()
    first.fault, first.ended_at = fault, None
    first.save(update_fields=("fault", "ended_at"))


def _retime(episode: Episode) -> None:
    """Changes a fault only where the alarms say something new, so that what a person has done to it stays."""
    if (fault := episode.fault) is None:
        return
    before = fault.reported_at, fault.finished_at
    if episode.downs[0].fault_id != fault.pk:  # an earlier alarm has come late
        fault.reported_at = min(fault.reported_at, episode.start)
    end = episode.end and max(episode.end, fault.reported_at)
    if end != episode.told and not episode.closed_by_others and (end or fault.camera.active):
        fault.finished_at, fault.outcome = end, Fault.Outcome.RECOVERED if end else ""
    if (fault.reported_at, fault.finished_at) != before:
        fault.save()
    if stale := [down.pk for down in episode.downs if (down.fault_id, down.ended_at) != (fault.pk, end)]:
        Alarm.objects.filter(pk__in=stale).update(fault=fault, ended_at=end)
