"""The company's own travel times: a row for each pair, or a matrix with a column for each destination."""

from collections.abc import Mapping
from functools import cached_property
from statistics import median
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch import display
from dispatch.errors import Refused
from dispatch.exchange.columns.field import Field
from dispatch.exchange.importers.at_cameras import AtCameras
from dispatch.exchange.reader import Cells
from dispatch.models import Region, TravelTime, Upload
from dispatch.models.travel import DRIVE_MINUTES

Drives = dict[tuple[str, str], float]

LONGEST_USUAL = 240  # minutes, for half of the drives
TRAVEL = (
    Field(
        "origin",
        gettext_lazy("From"),
        "from origem origen origine de desde depart origin_* from_*",
        example="Van 2",
        required=True,
    ),
    Field(
        "target",
        gettext_lazy("To"),
        "to destination destino para hasta vers arrivee destination_* to_*",
        example="RJ07",
    ),
    Field(
        "minutes",
        gettext_lazy("Minutes"),
        """minutos time tempo tiempo temps duration duracao duracion duree travel_time total_travel_time drive_time
        seconds segundos hours""",
        example="12.5",
        many=True,
    ),
)


class TravelImporter(AtCameras[Drives]):
    kind, fields = Upload.Kind.TRAVEL, TRAVEL

    def refine_columns(self) -> None:
        if "target" not in self.columns:
            origin = self.columns.one("origin") or self.table.columns[0]
            self.columns.give("origin", origin)
            self.columns.give("minutes", *(column for column in self.table.columns if column is not origin))
        if "target" not in self.columns and self.columns["origin"][0].header.says("km kms miles metres meters dist*"):
            raise Refused(_("This table holds distances. Give one of minutes."))
        if "minutes" not in self.columns:
            raise self.lacking("minutes")
        if self.region.travel != Region.Travel.TABLE:
            self.report.note(
                _("Plans use this table once the region's travel times are set to the company's own table.")
            )

    def parse(self, row: int, cells: Cells) -> Drives:
        read = self.reader
        origin = self._place(read.need(read.text(cells, "origin", 100), "origin"))
        if "target" in self.columns:
            target = self._place(read.need(read.text(cells, "target", 100), "target"))
            return {(origin, target): read.need(read.minutes(cells, read.columns["minutes"], DRIVE_MINUTES), "minutes")}
        unit = read.columns["origin"].header.minutes or 1  # a matrix has only its corner to name one in
        drives = {each.name: read.minutes(cells, each, DRIVE_MINUTES, unit) for each in self.columns["minutes"]}
        return {(origin, self._place(target)): minutes for target, minutes in drives.items() if minutes is not None}

    def reconcile(self) -> None:
        stored = {(drive.origin, drive.target): drive for drive in self.region.travel_times.all()}
        before = {pair: drive.minutes for pair, drive in stored.items()}
        seen: Drives = {}
        # A matrix of one direction may have zeros for the other.
        driven = {pair for drives in self.records.values() for pair, minutes in drives.items() if minutes}
        for row, given in self.records.items():
            drives = {pair: minutes for pair, minutes in given.items() if minutes or pair[::-1] not in driven}
            if any(seen.get(pair, minutes) != minutes for pair, minutes in drives.items()):
                self.report.reject(row, _("an earlier row gives another time for the same drive"))
                continue
            outcomes = {"merged"}
            for origin, target in (pair for pair in drives if pair not in seen):
                drive = stored.get((origin, target)) or TravelTime(region=self.region, origin=origin, target=target)
                self.settle(row, drive, {"minutes": drives[origin, target]})
                outcomes.add(self.report.outcomes[row])
            self.report.outcomes[row] = next(o for o in ("created", "changed", "unchanged", "merged") if o in outcomes)
            seen |= drives
        self._add_ways_back(seen, stored, before)

    def review(self) -> None:
        drives = [minutes for row in self.records.values() for minutes in row.values()]
        self.total("drives", _("Drives"), len(drives))
        self.total("median_minutes", _("Minutes of a typical drive"), usual := median(drives or [0]))
        if usual > LONGEST_USUAL:
            caution = _("Half of the drives take %s minutes or more. If these are seconds, say so in their header.")
            self.report.cautions.append(caution % display.number(usual))

    def shown(self, stored: TravelTime) -> Mapping[str, Any]:
        return vars(stored)

    def _add_ways_back(self, drives: Drives, stored: Mapping[tuple[str, str], TravelTime], before: Drives) -> None:
        """Straight lines would stand in for them, and plans would prefer what only seems quicker."""
        back = {pair[::-1]: minutes for pair, minutes in drives.items() if pair[::-1] not in drives}
        for (origin, target), minutes in back.items():
            if (drive := stored.get((origin, target))) is None:
                self.created.append(TravelTime(region=self.region, origin=origin, target=target, minutes=minutes))
            elif drive.minutes == before.get((target, origin)) != minutes:  # it was the same both ways, and stays so
                drive.minutes = minutes
                self.changed.append(drive)
        if added := len(back.keys() - stored.keys()):
            self.report.note(_("%s drives have no way back in the file, so their time holds both ways.") % added)

    def _place(self, name: str) -> str:
        return name if name in self._technicians else self.camera(name).code

    @cached_property
    def _technicians(self) -> set[str]:
        return set(self.region.technicians.values_list("name", flat=True))
