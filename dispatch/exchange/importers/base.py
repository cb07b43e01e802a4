"""What all importers do alike: account for every row, and store all of them or none."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar

from django.db import models, transaction
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.columns import familiarity, find_table, match_columns
from dispatch.exchange.directory import Directory
from dispatch.exchange.fields import Field
from dispatch.exchange.options import Options
from dispatch.exchange.places import Places
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import read_sheet
from dispatch.models import Camera, Region

Record = TypeVar("Record")
BATCH = 2000


class Importer(ABC, Generic[Record]):
    """Making one opens the file and matches its columns. Then `read` it, and `preview` or `commit`."""

    fields: ClassVar[Sequence[Field]]

    def __init__(self, region: Region, content: bytes, options: Options) -> None:
        self.region, self.options = region, options
        sheet = read_sheet(content, options, partial(familiarity, fields=self.fields, mapping=options.mapping))
        self.table, self.epsg = find_table(sheet, self.fields, options.mapping), sheet.epsg
        self.columns = match_columns(self.table, self.fields, options.mapping)
        self.complete_columns()
        mapping = {name: [self.table.headers[at] for at in columns] for name, columns in self.columns.items()}
        self.report = Report(notes=[*sheet.notes, *self.table.notes], mapping=mapping)
        self.reader = Reader(self.table, self.columns, options, region.zone, self.report)
        self.records: dict[int, Record] = {}
        self.created: list[Any] = []
        self.changed: list[Any] = []

    def complete_columns(self) -> None:
        """A chance to recognize a layout that headers alone do not show."""

    @abstractmethod
    def parse(self, row: int, cells: Cells) -> Record:
        """Reads one row, or raises `BadRow`."""

    @abstractmethod
    def reconcile(self) -> None:
        """Holds the records against the database: fills `created` and `changed`, and gives each row its outcome."""

    @abstractmethod
    def write(self, user: Any) -> None: ...

    def check_columns(self) -> None:
        for field in self.fields:
            if field.required and field.name not in self.columns:
                raise self.lacking(field.name)

    def read(self, on_progress: Callable[[float], None] | None = None) -> None:
        self.check_columns()
        if not self.table.rows:
            self.report.note(_("The file has a header, but no rows."))
        for done, (row, cells) in enumerate(self.table.rows):
            if on_progress and done % BATCH == 0:
                on_progress(done / len(self.table.rows))
            try:
                if len(cells) > len(self.table.headers):
                    raise BadRow(_("it has more cells than the header: is a separator missing its quotation marks?"))
                self.records[row] = self.parse(row, cells)
            except BadRow as error:
                self.report.reject(row, str(error))

    def preview(self) -> Report:
        self.reconcile()
        return self.report

    @transaction.atomic
    def commit(self, user: Any = None) -> Report:
        self.region.lock()
        self.reconcile()
        if self.options.skip_bad or not self.report.reasons:
            self.write(user)
            self.report.imported = True
        return self.report

    @cached_property
    def directory(self) -> Directory:
        directory = Directory(self.region)
        if "camera" in self.columns:
            codes = (str(self.reader.cell(cells, "camera")) for _row, cells in self.table.rows)
            if suffix := directory.learn_suffix(codes):
                self.report.note(_("Codes were matched to cameras without their ending %s.") % quoted(suffix))
        return directory

    @cached_property
    def places(self) -> Places:
        known = self.region.cameras.order_by().values_list("latitude", "longitude")[:BATCH]
        return Places(self.reader, self.epsg, list(known))

    def camera(self, code: str) -> Camera:
        if camera := self.directory.by_code(code):
            return camera
        raise BadRow(_("there is no camera %s") % quoted(code))

    def lacking(self, names: str) -> Refused:
        details = {"field": names, "all": ", ".join(self.table.headers)}
        return Refused(_("No column was recognized for %(field)s. Choose it among: %(all)s.") % details)

    def settle(self, row: int, stored: models.Model, values: Mapping[str, Any]) -> None:
        """Gives a new or an existing object a row's values. An empty cell never erases what is stored."""
        news = {
            name: value for name, value in values.items() if value not in (None, "") and getattr(stored, name) != value
        }
        for name, value in news.items():
            setattr(stored, name, value)
        if stored.pk is None:
            self.created.append(stored)
        elif news:
            self.changed.append(stored)
        self.report.outcomes[row] = "created" if stored.pk is None else "changed" if news else "unchanged"

    def save_all(self, model: Any, user: Any) -> None:
        names = [field.name for field in model._meta.concrete_fields if not field.primary_key]
        model.objects.bulk_create(self.created, BATCH)
        model.objects.bulk_create(self.changed, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=names)
        if hasattr(model, "history"):
            for objects, update in ((self.created, False), (self.changed, True)):
                model.history.bulk_history_create(objects, BATCH, update, user, default_change_reason="import")
