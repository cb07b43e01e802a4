"""The value of a cell of an ODS file."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from dispatch.exchange.sheets import markup
from dispatch.exchange.sheets.sheet import Cell

OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
NUMBER, DATE, TIME, BOOLEAN, STRING = (f"{OFFICE}{kind}value" for kind in ("", "date-", "time-", "boolean-", "string-"))
PARAGRAPH, SPACES = f"{TEXT}p", f"{TEXT}s"
DURATION = re.compile(r"PT(\d{1,9})H(\d{1,9})M(\d{1,9}(?:\.\d+)?)S")
BREAKS = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
MOST_SPACES = 100  # in one run, whose length is only a number in the file


def value(cell: Element) -> Cell:
    if (number := cell.get(NUMBER)) is not None:
        return float(number)
    if day := cell.get(DATE):
        return _date(day)
    if duration := cell.get(TIME):
        return _time(duration)
    if truth := cell.get(BOOLEAN):
        return str(truth.lower() == "true")
    if (text := cell.get(STRING)) is None:
        text = "\n".join(map(_text, cell.findall(PARAGRAPH)))
    return markup.restored(text).strip()


def _date(text: str) -> Cell:
    with suppress(ValueError):
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    return text


def _time(text: str) -> Cell:
    """A time of day, or a duration if it is a day or more."""
    if not (parts := DURATION.fullmatch(text)):
        return text
    span = timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return span if span.days else (datetime.min + span).time()  # noqa: DTZ901


def _text(element: Element) -> str:
    if element.tag == SPACES:
        return " " * min(int(element.get(f"{TEXT}c", 1)), MOST_SPACES)
    text = BREAKS.get(element.tag) or element.text or ""
    for child in element:
        text += _text(child) + (child.tail or "")
    return text
