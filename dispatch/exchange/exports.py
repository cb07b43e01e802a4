"""Cameras, faults and plans as rows. The headers are the importers' own field names."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import groupby
from typing import Any

from dispatch.exchange import routes, tables
from dispatch.exchange.tables import Rows
from dispatch.models import Plan, Priority, Region, Stop
from dispatch.planning import wording

ROUTE_FORMATS = ("geojson", "gpx")
MEDIA_TYPES = tables.MEDIA_TYPES | {"geojson": "application/geo+json", "gpx": "application/gpx+xml"}
CAMERA_COLUMNS = (
    "code", "name", "latitude", "longitude", "daily_traffic", "loss_per_hour", "active", "other_codes", "daily_fines",
    "fines_days", "lanes", "in_service_from", "out_of_service_at", "verified_until",
)  # fmt: skip
FAULT_COLUMNS = (
    "reported_at", "repair_minutes", "finished_at", "outcome", "actual_minutes", "description", "external_id",
    "deadline", "hold_until", "hold_reason",
)  # fmt: skip
PLAN_COLUMNS = (
    "date", "version", "technician", "stop", "camera", "name", "latitude", "longitude", "arrival", "start", "finish",
    "loss", "left_out_because",
)  # fmt: skip


def camera_rows(region: Region) -> Rows:
    return Rows(region, CAMERA_COLUMNS, region.cameras.values_list(*CAMERA_COLUMNS))


def fault_rows(region: Region) -> Rows:
    faults = region.faults.order_by("reported_at", "pk")
    rows = faults.values_list("camera__code", "type__name", *FAULT_COLUMNS, "pinned_to__name", "priority", "lanes_down")
    headers = ("camera", "type", *FAULT_COLUMNS, "pinned_to", "priority", "lanes_down")
    return Rows(region, headers, ((*row, Priority(priority).name.lower(), lanes) for *row, priority, lanes in rows))


def plan_rows(region: Region, plans: Iterable[Plan]) -> Rows:
    return Rows(region, PLAN_COLUMNS, (row for plan in plans for row in _plan_rows(plan)))


def all_plan_rows(region: Region) -> Rows:
    return plan_rows(region, final_plans(region))


TABLES = {"cameras": camera_rows, "faults": fault_rows, "plans": all_plan_rows}


def final_plans(region: Region, **filters: Any) -> Iterator[Plan]:
    """The version that stands for each day."""
    for _day, versions in groupby(region.plans.filter(**filters).order_by("date"), lambda plan: plan.date):
        yield max(versions, key=lambda plan: plan.standing)


def plan_file(plan: Plan, file_format: str) -> bytes:
    if file_format == "geojson":
        return json.dumps(routes.to_geojson(plan.snapshot, plan.whole_orders)).encode()
    if file_format == "gpx":
        return routes.to_gpx(plan.snapshot, plan.whole_orders)
    return tables.write(plan_rows(plan.region, [plan]), file_format)


def _plan_rows(plan: Plan) -> Iterator[list[Any]]:
    def camera(job: str) -> list[Any]:
        info = plan.snapshot.info(job)
        return [info.code, info.name, *plan.snapshot.places[info.place]]

    stops = Stop.objects.filter(route__plan=plan.unpack())
    for stop in stops.select_related("route").order_by("route__name", "position"):
        times = [_to_the_second(moment) for moment in (stop.arrival, stop.start, stop.finish)]
        yield [
            plan.date,
            plan.version,
            stop.route.name,
            stop.position,
            *camera(stop.job),
            *times,
            round(stop.cost, 2),
            "",
        ]
    reasons = wording.reasons_left_out(plan)
    for entry in plan.left_out:
        job = entry["job"]
        yield [
            plan.date,
            plan.version,
            "",
            None,
            *camera(job),
            None,
            None,
            None,
            round(entry["cost"], 2),
            reasons[job],
        ]
    for name, amount in wording.crew_costs(plan.crew_costs):
        yield [plan.date, plan.version, *[None] * 9, round(amount, 2), name]


def _to_the_second(moment: datetime) -> datetime:
    return moment.replace(microsecond=0)
