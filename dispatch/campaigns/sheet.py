"""Reads a campaign's tasks from a user's file: all of them, or none."""

from collections.abc import Collection
from functools import partial
from statistics import median

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.campaigns import cells, wording
from dispatch.campaigns.fields import FIELDS
from dispatch.errors import Refused
from dispatch.exchange.cells import numbers, words
from dispatch.exchange.columns.column import Column, is_number
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.columns.table import familiarity, find_table
from dispatch.exchange.options import Options
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import read_sheet
from dispatch.exchange.tables import Rows
from dispatch.models import CampaignTask, Region
from dispatch.models.campaign import MINUTES, PEOPLE
from dispatch.models.fields import MONEY
from optimizer.campaign import Cycle, Task
from optimizer.campaign.obstacles import in_order

MOST_TASKS, MOST_LISTED = 2000, 20
MOST_HOURS = 16  # bare durations that are mostly no greater may well be hours or days


class BadRows(Refused):
    def __init__(self, reasons: dict[int, str]) -> None:
        rows = sorted(reasons.items())
        self.lines = [f"{_('Row')} {row}: {reason}" for row, reason in rows[:MOST_LISTED]]
        if more := len(rows[MOST_LISTED:]):
            self.lines.append(_("More rows with mistakes: %s") % display.number(more))
        super().__init__("\n".join(self.lines))


def template(region: Region) -> Rows:
    return Rows(region, [field.name for field in FIELDS], [], is_data=False)


class TaskSheet:
    """`tasks` are not stored yet. They may wait for the codes in `done`, which the file need no longer list."""

    def __init__(self, region: Region, content: bytes, done: Collection[str] = ()) -> None:
        sheet = read_sheet(content, Options(), partial(familiarity, fields=FIELDS, mapping={}))
        self.table = find_table(sheet, FIELDS, {})
        self.report = Report(notes=[*sheet.notes, *self.table.notes])
        self.reader = Reader(self._columns(), self.report)
        self.skills = {words.plain(name): name for name in region.skills.values_list("name", flat=True)}
        if not 0 < len(self.table.rows) <= MOST_TASKS:
            counts = {"most": display.number(MOST_TASKS), "rows": display.number(len(self.table.rows))}
            raise Refused(_("A campaign has from 1 to %(most)s tasks, and the file has %(rows)s.") % counts)
        listed = (words.shown(self.reader.cell(row, "code")) for _number, row in self.table.rows)
        self.codes = {code.casefold(): code for code in (*map(_as_code, listed), *done)}
        self.tasks = self._read()
        self._check_order()
        self._note_unknown_skills()

    @property
    def notes(self) -> list[str]:
        return self.report.notes

    def _columns(self) -> Matches:
        columns = Matches(self.table, FIELDS, {})
        columns.guess(but=())
        if "code" not in columns:  # tasks are then known by their names
            columns.give("code", columns.one("name"))
            columns.give("name")
        for name in (name for name in ("code", "minutes") if name not in columns):
            details = {"field": name, "all": self.table}
            raise Refused(_("No column is called %(field)s, as in the template. The file has: %(all)s.") % details)
        self._check_unit(columns["minutes"][0])
        if ignored := [each.name for each in columns.free if each.sample and each.name != "origin_of_data"]:
            self.report.note(_("These columns were not read: %s.") % display.some(ignored))
        return columns

    def _check_unit(self, column: Column) -> None:
        unit, bare = column.header.minutes, list(filter(None, map(numbers.number, filter(is_number, column.sample))))
        if bare and (unit > 60 if unit else median(bare) <= MOST_HOURS):
            message = _("Give %s in minutes or hours, and say which in its header, as in “Duration (hours)”.")
            raise Refused(message % words.quoted(column.name))
        if bare and unit is None:
            self.report.note(_("%s was read as minutes.") % words.quoted(column.name))

    def _read(self) -> list[CampaignTask]:
        tasks, rows = [], dict[str, int]()
        for number, row in self.table.rows:
            try:
                if (first := rows.setdefault((task := self._task(number, row)).code, number)) != number:
                    raise BadRow(_("the code is already in row %s") % first)
                tasks.append(task)
            except BadRow as error:
                self.report.reject(number, str(error))
        if self.report.reasons:
            raise BadRows(self.report.reasons)
        return tasks

    def _task(self, number: int, row: Cells) -> CampaignTask:
        read = self.reader
        read.check_width(row)
        code = read.need(read.read(row, "code", words.code), "code")
        minutes = round(read.need(read.minutes(row, read.columns["minutes"], MINUTES), "minutes"))
        needs = read.read(row, "skills", cells.needs, self.skills) or []
        people = read.read(row, "people", cells.whole, PEOPLE)
        return CampaignTask(
            position=number,
            code=self.codes.get(code.casefold(), code),
            name=read.text(row, "name", 200),
            minutes=minutes,
            people=max([int(minutes > 0) if people is None else people, *(need.people for need in needs)]),
            needs=list(map(list, needs)),
            after=read.read(row, "after", cells.earlier, self.codes) or [],
            priority=read.read(row, "priority", cells.priority),
            outsource_cost=read.amount(row, "outsource_cost", MONEY),
        )

    def _check_order(self) -> None:
        rows = {task.code: task.position for task in self.tasks}
        try:
            in_order([Task(task.code, 0, after=tuple(rows.keys() & task.after)) for task in self.tasks])
        except Cycle as cycle:
            raise BadRows({rows[str(cycle.tasks[0])]: wording.cycle(cycle)}) from None

    def _note_unknown_skills(self) -> None:
        asked = (skill for task in self.tasks for skill, _level, _count in task.needs)
        if unknown := sorted(set(asked).difference(self.skills.values())):
            names = {"unknown": display.some(unknown), "known": display.some(list(self.skills.values())) or "–"}
            message = _("These are not skills of the region: %(unknown)s. Its skills are: %(known)s.")
            self.report.note(message % names)


def _as_code(text: str) -> str:
    try:
        return words.code(text)
    except BadRow:  # its own row will say so
        return text
