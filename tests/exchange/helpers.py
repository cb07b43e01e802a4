import io
from datetime import datetime

import openpyxl

from dispatch.exchange.importers import import_file
from dispatch.exchange.options import Options


def load(region, kind, content, **options):
    """Imports, and checks on the way that every row is accounted for."""
    content = content.encode() if isinstance(content, str) else content
    report = import_file(region, kind, content, Options(**options)).to_dict()
    assert report["rows"] == report["created"] + report["updated"] + report["merged"] + len(report["rejected"])
    return report


def counts(report):
    return report["created"], report["updated"], report["merged"], len(report["rejected"])


def cameras(region, *fields):
    return list(region.cameras.values_list(*fields or ("code", "name", "latitude", "longitude", "daily_traffic")))


def faults(region, *fields):
    """Oldest row first, with times as the region's day and clock."""
    rows = region.faults.order_by("pk").values_list(*fields)
    return [
        tuple(f"{cell.astimezone(region.zone):%d %H:%M}" if isinstance(cell, datetime) else cell for cell in row)
        for row in rows
    ]


def said(report):
    """All that the user is told."""
    remarks = [each["message"] for each in report["warnings"]] + [each["reason"] for each in report["rejected"]]
    return " | ".join([*report["notes"], *remarks])


def workbook(*rows):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(output)
    return output.getvalue()
