"""Chooses one of the files in a zip, as one worksheet is chosen in a workbook."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.options import Options
from dispatch.exchange.sheets import headers, single
from dispatch.exchange.sheets.archive import ZIP, Archive
from dispatch.exchange.sheets.keyed import shapefiles
from dispatch.exchange.sheets.refusals import printable
from dispatch.exchange.sheets.sheet import (
    MOST_BYTES,
    MOST_UNPACKED_BYTES,
    Familiarity,
    Sheet,
    check_unpacked,
)

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TEXTS = (".csv", ".tsv", ".txt", ".json", ".geojson", ".jsonl", ".ndjson", ".kml")
ARCHIVES = (".kmz", ".zip", ".gz")
MOST_COMPARED = 50


def read(archive: Archive, options: Options, familiarity: Familiarity) -> Sheet:
    names = _candidates(archive)
    if picked := [name for name in names if options.sheet and _is_called(name, options.sheet)]:
        return _best(archive, picked, replace(options, sheet=""), familiarity)
    return _best(archive, _workbooks(names, options.sheet) if options.sheet else names, options, familiarity)


def _candidates(archive: Archive) -> list[str]:
    """Only here do names count: they keep pictures and manuals from being opened."""
    files = [name for name in archive.names if name.lower().endswith(WORKBOOKS + TEXTS + ARCHIVES)]
    if names := shapefiles.layers(archive) + files or [
        name for name in archive.names if not PurePosixPath(name).suffix
    ]:
        return names
    raise Refused(_("The zip holds no CSV, XLSX, XLS, ODS, JSON, GeoJSON, KML or shapefile."))


def _is_called(name: str, wanted: str) -> bool:
    path = PurePosixPath(printable(name).lower())
    return wanted.lower() in (str(path), path.name, path.stem)


def _workbooks(names: list[str], wanted: str) -> list[str]:
    """A sheet that is none of the files may be inside one."""
    if workbooks := [name for name in names if name.lower().endswith(WORKBOOKS)]:
        return workbooks
    listing = {"name": printable(wanted), "all": ", ".join(map(printable, names[:MOST_COMPARED]))}
    raise Refused(_("There is no file %(name)s. The zip has: %(all)s.") % listing)


def _best(archive: Archive, names: list[str], options: Options, familiarity: Familiarity) -> Sheet:
    if len(names) > MOST_COMPARED:
        raise Refused(_("The zip holds over %s files. Name the one to read as the sheet.") % MOST_COMPARED)
    refusals: list[str] = []

    def readable() -> Iterator[tuple[int, str, Sheet]]:
        for name in names:
            try:
                sheet = _read_member(archive, name, options, familiarity)
                yield headers.most_known(sheet.rows[:1] if sheet.keyed else sheet.rows, familiarity), name, sheet
            except Refused as refusal:
                refusals.append(f"{printable(name)}: {refusal}")

    known, name, sheet = max(readable(), key=lambda reading: reading[0], default=(-1, "", Sheet([])))
    if refusals and known < headers.CONVINCING:  # what could be read is only the read-me
        raise Refused(refusals[0])
    if len(names) > 1:
        sheet.notes[:0] = [_("Only the file %s was read.") % printable(name), *refusals]
    return sheet


def _read_member(archive: Archive, name: str, options: Options, familiarity: Familiarity) -> Sheet:
    if name.lower().endswith(shapefiles.NEEDED):
        return shapefiles.read(archive, name, options)
    content = archive.read(name)
    check_unpacked(len(content), MOST_BYTES)
    if content.startswith(ZIP):  # so that many workbooks share one limit
        archive.size += Archive(content).size
        check_unpacked(archive.size, MOST_UNPACKED_BYTES)
    return single.read(content, options, familiarity)
