"""What publishing a draft would change for the technicians, and what that saves."""

from dataclasses import dataclass
from difflib import SequenceMatcher

from dispatch.models import Plan
from dispatch.planning.pricing import carried_over, price


@dataclass(frozen=True)
class Move:
    code: str
    was: str | None  # the technician before, if anyone
    now: str | None


@dataclass(frozen=True)
class Proposal:
    moves: list[Move]
    saving: float  # money, against carrying on as published
    current_feasible: bool  # whether carrying on would keep every rule


def proposal(draft: Plan, current: Plan) -> Proposal:
    """Both are priced on the draft's problem, where the published plan leaves out what it did not know of."""
    snapshot = draft.snapshot
    kept = carried_over(current, snapshot)
    carrying_on = price(snapshot, kept)
    was = {current.snapshot.job_info[job].camera: name for name, jobs in current.orders.items() for job in jobs}
    now = {job: name for name, jobs in draft.orders.items() for job in jobs}
    in_place: set[str] = set()
    for name, jobs in draft.orders.items():
        for block in SequenceMatcher(None, kept.get(name, []), jobs, autojunk=False).get_matching_blocks():
            in_place.update(jobs[block.b : block.b + block.size])
    moves = [
        Move(code, was.get(info.camera), now.get(code))
        for code, info in snapshot.job_info.items()
        if code not in in_place and (info.camera in was or code in now)
    ]
    return Proposal(moves, carrying_on.cost - draft.cost, carrying_on.evaluation.feasible)
