"""A region's facts for a simulation, which may neither store anything nor run up a provider's bill."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np
from django.utils.translation import gettext_noop

from dispatch.errors import Refused
from dispatch.models import Region, Technician
from dispatch.models.fields import Position
from dispatch.planning.facts import Facts
from dispatch.travel import Times, travel_times
from dispatch.work.roster import Roster


class EveryoneIn(Roster):
    """Simulated days stand for any days, so the absences and changed hours on their dates do not count."""

    def change(self, person: Technician, day: date) -> None:
        return None

    def absent(self, day: date) -> set[int]:
        return set()


class World(Facts):
    def __init__(self, region: Region) -> None:
        super().__init__(region, EveryoneIn)
        if not self.roster.technicians or not region.cameras.filter(active=True).exists():
            raise Refused(gettext_noop("A simulation needs at least one camera and one technician."))
        self.places: dict[Position, int] = {}

    def survey(self, positions: Iterable[Position]) -> Times:
        """Reads the times among the positions that a day can use, from the cache and from estimates."""
        wanted = sorted(set(positions))
        if not self.places.keys() >= set(wanted):
            self.places = {position: index for index, position in enumerate(wanted)}
            self.known = travel_times(self.region, wanted, fetch=False)
        return self.known

    def times(self, positions: Sequence[Position]) -> Times:
        chosen = np.ix_(*[[self.places[position] for position in positions]] * 2)
        return Times(self.known.source, self.known.minutes[chosen], self.known.estimated[chosen])
