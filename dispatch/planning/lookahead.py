"""Planning a day that has more than a day's work: the week chooses today's repairs, and the day routes them."""

from collections.abc import Callable
from typing import Any

from dispatch.models import Snapshot
from dispatch.planning.facts import Facts
from dispatch.planning.keeping import BEYOND, keeping
from dispatch.planning.pricing import Orders
from dispatch.planning.search import best_routes, filled, is_worth_it, searched
from dispatch.planning.week import Week, week_from
from optimizer import Result, evaluate
from optimizer.reasons import Cause, Explainer

MOST_JOBS = 400  # with more, a search of seconds is too rough to tell two weeks apart
LEAST_GAIN = 0.2  # percent of the week's loss
SHARES = DAY_ALONE, OTHER_DAYS, WHOLE_WEEK, DAY_AGAIN = (0.25, 0.15, 0.5, 0.1)  # of the time

Limits = Callable[[float, float], dict[str, Any]]  # of a search that takes a share of the time, after another share


def has_backlog(snapshot: Snapshot) -> bool:
    """Whether a first plan leaves out something that a technician could do, were it their only stop."""
    if not 1 < len(snapshot.jobs) <= MOST_JOBS:
        return False
    return _lacks_room(snapshot, filled(snapshot.problem, {}).routes)


def looking_ahead(facts: Facts, snapshot: Snapshot, start: Orders | None, limits: Limits) -> tuple[Snapshot, Orders]:
    """The day's own best plan, unless the week loses notably less with another choice of repairs for today."""
    alone = best_routes(snapshot, start, **limits(0, DAY_ALONE))
    if not _lacks_room(snapshot, alone):
        return snapshot, best_routes(snapshot, alone, **limits(DAY_ALONE, DAY_ALONE))
    week = week_from(facts, snapshot)
    plain, best = weeks_after(week, snapshot, alone, limits)
    chosen = week.first_day(best.routes, snapshot)
    is_other = set().union(*chosen.values()) != set().union(*alone.values())
    if is_other and is_worth_it(week.problem, evaluate(week.problem, plain), best.evaluation, LEAST_GAIN):
        snapshot, alone = keeping(snapshot, _dates(week, best.routes, snapshot, chosen)), chosen
    return snapshot, best_routes(snapshot, alone, **limits(sum(SHARES[:3]), DAY_AGAIN))


def weeks_after(week: Week, snapshot: Snapshot, alone: Orders, limits: Limits) -> tuple[Orders, Result]:
    """The week that begins with the day's own best plan, and the best that a search finds from there."""
    plain = week.around(snapshot, alone, **limits(sum(SHARES[:1]), OTHER_DAYS))
    return plain, searched(week.problem, plain, **limits(sum(SHARES[:2]), WHOLE_WEEK))


def _lacks_room(snapshot: Snapshot, orders: Orders) -> bool:
    explainer, left_out = Explainer(snapshot.problem), snapshot.job_info.keys() - set().union(*orders.values())
    return any(explainer.explain(job).cause == Cause.NO_ROOM for job in left_out if snapshot.job_info[job].share)


def _dates(week: Week, orders: Orders, snapshot: Snapshot, chosen: Orders) -> dict[str, str]:
    """For the jobs that the week does not begin today."""
    days = {
        key: week.shifts[crew][0].isoformat()
        for crew, route in orders.items()
        for job in route
        for key in week.snapshot.job_info[job].repairs
    }
    later = snapshot.job_info.keys() - set().union(*chosen.values())
    return {job: days.get(min(snapshot.job_info[job].repairs), BEYOND) for job in later}
