"""Technicians, known again by name."""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import clocks, words
from dispatch.exchange.cells.meanings import NO
from dispatch.exchange.cells.weekdays import weekday, weekdays
from dispatch.exchange.columns.column import is_clock, is_range, passes
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.importers.service import ended_at, insist_on_status
from dispatch.exchange.importers.technicians.fields import TECHNICIANS
from dispatch.exchange.ledger import Ledger
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.exchange.staging import Staging
from dispatch.models import Fault, Skill, Technician, TechnicianSkill, Upload
from dispatch.models.technician import BREAK_MINUTES
from dispatch.work.technicians import save_technician

NAME_PARTS = {"firstname", "givenname", "lastname", "surname", "prenom", "sobrenome", "apellido", "apellidos"}
USUAL_SHIFTS = range(3 * 60, 13 * 60 + 1)  # minutes


@dataclass(frozen=True)
class Person:
    name: str
    values: dict[str, Any]
    skills: dict[str, int] | None
    rest: list[Cell]  # in the columns that are left out, which may tell namesakes apart


class TechnicianImporter(Importer[Person]):
    kind, fields = Upload.Kind.TECHNICIANS, TECHNICIANS

    def refine_columns(self) -> None:
        insist_on_status(self.columns, "active", fewest_kinds=2)
        parts = (each for each in self.columns.free if each.header.spellings & NAME_PARTS)
        self.columns.give("name", *self.columns.get("name", [])[:1] or parts)
        if exits := [
            each for each in self.columns.candidates("shift_end") if each.mostly(is_clock)
        ]:  # of a split shift
            self.columns.give("shift_end", max([*self.columns.get("shift_end", ()), *exits], key=lambda each: each.at))
        self.grid = {day: each for each in self.columns.free if (day := weekday(each.name))}
        start, name = self.columns.one("shift_start"), self.columns.one("name")
        if self.columns.is_open("shift_hours") and not start:
            ranges = (each for each in self.columns.free if each.mostly(_is_shift))
            self.columns.give("shift_hours", next(ranges, None))
        if name and not self.places.in_file and not any(map(self._stored, map(words.shown, name.values))):
            raise self.lacking("latitude, longitude")
        whole = "shift_hours" in self.columns or (start and ("shift_end" in self.columns or start.mostly(is_range)))
        if self.places.in_file and not whole:
            self.report.note(_("Where the file gives no shift, new technicians work from 08:00 to 17:00."))

    def parse(self, row: int, cells: Cells) -> Person:
        read = self.reader
        parts = (read.read_column(cells, column, words.text, 100) for column in self.columns["name"])
        name = words.text(read.need(" ".join(filter(None, parts)), "name"), 100)
        values = self._shift(row, cells) | self._break(cells) | self._place(row, name)
        values |= {"working_days": self._working_days(cells), "active": self._is_employed(cells)}
        if words.shown(read.cell(cells, "working_days")) in set("234567"):
            day = WEEKDAYS_ABBR[int(values["working_days"]) - 1]
            self.report.warn(row, _("its working day was read as %s alone, and not as a number of days") % day)
        given = {field: value for field, value in values.items() if value is not None}
        rest = [cells[column.at] for column in self.columns.free if not column.is_a_portals_own]
        return Person(name, given, read.read(cells, "skills", _skills), rest)

    def reconcile(self) -> None:
        vars(self).pop("_technicians", None)  # they may have been changed while the file was read
        self.skills: dict[str, dict[str, int]] = {}
        first_rows: dict[str, int] = {}
        for row, person in self.records.items():
            technician = self._stored(person.name) or Technician(region=self.region, name=person.name)
            if (first := first_rows.setdefault(technician.name, row)) == row:
                self._settle_person(row, person, technician)
            elif person == self.records[first]:
                self.report.outcomes[row] = "merged"
            else:
                self.report.reject(row, _("the name is already in row %s, with other values") % first)

    def review(self) -> None:
        employed = {row: person for row, person in self.settled.items() if person.active}
        minutes = {row: clocks.minutes_between(each.shift_start, each.shift_end) for row, each in employed.items()}
        self.total("employed", _("Technicians employed"), len(employed))
        self.total("shift_hours", _("Hours in all their shifts"), sum(minutes.values()) / 60)
        for row in (row for row in minutes if minutes[row] not in USUAL_SHIFTS):
            self.report.warn(row, _("the shift lasts %s hours") % display.precise(round(minutes[row] / 60, 1)))

    def shown(self, stored: Technician) -> Mapping[str, Any]:
        levels = self.skills.get(stored.name) or _held(stored)
        days = " ".join(str(WEEKDAYS_ABBR[int(day) - 1]) for day in stored.working_days)
        words_for = {"working_days": days, "skills": "; ".join(f"{name}: {level}" for name, level in levels.items())}
        return vars(stored) | words_for | ({} if stored.break_minutes else {"break_earliest": "", "break_latest": ""})

    def write(self, staging: Staging) -> None:
        super().write(staging)
        staging.then(self._follow_up)

    def _follow_up(self, ledger: Ledger) -> None:
        for person in (person for person in self.changed if not person.active):
            with ledger.watching(Fault, list(person.pinned_faults.open().values_list("pk", flat=True))):
                save_technician(person)
        people = [person for person in self.settled.values() if person.name in self.skills]
        skills = {skill.name: skill for skill in self.region.skills.all()}
        for name in sorted({name for levels in self.skills.values() for name in levels} - skills.keys()):
            skills[name] = Skill(region=self.region, name=name)
        ledger.create([skill for skill in skills.values() if skill.pk is None])
        ledger.delete(TechnicianSkill, [held.pk for held in TechnicianSkill.objects.filter(technician__in=people)])
        levels = ((person, *skill) for person in people for skill in self.skills[person.name].items())
        ledger.create([TechnicianSkill(technician=who, skill=skills[name], level=level) for who, name, level in levels])

    def _working_days(self, cells: Cells) -> str | None:
        """From a list of them, a list of days off, or a column for each day."""
        if days := self.reader.read(cells, "working_days", weekdays):
            return days
        if off := self.reader.read(cells, "days_off", weekdays):
            return "".join(day for day in "1234567" if day not in off) or None
        marks = {day: words.plain(words.shown(cells[column.at])) for day, column in sorted(self.grid.items())}
        worked = (str(day) for day, mark in marks.items() if mark and not (NO.fullmatch(mark) or mark == "folga"))
        return ("".join(worked) or None) if len(marks) >= len("12345") else None

    def _is_employed(self, cells: Cells) -> bool | None:
        if meaning := self.glossary.meaning(cells, "active"):
            return meaning == "active"
        return False if ended_at(self, self._dates, cells, "left_on") else None

    @cached_property
    def _dates(self) -> Dates:
        return Dates(self.reader, ["left_on"], self.region.zone, self.options.date_order)

    def _place(self, row: int, name: str) -> dict[str, Any]:
        """A file may only update technicians who have theirs."""
        if self.places.is_blank(row) and self._stored(name):
            return {}
        if not self.places.in_file:
            raise BadRow(_("there is no technician %s, and a new one needs a position") % words.quoted(name))
        self.report.points[row] = self.places.of(row), name
        return dict(zip(("latitude", "longitude"), self.places.of(row), strict=True))

    def _shift(self, row: int, cells: Cells) -> dict[str, Any]:
        read = self.reader
        first = read.read(cells, "shift_start", clocks.span) or read.read(cells, "shift_hours", clocks.span)
        last = read.read(cells, "shift_end", clocks.span)
        start, end = first and first.start, (last.end or last.start) if last else first and first.end
        if start and end and time(5) <= start <= time(12) and time(1) <= end < start:
            afternoon = end.replace(hour=end.hour + 12)
            written = " ".join(words.shown(read.cell(cells, field)) for field in ("shift_end", "shift_hours"))
            if clocks.minutes_between(start, afternoon) in USUAL_SHIFTS and not re.search(r"(?i)a\.?m\b", written):
                hours = display.precise(round(clocks.minutes_between(start, end) / 60, 1))
                names = {"hours": hours, "end": f"{afternoon:%H:%M}"}
                self.report.warn(row, _("the shift would last %(hours)s hours, so its end was read as %(end)s") % names)
                end = afternoon
        return {"shift_start": start, "shift_end": end}

    def _break(self, cells: Cells) -> dict[str, Any]:
        read = self.reader
        values: dict[str, Any] = {
            name: read.read(cells, name, clocks.clock) for name in ("break_earliest", "break_latest")
        }
        if passes(_is_clock_range, cell := read.cell(cells, "break_minutes")):
            span = clocks.span(cell)
            return {"break_minutes": span.minutes, "break_earliest": span.start, "break_latest": span.start}
        minutes = read.minutes(cells, read.columns.get("break_minutes"), BREAK_MINUTES)
        return values | {"break_minutes": None if minutes is None else round(minutes)}

    def _settle_person(self, row: int, person: Person, technician: Technician) -> None:
        values, trial = person.values, copy(technician)
        vars(trial).update(values)
        if trial.break_minutes and not technician.break_minutes:
            values = _midway_break(trial) | values
            vars(trial).update(values)
        try:
            if trial.break_minutes or trial.shift_start == trial.shift_end:  # the other rules were checked cell by cell
                trial.validate_constraints(exclude={"region", "latitude", "longitude", "end_latitude", "end_longitude"})
        except ValidationError as error:
            self.report.reject(row, " ".join(error.messages))
            return
        self.settle(row, technician, values)
        if person.skills and person.skills != _held(technician):
            self.skills[technician.name] = person.skills
            self.report.outcomes[row] = "changed" if technician.pk else "created"

    def _stored(self, name: str) -> Technician | None:
        return self._technicians.get(name) or self._technicians.get(words.plain(name))

    @cached_property
    def _technicians(self) -> dict[str, Technician]:
        """By name, and by that name without its case and accents."""
        people = list(self.region.technicians.prefetch_related("skills__skill"))
        return {words.plain(person.name): person for person in people} | {person.name: person for person in people}


def _held(technician: Technician) -> dict[str, int]:
    return {level.skill.name: level.level for level in technician.skills.all()} if technician.pk else {}


def _is_shift(cell: Cell) -> bool:
    return bool(re.search("[:hm]", words.shown(cell).lower())) and clocks.span(cell).minutes >= USUAL_SHIFTS.start


def _is_clock_range(cell: Cell) -> bool:
    return 0 < clocks.span(cell).minutes <= BREAK_MINUTES.most


def _midway_break(technician: Technician) -> dict[str, Any]:
    """A window around the middle of the shift, for a file that gives only the break's length."""
    start, end = (datetime.combine(date.min, clock) for clock in (technician.shift_start, technician.shift_end))
    length = (end - start) % timedelta(days=1)
    slack = min(timedelta(hours=1), length / 4)
    return {"break_earliest": (start + length / 2 - slack).time(), "break_latest": (start + length / 2 + slack).time()}


def _skills(cell: Cell) -> dict[str, int]:
    """From "optics: 2; electrical"."""
    levels = {}
    for part in filter(None, re.split(r"\s*[,;|]\s*", words.text(cell, 1000))):
        if not (skill := re.fullmatch(r"([^:=]{1,50}?)(?:\s*[:= ]\s*([1-9]))?", part)):
            raise BadRow(_("%s is not a skill with a level from 1 to 9") % words.quoted(part))
        levels[skill[1]] = int(skill[2] or 1)
    return levels
