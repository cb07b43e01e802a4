"""Cameras: lanes are merged, and every row ends up with a code of its own place."""

from collections.abc import Iterator, Mapping
from copy import copy
from datetime import date
from functools import cached_property, partial
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import words
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.importers.cameras import checks, codes, columns, validity
from dispatch.exchange.importers.cameras.combine import Combiner
from dispatch.exchange.importers.cameras.fields import CAMERAS
from dispatch.exchange.importers.cameras.lanes import LIMITS, SAME_PLACE, Lane, grouped, together
from dispatch.exchange.importers.cameras.merge import confine_faults, merge
from dispatch.exchange.importers.service import ended_at, insist_on_status
from dispatch.exchange.ledger import Ledger
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.exchange.staging import Staging
from dispatch.models import Camera, Certificate, EarlierValue, Fault, Upload
from dispatch.models.fields import FINES, LANES_DOWN, MONEY, Position
from dispatch.money.changes import follow_service
from dispatch.travel import forget, metres
from dispatch.work.cameras import end_service
from dispatch.work.certificates import implied_certificates

PLAINLY_LANES = 0.8  # points for each camera, at the most


class CameraImporter(Importer[Lane]):
    kind, fields = Upload.Kind.CAMERAS, CAMERAS

    def refine_columns(self) -> None:
        insist_on_status(self.columns, "active", fewest_kinds=2)
        columns.drop_doubtful(self.columns, self.report)
        columns.choose_code(self.columns, self.places, self.report)
        code = self.columns.one("code")
        if not self.places.in_file and not (code and any(self.directory.by_code(words.shown(c)) for c in code.values)):
            raise self.lacking("latitude, longitude")
        if not code:
            note = _("The file has no code column, so each camera's code is made from its position and name.")
            self.report.note(note)
        if "verified_on" in self.columns and "verified_until" not in self.columns:
            self.report.note(
                _("A verification is taken to hold for a year from %s.") % self.columns["verified_on"][0].name
            )
        self.period = columns.period_column(self.columns)
        counts = {name: self.columns[name][0] for name in ("daily_traffic", "daily_fines") if name in self.columns}
        self.days = {name: self.options.days or column.header.days for name, column in counts.items()}
        for name in (name for name in counts if (self.days[name] or 1) != 1):
            names = {"column": counts[name].name, "days": display.precise(self.days[name] or 1)}
            self.report.note(_("%(column)s was taken as totals of %(days)s days.") % names)

    def parse(self, row: int, cells: Cells) -> Lane:
        read = self.reader
        name, code = read.text(cells, "name", 255), read.read(cells, "code", words.code) or ""
        position = self._position(row, code)
        self.report.points[row] = position, name
        code = read.need(code, "code") if "code" in self.columns else codes.made_code(position, name)
        figures = {
            each: read.count(cells, read.columns[each], LIMITS[each], days or 1) for each, days in self.days.items()
        }
        lanes = read.amount(cells, "lanes", LANES_DOWN)
        figures |= {
            "loss_per_hour": read.amount(cells, "loss_per_hour", MONEY),
            "lanes": round(lanes) if lanes else None,
        }
        return Lane(
            row,
            code,
            code,
            name,
            position,
            {field: value for field, value in figures.items() if value is not None},
            self._service(row, cells),
            read.text(cells, "other_codes", 10_000),
            columns.period(cells[self.period.at]) if self.period else "",
            "" if "code" in self.columns else repr(cells),
        )

    def reconcile(self) -> None:
        self.stored = {camera.code: camera for camera in self.directory.cameras}
        self.moved_from: list[Position] = []
        self.moves: dict[int, tuple[Camera, float]] = {}
        self.absorbed: dict[int, tuple[Camera, Camera]] = {}  # by id: each stored lane, and its camera
        self.past: list[EarlierValue] = []
        self.certificates: list[Certificate] = []
        self.combiner, self.is_billed = Combiner(self.table, self.report), self.region.closed_months.exists()
        self.report.outcomes |= dict.fromkeys(self.records, "merged")  # until found to be a camera's first
        codes.recognize(list(self.records.values()), self.directory, "code" in self.columns)
        cameras = list(self._named(self._cameras()))
        self.claimed = {code for code, _lanes in cameras}
        for code, lanes in cameras:
            self._settle_camera(code, lanes)

    def review(self) -> None:
        cameras = self.settled.values()
        self.total("in_service", _("Cameras in service"), sum(camera.active for camera in cameras))
        if out := sum(not camera.active for camera in cameras):
            self.total("out_of_service", _("Out of service"), out)
        if "daily_traffic" in self.columns:
            self.total("daily_vehicles", _("Vehicles a day"), sum(camera.daily_traffic or 0 for camera in cameras))
            checks.check_traffic(self.report, self.settled)
        if "daily_fines" in self.columns:
            self.total("daily_fines", _("Fines a day"), sum(camera.daily_fines or 0 for camera in cameras))
            checks.check_fines(self.report, self.settled, self.columns["daily_fines"][0], self.days["daily_fines"])
        if "lanes" in self.columns:
            self.total("lanes", _("Lanes in service"), sum(camera.lanes for camera in cameras if camera.active))
        if dates := [camera.verified_until for camera in cameras if camera.active and camera.verified_until]:
            self.total("lapsed", _("Verifications that have lapsed"), sum(day < self.region.today() for day in dates))
        if self.stored:
            moved = checks.check_moves(self.report, self.moves, len(cameras) - len(self.created))
            self.total("moved", _("Cameras moved"), moved)
            if self.options.merge_lanes is None:
                checks.check_doubles(self.report, self.settled, self.directory)
        if self.absorbed:
            self.total("absorbed", _("Stored lanes merged"), len(self.absorbed))

    def shown(self, stored: Camera) -> Mapping[str, Any]:
        return vars(stored) | {"lanes": stored.lanes if stored.lanes > 1 or "lanes" in self.columns else None}

    def write(self, staging: Staging) -> None:
        if self.absorbed:
            staging.then(partial(confine_faults, dict(self.absorbed.values())))
        super().write(staging)
        staging.create(self.past)
        staging.create(self.certificates)
        staging.then(self._follow_up)

    def _follow_up(self, ledger: Ledger) -> None:
        if self.absorbed:
            merge(self.region, dict(self.absorbed.values()), ledger)
        forget(self.moved_from)
        if ended := [camera for camera in self.changed if not camera.active]:
            ids = self.region.faults.open().filter(camera__active=False).values_list("pk", flat=True)
            with ledger.watching(Fault, list(ids)):
                end_service(ended)

    def _position(self, row: int, code: str) -> Position:
        """A file may only update cameras that have theirs."""
        if self.places.is_blank(row) and (camera := self.directory.by_code(code)):
            return camera.position
        if not self.places.in_file:
            raise BadRow(_("there is no camera %s, and a new one needs a position") % words.quoted(code))
        return self.places.of(row)

    def _service(self, row: int, cells: Cells) -> dict[str, Any]:
        meaning, since = self.glossary.meaning(cells, "active"), self._dates.written(cells, "in_service_from")
        ended = ended_at(self, self._dates, cells, "out_of_service_at")
        values = {
            "active": meaning == "active" if meaning else False if ended else None,
            "in_service_from": since and self._dates.day(since),
            "out_of_service_at": ended,
            "verified_until": validity.verified_until(self._dates, row, cells, self.region.today()),
            "fines_days": self.reader.amount(cells, "fines_days", FINES),
        }
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def _dates(self) -> Dates:
        fields = ("in_service_from", "out_of_service_at", *validity.FIELDS)
        return Dates(self.reader, fields, self.region.zone, self.options.date_order)

    @cached_property
    def _certified(self) -> dict[int, date]:
        """By camera, the date of its latest certificate."""
        certificates = Certificate.objects.filter(camera__region=self.region).order_by("pk")
        return dict(certificates.values_list("camera", "valid_until"))

    def _cameras(self) -> list[list[Lane]]:
        """The rows in groups, one for each camera."""
        lanes = list(self.records.values())
        if self.options.merge_lanes is not None:
            return together(lanes, self.options.merge_lanes)
        merged_before = {lane.code for lane in lanes if lane.own_code != lane.code}
        cameras = []
        for namesakes in grouped(lanes, lambda lane: (lane.code, lane.code not in merged_before and lane.content)):
            cameras += together(namesakes, codes.SAME_SITE if namesakes[0].code in merged_before else SAME_PLACE)
        points = len({camera[0].position for camera in cameras})
        self.report.totals |= {"points": points, "has_lanes": 0 < points <= PLAINLY_LANES * len(cameras)}
        if points < len(cameras):
            note = _("%(cameras)s cameras stand on %(points)s points. If those are lanes, merge lanes by position.")
            self.report.note(note % {"cameras": len(cameras), "points": points})
        return cameras

    def _named(self, cameras: list[list[Lane]]) -> Iterator[tuple[str, list[Lane]]]:
        def code_of(lanes: list[Lane]) -> str:
            return min((lane.code not in self.stored, lane.code) for lane in lanes)[1]

        by_code = {code_of(namesakes[0]): namesakes for namesakes in grouped(cameras, code_of)}
        namer = codes.Namer(self.stored, set(by_code))
        for code, namesakes in by_code.items():
            for own_code, lanes in namer.tell_apart(code, namesakes):
                if own_code != code and "code" in self.columns:
                    names = {"code": words.quoted(code), "new": words.quoted(own_code)}
                    self.report.warn(
                        lanes[0].row, _("%(code)s is also used at another place, so this one is %(new)s") % names
                    )
                yield own_code, lanes

    def _settle_camera(self, code: str, lanes: list[Lane]) -> None:
        camera = self.stored.get(code) or Camera(region_id=self.region.pk, code=code)
        absorbed, before = self._absorb(camera, lanes), copy(camera) if camera.pk else None
        first, values = self.combiner.values(camera, lanes, absorbed)
        values["other_codes"] = self._other_codes(camera, lanes, absorbed)
        if before and "latitude" in values:
            if codes.is_rounding(first.position, camera.position):
                del values["latitude"], values["longitude"]
            else:
                self.moved_from.append(camera.position)
                self.moves[first.row] = camera, metres(camera.position, first.position)
        if before is None and self.stored and values.get("active", True):  # the first import has always been there
            values.setdefault("in_service_from", self.region.today())
        if values.get("verified_until", date.max) < self._certified.get(camera.pk, date.min):
            del values["verified_until"]  # or last month's register would make it lapse
            self.report.warn(first.row, _("it has a later certificate, so its date of verification stays"))
        self.settle(first.row, camera, values)
        if (
            "daily_fines" in values
            and "fines_days" not in values
            and (not before or before.daily_fines != camera.daily_fines)
        ):
            camera.fines_days = self.days.get("daily_fines")
        if before and absorbed:  # it has had these lanes all along
            before.lanes = camera.lanes
        if before and self.report.outcomes[first.row] == "changed":
            self.past += follow_service(camera, before, self.region, self.is_billed)
            self.certificates += implied_certificates(camera, before, self.region.today())

    def _absorb(self, camera: Camera, lanes: list[Lane]) -> list[Camera]:
        """The stored cameras that are these lanes, under their own codes or with a suffix."""
        if self.options.merge_lanes is None or len(lanes) == 1:
            return []
        own, reach = {lane.code for lane in lanes}, self.options.merge_lanes + SAME_PLACE
        near = [each for each in self.directory.near(lanes[0].position, reach) if each.code not in self.claimed]
        found = [each for each in near if not own.isdisjoint((each.code, each.code.rpartition("-")[0]))]
        self.claimed.update(each.code for each in found)
        self.absorbed |= {each.pk: (each, camera) for each in found}
        return found

    def _other_codes(self, camera: Camera, lanes: list[Lane], absorbed: list[Camera]) -> str:
        """Each lane's code goes on finding its camera."""
        if len(lanes) == 1:
            return lanes[0].other_codes
        kept = [code for part in (camera, *absorbed) for code in (part.code, *part.aliases)]
        stated = [code.strip() for lane in lanes for code in lane.other_codes.split("|")]
        own = sorted({lane.code for lane in lanes} - self.claimed) if "code" in self.columns else []
        return " | ".join(code for code in dict.fromkeys([*kept, *stated, *own]) if code not in ("", camera.code))
