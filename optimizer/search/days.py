"""A problem of several days that is too big to search at once.

What an early day leaves undone is dear, so it must be packed well, and a search of all the days never gets that far. So
the first days are searched one by one, until the rest is small enough to be searched together.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from optimizer.budget import Options
from optimizer.evaluate import evaluate
from optimizer.parts import Crew, Id, Job
from optimizer.problem import Problem
from optimizer.search.manner import ONE_OF_MANY_DAYS, POLISH, Manner

TOO_BIG, SMALL_ENOUGH = 130, 90  # jobs
NIGHT, DAY = 240, 1440  # minutes
MOST_FOR_A_DAY = 0.5  # of the time that is left
LAST_SHARE = 0.07  # of all of it, for moves between the days
CHOICE = 1.55  # times the work that a day holds, of which it may choose
DRIVE = 15  # minutes to a job, in the rough

Routes = dict[Id, list[Id]]
Search = Callable[[Problem, Options, Manner | None], Routes]


def is_too_big(problem: Problem, options: Options) -> bool:
    """Only the whole search knows to leave out the fewest jobs that have no price."""
    is_big = len(problem.jobs) > TOO_BIG and options.budget.iterations != 0
    return is_big and all(job.defer_cost is not None for job in problem.jobs) and _has_days(problem.crews)


def _has_days(crews: Sequence[Crew]) -> bool:
    return all(crew.latest_end < inf for crew in crews) and len(days_of(crews)) > 2


def days_of(crews: Sequence[Crew]) -> list[list[Crew]]:
    days: list[list[Crew]] = []
    began = ended = -inf
    for crew in sorted(crews, key=lambda crew: crew.shift_start):
        if crew.shift_start >= min(ended + NIGHT, began + DAY):
            days.append([])
            began = crew.shift_start
        days[-1].append(crew)
        ended = max(ended, crew.latest_end)
    return days


def day_by_day(problem: Problem, options: Options, search: Search) -> Routes:
    whole, days, waiting, routes = options.budget, days_of(problem.crews), list(problem.jobs), Routes()
    left = 1.0

    def searched(part: Problem, share: float, manner: Manner | None, start: Routes | None = None) -> Routes:
        nonlocal left
        rounds = None if whole.iterations is None else round(share * whole.iterations)
        budget, left = whole.part(whole.remaining * share / left, rounds), left - share
        return search(part, replace(options, budget=replace(budget, on_progress=None), warm_start=start), manner)

    while len(days) > 1 and len(waiting) > SMALL_ENOUGH:
        crews = days.pop(0)
        alone = replace(problem, crews=tuple(crews), jobs=_candidates(problem, waiting, crews, days))
        share = np.clip(len(alone.jobs) / len(waiting), 1 / (len(days) + 1), MOST_FOR_A_DAY)
        routes |= searched(alone, float(share) * (left - LAST_SHARE), ONE_OF_MANY_DAYS)
        done = set().union(*routes.values())
        waiting = [job for job in waiting if job.id not in done]
        if whole.on_progress:
            whole.report(evaluate(problem, routes).cost, iterations=round((1 - left) * (whole.iterations or 0)))
    rest = replace(problem, crews=tuple(crew for crews in days for crew in crews), jobs=tuple(waiting))
    routes |= searched(rest, left - LAST_SHARE, None)
    return searched(problem, left, POLISH, routes)


def _candidates(
    problem: Problem, jobs: Sequence[Job], crews: Sequence[Crew], later: Sequence[Sequence[Crew]]
) -> tuple[Job, ...]:
    """Those that gain most a minute by not waiting. A search among all would spend its time on hopeless ones."""
    opens, closes = crews[0].shift_start, max(crew.latest_end for crew in crews)
    possible = (job for job in jobs if job.release < closes and any(crew.may_do(job) for crew in crews))
    priced = [replace(job, defer_cost=_cost_later(problem, job, later)) for job in possible]

    def gain(job: Job) -> float:
        return ((job.defer_cost or 0) - job.cost(max(job.release, (opens + closes) / 2))) / (job.service + DRIVE / 2)

    priced.sort(key=gain, reverse=True)
    room = sum(crew.shift_end - crew.shift_start - (crew.rest.minutes if crew.rest else 0) for crew in crews)
    count = np.searchsorted(np.cumsum([job.service + DRIVE for job in priced]), CHOICE * room) + 1
    return tuple(priced[:count])


def _cost_later(problem: Problem, job: Job, days: Sequence[Sequence[Crew]]) -> float:
    """As the first job of the next day on which someone may do it."""
    for crews in days:
        arrivals = [crew.shift_start + problem.travel[crew.start, job.place] for crew in crews if crew.may_do(job)]
        if (finish := max(min(arrivals, default=inf), job.release) + job.service) < job.deadline:
            return min(job.cost(finish), job.defer_cost or 0)
    return job.defer_cost or 0
