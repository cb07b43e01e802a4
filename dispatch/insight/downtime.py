"""What cameras lost while they were down in a period. Overlapping faults on one camera count once."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Camera
from dispatch.money.calendar import MINUTE, Exposure
from dispatch.planning.facts import Facts

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
CHUNK = 20_000  # spans priced at once


@dataclass(frozen=True)
class Outages:
    """Faults as arrays, with times in minutes from the period's beginning."""

    cameras: Sequence[Camera]
    camera: Indices  # into `cameras`
    reported: Vector
    finished: Vector  # infinite while open


@dataclass(frozen=True)
class Downtime:
    """Pieces that do not overlap, each within one bucket and put down to the oldest fault open at the time."""

    fault: Indices
    bucket: Indices
    minutes: Vector
    money: Vector


def downtime(facts: Facts, outages: Outages, edges: Sequence[datetime]) -> Downtime:
    """`edges` are the period's beginning, the moments between its buckets, and its end."""
    region, cuts = facts.region, np.array([(edge - edges[0]) / MINUTE for edge in edges])
    exposure, rates = Exposure(facts.calendar, edges[0], edges[-1]), facts.losses.per_minute(outages.cameras)
    fault, bucket, begins, ends = _pieces(outages, outages.reported, cuts)
    money = np.zeros(len(fault))
    for part in (slice(start, start + CHUNK) for start in range(0, len(fault), CHUNK)):
        money[part] = (exposure.between(begins[part], ends[part]) * rates[outages.camera[fault[part]]]).sum(axis=1)
    if not (region.repair_deadline_hours and region.late_penalty_per_hour):
        return Downtime(fault, bucket, ends - begins, money)
    late, late_bucket, late_from, late_to = _pieces(outages, outages.reported + 60 * region.repair_deadline_hours, cuts)
    return Downtime(
        np.append(fault, late),
        np.append(bucket, late_bucket),
        np.append(ends - begins, np.zeros(len(late))),
        np.append(money, (late_to - late_from) * region.late_penalty_per_hour / 60),
    )


def _pieces(outages: Outages, since: Vector, cuts: Vector) -> tuple[Indices, Indices, Vector, Vector]:
    order = np.lexsort((since, outages.camera))
    begins, ends = (np.clip(times[order], 0, cuts[-1]) for times in (since, outages.finished))
    # Lifting each camera onto its own stretch of the number line lets one running maximum serve them all.
    lift = outages.camera[order] * 2 * np.ceil(cuts[-1] + 1)
    covered = np.maximum.accumulate(np.where(ends > begins, ends, 0) + lift)
    begins = np.maximum(begins, np.append(0, covered[:-1])[: len(lift)] - lift)
    real = ends > begins + 1e-6
    order, begins, ends = order[real], begins[real], ends[real]

    first = np.searchsorted(cuts, begins, "right") - 1
    spanned = np.searchsorted(cuts, ends, "left") - first
    piece = np.repeat(np.arange(len(order)), spanned)
    bucket = first[piece] + np.arange(len(piece)) - np.repeat(spanned.cumsum() - spanned, spanned)
    return order[piece], bucket, np.maximum(begins[piece], cuts[bucket]), np.minimum(ends[piece], cuts[bucket + 1])
