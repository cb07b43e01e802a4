"""Technicians, known again by name."""

import re
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from dispatch.exchange import fields
from dispatch.exchange.cells import moments, words
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.models import Technician, TechnicianSkill
from dispatch.models.technician import BREAK_MINUTES

CLOCKS = ("shift_start", "shift_end", "break_earliest", "break_latest")


@dataclass(frozen=True)
class Person:
    name: str
    values: dict[str, Any]
    skills: dict[str, int] | None


class TechnicianImporter(Importer[Person]):
    fields = fields.TECHNICIANS

    def check_columns(self) -> None:
        super().check_columns()
        if not self.places.in_file:
            raise self.lacking("latitude, longitude")
        if not {"shift_start", "shift_end"} <= self.columns.keys():
            self.report.note(_("Where the file gives no shift, new technicians work from 08:00 to 17:00."))

    def parse(self, row: int, cells: Cells) -> Person:
        read = self.reader
        name, position = read.need(read.text(cells, "name", 100), "name"), self.places.of(row)
        self.report.points[row] = position, name
        rest = read.amount(cells, "break_minutes", BREAK_MINUTES, duration=True)
        values = {field: read.read(cells, field, moments.clock) for field in CLOCKS} | {
            "latitude": position[0],
            "longitude": position[1],
            "break_minutes": None if rest is None else round(rest),
            "working_days": read.read(cells, "working_days", _weekdays),
        }
        return Person(name, values, read.read(cells, "skills", _skills))

    def reconcile(self) -> None:
        stored = {person.name: person for person in self.region.technicians.prefetch_related("skills__skill")}
        self.skills: list[tuple[Technician, dict[str, int]]] = []
        first_rows: dict[str, int] = {}
        for row, person in self.records.items():
            first = first_rows.setdefault(person.name, row)
            if first == row:
                self._settle_person(
                    row, person, stored.get(person.name) or Technician(region=self.region, name=person.name)
                )
            elif person == self.records[first]:
                self.report.outcomes[row] = "merged"
            else:
                self.report.reject(row, _("the name is already in row %s, with other values") % first)

    def write(self, user: Any) -> None:
        self.save_all(Technician, user)
        names = {name for _person, levels in self.skills for name in levels}
        skills = {name: self.region.skills.get_or_create(name=name)[0] for name in names}
        TechnicianSkill.objects.filter(technician__in=[person for person, _levels in self.skills]).delete()
        TechnicianSkill.objects.bulk_create(
            TechnicianSkill(technician=person, skill=skills[name], level=level)
            for person, levels in self.skills
            for name, level in levels.items()
        )

    def _settle_person(self, row: int, person: Person, technician: Technician) -> None:
        values = {name: value for name, value in person.values.items() if value is not None}
        trial = copy(technician)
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
        held = {level.skill.name: level.level for level in technician.skills.all()} if technician.pk else {}
        self.settle(row, technician, values)
        if person.skills and person.skills != held:
            self.skills.append((technician, person.skills))
            self.report.outcomes[row] = "changed" if technician.pk else "created"


def _midway_break(technician: Technician) -> dict[str, Any]:
    """A window around the middle of the shift, for a file that gives only the break's length."""
    start, end = (datetime.combine(date.min, clock) for clock in (technician.shift_start, technician.shift_end))
    length = (end - start) % timedelta(days=1)
    slack = min(timedelta(hours=1), length / 4)
    return {"break_earliest": (start + length / 2 - slack).time(), "break_latest": (start + length / 2 + slack).time()}


def _weekdays(cell: Cell) -> str:
    """From 12345, 1-5, Mon-Fri or "seg, qua, sex"."""
    days: set[int] = set()
    for part in re.split(r"\s*[,;/]\s*|(?<=\d)\s*(?=\d)", words.shown(cell).lower().replace("-feira", "")):
        ends = [
            int(end) if end in tuple("1234567") else moments.weekday(end)
            for end in re.split(r"\s*-\s*| (?:to|a|à) ", part)
        ]
        if not (ends[0] and ends[-1]):
            raise BadRow(_("%s is not a list of weekdays") % words.quoted(cell))
        days.update((ends[0] - 1 + step) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return "".join(map(str, sorted(days)))


def _skills(cell: Cell) -> dict[str, int]:
    """From "optics: 2; electrical"."""
    levels = {}
    for part in filter(None, re.split(r"\s*[,;|]\s*", words.text(cell, 1000))):
        if not (skill := re.fullmatch(r"([^:=]{1,50}?)(?:\s*[:= ]\s*([1-9]))?", part)):
            raise BadRow(_("%s is not a skill with a level from 1 to 9") % words.quoted(part))
        levels[skill[1]] = int(skill[2] or 1)
    return levels
