"""A shapefile in a zip: shapes from its .shp, columns from its .dbf, and what its .prj and .cpg say of them."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.options import Options
from dispatch.exchange.sheets import text
from dispatch.exchange.sheets.archive import Archive
from dispatch.exchange.sheets.keyed import projection
from dispatch.exchange.sheets.keyed.features import Feature, Point, Shape
from dispatch.exchange.sheets.refusals import failing_as, printable
from dispatch.exchange.sheets.sheet import Sheet, check_rows

NEEDED, HELPFUL = (".shp", ".dbf"), (".shx", ".prj", ".cpg")
INDEX_HEADER = 100  # bytes
# How a .shp or .shx begins, or a .dbf: its version, a date, some sizes, and the type of its first column.
PART = re.compile(rb"\0\0\x27\x0a|[\x03\x04\x30\x31\x83\x8b\xf5].[\0-\x0c][\0-\x1f].{8}\0\0.{29}[A-Z]", re.DOTALL)

warnings.filterwarnings("ignore", module="shapefile")  # pyshp remarks on each oddity that it gets past


def layers(archive: Archive) -> list[str]:
    """One name for each shapefile: its .shp, or its .dbf if that is all there is."""
    parts = [name for name in archive.names if name.lower().endswith(NEEDED)]
    return [name for name in parts if name.lower().endswith(".shp") or _sibling(name, ".shp") not in archive]


def read(archive: Archive, name: str, options: Options) -> Sheet:
    for ending in NEEDED:
        if _sibling(name, ending) not in archive:
            raise Refused(_("The shapefile has no %s. Zip all its parts together.") % printable(_sibling(name, ending)))
    shp, dbf, shx, prj, cpg = (_part(archive, _sibling(name, ending)) for ending in NEEDED + HELPFUL)
    encoding, notes = _encoding(dbf, options.encoding, _line(cpg))
    with failing_as(_("The shapefile is damaged. Export it again.")):
        sheet = projection.to_sheet_in(_line(prj), _features(shp, shx, dbf, encoding), options.epsg)
    sheet.notes += notes
    return sheet


def _sibling(name: str, ending: str) -> str:
    return name.rpartition(".")[0] + ending


def _part(archive: Archive, name: str) -> bytes:
    return archive.read(name) if name in archive else b""


def _line(content: bytes) -> str:
    return content.decode("utf-8-sig", "replace").strip("\0 \t\r\n")


def _encoding(dbf: bytes, stated: str, code_page: str) -> tuple[str, list[str]]:
    if stated and not _is_encoding(stated):
        raise Refused(_("%s is not an encoding.") % printable(stated))
    number = code_page.upper().removeprefix("ANSI").removeprefix("OEM").strip()  # Esri writes 1252, or 88591
    for name in (stated, code_page, f"cp{number}", re.sub(r"^8859-?", "iso8859-", number)):
        if _is_encoding(name):
            return name, []
    records = dbf[int.from_bytes(dbf[8:10], "little") :]
    return ("utf-8", []) if text.is_utf8(records) else text.guess(re.sub(rb"[ \0]{2,}", b"\n", records))


def _is_encoding(name: str) -> bool:
    with suppress(LookupError, ValueError):
        return bool(name and "a".encode(name))
    return False


def _features(shp: bytes, shx: bytes, dbf: bytes, encoding: str) -> Iterator[Feature]:
    from shapefile import DbfReader

    with io.BytesIO(dbf) as stream:
        table = DbfReader(stream, encoding=encoding, encodingErrors="surrogateescape")
        check_rows(len(table))
        names = [field.name for field in table.data_fields]
        for shape, record in zip(_shapes(shp, shx), table.iterRecords(deleted_as_None=True), strict=True):
            if record is not None:
                yield Feature(dict(zip(names, record, strict=True)), _shape(shape))


def _shapes(shp: bytes, shx: bytes) -> Iterator[Any]:
    """By the index if there is one: editing leaves old shapes behind in the .shp, and new ones out of order."""
    from shapefile import ShpReader

    with io.BytesIO(shp) as stream:
        reader = ShpReader(stream)
        if entries := shx[INDEX_HEADER:]:
            places = enumerate(struct.iter_unpack(">2i", entries))  # counted in words of two bytes
            yield from (reader.shape(number, 2 * start, 2 * length) for number, (start, length) in places)
        else:
            yield from reader.iterShapes()
            reader.headers_cache.clear()  # pyshp never lets go of a reader that had to find its own way


def _shape(shape: Any) -> Shape:
    if len(shape.points) == 1:
        return Point(*shape.points[0][:2])
    return str(shape.shapeTypeName).title() if shape.points else ""
