"""What it would cost to put one job into a route by hand, and giving a fault to a van without a replan."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Fault, Plan, Snapshot
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.pricing import Orders, Pricing, price_on
from dispatch.planning.proposal import still_to_do
from dispatch.planning.review import Review, Standing
from dispatch.planning.versions import as_seen, edit_plan, store_plan
from optimizer.evaluate import Rule, Schedule, Violation, schedule


@dataclass(frozen=True)
class Offer:
    crew: str | None  # none for leaving the job out
    place: int  # from 0, in the route without the job
    change: float  # money, against the plan as it stands
    finish: datetime | None
    broken: list[dict[str, Any]]  # the worst case of each rule that this would break, or break by more


class Placer:
    """Prices one job at other places. Only the routes that this can change are evaluated."""

    def __init__(self, snapshot: Snapshot, orders: Orders, job: str) -> None:
        if job not in snapshot.job_info:
            raise Refused(_("Camera %s has no open fault in this plan.") % job)
        self.snapshot, self.problem, self.job = snapshot, snapshot.problem, job
        self.orders = {name: orders.get(name, []) for name in snapshot.crew_info}
        self.owners = {each: name for name, route in self.orders.items() for each in route}
        self.rest = {name: [each for each in route if each != job] for name, route in self.orders.items()}

    def moved(self, crew: str | None, place: int) -> Orders:
        if crew is None:
            return self.rest
        return self.rest | {crew: [*self.rest[crew][:place], self.job, *self.rest[crew][place:]]}

    def offers(self, crew: str | None) -> list[Offer]:
        """One for each place in the route."""
        return self._offers(crew, [0] if crew is None else self._places(crew))

    def cheapest(self, crew: str) -> Offer:
        """Of the places that break the fewest rules, the one that the optimizer would choose."""

        def rank(place: int) -> tuple[int, float]:
            jobs = [self.problem.job_by_id[job] for job in self.moved(crew, place)[crew]]
            timed = schedule(self.problem, self.problem.crew_by_id[crew], jobs)
            return len(_broken([timed])), timed.cost

        return self._offers(crew, [min(self._places(crew), key=rank)])[0]

    def _places(self, crew: str) -> range:
        if crew not in self.rest:
            raise Refused(_("%s is not on duty in this plan.") % crew)
        return range(1 + len(self.rest[crew]))

    def _offers(self, crew: str | None, places: Iterable[int]) -> list[Offer]:
        crews, jobs = self._bearing_on(crew)
        part = replace(
            self.problem,
            crews=tuple(self.problem.crew_by_id[name] for name in crews),
            jobs=tuple(self.problem.job_by_id[job] for job in jobs),
        )

        def priced(orders: Orders) -> Pricing:
            return price_on(self.snapshot, part, {name: orders[name] for name in crews})

        now = priced(self.orders)
        return [self._offer(crew, place, now, priced(self.moved(crew, place))) for place in places]

    def _bearing_on(self, crew: str | None) -> tuple[set[str], set[str]]:
        """The two routes, and any other that has a job which shares a camera's loss with one of theirs."""
        infos = self.snapshot.job_info
        moving = {self.job, *self.orders.get(crew or "", ()), *self.orders.get(self.owners.get(self.job, ""), ())}
        cameras = {infos[job].camera for job in moving if 0 < infos[job].share < 1}
        jobs = moving | {job for job, info in infos.items() if info.camera in cameras}
        crews = {self.owners[job] for job in jobs if job in self.owners} | ({crew} if crew else set())
        return crews, jobs.union(*(self.orders[name] for name in crews))

    def _offer(self, crew: str | None, place: int, now: Pricing, then: Pricing) -> Offer:
        routes, already = then.evaluation.schedules, _broken(now.evaluation.schedules)
        finishes = [self.snapshot.moment(stop.finish) for each in routes for stop in each.stops if stop.job == self.job]
        allowance = {"overtime": bool(crew and self.problem.crew_by_id[crew].overtime.minutes)}
        worse = (
            each for key, each in _broken(routes).items() if key not in already or each.minutes > already[key].minutes
        )
        worst = {each.rule: each for each in sorted(worse, key=lambda each: each.minutes)}
        broken = [vars(each) | allowance for each in worst.values()]
        return Offer(crew, place, then.cost - now.cost, next(iter(finishes), None), broken)


def placer_for(plan: Plan, fault: Fault) -> Placer:
    """On the plan's own problem while that is still the day's. Otherwise its routes go over to the day as it stands."""
    review = Review.of(plan)
    if review.is_past or plan.is_manual_draft:
        raise Refused(_("A fault cannot be added to version %s.") % plan.version)
    if review.standing(fault) == Standing.MAY_RECOVER:
        raise Refused(_("%s needs no stop yet: it may recover by itself.") % fault)
    has_begun = any(entry.begun and entry.planned for own in review.progress.values() for entry in own)
    has_moved_on = has_begun or review.out_of_date
    snapshot = snapshot_of(Facts(plan.region), plan.date, plan) if has_moved_on else plan.snapshot
    job = next((job for job, info in snapshot.job_info.items() if fault.repair in info.repairs), None)
    if job is None or fault.finished_at:
        raise Refused(_("%s needs no stop now: it is closed, on hold or under way.") % fault)
    return Placer(snapshot, still_to_do(plan, snapshot), job)


def best_offers(placer: Placer) -> list[Offer]:
    """One for each technician, the best first."""
    offers = map(placer.cheapest, placer.snapshot.crew_info)
    return sorted(
        offers,
        key=lambda offer: (any(each["rule"] != Rule.SHIFT for each in offer.broken), bool(offer.broken), offer.change),
    )


def give_fault(plan: Plan, revision: int, fault: Fault, crew: str | None, user: Any) -> Plan:
    """A draft with the fault at its cheapest place, and all other stops in their order. With no crew, the best one."""
    placer = placer_for(plan, fault)
    if not placer.rest:
        raise Refused(_("Nobody is on duty, or every shift is over."))
    offer = placer.cheapest(crew) if crew else best_offers(placer)[0]
    orders = placer.moved(offer.crew, offer.place)
    with transaction.atomic():
        if placer.snapshot is plan.snapshot:
            return edit_plan(plan, revision, orders, user)
        base = as_seen(plan, revision)
        return store_plan(placer.snapshot, orders, Plan.Source.EDITED, Plan.Why.BY_HAND, user, based_on=base)


def _broken(schedules: Iterable[Schedule]) -> dict[object, Violation]:
    return {(stop.job, each.rule): each for route in schedules for stop in route.stops for each in stop.violations}
