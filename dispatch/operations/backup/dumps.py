"""Reads the files that `pg_dump` wrote for release 1.0.0, with no need of PostgreSQL's programs."""

import re
import struct
import zlib
from collections.abc import Generator
from pathlib import Path
from typing import Any

from django.db import models
from pgdumplib import constants, dump, exceptions

from dispatch.operations.backup.tables import Row

SIGNATURE = b"PGDMP"
DAMAGE = (ValueError, RuntimeError, LookupError, TypeError, struct.error, zlib.error, exceptions.PgDumpLibError)
SEQUENCE = re.compile(r"setval\('(?:.*\.)?(\w+)_seq\d*', (\d+), true")


class _Archive(dump.Dump):
    def _read_table_data(self, dump_id: int) -> Generator[str, None, None]:
        """The library strips each line, which loses a last column that is empty or ends in a space."""
        with self._tempfile(dump_id, "rb") as lines:
            for line in lines:
                if line == b"\\.\n":
                    return
                yield line.decode(self.encoding).removesuffix("\n")
        raise ValueError("a table is cut short")


class Dump:
    def __init__(self, path: Path) -> None:
        self.archive = _Archive().load(path)
        entries = self.archive.entries
        self.tables = {entry.tag: entry for entry in entries if entry.desc == constants.TABLE_DATA}
        set_at = (SEQUENCE.search(entry.defn or "") for entry in entries if entry.desc == constants.SEQUENCE_SET)
        self.sequences = {found[1]: int(found[2]) for found in set_at if found}

    def rows(self, model: Any) -> Generator[Row]:
        entry = self.tables[model._meta.db_table]
        columns = re.findall(r"\w+", (entry.copy_stmt or "").partition("(")[2].partition(")")[0])
        for row in self.archive.table_data(entry.namespace or "", entry.tag or ""):
            cells = dict(zip(columns, row, strict=True))
            yield [_value(field, cells[field.column]) for field in model._meta.concrete_fields]

    def last_id(self, model: Any) -> int:
        return self.sequences.get(f"{model._meta.db_table}_{model._meta.pk.column}", 0)


def _value(field: Any, text: str | None) -> Any:
    if text is None or isinstance(field, models.JSONField):
        return text
    return bytes.fromhex(text.removeprefix("\\x")) if isinstance(field, models.BinaryField) else field.to_python(text)
