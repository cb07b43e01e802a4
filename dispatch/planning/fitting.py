"""Fits tasks into the time that a plan's repairs leave free. The repairs keep their crews and their order."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import median

from dispatch.models import Plan, Snapshot, TaskInfo
from dispatch.planning.pricing import Orders
from dispatch.planning.search import filled
from dispatch.planning.steering import crew_after
from optimizer import Crew, Job, Overtime, Problem, solve
from optimizer.evaluate import Schedule, schedule

ROUNDS = 800  # of the search: a count and not a time, so that the same repairs get the same tasks
STAYING = 4  # times as much may be paid for a task that the technician expects to do where they repair
HASTE = 1e-4  # of its worth, for each minute that a task waits: the most urgent go first, in case the day fills up


def fitted(snapshot: Snapshot, orders: Orders, before: Plan | None = None) -> Orders:
    """The whole routes of those who get any task. Those that `before` had stay where they were, if they still can."""
    if not snapshot.task_info:
        return {}
    problem, free = snapshot.problem_with_tasks, dict(snapshot.task_info)
    routes = {crew.id: [problem.job_by_id[job] for job in orders.get(crew.id, ())] for crew in problem.crews}
    crews = [crew for crew in problem.crews if schedule(problem, crew, routes[crew.id]).feasible]
    crews = [crew for crew in crews if routes[crew.id] or not crew.fixed_cost]  # nobody is called out for these
    told = _carried(before, snapshot) if before else {}
    for crew in crews:
        routes[crew.id] = _on_the_spot(snapshot, crew, routes[crew.id], free, told.get(crew.id, ()))
    idle = [_idle(problem, crew, routes[crew.id]) for crew in crews if not crew.fixed_cost]
    tails = _tails(problem, idle, list(free.values()), _still_near(before, snapshot, orders) if before else {})
    whole = {name: [*(job.id for job in route), *tails.get(name, ())] for name, route in routes.items()}
    return {name: route for name, route in whole.items() if len(route) > len(orders.get(name, ()))}


def drops_tasks(plan: Plan, snapshot: Snapshot, orders: Orders) -> bool:
    """Whether a task that it has still to do no longer fits."""
    if not (kept := {job for route in _carried(plan, snapshot).values() for job in route}):
        return False
    return bool(kept.difference(*fitted(snapshot, orders, plan).values()))


def _on_the_spot(
    snapshot: Snapshot, crew: Crew, route: Sequence[Job], free: dict[str, TaskInfo], told: Collection[str]
) -> list[Job]:
    """Each task follows its camera's repair, if the wait costs the later cameras less than a trip of its own would.

    A minute of that trip is taken to be worth its driving, and what the plan's middling camera loses in it.
    """
    problem, whole = snapshot.problem_with_tasks, list(route)
    minute = crew.drive_cost + median([job.weight for job in snapshot.problem.jobs] or [0.0])
    places = [crew.start, *(job.place for job in route)]
    others = [crew.start, places[-1], crew.start if crew.end is None else crew.end]  # where that trip could begin
    for task in sorted((task for task in free.values() if task.place in places), key=lambda task: -task.worth):
        after = max((index for index, job in enumerate(whole, 1) if job.place == task.place), default=0)
        longer = [*whole[:after], task.job, *whole[after:]]
        now, then = schedule(problem, crew, whole), schedule(problem, crew, longer)
        trip = 2 * problem.travel[others, task.place].max() * (STAYING if task.id in told else 1)
        if then.feasible and not _strains(crew, now, then, problem) and then.cost - now.cost <= minute * trip:
            whole = longer
            del free[task.id]
    return whole


def _strains(crew: Crew, now: Schedule, then: Schedule, problem: Problem) -> bool:
    """Whether it takes overtime, or a repair past its deadline."""

    def late(timed: Schedule) -> int:
        return sum(stop.finish > problem.job_by_id[stop.job].due for stop in timed.stops)

    return then.end > max(crew.shift_end, now.end) or late(then) > late(now)


def _idle(problem: Problem, crew: Crew, route: Sequence[Job]) -> Crew:
    """In this problem, all is counted in minutes of driving."""
    return replace(crew_after(problem, crew, route), drive_cost=1.0, overtime=Overtime())


def _tails(problem: Problem, crews: Sequence[Crew], tasks: Sequence[TaskInfo], kept: Orders) -> Orders:
    """The search is for the crews that keep nothing. Then all take what else is worth adding."""
    jobs = tuple(replace(task.job, weight=HASTE * task.worth, defer_cost=task.worth) for task in tasks if task.worth)
    if not (jobs and crews):
        return {}
    idle = replace(problem, crews=tuple(crews), jobs=jobs)
    routes: Orders = {crew.id: route for crew in crews if (route := _what_fits(idle, crew, kept.get(crew.id, ())))}
    taken = set().union(*routes.values())
    others = tuple(crew for crew in crews if crew.id not in routes), tuple(job for job in jobs if job.id not in taken)
    routes |= solve(replace(idle, crews=others[0], jobs=others[1]), iterations=ROUNDS, threads=1).routes
    return filled(idle, routes).routes


def _still_near(plan: Plan, snapshot: Snapshot, orders: Orders) -> Orders:
    """The tasks of those whose repairs are done, or still end at the same camera."""

    def last(routes: Orders, of: Snapshot, name: str) -> list[int]:
        return [of.job_info[job].camera for job in routes.get(name, ())[-1:]]

    carried = _carried(plan, snapshot).items()
    return {
        name: tasks
        for name, tasks in carried
        if last(orders, snapshot, name) in ([], last(plan.orders, plan.snapshot, name))
    }


def _what_fits(problem: Problem, crew: Crew, tasks: Sequence[str]) -> list[str]:
    route = [problem.job_by_id[job] for job in tasks if job in problem.job_by_id]
    while route and not schedule(problem, crew, route).feasible:
        route.remove(min(reversed(route), key=lambda job: job.defer_cost or 0))
    return [str(job.id) for job in route]


def _carried(plan: Plan, snapshot: Snapshot) -> Orders:
    ids, tasks = {info.key: info.id for info in snapshot.task_info.values()}, plan.snapshot.task_info
    keys = {name: [tasks[job].key for job in route if job in tasks] for name, route in plan.with_tasks.items()}
    return {name: [ids[key] for key in route if key in ids] for name, route in keys.items()}
