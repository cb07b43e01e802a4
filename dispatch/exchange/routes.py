"""A plan's routes as GeoJSON and GPX. The board's map is drawn from the same GeoJSON."""

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from dispatch.exchange.cells.words import UNPRINTABLE
from dispatch.models import Snapshot
from dispatch.planning.drawing import route_lines
from dispatch.planning.pricing import Orders


def to_geojson(snapshot: Snapshot, orders: Orders) -> dict[str, Any]:
    """A line and a start for each technician, and a point for each job, whether in a route or left out.

    A task has a point only if it is in a route.
    """
    crews = {name: {"technician": name, "crew": index} for index, name in enumerate(snapshot.crew_info)}
    stops = {job: crews[name] | {"stop": number} for name, jobs in orders.items() for number, job in enumerate(jobs, 1)}
    lines = [
        feature("LineString", [point for leg in legs for point in leg], kind="route", **crews[name])
        for name, legs in route_lines(snapshot, orders).items()
        if legs
    ]
    starts = [
        feature("Point", snapshot.places[crew.start][::-1], kind="start", **crews[name])
        for name, crew in snapshot.crew_info.items()
    ]
    cameras = [
        feature(
            "Point",
            snapshot.places[info.place][::-1],
            kind="stop" if job in stops else "left_out",
            job=job,
            code=info.code,
            name=info.name,
            loss_per_hour=round(60 * info.loss, 2),
            **stops.get(job, {}),
        )
        for job, info in snapshot.job_info.items()
    ]
    cameras += [
        feature(
            "Point",
            snapshot.places[info.place][::-1],
            kind="task",
            job=job,
            code=info.code,
            name=info.name,
            task=info.routine_name,
            **stops[job],
        )
        for job, info in snapshot.task_info.items()
        if job in stops
    ]
    return {"type": "FeatureCollection", "invented": snapshot.region.invented, "features": [*lines, *starts, *cameras]}


def feature(shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}


def to_gpx(snapshot: Snapshot, orders: Orders) -> bytes:
    """For each technician, a route through the stops, and a track along the line on the map."""
    gpx = Element("gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="speedcam-dispatch")
    title = f"{snapshot.region} {snapshot.date}{' (invented data)' if snapshot.region.invented else ''}"
    _texts(SubElement(gpx, "metadata"), {"name": title})
    busy = {name: jobs for name, jobs in orders.items() if jobs}
    for name, jobs in busy.items():
        route = _texts(SubElement(gpx, "rte"), {"name": name})
        _texts(_point(route, "rtept", *snapshot.places[snapshot.crew_info[name].start]), {"name": name})
        for info in map(snapshot.info, jobs):
            _texts(_point(route, "rtept", *snapshot.places[info.place]), {"name": info.code, "desc": info.name})
    for name, legs in route_lines(snapshot, busy).items():
        segment = SubElement(_texts(SubElement(gpx, "trk"), {"name": name}), "trkseg")
        for longitude, latitude in (point for leg in legs for point in leg):
            _point(segment, "trkpt", latitude, longitude)
    return bytes(tostring(gpx, encoding="utf-8", xml_declaration=True))


def _point(parent: Element, tag: str, latitude: float, longitude: float) -> Element:
    return SubElement(parent, tag, lat=f"{latitude:.7f}", lon=f"{longitude:.7f}")


def _texts(parent: Element, texts: Mapping[str, str]) -> Element:
    for tag, text in texts.items():
        SubElement(parent, tag).text = UNPRINTABLE.sub("", text)
    return parent
