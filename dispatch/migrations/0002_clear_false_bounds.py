"""Release 1.0.0 had a quick bound that assumed every job to be served, which is false under a backlog.

A stored bound rests on it if that bound applied, was not justified, and reaches what was stored. One above it came
from branch and price, and is true. The sums are repeated here as they were, so that this never changes.
"""

import zlib

import numpy as np
from django.db import migrations

NO_ROAD, TICKS_PER_MINUTE, TOLERANCE = 2**31 - 1, 600, 1e-6


def rests_on_the_queue(stored, crews, jobs, travel):
    weight, service, release, defer = (
        np.array([job.get(name, 0.0) for job in jobs]) for name in ("weight", "service", "release", "defer_cost")
    )
    offset, defer = weight @ release, defer + weight * release
    first, last = min(crew["shift"][0] for crew in crews), max(crew["shift"][1] for crew in crews)
    if (defer < weight * (last + TOLERANCE)).any():
        return False
    work = shortest_ways_in(crews, jobs, travel) + service
    if (defer >= weight * (first + (work.sum() - work) / len(crews) + work)).all():
        return False
    separately = np.minimum(weight * np.maximum(first + work, release + service), defer).sum()
    order = np.argsort(-weight / np.maximum(work, 1e-12))
    weight, work, vans = weight[order], work[order], len(crews)
    queued = weight @ work.cumsum() / vans + (vans - 1) / (2 * vans) * weight @ work + first * weight.sum()
    return bool(separately - offset < stored * (1 - 1e-7) <= queued - offset)


def shortest_ways_in(crews, jobs, travel):
    """A missing road counted as one longer than any route."""
    places = [job["place"] for job in jobs]
    legs = travel[np.ix_([*places, *(crew["start"] for crew in crews)], places)]
    home = travel[np.ix_(places, [crew["end"] for crew in crews if "end" in crew])]
    breaks = [crew["break"] for crew in crews if "break" in crew and crew["shift"][0] <= crew["break"]["window"][1]]
    starts = [crew["shift"][0] for crew in crews]
    ready = max(*starts, *(job.get("release", 0) for job in jobs), *(rest["window"][0] for rest in breaks))
    horizon = (
        ready
        + max((rest["minutes"] for rest in breaks), default=0)
        + sum(job.get("service", 0) for job in jobs)
        + len(jobs) * legs.max(where=legs < np.inf, initial=0)
        + home.max(where=home < np.inf, initial=0)
        + 1
    )
    legs = np.minimum(legs, horizon - min(starts) + 1)
    np.fill_diagonal(legs, np.inf)
    return legs.min(axis=0)


def clear_false_bounds(apps, schema_editor):
    Snapshot, Matrix = (apps.get_model("dispatch", name) for name in ("Snapshot", "Matrix"))
    for pk in list(Snapshot.objects.filter(lower_bound__gt=0).values_list("pk", flat=True)):
        snapshot = Snapshot.objects.get(pk=pk)
        if not (snapshot.crews and snapshot.jobs):
            continue
        ticks = np.frombuffer(zlib.decompress(Matrix.objects.get(pk=pk).ticks), "<u4") & NO_ROAD
        travel = np.where(ticks == NO_ROAD, np.inf, ticks / TICKS_PER_MINUTE).reshape(len(snapshot.places), -1)
        if rests_on_the_queue(snapshot.lower_bound, snapshot.crews, snapshot.jobs, travel):
            Snapshot.objects.filter(pk=pk).update(lower_bound=None)


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0001_initial")]
    operations = [migrations.RunPython(clear_false_bounds, migrations.RunPython.noop)]
