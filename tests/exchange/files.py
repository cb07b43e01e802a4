"""Builds files in each format, and reads them as far as rows."""

import io
import zipfile

import openpyxl
import shapefile as pyshp
import xlwt

from dispatch.exchange.options import Options
from dispatch.exchange.sheets import read_sheet

KNOWN = {"code", "name", "lat", "lon", "geometry"}


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_sheet(content, Options(**options), lambda row: len(KNOWN.intersection(row)))


def records(content, **options):
    header, *rows = read(content, **options).rows
    return [dict(zip(header, row, strict=True)) for row in rows]


def zipped(members):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def edited(content, old, new):
    """A zip with some bytes of its members replaced, for what no library will write."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in member for member in members.values())
    return zipped({name: member.replace(old, new) for name, member in members.items()})


def xlsx(*sheets, formats=None, merged=(), cells=None, hidden=()):
    """`formats`, `merged` and `cells` are for the last sheet."""
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        page = book.create_sheet(f"S{number}")
        page.sheet_state = "hidden" if number in hidden else "visible"
        for row in rows:
            page.append(row)
    for place, pattern in (formats or {}).items():
        page[place].number_format = pattern
    for place, value in (cells or {}).items():
        page[place] = value
    for span in merged:
        page.merged_cells.add(span)
    book.save(output)
    return output.getvalue()


def xls(rows, merged=(), cells=None):
    book, output = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Cameras")
    placed = {(number, column): value for number, row in enumerate(rows) for column, value in enumerate(row)}
    for (number, column), value in (placed | (cells or {})).items():
        page.write(number, column, value)
    for span in merged:
        left, top, right, bottom = openpyxl.utils.range_boundaries(span)
        page.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    book.save(output)
    return output.getvalue()


def ods_cell(value="", repeats=1, down=1):
    counts = f'table:number-columns-repeated="{repeats}" table:number-rows-spanned="{down}"'
    if value == "":
        return f"<table:table-cell {counts}/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell {counts} office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def ods_row(cells, repeats=1):
    """Each cell is a value, or its own XML."""
    inside = "".join(cell if str(cell).startswith("<table:") else ods_cell(cell) for cell in cells)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{inside}</table:table-row>'


def ods(*rows, manifest="<manifest/>"):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="S">{"".join(rows)}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": manifest,
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def shapefile(features, stem="cameras", encoding="utf-8", **texts):
    """The members of its zip. Each feature is its properties and its point; `texts` are parts such as `prj`."""
    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with pyshp.Writer(**parts, shapeType=pyshp.POINT, encoding=encoding) as writer:
        for name, value in features[0][0].items():
            writer.field(name, {"str": "C", "int": "N", "date": "D"}[type(value).__name__])
        for properties, point in features:
            writer.record(*properties.values())
            writer.point(*point) if point else writer.null()
    contents = {ending: part.getvalue() for ending, part in parts.items()} | texts
    return {f"{stem}.{ending}": content for ending, content in contents.items()}
