"""Turns the coordinate system that a file states into an EPSG code, or else its points into degrees."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange.sheets.keyed.features import Feature, Point, to_sheet
from dispatch.exchange.sheets.sheet import Sheet

DEGREES = 4326


def to_sheet_in(system: str, features: Iterable[Feature], stated_epsg: int | None) -> Sheet:
    """`system` is WKT, or a code of EPSG's or Esri's. Points are left as they are if the user has stated a code."""
    if not system:
        return to_sheet(features)
    epsg, transformer = _identify(system)
    if transformer and not stated_epsg:
        epsg, features = DEGREES, (_in_degrees(feature, transformer) for feature in features)
    sheet = to_sheet(features)
    sheet.epsg = epsg
    if not (epsg or stated_epsg):
        sheet.notes.append(_("The file's coordinate system is not known. If it is not degrees, state its EPSG code."))
    return sheet


def _identify(system: str) -> tuple[int | None, Any]:
    """The code if there is one, and otherwise a way to degrees if there is one."""
    import pyproj

    for authority in ("EPSG", "ESRI") if system.isdecimal() else ("",):
        with suppress(pyproj.exceptions.ProjError, UnicodeError):
            crs = pyproj.CRS.from_authority(authority, system) if authority else pyproj.CRS.from_wkt(system)
            if epsg := crs.to_epsg():
                return epsg, None
            return None, pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True)
    return None, None


def _in_degrees(feature: Feature, transformer: Any) -> Feature:
    if isinstance(point := feature.shape, Point) and any(point):  # (0, 0) stands for no position, in any system
        with suppress(TypeError, ValueError, OverflowError):
            return feature._replace(shape=Point(*transformer.transform(float(point.x), float(point.y))))
    return feature
