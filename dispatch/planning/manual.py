"""Starting the dispatcher's own plan."""

from datetime import date
from typing import Any

from dispatch.models import Plan, Region, Snapshot
from dispatch.planning.compose import compose
from dispatch.planning.facts import Facts
from dispatch.planning.pricing import Orders
from dispatch.planning.rules import plan_by_rule
from dispatch.planning.situation import situation
from dispatch.planning.versions import store_plan


def start_manual(region: Region, day: date, user: Any, *, rule: str = "", copy: Plan | None = None) -> Plan:
    """A draft to work on in the editor: empty, by a rule, or a copy of another version."""
    snapshot = copy.snapshot if copy else reference_snapshot(region, day)
    orders = copy.orders if copy else plan_by_rule(snapshot, rule) if rule else {}
    return store_plan(snapshot, orders, Plan.Source.MANUAL, Plan.Why.COMPARISON, user)


def enter_manual(region: Region, day: date, orders: Orders, user: Any, note: str = "") -> Plan:
    """A whole manual plan at once, ready to be compared."""
    snapshot = reference_snapshot(region, day)
    return store_plan(snapshot, orders, Plan.Source.MANUAL, Plan.Why.COMPARISON, user, compared=True, note=note)


def reference_snapshot(region: Region, day: date) -> Snapshot:
    """The optimized plan's own problem, so that both face the same day; without one, the day as it stands."""
    if optimized := region.plans.filter(date=day, source=Plan.Source.OPTIMIZED).first():
        return optimized.snapshot
    facts = Facts(region)
    return compose(facts, situation(facts, day))
