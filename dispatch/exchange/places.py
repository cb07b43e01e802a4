"""Gives each row a position, and finds those that are impossible, turned round or far from the rest."""

from collections.abc import Sequence
from functools import cache
from math import dist
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.errors import Refused
from dispatch.exchange.cells import coordinates
from dispatch.exchange.directory import in_space
from dispatch.exchange.options import Options
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow
from dispatch.models.fields import LATITUDE, LONGITUDE, Position
from dispatch.travel import metres_between

NEAR = 100_000  # metres from the middle of the points, or from a few others, within which none is suspect
NEIGHBOURS = 3
ABROAD = 1_000_000  # metres beyond which a point may have lost a minus sign
PROJECTED_FROM = 10_000  # no mistyped angle is this large on both axes
SAME_POINT = 1e-4  # degrees; about ten metres
SIGNS = ((-1, -1), (1, -1), (-1, 1))


class Places:
    """`located` has the rows that have a sound position, and `problems` those whose position is not."""

    def __init__(self, reader: Reader, options: Options, epsg: int | None, known: Sequence[Position]) -> None:
        self.reader, self.report, self.epsg = reader, reader.report, options.epsg or epsg
        self.has_axes = {"latitude", "longitude"} <= reader.columns.keys()
        self.in_file = self.has_axes or "position" in reader.columns
        self.axis_order = options.axis_order
        self.located: dict[int, Position] = {}
        self.problems: dict[int, str] = {}
        self.projected = 0
        for row, cells in reader.table.rows if self.in_file else ():
            try:
                if position := self._read(cells):
                    self.located[row] = self._possible(row, *position)
            except BadRow as error:
                self.problems[row] = str(error)
        if self.projected and not self.located:
            raise Refused(_("The coordinates are projected, not degrees. State their EPSG code."))
        if self.located:
            self._review(known)

    def of(self, row: int) -> Position:
        if row not in self.located:
            raise BadRow(self.problems.get(row) or _("the coordinates are empty"))
        return self.located[row]

    def is_blank(self, row: int) -> bool:
        return row not in self.located and row not in self.problems

    def _read(self, cells: Cells) -> Position | None:
        """Columns beside a feature's own point count where they agree with it, or where it has none."""
        if not (self.has_axes and "position" in self.reader.columns):
            return self._from_axes(cells) if self.has_axes else self._from_pair(cells)
        try:
            beside = self._from_axes(cells)
        except BadRow:
            return self._from_pair(cells)
        try:
            own = self._from_pair(cells)
        except BadRow:
            own = None
        return beside if own is None or (beside and dist(own, beside) < SAME_POINT) else own

    def _from_axes(self, cells: Cells) -> Position | None:
        north, east = self._axis(cells, "latitude"), self._axis(cells, "longitude")
        if north is None and east is None:
            return None
        return self._in_degrees(self.reader.need(north, "latitude"), self.reader.need(east, "longitude"), self.epsg)

    def _axis(self, cells: Cells, axis: str) -> float | None:
        if (angle := self.reader.read(cells, axis, coordinates.angle)) is None:
            return None
        value, letter = angle
        is_negative = not letter and self.reader.columns[axis].header.is_south_or_west
        return -abs(value) if is_negative and abs(value) <= LONGITUDE.most else value

    def _from_pair(self, cells: Cells) -> Position | None:
        if (pair := self.reader.read(cells, "position", coordinates.pair)) is None:
            return None
        order: str = pair.order
        if not pair.certain:
            stated = self.axis_order or self.reader.columns["position"].header.axis_order
            order = stated or ("lon-lat" if abs(pair.first) > PROJECTED_FROM else order)
            if not self.located and not self.axis_order:
                self.report.note(_("Coordinates in one column were read in the order %s.") % order)
        north_east = (pair.first, pair.second) if order == "lat-lon" else (pair.second, pair.first)
        return self._in_degrees(*north_east, pair.epsg or self.epsg)

    def _in_degrees(self, north: float, east: float, epsg: int | None) -> Position:
        if north == east == 0:
            raise BadRow(_("the position is (0, 0), which stands for none"))
        if epsg and (max(abs(north), abs(east)) > LONGITUDE.most or _transformer(epsg).source_crs.is_geographic):
            longitude, latitude = _transformer(epsg).transform(east, north)
            return round(latitude, 7), round(longitude, 7)
        if min(abs(north), abs(east)) > PROJECTED_FROM:
            self.projected += 1
        return north, east

    def _possible(self, row: int, latitude: float, longitude: float) -> Position:
        if not abs(longitude) <= LONGITUDE.most or not abs(latitude) <= LATITUDE.most:
            position = {"latitude": f"{latitude:.10g}", "longitude": f"{longitude:.10g}"}
            self.problems[row] = _("latitude %(latitude)s, longitude %(longitude)s is not a place on Earth") % position
            if not (abs(latitude) <= LONGITUDE.most and abs(longitude) <= LATITUDE.most):
                raise BadRow(self.problems[row])
        return latitude, longitude  # if only swapping makes it possible, the review decides

    def _review(self, known: Sequence[Position]) -> None:
        """A point is plainly mistyped if it is far from the rest, and among them once swapped or given its sign."""
        rows, points = list(self.located), np.array(list(self.located.values()))
        possible = np.abs(points[:, 0]) <= LATITUDE.most
        company = _company(points[possible] if possible.any() else points[:, ::-1], known)
        reach = max(NEAR, 5 * float(np.median(_distances(company, company))))
        away = _distances(points, company)
        suspects = np.flatnonzero((away > reach) | ~possible)
        readings = [points[suspects, ::-1], *(points[suspects] * signs for signs in SIGNS)]
        distances = np.column_stack([_distances(reading, company) for reading in readings])
        lonely = _are_lonely(points[suspects], company)
        for index, at in enumerate(suspects):
            row, best = rows[at], int(distances[index].argmin()) if possible[at] and away[at] > ABROAD else 0
            if distances[index, best] <= reach and (distances[index, best] < away[at] / 4 or not possible[at]):
                self.located[row] = tuple(readings[best][index].tolist())
                self.problems.pop(row, None)
                swapped = _("latitude and longitude were swapped, and have been put right")
                self.report.warn(row, _("a minus sign was wrong, and has been put right") if best else swapped)
            elif not possible[at]:
                del self.located[row]
            elif lonely[index] or away[at] > max(2 * ABROAD, 2 * reach):
                self.report.warn(row, _("it is %s km from the middle of the others") % display.number(away[at] / 1000))


def _company(points: Any, known: Sequence[Position]) -> Any:
    """What a point should be near: the file's others, or the region's cameras if the whole file is turned round."""
    if not known:
        return points
    away = _distances(points, known)
    turned = [points[:, ::-1], *(points * signs for signs in SIGNS if away.mean() > ABROAD)]
    if min(_distances(each, known).mean() for each in turned) < away.mean() / 10 > NEAR / 10:
        return np.array(known)
    if np.median(away) > 2 * ABROAD:
        return np.array(known)
    return np.vstack([points, known]) if len(points) < len(known) and np.median(away) < NEAR else points


def _are_lonely(points: Any, company: Any) -> Any:
    """In a register of a whole state many cameras are far from its middle, but few are far from all others."""
    if not len(points):
        return []
    from scipy.spatial import KDTree

    metres, _indices = KDTree(in_space(np.unique(company, axis=0))).query(in_space(points), [NEIGHBOURS + 1])
    return metres[:, 0] > NEAR


def _distances(points: Any, company: Any) -> Any:
    """From each point to the middle of the company."""
    return metres_between(points, [tuple(np.median(company, axis=0))])[:, 0]


@cache
def _transformer(epsg: int) -> Any:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(epsg, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise Refused(_("EPSG:%s is not a known coordinate system.") % epsg) from None
