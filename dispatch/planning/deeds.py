"""What the autopilot did in one version, and taking that back."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, replace
from typing import Any, Self

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.errors import Conflict
from dispatch.models import Plan, Run
from dispatch.planning.compose import snapshot_of
from dispatch.planning.drift import Change
from dispatch.planning.facts import Facts
from dispatch.planning.proposal import Move, still_to_do
from dispatch.planning.versions import publish, store_plan


@dataclass(frozen=True)
class Deed:
    changes: Sequence[Change]  # why
    moves: Sequence[Move]  # what
    saving: float  # money, against carrying on with the version before
    redirected: Sequence[str]
    held: Sequence[str] = ()  # the jobs that it left as dispatchers had placed them
    left_out: Sequence[str] = ()  # the jobs that it could not plan, and that were not left out before

    def as_findings(self) -> dict[str, Any]:
        """Short, since dozens a day are kept for good."""
        changes = [vars(replace(change, values="")).items() for change in self.changes]
        said = [{name: value for name, value in change if value} for change in changes]
        return asdict(self) | {"changes": said, "moves": list(map(astuple, self.moves))}

    @classmethod
    def of(cls, findings: Any) -> Self:
        changes = [Change(**each) for each in findings["changes"]]
        moves = [Move(**each) if isinstance(each, dict) else Move(*each) for each in findings["moves"]]
        return cls(changes, moves, findings["saving"], findings["redirected"], findings["held"], findings["left_out"])


def newly_left_out(plan: Plan, before: Plan) -> list[str]:
    known = before.snapshot.faults_of(entry["job"] for entry in before.left_out)
    jobs = (entry["job"] for entry in plan.left_out)
    return [job for job in jobs if not known.issuperset(plan.snapshot.job_info[job].faults)]


def deed_in(plan: Plan) -> Deed | None:
    run = plan.unpack().runs.filter(kind=Run.Kind.AUTOPILOT).first() if plan.why == Plan.Why.AUTOPILOT else None
    return Deed.of(run.findings) if run else None


def undo_deed(plan: Plan, user: Any) -> Plan:
    """Publishes the routes from before it, less what has been done since. They are then left alone for a while."""
    if plan.why != Plan.Why.AUTOPILOT or plan.state != Plan.State.PUBLISHED or plan.based_on is None:
        raise Conflict(
            _("Only the autopilot's latest change can be undone, and version %s is not that.") % plan.version
        )
    snapshot = snapshot_of(facts := Facts(plan.region), plan.date, plan)
    orders, problem = still_to_do(plan.based_on, snapshot), snapshot.problem
    on_duty = facts.roster.workdays(plan.date)
    for name, crew in plan.based_on.snapshot.crew_info.items():
        may_do = name not in orders or all(
            problem.crew_by_id[name].may_do(problem.job_by_id[job]) for job in orders[name]
        )
        if plan.based_on.orders.get(name) and not (crew.technician in on_duty and may_do):
            raise Conflict(_("%s can no longer do the route from before, so nothing was undone.") % name)
    with transaction.atomic():
        restored = store_plan(snapshot, orders, Plan.Source.EDITED, Plan.Why.UNDO, user, based_on=plan)
        return publish(restored, restored.revision, plan.version, user)
