"""The production search, `method="ils"`. `docs/optimizer.md` explains how it works."""

from concurrent.futures import ThreadPoolExecutor

from optimizer.budget import Budget, Options
from optimizer.compiled.chance import seeded
from optimizer.compiled.day import Day, build_day, to_ids, to_indices
from optimizer.compiled.jit import announcing
from optimizer.problem import Problem
from optimizer.result import Answer
from optimizer.search.annealer import Annealer
from optimizer.search.plan import DEFERRED
from optimizer.search.state import nearest_jobs

SLICE_SECONDS = 0.01  # the longest that compiled code runs between two looks at the clock
ROUNDS_PER_SLICE = 100  # under an iteration limit, where timing must not matter
SECONDS_PER_JOB = 1e-5  # kept back for the evaluator to price the result


def solve(problem: Problem, options: Options) -> Answer:
    if not problem.jobs or not problem.crews:
        return Answer({}, proven=True)
    day = build_day(problem)
    near = nearest_jobs(day)
    annealers = [Annealer(day, near, seeded(options.seed, thread)) for thread in range(options.threads)]
    first = annealers[0]
    if options.warm_start:
        first.load(to_indices(problem, options.warm_start))
    first.complete(options.budget)
    for other in annealers[1:]:
        other.load(first.best_routes)
    return Answer(to_ids(problem, _anneal(problem, annealers, options.budget).best_routes))


def warm_up() -> None:
    jobs = [{"id": place, "place": place} for place in range(2)]
    problem = Problem.from_dict({"travel": [[0, 1], [1, 0]], "crews": [{"id": 0, "start": 0}], "jobs": jobs})
    with announcing("the route search"):
        solve(problem, Options(Budget(iterations=1), warm_start={0: [0]}))


def _anneal(problem: Problem, annealers: list[Annealer], budget: Budget) -> Annealer:
    """Runs the annealers in step, so that with an iteration limit the outcome does not depend on timing."""
    first = best = annealers[0]
    began, done = budget.elapsed, 0
    length = budget.seconds - began - SECONDS_PER_JOB * len(problem.jobs)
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
