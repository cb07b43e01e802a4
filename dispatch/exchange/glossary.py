"""What the words in a column such as the status mean: as the user says, as they once said, or as is usual."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import words
from dispatch.exchange.columns.field import Field
from dispatch.exchange.ledger import Ledger
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow, Value
from dispatch.models import Region, ValueMeaning

MOST_LISTED = 60  # different words in one column
LONGEST = 100


class Glossary:
    def __init__(
        self, region: Region, kind: str, reader: Reader, fields: Mapping[str, Field], stated: Mapping[str, list[str]]
    ) -> None:
        self.region, self.kind, self.reader = region, kind, reader
        self.vocabularies = {name: field.vocabulary for name, field in fields.items() if field.vocabulary}
        known = dict.fromkeys(name for each in self.vocabularies.values() for name in each.meanings)
        if unknown := stated.keys() - known:
            names = {"meaning": words.quoted(min(unknown)), "all": ", ".join(known) or "–"}
            raise Refused(_("There is no meaning %(meaning)s. The meanings are: %(all)s.") % names)
        self.stated = [(_key(value), meaning) for meaning, values in stated.items() for value in values]
        self.remembered = {(each.column, each.value): each for each in region.meanings.filter(kind=kind)}
        self.found: dict[str, dict[str, Value]] = {name: {} for name in self.vocabularies}

    def guess(self, cells: Cells, field: str) -> Value | None:
        """Its meaning is None if nobody knows it."""
        if field not in self.reader.columns or words.is_nothing(cell := self.reader.cell(cells, field)):
            return None
        text, found = words.printable(cell, LONGEST), self.found[field]
        if (key := _key(text)) not in found:
            found[key] = self._look_up(field, text)
            self.reader.report.values += [found[key]] if len(found) <= MOST_LISTED else []
        found[key].rows += 1
        return found[key]

    def meaning(self, cells: Cells, field: str) -> str | None:
        value = self.guess(cells, field)
        if value and value.meaning is None:
            raise self.unknown(value)
        return value.meaning if value else None

    def unknown(self, value: Value) -> BadRow:
        names = {"column": value.column, "value": words.quoted(value.value)}
        names["known"] = ", ".join(self.vocabularies[value.field].meanings)
        return BadRow(_("%(column)s: say which of these %(value)s means: %(known)s") % names)

    def remember(self, ledger: Ledger) -> None:
        new, changed = [], []
        for value in (value for found in self.found.values() for value in found.values()):
            column, key = _key(value.column), _key(value.value)
            if value.said and value.meaning:
                entry = self.remembered.get((column, key))
                if entry is None:
                    entry = ValueMeaning(region=self.region, kind=self.kind, column=column, value=key)
                    new.append(self.remembered.setdefault((column, key), entry))
                elif entry.pk and entry.meaning != value.meaning:
                    changed.append(entry)
                entry.meaning = value.meaning
        ledger.create(new)
        ledger.update(changed)

    def _look_up(self, field: str, text: str) -> Value:
        column, vocabulary = self.reader.columns[field], self.vocabularies[field]
        earlier = self.remembered.get((_key(column.name), _key(text)))
        said = [meaning for value, meaning in self.stated if value == _key(text)] + [earlier.meaning if earlier else ""]
        meaning = next((meaning for meaning in said if meaning in vocabulary.meanings), None)
        usual = vocabulary.guess(text, " ".join(column.header.words))
        return Value(field, column.name, text, meaning or usual, said=bool(meaning and (earlier or meaning != usual)))


def _key(text: str) -> str:
    """Case, accents and spaces do not count. Signs do, if there is nothing else."""
    return (words.plain(text) or words.printable(text, LONGEST))[:LONGEST]
