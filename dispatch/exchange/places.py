"""Gives each row a position, and finds those that are impossible, swapped or far from the rest."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.errors import Refused
from dispatch.exchange.cells import coordinates
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow
from dispatch.models.fields import LATITUDE, LONGITUDE, Position
from dispatch.travel import metres_between

NEAR = 100_000  # metres from the middle of the points within which none is suspect
PROJECTED_FROM = 10_000  # no mistyped angle is this large on both axes


class Places:
    """`located` has the rows that have a sound position, and `problems` those whose position is not."""

    def __init__(self, reader: Reader, epsg: int | None, known: Sequence[Position]) -> None:
        self.reader, self.report, self.epsg = reader, reader.report, reader.options.epsg or epsg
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

    @property
    def in_file(self) -> bool:
        return "position" in self.reader.columns or {"latitude", "longitude"} <= self.reader.columns.keys()

    def of(self, row: int) -> Position:
        if row not in self.located:
            raise BadRow(self.problems.get(row) or _("the coordinates are empty"))
        return self.located[row]

    def _read(self, cells: Cells) -> Position | None:
        reader = self.reader
        if "position" not in reader.columns:
            north, east = (reader.read(cells, axis, coordinates.angle) for axis in ("latitude", "longitude"))
            if north is None and east is None:
                return None
            return self._in_degrees(reader.need(north, "latitude")[0], reader.need(east, "longitude")[0], self.epsg)
        if (pair := reader.read(cells, "position", coordinates.pair)) is None:
            return None
        order = pair.order
        if not pair.certain:
            order = reader.options.axis_order or ("lon-lat" if abs(pair.first) > PROJECTED_FROM else order)  # type: ignore[assignment]
            if not self.located and not reader.options.axis_order:
                self.report.note(_("Coordinates in one column were read in the order %s.") % order)
        north_east = (pair.first, pair.second) if order == "lat-lon" else (pair.second, pair.first)
        return self._in_degrees(*north_east, pair.epsg or self.epsg)

    def _in_degrees(self, north: float, east: float, epsg: int | None) -> Position:
        if north == east == 0:
            raise BadRow(_("the position is (0, 0), which stands for none"))
        if epsg:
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
        """A point is plainly swapped if it is far from the rest, and among them once swapped."""
        rows, points = list(self.located), np.array(list(self.located.values()))
        possible = np.abs(points[:, 0]) <= LATITUDE.most
        company = points[possible] if possible.any() else points[:, ::-1]
        if known and _distances(company[:, ::-1], known).mean() < _distances(company, known).mean() / 10 > NEAR / 10:
            company = np.array(known)  # the whole file is the wrong way round for this region
        elif len(company) < len(known):
            company = np.vstack([company, known]) if np.median(_distances(company, known)) < NEAR else company
        reach = max(NEAR, 5 * float(np.median(_distances(company, company))))
        away, swapped_away = _distances(points, company), _distances(points[:, ::-1], company)
        for at in np.flatnonzero((away > reach) | ~possible):
            row = rows[at]
            if swapped_away[at] <= reach and (swapped_away[at] < away[at] / 4 or not possible[at]):
                self.located[row] = self.located[row][::-1]
                self.problems.pop(row, None)
                self.report.warn(row, _("latitude and longitude were swapped, and have been put right"))
            elif possible[at]:
                self.report.warn(row, _("it is %s km from the middle of the others") % display.number(away[at] / 1000))
            else:
                del self.located[row]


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
