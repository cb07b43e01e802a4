"""Reads one row of a log: which camera, since when, and whether it is over."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import clocks, moments, words
from dispatch.exchange.dates import MIDNIGHT, Dates
from dispatch.exchange.importers.at_cameras import AtCameras
from dispatch.exchange.importers.faults.meanings import OPEN
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import Camera, Priority
from dispatch.models.fields import LANES_DOWN, REPAIR_MINUTES
from dispatch.money.calendar import DAY

DATE_FIELDS = ("reported_at", "finished_at", "archived_at", "cancelled_at", "deadline", "hold_until")
END_OF_DAY = time(23, 59, 59)
NO_ID = re.compile(
    r"[-–—?.*/#\s]*|0+|xx+|#?n[/. ]?[ad]\.?|s[/. ]?[ndi]º?|(sem|sin|no|not) \D+|none|null|nan|tb[ad]|unknown|pend\D+",
    re.IGNORECASE,
)
UNKNOWN_TYPE = "?"


@dataclass(slots=True)
class Ticket:
    camera: Camera
    type_name: str
    reported_at: datetime | None
    finished_at: datetime | None
    state: str  # one of `STATUSES`, or "" if the file does not say
    external_id: str
    details: dict[str, Any]

    @property
    def is_closed(self) -> bool:
        return self.finished_at is not None or self.state not in ("", *OPEN)


class TicketReader:
    def __init__(self, importer: AtCameras[Ticket]) -> None:
        self.importer, self.reader, self.report = importer, importer.reader, importer.report
        self.region, self.soon = importer.region, importer.now + DAY  # a day's leeway for clocks and time zones
        self.dates = Dates(self.reader, DATE_FIELDS, self.region.zone, importer.options.date_order)

    def read(self, row: int, cells: Cells) -> Ticket:
        read, camera = self.reader, self._camera(row, cells)
        reported = self.dates.moment(cells, "reported_at", "reported_time")
        if "reported_at" in read.columns and read.need(reported, "reported_at") > self.soon:
            self.report.warn(row, _("it is reported in the future, on %s") % self._day(reported))
        finished = self._finished(row, cells, reported)
        state = self._state(row, cells, finished)
        if not finished and (cancelled := self._moment_if_any(cells, "cancelled_at")):
            finished, state = max(cancelled, reported or cancelled), "cancelled"
        if finished and state in OPEN:
            self.report.warn(row, _("its status is open, so its closing date was not used"))
            finished = None
        if finished and reported and finished < reported:
            raise BadRow(_("it is finished before it was reported"))
        kind = read.text(cells, "type", 100) or UNKNOWN_TYPE
        return Ticket(camera, kind, reported, finished, state, self._id(row, cells), self._details(cells))

    def _details(self, cells: Cells) -> dict[str, Any]:
        read, meaning = self.reader, self.importer.glossary.meaning
        priority, held = meaning(cells, "priority"), self.dates.written(cells, "hold_until")
        lanes = read.amount(cells, "lanes_down", LANES_DOWN)
        details = {
            "repair_minutes": read.minutes(cells, read.columns.get("repair_minutes"), REPAIR_MINUTES),
            "actual_minutes": read.minutes(cells, read.columns.get("actual_minutes"), REPAIR_MINUTES),
            "lanes_down": None if lanes is None else round(lanes),
            "priority": priority and Priority[priority.upper()].value,
            "description": read.text(cells, "description", 2000, lines=True),
            "pinned_to_id": self._technician(read.text(cells, "pinned_to", 100)),
            "deadline": self._deadline(cells),
            "hold_until": held and self.dates.day(held),
            "hold_reason": meaning(cells, "hold_reason"),
        }
        return {name: value for name, value in details.items() if value is not None and value != ""}

    def _finished(self, row: int, cells: Cells, reported: datetime | None) -> datetime | None:
        finished = self._moment_if_any(cells, "finished_at", "finished_time") or self._moment_if_any(
            cells, "archived_at"
        )
        if reported and "finished_at" not in self.reader.columns:
            finished = finished or self._later_that_day(cells, reported)
        if finished and finished > self.soon and not (reported and finished - 366 * DAY < reported > self.soon):
            self.report.warn(row, _("its closing date is in the future, on %s, and was not used") % self._day(finished))
            return None
        if finished and reported and finished < reported:
            written = self.dates.written(cells, "finished_at")
            is_day = written and (written.time() == MIDNIGHT or self.dates.has_only_days("finished_at"))
            timed = self.reader.cell(cells, "finished_time") != ""
            if written and is_day and not timed and self.dates.day(written) == self.region.date_at(reported):
                return reported
        return finished

    def _moment_if_any(self, cells: Cells, field: str, clock_field: str = "") -> datetime | None:
        try:
            return self.dates.moment(cells, field, clock_field)
        except BadRow:
            if moments.is_never(self.reader.cell(cells, field)):
                return None
            raise

    def _later_that_day(self, cells: Cells, reported: datetime) -> datetime | None:
        """Or in the night after it."""
        if (clock := self.reader.read(cells, "finished_time", clocks.clock)) is None:
            return None
        finished = datetime.combine(self.region.date_at(reported), clock, self.region.zone)
        return finished if finished >= reported else finished + DAY

    def _state(self, row: int, cells: Cells, finished: datetime | None) -> str:
        """An outcome says more than a status. A word that nobody knows does no harm if there are closing dates."""
        glossary = self.importer.glossary
        said = [value for field in ("outcome", "status") if (value := glossary.guess(cells, field))]
        if meanings := [value.meaning for value in said if value.meaning]:
            return next((meaning for meaning in meanings if meaning in OPEN), meanings[0])
        if said and "finished_at" not in self.reader.columns:
            raise glossary.unknown(said[0])
        if said and not finished:
            self.report.warn(
                row, _("the status %s is unknown; with no closing date it is open") % words.quoted(said[0].value)
            )
        return ""

    def _deadline(self, cells: Cells) -> datetime | None:
        """A day alone lasts until its end."""
        if (written := self.dates.written(cells, "deadline")) is None:
            return None
        cell = self.reader.cell(cells, "deadline")
        stamped = not isinstance(cell, str) or ":" in cell
        is_day = not stamped or (not written.utcoffset() and self.dates.has_only_days("deadline"))
        if written.time() == MIDNIGHT and is_day:
            return datetime.combine(written, END_OF_DAY, self.region.zone)
        return self.dates.moment(cells, "deadline")

    def _id(self, row: int, cells: Cells) -> str:
        text = self.reader.text(cells, "external_id", 100)
        if text and words.ROUNDED.fullmatch(text):
            self.report.warn(row, _("a spreadsheet has rounded its id to %s, which was not used") % words.quoted(text))
            return ""
        return "" if NO_ID.fullmatch(text) else text

    def _camera(self, row: int, cells: Cells) -> Camera:
        importer, places = self.importer, self.importer.places
        code = self.reader.text(cells, "camera", 100)
        camera = importer.directory.by_code(code)
        if camera is None and (not places.in_file or (code and row not in places.located)):
            camera = importer.camera(self.reader.need(code, "camera"))
        if camera is None:
            self.report.points[row] = places.of(row), code
            camera, metres = importer.directory.nearest(places.of(row)) or (None, 0.0)
            if camera is None or metres > importer.options.within:
                raise BadRow(_("no camera is within %s m of its position") % display.number(importer.options.within))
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
        return self._technicians[name] if name else None

    @cached_property
    def _technicians(self) -> dict[str, int]:
        return dict(self.region.technicians.values_list("name", "pk"))

    def _day(self, moment: datetime | None) -> str:
        return self.region.date_at(moment).isoformat() if moment else ""


def folded(tickets: Mapping[int, Ticket]) -> dict[int, Ticket]:
    """For a log with a row for each change of status: a ticket runs from its first row to its last."""
    rows: dict[Hashable, list[int]] = {}
    for row, ticket in tickets.items():
        key = (
            (ticket.external_id, ticket.camera.pk, ticket.type_name)
            if ticket.external_id and ticket.reported_at
            else row
        )
        rows.setdefault(key, []).append(row)
    whole = {}
    for own in rows.values():
        first, *later = sorted((tickets[row] for row in own), key=lambda ticket: ticket.reported_at or 0)
        last = later[-1] if later else first
        finished = last.reported_at if later and last.is_closed and not first.is_closed else first.finished_at
        whole[own[0]] = replace(first, state=last.state, finished_at=finished) if later else first
    return whole
