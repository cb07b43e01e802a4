"""The GeoJSON of the board's map: a version's routes as they stand, and any open fault that it does not know of."""

from collections.abc import Iterator, Mapping
from typing import Any

from dispatch.exchange.routes import feature, to_geojson
from dispatch.models import Plan, TaskInfo
from dispatch.planning.review import Review, Standing
from dispatch.web.board.backlog import Backlog
from dispatch.web.board.timelines import people_of
from dispatch.web.features import styled
from dispatch.work.progress import Progress

Feature = dict[str, Any]
LONGEST_LABEL = 7


def features_of(review: Review, backlog: Backlog) -> dict[str, Any]:
    plan, people = review.plan, people_of(review)
    names = {person.pk: person.name for person in people}
    if plan is None:
        on_duty = review.facts.roster.on_duty(review.day)
        drawn = [feature("Point", each.position[::-1], kind="start", technician=each.name) for each in on_duty]
        drawn += _outside(review, backlog)
    else:
        names |= {crew.technician: name for name, crew in plan.snapshot.crew_info.items()}
        drawn = _planned(plan, {} if plan.is_manual_draft else review.progress)
        drawn += [] if plan.is_manual_draft else [*_carried(names, review.progress), *_outside(review, backlog)]
    numbers = {names[person.pk]: number for number, person in enumerate(people)}
    for details in (each["properties"] for each in drawn if "technician" in each["properties"]):
        details["crew"] = numbers[details["technician"]]
    return styled(drawn, review.facts.region.currency)


def _planned(plan: Plan, progress: Progress) -> list[Feature]:
    drawn: list[Feature] = to_geojson(plan.snapshot, plan.whole_orders)["features"]
    entries = {entry.stop.job: entry for own in progress.values() for entry in own if entry.planned}
    for details in (each["properties"] for each in drawn if "job" in each["properties"]):
        if isinstance(info := plan.snapshot.info(details["job"]), TaskInfo):
            details |= {"camera": info.camera, "job": "", "work": info.routine_name}
        else:
            details |= {"camera": info.camera, "fault": info.faults[0], "work": ", ".join(info.types)}
        if plan.is_manual_draft and details["kind"] == "left_out" and len(info.id) <= LONGEST_LABEL:
            details["label"] = info.id
        if (entry := entries.get(info.id)) and entry.state != "pending":
            details |= {"state": entry.state, "remark": entry.label}
    return drawn


def _carried(names: Mapping[int, str], progress: Progress) -> Iterator[Feature]:
    """What was done or under way before this version was made."""
    for technician, name in names.items():
        for entry in (entry for entry in progress.get(technician, ()) if not entry.planned):
            camera, faults = entry.stop.camera, entry.stop.faults
            details = {"technician": name} | ({"kind": "stop", "fault": faults[0]} if faults else {"kind": "task"})
            details |= {"camera": camera.pk, "code": camera.code, "name": camera.name, "remark": entry.label}
            yield feature("Point", camera.position[::-1], state=entry.state, **details)


def _outside(review: Review, backlog: Backlog) -> Iterator[Feature]:
    """A camera that somebody could not fix has its marker already."""
    failed = (entry.stop for own in review.progress.values() for entry in own if entry.state == "failed")
    marked = {stop.camera_id for stop in failed if stop.faults}
    if review.is_past and review.plan:
        marked |= {info.camera for info in review.plan.snapshot.job_info.values()}
    unmarked = (entry for entry in backlog.entries if entry.fault.camera_id not in marked)
    in_no_plan = Standing.UNPLANNED, Standing.ON_HOLD, Standing.MAY_RECOVER
    entries = [entry for entry in unmarked if review.standing(entry.fault) in in_no_plan]
    for camera, entry in {entry.fault.camera: entry for entry in reversed(entries)}.items():
        details = {"camera": camera.pk, "code": camera.code, "name": camera.name, "fault": entry.fault.pk}
        details |= {"work": entry.fault.type.name, "loss_per_hour": entry.loss_per_hour}
        if (standing := review.standing(entry.fault)) != Standing.UNPLANNED:
            details |= {"state": "held", "remark": standing.label}
        yield feature("Point", camera.position[::-1], kind="open", **details)
