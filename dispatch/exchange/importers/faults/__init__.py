"""Faults, open or finished."""

from collections.abc import Hashable, Mapping
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import words
from dispatch.exchange.importers.at_cameras import AtCameras
from dispatch.exchange.importers.faults import columns
from dispatch.exchange.importers.faults.fields import FAULTS
from dispatch.exchange.importers.faults.identity import Twins
from dispatch.exchange.importers.faults.meanings import OPEN
from dispatch.exchange.importers.faults.tickets import Ticket, TicketReader, folded
from dispatch.exchange.reader import Cells
from dispatch.exchange.staging import Staging
from dispatch.models import Camera, Fault, FaultType, Upload
from dispatch.models.fields import RepairKey
from dispatch.money.calendar import DAY

LONG_LOG, FEWEST_JUDGED = timedelta(days=60), 5
SECOND, LONG_AGO = timedelta(seconds=1), timedelta(days=730)


class FaultImporter(AtCameras[Ticket]):
    kind, fields = Upload.Kind.FAULTS, FAULTS

    def refine_columns(self) -> None:
        self.find_camera_column()
        if "camera" not in self.columns and not self.places.in_file:
            raise self.lacking("camera")
        columns.refine(self.columns, self.report)
        if "reported_at" not in self.columns:
            self.report.note(_("The file does not say when faults were reported, so new ones count from now."))

    def parse(self, row: int, cells: Cells) -> Ticket:
        return self._tickets.read(row, cells)

    def reconcile(self) -> None:
        if "status" in self.columns and "finished_at" not in self.columns:
            self.report.outcomes |= dict.fromkeys(self.records, "merged")
            self.records = folded(self.records)
        self.types = {kind.name.casefold(): kind for kind in self.region.fault_types.all()}
        self.twins = Twins(
            self.region, list(self.records.values()), "reported_at" in self.columns, "type" in self.columns
        )
        self.ids = set(self.twins.by_id)
        first_rows: dict[Hashable, list[int]] = {}
        for row, ticket in self.records.items():
            earlier = first_rows.setdefault(self._sameness(ticket), [])
            if (first := next((each for each in earlier if self._is_same_ticket(row, each)), None)) is None:
                self._settle_fault(row, ticket, self.twins.find(ticket))
                earlier.append(row)
            elif self.records[first] == ticket:
                self.report.outcomes[row] = "merged"
            else:
                self.report.reject(row, _("it is the fault of row %s again, with other values") % first)

    def review(self) -> None:
        faults = self.settled.values()
        still_open = [fault for fault in faults if fault.finished_at is None]
        self.total("open", _("Open faults"), len(still_open))
        self.total("closed", _("Closed faults"), len(faults) - len(still_open))
        if times := [fault.reported_at for fault in faults]:
            first, last = (display.day(self.region.date_at(moment)) for moment in (min(times), max(times)))
            self.report.checks.append((_("Reported"), first if first == last else f"{first} – {last}"))
        if len(times) >= FEWEST_JUDGED and max(times) - min(times) > LONG_LOG and 2 * len(still_open) > len(times):
            counts = {"open": display.number(len(still_open)), "all": display.number(len(times))}
            counts["days"] = display.number((max(times) - min(times)).days)
            caution = _(
                "%(open)s of %(all)s faults in a log of %(days)s days are open. Is a status or a closing date missing?"
            )
            self.report.cautions.append(caution % counts)

    def shown(self, stored: Fault) -> Mapping[str, Any]:
        return vars(stored) | {
            "camera": self.cameras[stored.camera_id].code,
            "type": stored.type.name,
            "status": stored.get_outcome_display() or _("Open"),
            "outcome": None,
            "priority": stored.get_priority_display() if "priority" in self.columns else None,
            "pinned_to": stored.pinned_to,
            "hold_reason": stored.get_hold_reason_display(),
        }

    def write(self, staging: Staging) -> None:
        staging.create([kind for kind in self.types.values() if kind.pk is None])
        for fault in (fault for fault in (*self.created, *self.changed) if fault.type_id is None):
            fault.type = fault.type  # it has its id now
        super().write(staging)

    def _sameness(self, ticket: Ticket) -> Hashable:
        camera, _kind, when = facts = self.twins.facts(ticket)
        return (ticket.external_id, camera, when) if ticket.external_id else facts

    def _is_same_ticket(self, row: int, other: int) -> bool:
        """With no id, rows that differ in a column that was left out are two tickets."""
        if self.records[row].external_id:
            return self.records[row].type_name.casefold() == self.records[other].type_name.casefold()
        return self.records[row].reported_at == self.records[other].reported_at and self._rest[row] == self._rest[other]

    def _settle_fault(self, row: int, ticket: Ticket, twin: Fault | None) -> None:
        reported = self._kept(twin.reported_at if twin else None, ticket.reported_at) or ticket.finished_at or self.now
        fault = twin or Fault(region_id=self.region.pk, reported_at=reported)
        values: dict[str, Any] = ticket.details | {"camera_id": ticket.camera.pk, "reported_at": reported}
        values |= self._ending(row, ticket, fault, reported) | self._id(row, ticket, fault)
        finished = values.get("finished_at", fault.finished_at)
        if finished and finished < reported:
            self.report.reject(row, _("it is finished before it was reported"))
            return
        if twin is None or "type" in self.columns:
            kind = self._type(ticket.type_name)
            if twin is None:
                fault.type = kind
                values = values if finished else self._holds.get((ticket.camera.pk, kind.pk), {}) | values
            elif twin.type_id != kind.pk:
                values["type"] = kind
        if fault.deadline and (deadline := values.get("deadline")):  # a spreadsheet cannot tell midnight from a day
            stays = self.twins.key(fault.deadline) in map(self.twins.key, (deadline, deadline - DAY + SECOND))
            values["deadline"] = fault.deadline if stays else deadline
        self._check(row, ticket.camera, reported, finished)
        self.settle(row, fault, values, erase=True)

    def _check(self, row: int, camera: Camera, reported: datetime, finished: datetime | None) -> None:
        if not (camera.active or finished):
            code = words.quoted(camera.code)
            self.report.warn(row, _("camera %s is out of service, so this fault will be in no plan") % code)
        if not finished and reported < self.now - LONG_AGO:
            self.report.warn(row, _("it has been open since %s") % self.region.date_at(reported))
        if camera.in_service_from and self.region.date_at(reported) < camera.in_service_from:
            names = {"code": words.quoted(camera.code), "day": camera.in_service_from}
            self.report.warn(row, _("%(code)s is in service from %(day)s, so no earlier downtime counts") % names)

    def _ending(self, row: int, ticket: Ticket, fault: Fault, reported: datetime) -> dict[str, Any]:
        if not ticket.is_closed:
            return self._reopening(row, ticket, fault) if fault.finished_at else {}
        finished = self._kept(fault.finished_at, ticket.finished_at)
        if finished is None:
            # Of one that was never known to be open, no downtime is made up.
            finished = max(self.now, reported) if fault.pk else reported
            self.report.warn(
                row,
                _("it is closed with no closing date, so it ends now")
                if fault.pk
                else _("it is closed with no closing date, so it counts no downtime"),
            )
        # "Closed" alone does not overrule what is known of how it ended.
        outcome = (
            fault.outcome if ticket.state == "" or ("outcome" not in self.columns and ticket.state == "fixed") else ""
        )
        return {"finished_at": finished, "outcome": outcome or ticket.state or Fault.Outcome.FIXED}

    def _reopening(self, row: int, ticket: Ticket, fault: Fault) -> dict[str, Any]:
        """An old list that is imported again must not undo a repair, so only "reopened" does it, and only once."""
        if ticket.state == "reopened" and ticket.camera.active and fault.reopened_at is None:
            self.report.warn(row, _("its sender has reopened it, so it is open again"))
            return {"finished_at": None, "outcome": "", "actual_minutes": None, "reopened_at": timezone.now()}
        if ticket.state in OPEN or "finished_at" in self.columns:
            self.report.warn(
                row, _("it is open in the file, but was closed here and stays so. Reopen it if that is wrong")
            )
        return {}

    def _id(self, row: int, ticket: Ticket, fault: Fault) -> dict[str, str]:
        if ticket.external_id in ("", fault.external_id):
            return {}
        if ticket.external_id in self.ids:
            self.report.warn(
                row, _("another fault has the id %s, so this one has none") % words.quoted(ticket.external_id)
            )
            return {}
        self.ids.add(ticket.external_id)
        return {"external_id": ticket.external_id}

    def _kept(self, stored: datetime | None, given: datetime | None) -> datetime | None:
        """The stored time stands if the file has none, or the same one as a spreadsheet keeps it."""
        return stored if stored and (given is None or self.twins.key(stored) == self.twins.key(given)) else given

    def _type(self, name: str) -> FaultType:
        if name.casefold() not in self.types:
            self.types[name.casefold()] = FaultType(region=self.region, name=name)
        return self.types[name.casefold()]

    @cached_property
    def _tickets(self) -> TicketReader:
        return TicketReader(self)

    @cached_property
    def _rest(self) -> dict[int, list[Any]]:
        left_out = [column.at for column in self.columns.free if not column.is_a_portals_own]
        lane = [
            column.at for column in self.columns.get("camera", ()) if any(c.other_codes for c in self.cameras.values())
        ]
        return {row: [cells[at] for at in (*left_out, *lane)] for row, cells in self.table.rows}

    @cached_property
    def _holds(self) -> dict[RepairKey, dict[str, date | str | None]]:
        """One more report brings no parts, so it waits for what its repair waits for."""
        held = self.region.faults.open().filter(hold_until__gt=self.region.today())
        return {fault.repair: {"hold_until": fault.hold_until, "hold_reason": fault.hold_reason} for fault in held}
