"""Finds the visible worksheets of an XLSX file, and the parts that they share."""

import posixpath
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

from dispatch.exchange.sheets import markup
from dispatch.exchange.sheets.archive import Archive
from dispatch.exchange.sheets.refusals import unknown_format
from dispatch.exchange.sheets.workbooks.merges import Merge
from dispatch.exchange.sheets.workbooks.workbook import Worksheet, Worksheets

TYPES, USUAL_BOOK = "[Content_Types].xml", "xl/workbook.xml"


class Link(NamedTuple):
    kind: str
    path: str


def worksheets(archive: Archive) -> Worksheets:
    from dispatch.exchange.sheets.workbooks.xlsx_cells import (  # it loads openpyxl, which takes a while
        CellReader,
        plain_text,
    )

    path = _find(_links(archive, ""), "officeDocument") or USUAL_BOOK
    if not path.endswith(".xml") or not (book := markup.parse(archive.read(path))).tag.endswith("workbook"):
        raise unknown_format()
    links = _links(archive, path)
    strings, styles = (_part(archive, _find(links, kind)) for kind in ("sharedStrings", "styles"))
    reader = CellReader(book, strings, styles)

    def worksheet(path: str) -> Worksheet:
        merges: list[Merge] = []
        return Worksheet(reader.rows(archive.read(path), merges), merges)

    visible = (sheet for sheet in book.iterfind("{*}sheets/{*}sheet") if sheet.get("state", "visible") == "visible")
    named = {plain_text(sheet.get("name", "")): links.get(_link_id(sheet)) for sheet in visible}
    return {name: partial(worksheet, link.path) for name, link in named.items() if link and link.kind == "worksheet"}


def _links(archive: Archive, path: str) -> dict[str, Link]:
    """The parts that a part refers to, by id."""
    folder, name = posixpath.split(path)
    listing = _part(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    return {
        link.get("Id", ""): Link(
            kind=posixpath.basename(link.get("Type", "")),
            path=posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in (markup.parse(listing) if listing else ())
    }


def _link_id(sheet: Element) -> str:
    return next((value for name, value in sheet.items() if name.endswith("}id")), "")


def _find(links: dict[str, Link], kind: str) -> str:
    return next((link.path for link in links.values() if link.kind == kind), "")


def _part(archive: Archive, path: str) -> bytes:
    return archive.read(path) if path in archive else b""
