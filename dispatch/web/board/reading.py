"""The day behind a board, kept from one refresh to the next, so that a drag does not read every fault again."""

import threading
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from dispatch.models import Plan, Region
from dispatch.planning.facts import Facts
from dispatch.planning.review import Review
from dispatch.web.board.backlog import Backlog, backlog

MOST_KEPT = 4


class Reading(NamedTuple):
    review: Review
    backlog: Backlog


_kept: dict[object, Reading] = {}
_lock = threading.Lock()


def read_day(region: Region, day: date, plan: Plan | None, stamp: str, refreshing: bool) -> Reading:
    """Loading the page always reads it afresh. What the stamp does not cover reaches a refresh within the minute."""
    key = plan and plan.snapshot_id, stamp.partition(".")[0], timezone.now().timestamp() // 60
    if refreshing and (known := _kept.get(key)):
        return known
    review = Review(Facts(region), day, None)
    reading = Reading(review, backlog(review.facts, day, review.span, review.faults))
    if plan:
        with _lock:
            _kept[key] = reading
            for old in list(_kept)[:-MOST_KEPT]:
                del _kept[old]
    return reading
