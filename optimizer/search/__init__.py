"""The production search, `method="ils"`. `docs/optimizer.md` explains how it works."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from optimizer.budget import Budget, Options
from optimizer.compiled.cache import compiling
from optimizer.compiled.chance import seeded
from optimizer.compiled.day import Day, build_day, to_ids, to_indices
from optimizer.parts import Id
from optimizer.problem import Problem
from optimizer.result import Answer
from optimizer.search.annealer import Annealer
from optimizer.search.archive import empty_archive
from optimizer.search.days import day_by_day, is_too_big
from optimizer.search.manner import Manner, manner_for
from optimizer.search.plan import DEFERRED
from optimizer.search.recombine import MOST_JOBS, recombined
from optimizer.search.state import nearest_jobs

SLICE_SECONDS = 0.01  # the longest that compiled code runs between two looks at the clock
ROUNDS_PER_SLICE = 100  # under an iteration limit, where timing must not matter
SECONDS_PER_JOB = 1e-5  # kept back for the evaluator to price the result
RECOMBINING_SHARE = 0.12  # of the time


def solve(problem: Problem, options: Options) -> Answer:
    if not problem.jobs or not problem.crews:
        return Answer({}, proven=True)
    return Answer(day_by_day(problem, options, _search) if is_too_big(problem, options) else _search(problem, options))


def _search(problem: Problem, options: Options, manner: Manner | None = None) -> dict[Id, list[Id]]:
    if not problem.jobs:
        return {}
    day, budget = build_day(problem), options.budget
    near, manner = nearest_jobs(day), manner or manner_for(day)
    recombining, dice = _is_worth_recombining(day, manner, budget), partial(seeded, options.seed)
    annealers = [Annealer(day, near, dice(thread), manner, recombining) for thread in range(options.threads)]
    first = annealers[0]
    if options.warm_start:
        first.load(to_indices(problem, options.warm_start))
    first.complete(budget)
    for other in annealers[1:]:
        other.load(first.best_routes)
    reserve = SECONDS_PER_JOB * len(problem.jobs) + (min(RECOMBINING_SHARE * budget.remaining, 1) if recombining else 0)
    best = _anneal(annealers, budget, reserve)
    better = recombined(day, best.search.archive, best.best_cost, budget) if recombining else None
    return to_ids(problem, better or best.best_routes)


def warm_up() -> None:
    jobs = [{"id": place, "place": place} for place in range(2)]
    problem = Problem.from_dict({"travel": [[0, 1], [1, 0]], "crews": [{"id": 0, "start": 0}], "jobs": jobs})
    with compiling("the route search"):
        solve(problem, Options(Budget(iterations=1), warm_start={0: [0]}))
        recombined(build_day(problem), empty_archive(False), 1e9, Budget())


def _is_worth_recombining(day: Day, manner: Manner, budget: Budget) -> bool:
    """A small day is solved without it, and a short search has too few routes to show."""
    is_long = budget.remaining >= 0.2 and (budget.iterations is None or budget.iterations >= 5000)
    return is_long and 25 <= len(day.jobs) <= MOST_JOBS and bool(manner.leeway)


def _anneal(annealers: list[Annealer], budget: Budget, reserve: float) -> Annealer:
    """Runs the annealers in step, so that with an iteration limit the outcome does not depend on timing."""
    first = best = annealers[0]
    began, done = budget.elapsed, 0
    length = budget.seconds - began - reserve
    with ThreadPoolExecutor(len(annealers)) as pool:
        while not budget.spent(done) and (elapsed := budget.elapsed - began) < length:
            if budget.iterations is None:
                seconds = min(SLICE_SECONDS, length - elapsed)
                rounds = max(1, min(8 * done + 2, int(seconds / first.seconds_per_round)))  # the first are a trial
                used, using = elapsed / length, rounds * first.seconds_per_round / length
            else:
                rounds = min(ROUNDS_PER_SLICE, budget.iterations - done)
                used, using = done / budget.iterations, rounds / budget.iterations
            others = [pool.submit(annealer.run, done, rounds, used, using) for annealer in annealers[1:]]
            first.run(done, rounds, used, using)
            for other in others:
                other.result()
            done += rounds
            best = min(annealers, key=lambda annealer: annealer.best_cost)
            if budget.on_progress:
                budget.report(_true_cost(best), iterations=done)
    return best


def _true_cost(annealer: Annealer) -> float:
    day: Day = annealer.day
    left_out = day.jobs[annealer.search.best.route == DEFERRED]
    missed = (left_out.defer - left_out.weight * left_out.release > day.miss_cost - 0.5).sum()
    return float(annealer.best_cost - day.offset - missed * day.miss_cost)
