"""Cameras that keep failing."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from dispatch.insight.figure import Column, Figure
from dispatch.models import FaultType
from dispatch.money.downtime import Downtime
from dispatch.money.ticks import PER_HOUR

SOON = 7 * 24 * PER_HOUR
FEWEST, RANKED = 2, 10


def repeat_failures(downtime: Downtime, types: Sequence[FaultType]) -> Figure:
    """Reports that come while a camera is still down are the same failure."""
    faults, (first, last) = downtime.outages, downtime.edges[[0, -1]]
    order = np.lexsort((faults.reported, downtime.camera))
    camera, kind = downtime.camera[order], faults.type[order]
    lift = camera * (last - first + 2 * SOON)  # keeps cameras apart, so that one running maximum serves them all
    reported, finished = (np.clip(times[order], first, last) + lift for times in (faults.reported, faults.finished))
    gap = reported - np.append(first - 2 * SOON, np.maximum.accumulate(finished))[:-1]
    is_new = (gap > 0) & (faults.reported[order] >= first)
    failures, relapses = (np.bincount(camera, each, len(downtime.cameras)) for each in (is_new, is_new & (gap <= SOON)))
    names = {each.pk: each.name for each in types}
    rows = [
        [downtime.cameras[at].code, int(failures[at]), int(relapses[at]), names[usual]]
        for at in np.lexsort((-relapses, -failures))[:RANKED]
        if failures[at] >= FEWEST
        for usual, _count in Counter(kind[is_new & (camera == at)].tolist()).most_common(1)
    ]
    columns = [
        Column(_("Camera")),
        Column(_("Failures"), "count", True),
        Column(_("Within a week of the last"), "count", True),
        Column(_("Commonest type")),
    ]
    note = _("Reports that come while a camera is still down count as one failure.")
    return Figure("repeats", _("Cameras that keep failing"), columns, rows, "ranking", note)
