"""Repairs that the week's plan keeps for a later day. Today they weigh little, and only fill spare time."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from uuid import uuid4

from dispatch.models import JobInfo, Snapshot
from dispatch.planning.basis import differences, label
from optimizer import Job
from optimizer.mapping import dump_job

BEYOND = "later"  # in place of a date: the week has no room for it
SHARE = 1e-3  # of what such a repair loses, that still counts
GROUNDS = {"priority", "deadline", "overdue", "demands", "due", "resumes", "stops"}  # on which the week was planned


def keeping(snapshot: Snapshot, dates: Mapping[str, str]) -> Snapshot:
    """The same day, not yet stored, with these jobs kept for these dates."""
    if not dates:
        return snapshot
    fields = {field.attname: getattr(snapshot, field.attname) for field in Snapshot._meta.concrete_fields}
    kept = Snapshot(**fields | {"id": uuid4()})
    kept.region, kept.ticks = snapshot.region, snapshot.ticks
    jobs = (_lightened(job, snapshot.job_info[job.id]) if job.id in dates else job for job in snapshot.problem.jobs)
    kept.jobs = list(map(dump_job, jobs))
    kept.site_details = [info | {"kept_for": dates.get(info["id"], "")} for info in snapshot.site_details]
    kept.digest = hashlib.sha256(repr((snapshot.digest, sorted(dates.items()))).encode()).hexdigest()
    return kept


def still_kept(earlier: Snapshot, snapshot: Snapshot) -> dict[str, str]:
    """Of the later problem's jobs. One that has since been made urgent, or changed otherwise, is free again."""
    dates = {key: info.kept_for for info in earlier.job_info.values() if info.kept_for for key in info.repairs}

    def is_unchanged(info: JobInfo) -> bool:
        pairs = ([each.basis["repairs"][label(key)] for each in (earlier, snapshot)] for key in info.repairs)
        return all(GROUNDS.isdisjoint(differences(*pair)) for pair in pairs)

    known = (info for info in snapshot.job_info.values() if info.repairs <= dates.keys())
    return {info.id: dates[min(info.repairs)] for info in known if is_unchanged(info)}


def _lightened(job: Job, info: JobInfo) -> Job:
    """The drive that it would take on another day counts in full, or it would never be worth today's."""
    return replace(
        job,
        weight=SHARE * job.weight,
        weights=tuple((minute, SHARE * rate) for minute, rate in job.weights),
        late_weight=SHARE * job.late_weight,
        defer_cost=SHARE * ((job.defer_cost or 0) - info.later_drive) + info.later_drive,
    )
