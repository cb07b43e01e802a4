"""Faults, open or finished. A fault is known again by its sender's id, or else by camera, type and time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange import fields
from dispatch.exchange.cells import moments, words
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import Camera, Fault, FaultType, HoldReason, Priority
from dispatch.models.fields import REPAIR_MINUTES

PRIORITIES = {
    Priority.LOW: "low baixa baja basse faible",
    Priority.NORMAL: "normal medium media normale moyenne",
    Priority.HIGH: "high alta haute elevee",
    Priority.URGENT: "urgent urgente critical critica critique",
}
OUTCOMES = {
    Fault.Outcome.FIXED: "fixed consertado reparado repare",
    Fault.Outcome.RECOVERED: "recovered recuperado retabli",
    Fault.Outcome.CANCELLED: "cancelled canceled cancelado annule",
    Fault.Outcome.REMOVED: "removed",
}
HOLD_REASONS = {
    HoldReason.PARTS: "parts pecas piezas pieces",
    HoldReason.POWER: "power energia courant",
    HoldReason.PERMIT: "permit licenca permiso permis",
}


@dataclass(frozen=True)
class Entry:
    camera: Camera
    type_name: str
    values: dict[str, Any]


class FaultImporter(Importer[Entry]):
    fields = fields.FAULTS

    def check_columns(self) -> None:
        if "camera" not in self.columns and not self.places.in_file:
            raise self.lacking("camera")
        if "reported_at" not in self.columns:
            self.report.note(_("The file does not say when faults were reported, so new ones count from now."))

    def parse(self, row: int, cells: Cells) -> Entry:
        read = self.reader
        camera = self._camera(row, cells)
        reported = read.moment(cells, "reported_at", read.read(cells, "reported_time", moments.clock))
        finished, held = read.moment(cells, "finished_at"), read.moment(cells, "hold_until")
        if "reported_at" in self.columns:
            reported = read.need(reported, "reported_at")
        if finished and (reported is None or finished < reported):
            raise BadRow(_("it is finished before it was reported"))
        values = {
            "reported_at": reported,
            "finished_at": finished,
            "outcome": finished and read.read(cells, "outcome", words.choice, OUTCOMES),
            "repair_minutes": read.amount(cells, "repair_minutes", REPAIR_MINUTES, duration=True),
            "actual_minutes": read.amount(cells, "actual_minutes", REPAIR_MINUTES, duration=True),
            "priority": read.read(cells, "priority", words.choice, PRIORITIES),
            "description": read.text(cells, "description", 2000, lines=True),
            "external_id": read.text(cells, "external_id", 100),
            "pinned_to_id": self._technician(read.text(cells, "pinned_to", 100)),
            "deadline": read.moment(cells, "deadline"),
            "hold_until": held and self.region.date_at(held),
            "hold_reason": read.read(cells, "hold_reason", words.choice, HOLD_REASONS),
        }
        if not camera.active and not finished:
            self.report.warn(
                row, _("camera %s is out of service, so this fault will be in no plan") % words.quoted(camera.code)
            )
        return Entry(camera, read.text(cells, "type", 100) or "?", values)

    def reconcile(self) -> None:
        self.types = {kind.name.casefold(): kind for kind in self.region.fault_types.all()}
        names = {kind.pk: name for name, kind in self.types.items()}
        known: dict[Any, Fault] = {}
        for fault in self.region.faults.order_by():
            known[self._identity(fault.camera_id, names[fault.type_id], fault)] = known[fault.external_id] = fault
        seen: dict[int, int] = {}
        for row, entry in self.records.items():
            kind = self._type(entry.type_name)
            fresh = {
                "reported_at": entry.values["reported_at"] or timezone.now(),
                "external_id": entry.values["external_id"],
            }
            fault = Fault(region=self.region, camera=entry.camera, type=kind, **fresh)
            identity = self._identity(entry.camera.pk, kind.name.casefold(), fault)
            twin = known.get(fault.external_id or None) or known.get(identity)
            if twin and (not fault.external_id or twin.external_id in ("", fault.external_id)):
                fault = twin
            if id(fault) in seen:
                self._repeat(row, entry, fault, seen[id(fault)])
            elif self._settle_fault(row, entry, fault, kind):
                seen[id(fault)] = row
                known[identity] = known[fault.external_id] = fault

    def write(self, user: Any) -> None:
        FaultType.objects.bulk_create(kind for kind in self.types.values() if kind.pk is None)
        self.save_all(Fault, user)

    def _identity(self, camera: int, type_name: str, fault: Fault) -> tuple[Any, ...]:
        return camera, type_name, fault.reported_at if "reported_at" in self.columns else fault.finished_at

    def _settle_fault(self, row: int, entry: Entry, fault: Fault, kind: FaultType) -> bool:
        values: dict[str, Any] = entry.values | {"camera_id": entry.camera.pk}
        if values["finished_at"]:
            values["outcome"] = values["outcome"] or fault.outcome or Fault.Outcome.FIXED
        elif fault.finished_at and values["reported_at"] and fault.finished_at < values["reported_at"]:
            self.report.reject(row, _("it is finished before it was reported"))
            return False
        if fault.pk and "type" in self.columns and fault.type_id != kind.pk:
            values["type"] = kind
        self.settle(row, fault, values)
        return True

    def _repeat(self, row: int, entry: Entry, fault: Fault, first_row: int) -> None:
        if entry.camera.pk == fault.camera_id and all(
            v in (None, "", getattr(fault, n)) for n, v in entry.values.items()
        ):
            self.report.outcomes[row] = "merged"
        else:
            self.report.reject(row, _("it is the fault of row %s again, with other values") % first_row)

    def _type(self, name: str) -> FaultType:
        if name.casefold() not in self.types:
            self.types[name.casefold()] = FaultType(region=self.region, name=name)
        return self.types[name.casefold()]

    def _camera(self, row: int, cells: Cells) -> Camera:
        code = self.reader.text(cells, "camera", 100)
        camera = self.directory.by_code(code)
        if camera is None and (not self.places.in_file or (code and row not in self.places.located)):
            camera = self.camera(self.reader.need(code, "camera"))
        if camera is None:
            self.report.points[row] = self.places.of(row), code
            camera, metres = self.directory.nearest(self.places.of(row)) or (None, 0.0)
            if camera is None or metres > self.options.within:
                raise BadRow(_("no camera is within %s m of its position") % display.number(self.options.within))
            if code:
                codes = {"code": words.quoted(code), "near": words.quoted(camera.code)}
                self.report.warn(
                    row, _("there is no camera %(code)s, so it was matched by position to %(near)s") % codes
                )
        self.report.points[row] = camera.position, camera.code
        return camera

    def _technician(self, name: str) -> int | None:
        if name and name not in self._technicians:
            raise BadRow(_("there is no technician %s") % words.quoted(name))
        return self._technicians.get(name)

    @cached_property
    def _technicians(self) -> dict[str, int]:
        return dict(self.region.technicians.values_list("name", "pk"))
