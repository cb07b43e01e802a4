"""Which column holds which field."""

from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.columns.column import Column
from dispatch.exchange.columns.field import Field, Rank, Sureness, rank
from dispatch.exchange.columns.table import Table


class Matches(Mapping[str, list[Column]]):
    """The columns of each field that the file has. What the user chose stands, also "none"; the rest is guessed."""

    def __init__(self, table: Table, fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> None:
        self.table, self.fields = table, {field.name: field for field in fields}
        self.chosen = {name: self._chosen(name, headers) for name, headers in mapping.items()}
        self._columns = {name: columns for name, columns in self.chosen.items() if columns}
        self._unfit: list[tuple[Column, Field]] = []

    def __getitem__(self, name: str) -> list[Column]:
        return self._columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def one(self, name: str) -> Column | None:
        return self._columns[name][0] if name in self._columns else None

    @property
    def free(self) -> list[Column]:
        taken = {column.at for columns in self._columns.values() for column in columns}
        return [column for column in self.table.columns if column.at not in taken]

    def is_open(self, name: str) -> bool:
        """Whether the field has no column, and the user has not said that it is to have none."""
        return name not in self._columns and name not in self.chosen

    def give(self, name: str, *columns: Column | None) -> None:
        """Replaces a guess, or with no column takes it back."""
        if name not in self.chosen:
            self._columns[name] = list(filter(None, columns))
            if not self._columns[name]:
                del self._columns[name]

    def candidates(self, name: str) -> list[Column]:
        """The free columns whose headers point to the field, likeliest first."""
        ranked = [(found, column.at) for column in self.free if (found := rank(self.fields[name], column.name))]
        return [self.table.columns[at] for _rank, at in sorted(ranked)]

    def guess(self, but: Sequence[str]) -> None:
        """The surest header goes first, whatever its field, so that a vague one takes no column from it."""
        fields = [field for field in self.fields.values() if self.is_open(field.name) and field.name not in but]
        ranked = [
            (found, order, column.at)
            for column in self.free
            for order, field in enumerate(fields)
            if (found := rank(field, column.name))
        ]
        best: dict[str, Rank] = {}
        taken: set[int] = set()
        for found, order, at in sorted(ranked):
            field, column = fields[order], self.table.columns[at]
            if at in taken or (field.name in best and not (field.many and _is_as_good(found, best[field.name]))):
                continue
            if field.fits(column, found):
                self._columns.setdefault(field.name, []).append(column)
                best.setdefault(field.name, found)
                taken.add(at)
            elif found.sureness == Sureness.NAMED:
                self._unfit.append((column, field))

    def notes(self) -> Iterator[str]:
        """Of columns that were passed over for their cells, where no other took their place."""
        free = self.free
        for column, field in self._unfit:
            if column in free and field.name not in self:
                names = {"column": column.name, "field": field.name, "cell": quoted(column.sample[0])}
                yield _("%(column)s was not taken as %(field)s, since it holds the like of %(cell)s.") % names

    def _chosen(self, name: str, headers: list[str]) -> list[Column]:
        if name not in self.fields:
            names = {"field": quoted(name), "all": ", ".join(self.fields)}
            raise Refused(_("There is no field %(field)s. The fields are: %(all)s.") % names)
        if len(headers) > 1 and not self.fields[name].many:
            raise Refused(_("The field %s takes only one column.") % name)
        return [self.table.column(header) for header in headers]


def _is_as_good(found: Rank, best: Rank) -> bool:
    return found == best or found.sureness == Sureness.HINTED
