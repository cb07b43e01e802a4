"""What a camera's rows say of it, taken together."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange.cells.words import plain, quoted, shown
from dispatch.exchange.columns.table import Table, is_total_word
from dispatch.exchange.importers.cameras.lanes import LIMITS, Lane, grouped
from dispatch.exchange.report import Report
from dispatch.models import Camera

ALL_LANES = {"all", "both", "todas", "todos", "ambos", "ambas", "combined", "two way", "all lanes", "all vehicles"}


class Combiner:
    def __init__(self, table: Table, report: Report) -> None:
        self.table, self.report = table, report

    def values(self, camera: Camera, lanes: list[Lane], absorbed: Sequence[Camera]) -> tuple[Lane, dict[str, Any]]:
        """With the row that stands for them all."""
        counted = self._counted(lanes)
        first, own_codes = counted[0], {lane.own_code for lane in lanes}
        if not own_codes.isdisjoint(camera.aliases) and len(own_codes) < min(camera.lanes, 1 + len(camera.aliases)):
            self.report.warn(first.row, _("it is only a lane of %s, so that is left as it is") % quoted(camera.code))
            return first, {}
        stored = [{name: getattr(part, name) for name in LIMITS} for part in (camera, *absorbed)] if absorbed else []
        rows = {"lanes": min(len(counted), LIMITS["lanes"].most)} if camera.lanes == 1 else {}
        figures = rows | _added(stored) | _added(lane.figures for lane in counted)
        place = {"name": first.name, "latitude": first.position[0], "longitude": first.position[1]}
        return first, place | figures | _service(lanes, [camera, *absorbed] if absorbed else [])

    def _counted(self, lanes: list[Lane]) -> list[Lane]:
        """Those whose traffic adds up: not a row's repeat, its figures of an earlier year, nor a total."""
        if len(lanes) == 1:
            return lanes
        counted = [lane for same in grouped(lanes, lambda lane: lane.own_code) for lane in self._distinct(same)]
        traffic = {lane.figures.get("daily_traffic") for lane in counted}
        if len(counted) > len(traffic) == 1 and any(traffic):
            self.report.warn(
                counted[0].row, _("each lane has the same traffic, which was added: is it the whole road's?")
            )
        return sorted(counted, key=lambda lane: lane.row)

    def _distinct(self, same: list[Lane]) -> list[Lane]:
        latest = max(lane.period for lane in same)
        current = [lane for lane in same if lane.period == latest]
        parts = [lane for lane in current if len(current) < 3 or not self._is_total(lane)] or current
        distinct = [repeats[0] for repeats in grouped(parts, lambda lane: self._content[lane.row])]
        for lane in (lane for lane in same if lane.figures.keys() - {"lanes"} and lane is not distinct[0]):
            if lane.period != latest:
                self.report.warn(lane.row, _("it repeats a camera for an earlier period, and was not counted"))
            elif lane not in parts:
                self.report.warn(lane.row, _("it is a total of other rows, and was not counted again"))
            elif lane not in distinct:
                self.report.warn(lane.row, _("it repeats an earlier row, and was counted once"))
            else:
                self.report.warn(
                    lane.row, _("it was taken as a lane of row %s, and its traffic added") % distinct[0].row
                )
        return distinct

    def _is_total(self, lane: Lane) -> bool:
        return any(is_total_word(cell) or plain(shown(cell)) in ALL_LANES for cell in self._content[lane.row])

    @cached_property
    def _content(self) -> dict[int, tuple[Any, ...]]:
        telling = [column.at for column in self.table.columns if not column.is_a_portals_own]
        return {row: tuple(cells[at] for at in telling) for row, cells in self.table.rows}


def _added(figures: Iterable[Mapping[str, float | None]]) -> dict[str, float]:
    totals: dict[str, float] = {}
    for each in figures:
        for name, value in each.items():
            if value is not None:
                totals[name] = min(totals.get(name, 0) + value, LIMITS[name].most)
    return totals


def _service(lanes: list[Lane], stored: Sequence[Camera]) -> dict[str, Any]:
    """It is out of service only if every row says so: one that was removed may have been put back."""
    states = {lane.service.get("active") for lane in lanes}
    values = {name: value for lane in reversed(lanes) for name, value in lane.service.items()}
    if "verified_until" in values:  # the first of its lanes to lapse
        values["verified_until"] = min(lane.service.get("verified_until", date.max) for lane in lanes)
    if states != {None}:
        values["active"] = states != {False}
    elif stored:
        values["active"] = any(part.active for part in stored)
    if values.get("active"):
        values.pop("out_of_service_at", None)
    return values
