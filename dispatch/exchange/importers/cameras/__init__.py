"""Cameras: lanes are merged, and every row ends up with a code of its own place."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import moments, words
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.importers.cameras import checks, codes, columns
from dispatch.exchange.importers.cameras.fields import CAMERAS
from dispatch.exchange.importers.cameras.lanes import SAME_PLACE, Lane, grouped, together, total
from dispatch.exchange.importers.cameras.merge import merge
from dispatch.exchange.importers.service import insist_on_status
from dispatch.exchange.ledger import Ledger
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import Camera, Fault, Upload
from dispatch.models.fields import MONEY, VEHICLES, Position
from dispatch.travel import forget, metres
from dispatch.work.cameras import end_service

PLAINLY_LANES = 0.8  # points for each camera, at the most


class CameraImporter(Importer[Lane]):
    kind, fields = Upload.Kind.CAMERAS, CAMERAS

    def refine_columns(self) -> None:
        insist_on_status(self.columns, "active", fewest_kinds=2)
        if "active" in self.columns:
            self.columns.give("removed_on")
        if (traffic := self.columns.one("daily_traffic")) and traffic.header.is_hourly:
            self.columns.give("daily_traffic")
        columns.choose_code(self.columns, self.places, self.report)
        code, traffic = self.columns.one("code"), self.columns.one("daily_traffic")
        if not self.places.in_file and not (code and any(self.directory.by_code(words.shown(c)) for c in code.values)):
            raise self.lacking("latitude, longitude")
        if not code:
            self.report.note(
                _("The file has no code column, so each camera's code is made from its position and name.")
            )
        self.period = columns.period_column(self.columns)
        self.days = self.options.days or (traffic and traffic.header.days) or 1
        if traffic and self.days != 1:
            names = {"column": traffic.name, "days": display.precise(self.days)}
            self.report.note(_("%(column)s was taken as totals of %(days)s days.") % names)

    def parse(self, row: int, cells: Cells) -> Lane:
        read = self.reader
        name, code = read.text(cells, "name", 255), read.read(cells, "code", words.code) or ""
        position = self._position(row, code)
        self.report.points[row] = position, name
        code = read.need(code, "code") if "code" in self.columns else codes.made_code(position, name)
        return Lane(
            row,
            code,
            code,
            name,
            position,
            read.count(cells, read.columns.get("daily_traffic"), VEHICLES, self.days),
            read.amount(cells, "loss_per_hour", MONEY),
            self._is_active(cells),
            read.text(cells, "other_codes", 10_000),
            columns.period(cells[self.period.at]) if self.period else "",
            "" if "code" in self.columns else repr(cells),
        )

    def reconcile(self) -> None:
        vars(self).pop("directory", None)  # it was read before the region was locked
        self.stored = {camera.code: camera for camera in self.directory.cameras}
        self.moved_from: list[Position] = []
        self.moves: dict[int, tuple[Camera, float]] = {}
        self.absorbed: dict[int, tuple[Camera, Camera]] = {}  # by id: each stored lane, and its camera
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
        if self.stored:
            moved = checks.check_moves(self.report, self.moves, len(cameras) - len(self.created))
            self.total("moved", _("Cameras moved"), moved)
            if self.options.merge_lanes is None:
                checks.check_doubles(self.report, self.settled, self.directory)
        if self.absorbed:
            self.total("absorbed", _("Stored lanes merged"), len(self.absorbed))

    def shown(self, stored: Camera) -> Mapping[str, Any]:
        return vars(stored)

    def write(self, ledger: Ledger) -> None:
        super().write(ledger)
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

    def _is_active(self, cells: Cells) -> bool | None:
        if meaning := self.glossary.meaning(cells, "active"):
            return meaning == "active"
        if "removed_on" not in self.columns or moments.is_never(self.reader.cell(cells, "removed_on")):
            return None
        removed = self._dates.moment(cells, "removed_on")
        return False if removed and removed <= self.now else None

    @cached_property
    def _dates(self) -> Dates:
        return Dates(self.reader, ["removed_on"], self.region.zone, self.options.date_order)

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
        absorbed, counted = self._absorb(camera, lanes), self._counted(lanes)
        first, states = counted[0], [lane.active for lane in counted if lane.active is not None]
        values = {
            "name": first.name,
            "daily_traffic": total((lane.traffic for lane in counted), VEHICLES.most),
            "loss_per_hour": total((lane.loss for lane in counted), MONEY.most),
            "active": any(states) if states else None,
            "other_codes": self._other_codes(camera, lanes, absorbed),
        }
        if absorbed:  # what the file does not give is added up from what is stored
            parts = [camera, *absorbed]
            stored = {
                "daily_traffic": total((part.daily_traffic for part in parts), VEHICLES.most),
                "loss_per_hour": total((part.loss_per_hour for part in parts), MONEY.most),
                "active": any(part.active for part in parts),
            }
            values |= {name: value for name, value in stored.items() if values[name] is None}
        if not (camera.pk and codes.is_rounding(first.position, camera.position)):
            values |= {"latitude": first.position[0], "longitude": first.position[1]}
            if camera.pk:
                self.moved_from.append(camera.position)
                self.moves[first.row] = camera, metres(camera.position, first.position)
        self.settle(first.row, camera, values)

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

    def _counted(self, lanes: list[Lane]) -> list[Lane]:
        """Those whose traffic adds up: not a row's repeat, nor its figures of an earlier year."""
        if len(lanes) == 1:
            return lanes
        counted = []
        for same in grouped(lanes, lambda lane: lane.own_code):
            latest = max(lane.period for lane in same)
            distinct = grouped((lane for lane in same if lane.period == latest), lambda lane: self._content[lane.row])
            counted += [repeats[0] for repeats in distinct]
            for lane in (lane for lane in same if lane.traffic or lane.loss):
                if lane.period != latest:
                    self.report.warn(lane.row, _("it repeats a camera for an earlier period, and was not counted"))
                elif lane not in counted:
                    self.report.warn(lane.row, _("it repeats an earlier row, and was counted once"))
                elif lane is not distinct[0][0]:
                    self.report.warn(
                        lane.row, _("it was taken as a lane of row %s, and its traffic added") % distinct[0][0].row
                    )
        if len(counted) > len({lane.traffic for lane in counted}) == 1 and counted[0].traffic:
            self.report.warn(
                counted[0].row, _("each lane has the same traffic, which was added: is it the whole road's?")
            )
        return sorted(counted, key=lambda lane: lane.row)

    @cached_property
    def _content(self) -> dict[int, tuple[Any, ...]]:
        telling = [column.at for column in self.table.columns if not column.is_a_portals_own]
        return {row: tuple(cells[at] for at in telling) for row, cells in self.table.rows}

    def _other_codes(self, camera: Camera, lanes: list[Lane], absorbed: list[Camera]) -> str:
        """Each lane's code goes on finding its camera."""
        if len(lanes) == 1:
            return lanes[0].other_codes
        kept = [code for part in (camera, *absorbed) for code in (part.code, *part.aliases)]
        stated = [code.strip() for lane in lanes for code in lane.other_codes.split("|")]
        own = sorted({lane.code for lane in lanes} - self.claimed) if "code" in self.columns else []
        return " | ".join(code for code in dict.fromkeys([*kept, *stated, *own]) if code not in ("", camera.code))
