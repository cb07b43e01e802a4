"""Refusals that several formats share, and names that are safe to put in them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from dispatch.errors import Refused

UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_NAME = 200


def printable(name: object) -> str:
    """Notes and refusals are stored, and a database takes neither NUL nor half a character."""
    return UNPRINTABLE.sub("\ufffd", str(name)[:LONGEST_NAME])


def unknown_format() -> Refused:
    return Refused(
        _("This is not a file that can be read. Use CSV, XLSX, XLS, ODS, JSON, GeoJSON, KML or a zipped shapefile.")
    )


def locked() -> Refused:
    return Refused(_("The file has a password. Save it again without one."))


@contextmanager
def failing_as(message: str) -> Iterator[None]:
    """A damaged file can fail anywhere inside the library that reads it."""
    try:
        yield
    except (Refused, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise Refused(message) from error
