"""What all importers do alike: account for every row, show what it becomes, and store all of them or none."""

import gc
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date, datetime, time
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar

from django.db import IntegrityError, models
from django.db.models import Count, Max
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.database import reading, writing_much
from dispatch.errors import Refused
from dispatch.exchange.bulk import BATCH
from dispatch.exchange.cells.words import printable
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.columns.place import PLACE, POSITION, match_place
from dispatch.exchange.columns.table import familiarity, find_table
from dispatch.exchange.directory import Directory
from dispatch.exchange.glossary import Glossary
from dispatch.exchange.ledger import IMPORT, Ledger, fields_of, rows_of
from dispatch.exchange.options import Options
from dispatch.exchange.places import Places
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import read_sheet
from dispatch.exchange.staging import Staging
from dispatch.models import Camera, Region, Upload

Record = TypeVar("Record")
FIRST_ROWS = 8
UNDOABLE = 5  # of each kind


class Outdated(Exception):
    """The data has changed since the file was held against it. Nothing was stored, and it must be read again."""


@contextmanager
def _uncollected() -> Iterator[None]:
    """An import keeps nearly all that it makes, and looking for garbage among that took a quarter of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Importer(ABC, Generic[Record]):
    """Making one opens the file. Then `read` it, and `preview` or `commit`."""

    kind: ClassVar[Upload.Kind]
    fields: ClassVar[Sequence[Field]]

    def __init__(self, region: Region, content: bytes, options: Options) -> None:
        self.region, self.options, self.now = region, options, timezone.now()
        self.landmark = self._landmark()
        self.sheet = read_sheet(content, options, partial(familiarity, fields=self.fields, mapping=options.mapping))
        self.table = find_table(self.sheet, self.fields, options.mapping)
        self.report = Report(notes=[*self.sheet.notes, *self.table.notes])
        self.records: dict[int, Record] = {}
        self.settled: dict[int, Any] = {}  # what each row has become
        self.created: list[Any] = []
        self.changed: list[Any] = []

    def refine_columns(self) -> None:
        """A chance to mend the guesses by what only this kind of file knows, or to refuse it."""

    @abstractmethod
    def parse(self, row: int, cells: Cells) -> Record:
        """Reads one row, or raises `BadRow`."""

    @abstractmethod
    def reconcile(self) -> None:
        """Holds the records against the database: settles them, and gives each row its outcome."""

    @abstractmethod
    def review(self) -> None:
        """Adds up what a person can check, and says what is hard to believe."""

    @abstractmethod
    def shown(self, stored: Any) -> Mapping[str, Any]:
        """By field, what a row has become."""

    def write(self, staging: Staging) -> None:
        staging.create(self.created)
        staging.update(self.changed, self.as_read)

    @_uncollected()
    def read(self, on_progress: Callable[[float], None] | None = None) -> None:
        self._match_columns()
        self.reader = Reader(self.columns, self.report)
        self.glossary = Glossary(self.region, self.kind, self.reader, self.columns.fields, self.options.meanings)
        if not self.table.rows:
            self.report.note(_("The file has a header, but no rows."))
        for done, (row, cells) in enumerate(self.table.rows):
            if on_progress and done % BATCH == 0:
                on_progress(done / len(self.table.rows))
            try:
                self.reader.check_width(cells)
                self.records[row] = self.parse(row, cells)
            except BadRow as error:
                self.report.reject(row, str(error))

    @_uncollected()
    def preview(self) -> Report:
        self.reconcile()
        self.review()
        self._show_first_rows()
        return self.report

    @_uncollected()
    def commit(self, upload: Upload, user: Any, check: Callable[[], None] = lambda: None) -> Report:
        """Decides and prepares with no lock, and raises `Outdated` if that has proved too hopeful.

        A file that did not come as an upload is put on record if it changed anything, so that it can be undone.
        `check` is called once the region is locked, and may raise.
        """
        with reading():
            self.preview()
            model, ids = type(next(iter(self.changed), None)), {each.pk for each in self.changed}
            self.as_read = rows_of(model, ids, fields_of(model)) if ids else []
        if self.report.reasons and not self.options.skip_bad:
            return self.report
        staging, ledger, self.report.imported = Staging(), Ledger(user), True
        summary = self.report.to_keep()
        try:
            self.write(staging)
            with writing_much():
                staging.insert(ledger)
                self.region.lock()
                check()
                if self._landmark() != self.landmark:
                    raise Outdated
                staging.change(ledger)
                self.glossary.remember(ledger)
                if upload.pk or ledger.journal:
                    self._put_on_record(upload, summary, ledger.journal)
        except IntegrityError as clash:  # as with a fault that has been reported under the same id meanwhile
            raise Outdated from clash
        finally:
            staging.clear()
        return self.report

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.region)

    @cached_property
    def places(self) -> Places:
        known = self.region.cameras.order_by().values_list("latitude", "longitude")[:BATCH]
        return Places(Reader(self.columns, self.report), self.options, self.sheet.epsg, list(known))

    def lacking(self, names: str) -> Refused:
        details = {"field": names, "all": self.table}
        if self.table.first_values:
            return Refused(_("The file has no header. Choose the column for %(field)s among: %(all)s.") % details)
        return Refused(_("No column was recognized for %(field)s. Choose it among: %(all)s.") % details)

    def settle(self, row: int, stored: models.Model, values: Mapping[str, Any], erase: bool = False) -> None:
        """Gives a new or an existing object a row's values. An empty cell never erases what is stored."""
        news = {
            name: value
            for name, value in values.items()
            if (erase or (value is not None and value != "")) and getattr(stored, name) != value
        }
        for name, value in news.items():
            setattr(stored, name, value)
        if stored.pk is None:
            self.created.append(stored)
        elif news:
            self.changed.append(stored)
        self.settled.setdefault(row, stored)
        self.report.outcomes[row] = "created" if stored.pk is None else "changed" if news else "unchanged"

    def total(self, key: str, label: str, amount: float) -> None:
        self.report.totals[key] = round(amount)
        self.report.checks.append((label, display.number(amount)))

    def _landmark(self) -> object:
        """Differs once a camera has been changed, or another import has been made or undone."""
        edits = Camera.history.filter(region=self.region).exclude(history_change_reason=IMPORT)
        return edits.aggregate(Max("pk")), self.region.uploads.aggregate(Count("imported_at"), Count("undone_at"))

    def _match_columns(self) -> None:
        self.columns = Matches(self.table, self.fields, self.options.mapping)
        try:
            if POSITION.name in self.columns.fields:
                match_place(self.columns, self.sheet.keyed)
            self.columns.guess(but=[field.name for field in PLACE])
            self.refine_columns()
            if missing := [field.name for field in self.fields if field.required and field.name not in self.columns]:
                raise self.lacking(missing[0])
        finally:  # so that the page can show a refused file's guesses
            self.report.mapping = {name: [each.name for each in columns] for name, columns in self.columns.items()}
            self.report.ignored = [column.name for column in self.columns.free]
            self.report.notes += self.columns.notes()

    def _show_first_rows(self) -> None:
        first = {row: self.shown(self.settled[row]) for row in sorted(self.settled)[:FIRST_ROWS]}
        fields = [
            field for field in self.fields if any(row.get(field.name) not in (None, "") for row in first.values())
        ]
        rows = [[str(row), *(self.text(values.get(each.name)) for each in fields)] for row, values in first.items()]
        self.report.first_rows = [[_("Row"), *(str(field.label) for field in fields)], *rows] if rows else []

    def text(self, value: Any) -> str:
        if isinstance(value, datetime):  # with the month in words, so that a swap shows
            return display.moment(value, self.region.zone)
        if isinstance(value, date):
            return display.day(value)
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if isinstance(value, float):
            return display.precise(value)
        return f"{value:%H:%M}" if isinstance(value, time) else printable(" ".join(str(value or "").split()), 60)

    def _put_on_record(self, upload: Upload, summary: dict[str, Any], journal: bytes) -> None:
        upload.kind, upload.headers, upload.options = self.kind, self.table.headers, asdict(self.options)
        upload.report, upload.journal = summary, journal
        upload.content, upload.confirmed, upload.imported_at = b"", False, timezone.now()
        upload.save()
        older = self.region.uploads.undoable().filter(kind=self.kind).values_list("pk", flat=True)[UNDOABLE:]
        Upload.objects.filter(pk__in=list(older)).update(journal=b"")
