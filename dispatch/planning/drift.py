"""How the day has moved away from a plan: the grounds for replanning."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils import timezone

from dispatch.models import Fault, Plan, Visit
from dispatch.money.calendar import MINUTE
from dispatch.planning.crews import expected_finish
from dispatch.planning.facts import Facts
from dispatch.work.progress import StopProgress

OVERRUN_STEP = 15  # minutes behind the plan that count as a change, and again as a further one


@dataclass(frozen=True)
class Change:
    kind: Literal["new", "returned", "moot", "pin", "absent", "joined", "overrun"]
    name: str  # of the camera or the technician
    minutes: int = 0


def drift(
    facts: Facts, plan: Plan, progress: Mapping[int, Sequence[StopProgress]], faults: Sequence[Fault]
) -> list[Change]:
    """`progress` is the plan's agenda, and `faults` are the day's open ones."""
    wanted = [fault for fault in faults if not fault.is_held(plan.date)]
    return list(dict.fromkeys([*_fault_changes(plan, progress, wanted), *_crew_changes(facts, plan, progress)]))


def fingerprint(plan: Plan, changes: Sequence[Change]) -> str:
    """The same for the same changes to the same version, so that each gets one automatic proposal."""
    described = sorted((change.kind, change.name, change.minutes // OVERRUN_STEP) for change in changes)
    return hashlib.sha256(repr((plan.pk, described)).encode()).hexdigest()


def _fault_changes(
    plan: Plan, progress: Mapping[int, Sequence[StopProgress]], faults: Sequence[Fault]
) -> Iterator[Change]:
    everyones = [entry for own in progress.values() for entry in own]
    known = {fault for info in plan.snapshot.job_info.values() for fault in info.faults}
    in_hand = {entry.info.camera for entry in everyones if entry.visit and entry.visit.under_way}
    failed = {entry.info.camera for entry in everyones if entry.planned and entry.state == Visit.State.FAILED}
    tried = {fault for entry in everyones if entry.visit for fault in entry.info.faults}
    pins = {
        info.camera: job.get("crew")
        for info, job in zip(plan.snapshot.job_info.values(), plan.snapshot.jobs, strict=True)
    }
    sent = {
        entry.info.camera: technician
        for technician, own in progress.items()
        for entry in own
        if entry.state == "pending"
    }
    for fault in faults:
        code = fault.camera.code
        if fault.camera_id in in_hand:
            continue
        if fault.camera_id in failed or fault.pk not in known:
            yield Change("returned" if fault.pk in tried else "new", code)
        elif (
            fault.pinned_to
            and fault.pinned_to.name != pins[fault.camera_id]
            and sent.get(fault.camera_id) != fault.pinned_to_id
        ):
            yield Change("pin", code)
    yield from (Change("moot", entry.info.code) for entry in everyones if entry.planned and entry.state == "moot")


def _crew_changes(facts: Facts, plan: Plan, progress: Mapping[int, Sequence[StopProgress]]) -> Iterator[Change]:
    now, on_duty = timezone.now(), {person.pk: person for person in facts.on_duty(plan.date)}
    for crew in plan.snapshot.crew_info.values():
        own = progress.get(crew.technician, ())
        present = on_duty.pop(crew.technician, None)
        if not any(entry.state == "pending" for entry in own):
            continue
        if not present:
            yield Change("absent", crew.name)
        elif begun := [(expected_finish(entry.visit, now), entry) for entry in own if entry.visit and entry.begun]:
            finish, latest = max(begun, key=lambda entry: entry[0])
            planned = latest.stop.finish if latest.planned else plan.snapshot.moment(crew.shift[0])
            if (behind := int((finish - planned) / MINUTE)) >= OVERRUN_STEP:
                yield Change("overrun", crew.name, behind)
    for person in on_duty.values():
        if not progress.get(person.pk) and facts.calendar.shift(person, plan.date).end > max(now, plan.snapshot.origin):
            yield Change("joined", person.name)
