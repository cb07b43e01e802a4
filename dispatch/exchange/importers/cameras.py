"""Cameras: lanes are merged, and every row ends up with a code of its own place."""

import base64
import hashlib
from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange import fields
from dispatch.exchange.cells import words
from dispatch.exchange.directory import in_space
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells
from dispatch.models import Camera
from dispatch.models.fields import MONEY, VEHICLES, Position
from dispatch.travel import forget, metres_between
from dispatch.work.cameras import end_service

SAME_PLACE = 50  # metres within which rows with one code are lanes of one camera
LONGEST_CODE = 95  # leaves room for a suffix


@dataclass(frozen=True)
class Lane:
    row: int
    code: str
    name: str
    position: Position
    traffic: float | None
    loss: float | None
    active: bool | None
    other_codes: str
    content: str  # of the whole row, to tell an exact repeat


class CameraImporter(Importer[Lane]):
    fields = fields.CAMERAS

    def check_columns(self) -> None:
        if not self.places.in_file:
            raise self.lacking("latitude, longitude")
        if "code" not in self.columns:
            self.report.note(
                _("The file has no code column, so each camera's code is made from its position and name.")
            )

    def parse(self, row: int, cells: Cells) -> Lane:
        read = self.reader
        name, position = read.text(cells, "name", 255), self.places.of(row)
        self.report.points[row] = position, name
        code = read.text(cells, "code", LONGEST_CODE + 5)
        return Lane(
            row,
            read.need(code, "code") if "code" in self.columns else _made_code(position, name),
            name,
            position,
            read.amount(cells, "daily_traffic", VEHICLES, count=True),
            read.amount(cells, "loss_per_hour", MONEY),
            read.read(cells, "active", words.choice, words.YES_OR_NO),
            read.text(cells, "other_codes", 10_000),
            "" if code else repr(cells),
        )

    def reconcile(self) -> None:
        self.stored = {camera.code: camera for camera in self.region.cameras.all()}
        self.moved_from: list[Position] = []
        by_code: dict[str, list[list[Lane]]] = {}
        for lanes in self._cameras():
            by_code.setdefault(min(lane.code for lane in lanes), []).append(lanes)
        self.claimed = set(by_code)
        for code, namesakes in by_code.items():
            for own_code, lanes in self._tell_apart(code, namesakes):
                self._settle_camera(own_code, lanes)
                if own_code != code and "code" in self.columns:
                    codes = {"code": words.quoted(code), "new": words.quoted(own_code)}
                    self.report.warn(
                        lanes[0].row, _("%(code)s is also used at another place, so this one is %(new)s") % codes
                    )

    def write(self, user: Any) -> None:
        self.save_all(Camera, user)
        forget(self.moved_from)
        end_service(self.changed)

    def _cameras(self) -> list[list[Lane]]:
        """The rows in groups, one for each camera."""
        lanes: list[Lane] = []
        seen: set[str] = set()
        for lane in self.records.values():
            self.report.outcomes[lane.row] = "merged"  # until it is found to be its camera's first
            if not lane.content or lane.content not in seen:
                lanes.append(lane)
            seen.add(lane.content)
        if self.options.merge_lanes is not None:
            return _together(lanes, self.options.merge_lanes)
        by_code: dict[tuple[str, str], list[Lane]] = {}
        for lane in lanes:
            by_code.setdefault((lane.code, lane.content), []).append(lane)
        cameras = [camera for namesakes in by_code.values() for camera in _together(namesakes, SAME_PLACE)]
        points = Counter(camera[0].position for camera in cameras)
        self.report.totals["points"] = len(points)
        if len(points) < len(cameras):
            counts = {"cameras": len(cameras), "points": len(points)}
            self.report.note(
                _("%(cameras)s cameras stand on %(points)s points. If those are lanes, merge lanes by position.")
                % counts
            )
        return cameras

    def _tell_apart(self, code: str, namesakes: list[list[Lane]]) -> list[tuple[str, list[Lane]]]:
        """Gives CODE, CODE-2 and so on. A place that has one of these from an earlier import keeps it."""
        if len(namesakes) == 1 and f"{code[:LONGEST_CODE]}-2" not in self.stored:
            return [(code, namesakes[0])]
        free, spare = (
            [code],
            (name for number in count(2) if (name := f"{code[:LONGEST_CODE]}-{number}") not in self.claimed),
        )
        while len(free) < 2 * len(namesakes) or free[-1] in self.stored:
            free.append(next(spare))
        earlier = [name for name in free if name in self.stored]
        metres = metres_between(
            [lanes[0].position for lanes in namesakes], [self.stored[name].position for name in earlier]
        )
        named, homeless = [], []
        for lanes, distances in sorted(zip(namesakes, metres, strict=True), key=lambda entry: entry[0][0].content):
            if near := [
                name for name, far in zip(earlier, distances, strict=True) if far <= SAME_PLACE and name in free
            ]:
                named.append((near[0], lanes))
                free.remove(near[0])
            else:
                homeless.append(lanes)
        # Only the bare code can follow a camera that has moved: CODE-2 elsewhere may be another camera altogether.
        named += zip((name for name in free if name == code or name not in self.stored), homeless, strict=False)
        self.claimed.update(name for name, _lanes in named)
        return named

    def _settle_camera(self, code: str, lanes: list[Lane]) -> None:
        first, camera = lanes[0], self.stored.get(code) or Camera(region=self.region, code=code)
        if camera.pk and camera.position != first.position:
            self.moved_from.append(camera.position)
        lane_codes = sorted({lane.code for lane in lanes})[1:] if "code" in self.columns else []
        states = [lane.active for lane in lanes if lane.active is not None]
        values = {
            "name": first.name,
            "latitude": first.position[0],
            "longitude": first.position[1],
            "daily_traffic": _total([lane.traffic for lane in lanes], VEHICLES.most),
            "loss_per_hour": _total([lane.loss for lane in lanes], MONEY.most),
            "active": any(states) if states else None,
            "other_codes": " | ".join([*filter(None, (lane.other_codes for lane in lanes)), *lane_codes]),
        }
        self.settle(first.row, camera, values)


def _made_code(position: Position, name: str) -> str:
    identity = f"{position[0]:.6f} {position[1]:.6f} {words.plain(name)}"
    return f"C-{base64.b32encode(hashlib.sha256(identity.encode()).digest()).decode()[:7]}"


def _together(lanes: list[Lane], metres: float) -> list[list[Lane]]:
    """Groups each lane with the first one that is within `metres` of it."""
    points: dict[Position, list[Lane]] = {}
    for lane in lanes:
        points.setdefault(lane.position, []).append(lane)
    groups = list(points.values())
    if metres and len(groups) > 1:
        from scipy.spatial import KDTree

        tree = KDTree(in_space(list(points)))
        for leader, group in enumerate(groups):
            for other in tree.query_ball_point(tree.data[leader], metres) if group else ():
                if other > leader:
                    group += groups[other]
                    groups[other] = []
    return [group for group in groups if group]


def _total(values: list[float | None], most: float) -> float | None:
    known = [value for value in values if value is not None]
    return min(sum(known), most) if known else None
