"""Makes one camera of stored ones that have turned out to be its lanes. All that they had goes to it."""

from collections.abc import Mapping
from typing import Any

from dispatch.exchange.bulk import batches
from dispatch.exchange.ledger import Ledger, rows_of
from dispatch.models import (
    AlarmName,
    Camera,
    Certificate,
    Completion,
    EarlierValue,
    Excuse,
    Fault,
    FaultType,
    Postponement,
    Region,
    Routine,
    Snapshot,
    Stop,
    TrafficWeight,
    TravelTime,
    Visit,
)
from dispatch.models.fields import VEHICLES


def confine_faults(into: Mapping[Camera, Camera], ledger: Ledger) -> None:
    """Before the merge: a fault that stopped its lane must not come to stop the whole camera."""
    parts = [each.pk for each in {*into, *into.values()}]
    lanes = {row[0]: row[1] for row in rows_of(Camera, parts, ["id", "lanes"])}  # as they are stored
    usual = dict(FaultType.objects.values_list("pk", "lanes_down"))
    faults = _of_cameras(Fault, parts)
    for fault in faults:
        stopped = usual[fault.type_id] if fault.lanes_down is None else fault.lanes_down
        fault.lanes_down = lanes[fault.camera_id] if stopped > lanes[fault.camera_id] else fault.lanes_down
    ledger.update(faults, ["lanes_down"])


def merge(region: Region, into: Mapping[Camera, Camera], ledger: Ledger) -> None:
    """`into` gives each lane's camera."""
    ids = {lane.pk: camera.pk for lane, camera in into.items()}
    for model in (Fault, Stop, Visit, Excuse, AlarmName, Certificate, Completion, Postponement):
        rows = _of_cameras(model, list(ids))
        for row in rows:
            row.camera_id = ids[row.camera_id]
        ledger.update(rows, ["camera_id"])
    _join_routines(ids, ledger)
    _repoint_plans(region, ids, ledger)
    _add_traffic(ids, ledger)
    _rename_drives(region, {lane.code: camera.code for lane, camera in into.items()}, ledger)
    ledger.delete(EarlierValue, [each.pk for each in _of_cameras(EarlierValue, list(ids))])
    ledger.delete(Camera, list(ids))


def _join_routines(ids: Mapping[int, int], ledger: Ledger) -> None:
    """A routine that was for any of its lanes is for the camera."""
    links: Any = Routine.cameras.through
    lanes = _of_cameras(links, list(ids))
    had = {(each.routine_id, each.camera_id) for each in _of_cameras(links, [*{*ids.values()}])}
    ledger.delete(links, [each.pk for each in lanes])
    wanted = sorted({(each.routine_id, ids[each.camera_id]) for each in lanes} - had)
    ledger.create([links(routine_id=routine, camera_id=camera) for routine, camera in wanted])


def _repoint_plans(region: Region, ids: Mapping[int, int], ledger: Ledger) -> None:
    """Their jobs keep the lanes' codes, and so their figures."""
    changed = []
    for snapshot in Snapshot.objects.filter(region=region).iterator(100):
        if any(job["camera"] in ids for job in (*snapshot.site_details, *snapshot.task_details)):
            for job in (*snapshot.site_details, *snapshot.task_details):
                job["camera"] = ids.get(job["camera"], job["camera"])
            repairs = ((key.split(":"), repair) for key, repair in snapshot.basis["repairs"].items())
            snapshot.basis["repairs"] = {f"{ids.get(int(at), at)}:{kind}": repair for (at, kind), repair in repairs}
            changed.append(snapshot)
    ledger.update(changed, ["site_details", "task_details", "basis"])


def _add_traffic(ids: Mapping[int, int], ledger: Ledger) -> None:
    own = {(each.camera_id, each.day_kind, each.hour): each for each in _of_cameras(TrafficWeight, [*{*ids.values()}])}
    lanes, changed = _of_cameras(TrafficWeight, list(ids)), set()
    for weight in lanes:
        slot = (ids[weight.camera_id], weight.day_kind, weight.hour)
        if (whole := own.setdefault(slot, weight)) is weight:
            weight.camera_id = slot[0]
        else:
            whole.vehicles = min(whole.vehicles + weight.vehicles, VEHICLES.most)
        changed.add(whole)
    ledger.delete(TrafficWeight, [weight.pk for weight in lanes if weight not in changed])
    ledger.update(list(changed))


def _rename_drives(region: Region, codes: Mapping[str, str], ledger: Ledger) -> None:
    drives = list(region.travel_times.order_by("pk"))
    pairs = {(drive.origin, drive.target) for drive in drives}
    renamed: list[TravelTime] = []
    spare: list[TravelTime] = []
    for drive in (drive for drive in drives if drive.origin in codes or drive.target in codes):
        drive.origin, drive.target = pair = codes.get(drive.origin, drive.origin), codes.get(drive.target, drive.target)
        (spare if pair in pairs or drive.origin == drive.target else renamed).append(drive)
        pairs.add(pair)
    ledger.delete(TravelTime, [drive.pk for drive in spare])
    ledger.update(renamed)


def _of_cameras(model: Any, cameras: list[int]) -> list[Any]:
    return [row for batch in batches(cameras) for row in model.objects.filter(camera__in=batch).order_by("pk")]
