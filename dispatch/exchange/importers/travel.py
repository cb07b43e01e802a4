"""The company's own travel times: a row for each pair, or a matrix with a column for each destination."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange import fields
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells
from dispatch.models import Region, TravelTime
from dispatch.models.travel import DRIVE_MINUTES

Drives = dict[tuple[str, str], float]


class TravelImporter(Importer[Drives]):
    fields = fields.TRAVEL

    def complete_columns(self) -> None:
        if "target" not in self.columns:
            origin = self.columns.setdefault("origin", [0])
            self.columns.setdefault("minutes", [at for at in range(len(self.table.headers)) if at not in origin])

    def check_columns(self) -> None:
        super().check_columns()
        if not self.columns.get("minutes"):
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
            return {(origin, target): read.need(read.amount(cells, "minutes", DRIVE_MINUTES, duration=True), "minutes")}
        drives = {at: read.amount_in(cells, at, DRIVE_MINUTES, duration=True) for at in self.columns["minutes"]}
        known = {
            (origin, self._place(self.table.headers[at])): minutes
            for at, minutes in drives.items()
            if minutes is not None
        }
        return read.need(known or None, "minutes")

    def reconcile(self) -> None:
        stored = {(drive.origin, drive.target): drive for drive in self.region.travel_times.all()}
        seen: Drives = {}
        for row, drives in self.records.items():
            if any(seen.get(pair, minutes) != minutes for pair, minutes in drives.items()):
                self.report.reject(row, _("an earlier row gives another time for the same drive"))
                continue
            outcomes = {"merged"}
            for origin, target in drives.keys() - seen.keys():
                drive = stored.get((origin, target)) or TravelTime(region=self.region, origin=origin, target=target)
                self.settle(row, drive, {"minutes": drives[origin, target]})
                outcomes.add(self.report.outcomes[row])
            self.report.outcomes[row] = next(o for o in ("created", "changed", "unchanged", "merged") if o in outcomes)
            seen |= drives

    def write(self, user: Any) -> None:
        self.save_all(TravelTime, user)

    def _place(self, name: str) -> str:
        return name if name in self._technicians else self.camera(name).code

    @cached_property
    def _technicians(self) -> set[str]:
        return set(self.region.technicians.values_list("name", flat=True))
