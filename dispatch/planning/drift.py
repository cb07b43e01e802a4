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
from dispatch.work.progress import Call

OVERRUN_STEP = 15  # minutes behind the plan that count as a change, and again as a further one


@dataclass(frozen=True)
class Change:
    kind: Literal["new", "returned", "moot", "pin", "absent", "joined", "overrun"]
    name: str  # of the camera or the technician
    minutes: int = 0


def drift(facts: Facts, plan: Plan, calls: Mapping[int, Sequence[Call]], faults: Sequence[Fault]) -> list[Change]:
    """`calls` is the plan's agenda, and `faults` are the day's open ones."""
    wanted = [fault for fault in faults if not fault.is_held(plan.date)]
    return list(dict.fromkeys([*_fault_changes(plan, calls, wanted), *_crew_changes(facts, plan, calls)]))


def fingerprint(plan: Plan, changes: Sequence[Change]) -> str:
    """The same for the same changes to the same version, so that each gets one automatic proposal."""
    described = sorted((change.kind, change.name, change.minutes // OVERRUN_STEP) for change in changes)
    return hashlib.sha256(repr((plan.pk, described)).encode()).hexdigest()


def _fault_changes(plan: Plan, calls: Mapping[int, Sequence[Call]], faults: Sequence[Fault]) -> Iterator[Change]:
    everyones = [call for own in calls.values() for call in own]
    known = {fault for site in plan.snapshot.sites.values() for fault in site.faults}
    in_hand = {call.site.camera for call in everyones if call.visit and call.visit.under_way}
    failed = {call.site.camera for call in everyones if call.planned and call.state == Visit.State.FAILED}
    tried = {fault for call in everyones if call.visit for fault in call.site.faults}
    pins = {
        site.camera: job.get("crew") for site, job in zip(plan.snapshot.sites.values(), plan.snapshot.jobs, strict=True)
    }
    sent = {
        call.site.camera: technician for technician, own in calls.items() for call in own if call.state == "pending"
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
    yield from (Change("moot", call.site.code) for call in everyones if call.planned and call.state == "moot")


def _crew_changes(facts: Facts, plan: Plan, calls: Mapping[int, Sequence[Call]]) -> Iterator[Change]:
    now, on_duty = timezone.now(), {person.pk: person for person in facts.on_duty(plan.date)}
    for team in plan.snapshot.teams.values():
        own = calls.get(team.technician, ())
        present = on_duty.pop(team.technician, None)
        if not any(call.state == "pending" for call in own):
            continue
        if not present:
            yield Change("absent", team.name)
        elif begun := [(expected_finish(call.visit, now), call) for call in own if call.visit and call.begun]:
            finish, latest = max(begun, key=lambda entry: entry[0])
            planned = latest.stop.finish if latest.planned else plan.snapshot.moment(team.shift[0])
            if (behind := int((finish - planned) / MINUTE)) >= OVERRUN_STEP:
                yield Change("overrun", team.name, behind)
    for person in on_duty.values():
        if not calls.get(person.pk) and facts.calendar.shift(person, plan.date).end > max(now, plan.snapshot.origin):
            yield Change("joined", person.name)
