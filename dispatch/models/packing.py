"""Keeping JSON small, by storing only how it differs from a text that is kept anyway."""

import json
from collections import defaultdict
from typing import Any

import zstandard
from django.db import models
from django.db.models.query_utils import DeferredAttribute

THOROUGH, QUICK, LONG = 16, 9, 500_000  # two levels, and the bytes beyond which the first would hold up other writers


def as_text(values: dict[str, Any]) -> bytes:
    """Lists of objects go by columns, in which what has not changed is one long match."""
    laid_out = {name: _by_columns(value) if _is_table(value) else [value] for name, value in values.items()}
    return json.dumps(laid_out, separators=(",", ":")).encode()


def values_in(text: bytes) -> dict[str, Any]:
    return {name: _by_rows(*parts) if len(parts) > 1 else parts[0] for name, parts in json.loads(text).items()}


def pack(text: bytes, like: bytes = b"") -> bytes:
    """`unpack` needs the very same `like`."""
    level = THOROUGH if len(text) < LONG else QUICK
    return zstandard.ZstdCompressor(level, _dictionary(like), write_checksum=True).compress(text)


def unpack(packed: bytes | memoryview, like: bytes = b"") -> bytes:
    return zstandard.ZstdDecompressor(_dictionary(like)).decompress(packed)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _by_columns(rows: list[dict[str, Any]]) -> list[Any]:
    columns = defaultdict(list)
    for row in rows:
        for name, value in row.items():
            columns[name].append(value)
    return [list(map(list, rows)), columns]


def _by_rows(names: list[list[str]], columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    cells = {name: iter(column) for name, column in columns.items()}
    return [{name: next(cells[name]) for name in row} for row in names]


def _dictionary(text: bytes) -> zstandard.ZstdCompressionDict | None:
    return zstandard.ZstdCompressionDict(text, zstandard.DICT_TYPE_RAWCONTENT) if text else None


class _Unpacking(DeferredAttribute):
    def __get__(self, instance: Any, cls: Any = None) -> Any:
        if (value := super().__get__(instance, cls)) is None:
            value = vars(instance)[self.field.attname] = instance.unpacked(self.field.attname)
        return value

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self.field.attname] = value


class PackedJSON(models.JSONField[Any, Any]):
    """Reads as any JSON field. While its column is null, the value comes from its model's `unpacked(name)`."""

    descriptor_class = _Unpacking

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        return vars(model_instance)[self.attname]  # so that saving unpacks nothing
