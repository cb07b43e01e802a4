"""The company's own table of minutes between cameras, and from and to technicians' bases."""

from collections.abc import Sequence

from dispatch.models import Region
from dispatch.models.fields import Position
from dispatch.travel.provider import Table


class CompanyTable:
    def __init__(self, region: Region) -> None:
        self.region = region

    def table(self, positions: Sequence[Position], fetch: bool) -> Table:
        index = {position: place for place, position in enumerate(positions)}
        named = [
            *self.region.technicians.values_list("name", "latitude", "longitude"),
            *self.region.cameras.values_list("code", "latitude", "longitude"),
        ]
        places = {
            name: index[latitude, longitude] for name, latitude, longitude in named if (latitude, longitude) in index
        }
        table = Table.unknown(len(positions))
        cells = self.region.travel_times.filter(origin__in=places, target__in=places)
        for origin, target, minutes in cells.order_by("pk").values_list("origin", "target", "minutes"):
            table.seconds[places[origin], places[target]] = 60 * minutes
        return table
