"""The fields of a position, and the columns that give the best one."""

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells import coordinates
from dispatch.exchange.columns.column import Column, is_pair
from dispatch.exchange.columns.field import Field, Sureness, rank
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.sheets import Cell
from dispatch.models import fields

LATITUDE = Field(
    "latitude",
    _("Latitude"),
    "lat latitud y northing norte coord_y utm_y utm_n lat_* latitude_* latitud_*",
    example="-22.9068",
    hints="latitude latitud lat",
)
LONGITUDE = Field(
    "longitude",
    _("Longitude"),
    "lon lng long longitud x easting este leste coord_x utm_x utm_e longitude_* longitud_*",
    example="-43.1729",
    hints="longitude longitud lon lng long",
)
POSITION = Field(
    "position",
    _("Both coordinates"),
    """geometry geometria geometrie wkt coordinates coordenadas coordonnees coords lat_lon lat_lng lat_long lon_lat
    latitude_longitude posicao posicion point ponto geom the_geom gps location location_* localizacao ubicacion""",
    example="-22.9068, -43.1729",
    in_template=False,
)
PLACE = (LATITUDE, LONGITUDE, POSITION)


def match_place(matches: Matches, has_features: bool) -> None:
    """Degrees before projected numbers, and two columns before one of pairs. A feature's own point always counts."""
    if POSITION.name in matches or all(axis.name in matches for axis in (LATITUDE, LONGITUDE)):
        return
    pairs = [column for column in (*matches.candidates(POSITION.name), *matches.free) if column.share(is_pair) > 0.5]
    north, east = (matches.one(axis.name) or _best_axis(matches, axis) for axis in (LATITUDE, LONGITUDE))
    in_degrees = [column for column in pairs if column.mostly(_is_pair_of_degrees)]
    shape = next((column for column in matches.free if column.name == "geometry"), None)
    own = [shape] if has_features and shape in pairs else []
    if north and east and north not in pairs and (_has_degrees(north) or not (own or in_degrees)):
        matches.give(LATITUDE.name, north)
        matches.give(LONGITUDE.name, east)
        matches.give(POSITION.name, *(column for column in own if column in in_degrees))
    else:  # with no sound pair, the shape is still taken, so that each row is told what is wrong with it
        matches.give(POSITION.name, [*own, *in_degrees, *pairs, shape][0])


def _best_axis(matches: Matches, axis: Field) -> Column | None:
    def fits(column: Column) -> bool:
        found = rank(axis, column.name)
        if found and found.sureness == Sureness.NAMED:
            return True
        return column.share(lambda cell: not coordinates.angle(cell)[0].is_integer()) > 0.5

    columns = list(filter(fits, matches.candidates(axis.name)))
    return next(filter(_has_degrees, columns), columns[0] if columns else None)


def _has_degrees(column: Column) -> bool:
    return column.share(lambda cell: 0 < abs(coordinates.angle(cell)[0]) <= fields.LONGITUDE.most) > 0.5


def _is_pair_of_degrees(cell: Cell) -> bool:
    pair = coordinates.pair(cell)
    return max(abs(pair.first), abs(pair.second)) <= fields.LONGITUDE.most
