"""New faults by zone and weekday, and where to wait for them, after Weintraub et al. (1999).

A zone's forecast for a weekday is its share of all faults times that weekday's total. Both are smoothed
exponentially over past weeks. Smoothing each zone's own weekday instead would rest on a handful of faults.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Camera
from dispatch.models.fields import Position
from dispatch.money.calendar import DAY
from dispatch.planning.facts import Facts
from dispatch.travel import metres_between

SMOOTHING = 0.25  # the weight of the latest week
FEWEST_WEEKS, MOST_WEEKS, FEWEST_FAULTS = 3, 26, 30
ZONES_ACROSS = 6
METRES_PER_DEGREE = 111_195
Matrix = NDArray[np.float64]


@dataclass(frozen=True)
class Zone:
    bounds: tuple[float, float, float, float]  # south, west, north, east
    centre: Camera  # the one nearest its cameras' middle, so a place on a road
    cameras: int
    loss: float  # of its average camera, per minute


@dataclass(frozen=True)
class Forecast:
    zones: list[Zone]
    expected: Matrix  # [zone, weekday], Monday first
    weeks: int
    error: float  # root mean square, in faults per zone and day, forecasting each past week from those before it
    plain_error: float  # the same for each zone's plain daily mean

    def waiting_place(self, day: date, others: Sequence[Position] = ()) -> Camera:
        """Where one more idle technician is nearest to the expected loss that `others` do not cover."""
        centres = [zone.centre.position for zone in self.zones]
        at_stake = self.expected[:, day.weekday()] * [zone.loss for zone in self.zones]
        covered = metres_between(others, centres).min(axis=0, initial=np.inf)
        return self.zones[int((np.minimum(metres_between(centres, centres), covered) @ at_stake).argmin())].centre


def forecast(facts: Facts) -> Forecast | None:
    """None with under three whole weeks of history, or under thirty faults in them."""
    region, today = facts.region, facts.region.today()
    faults = region.faults.filter(camera__active=True).breakdowns().order_by()
    period = (facts.calendar.at(today - 7 * MOST_WEEKS * DAY), facts.calendar.at(today))
    history = faults.filter(reported_at__gte=period[0], reported_at__lt=period[1]).values_list("camera", "reported_at")
    ages = [(camera, (today - region.date_at(moment)).days - 1) for camera, moment in history]
    weeks = (max((age for _, age in ages), default=0) + 1) // 7
    ages = [(camera, age) for camera, age in ages if age < 7 * weeks]
    if weeks < FEWEST_WEEKS or len(ages) < FEWEST_FAULTS:
        return None
    zones, zone_of = _zones(facts)
    counts = np.zeros((weeks, len(zones), 7))
    for camera, age in ages:
        counts[weeks - 1 - age // 7, zone_of[camera], (today.weekday() - 1 - age) % 7] += 1
    tested = range(FEWEST_WEEKS - 1, weeks)
    errors = [smoothed(counts[:week]) - counts[week] for week in tested]
    plain_errors = [counts[:week].mean(axis=(0, 2))[:, None] - counts[week] for week in tested]
    return Forecast(zones, smoothed(counts), weeks, _root_mean_square(errors), _root_mean_square(plain_errors))


def smoothed(counts: Matrix) -> Matrix:
    """From [week, zone, weekday], oldest week first, to next week's [zone, weekday]."""
    weights = (1 - SMOOTHING) ** np.arange(len(counts))[::-1]
    level = np.average(counts, axis=0, weights=weights)
    by_weekday = level.sum(axis=0)
    # Weekdays differ by chance too. Only the part of their spread that exceeds Poisson noise is believed.
    noise = by_weekday.mean() * (weights @ weights) / weights.sum() ** 2
    believed = 1 - noise / max(by_weekday.var(ddof=1), noise, 1e-12)
    by_weekday = by_weekday.mean() + believed * (by_weekday - by_weekday.mean())
    return np.asarray(np.outer(level.sum(axis=1), by_weekday) / (level.sum() or 1))


def _zones(facts: Facts) -> tuple[list[Zone], dict[int, int]]:
    """Squares of a grid, sized to the bulk of the cameras, so that a far island does not make one zone of a city."""
    cameras = list(facts.region.cameras.filter(active=True))
    points = np.array([camera.position for camera in cameras])
    losses = np.array([loss.per_minute.mean() for loss in facts.losses.of(cameras, facts.region.today())])
    stretch = np.array([1, max(0.05, np.cos(np.radians(np.median(points[:, 0]))))])
    extent = (np.diff(np.percentile(points, [2, 98], axis=0), axis=0) * stretch).max()
    size = max(extent / ZONES_ACROSS, 1000 / METRES_PER_DEGREE) / stretch
    cells, zone_of = np.unique(np.floor(points / size), axis=0, return_inverse=True)
    zones = []
    for index, cell in enumerate(cells):
        members = np.flatnonzero(zone_of == index)
        centre = members[np.linalg.norm((points[members] - points[members].mean(axis=0)) * stretch, axis=1).argmin()]
        south, west, north, east = np.append(cell * size, (cell + 1) * size).tolist()
        zones.append(Zone((south, west, north, east), cameras[centre], len(members), float(losses[members].mean())))
    return zones, {camera.pk: int(index) for camera, index in zip(cameras, zone_of, strict=True)}


def _root_mean_square(errors: list[Matrix]) -> float:
    return float(np.sqrt(np.square(errors).mean()))
