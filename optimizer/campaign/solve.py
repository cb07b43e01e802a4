"""The front door: searches, proves what is small, and has the evaluator check what comes back."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import inf

from optimizer.budget import Budget, Options, Progress, check_limits, cores
from optimizer.campaign.evaluate import evaluate
from optimizer.campaign.parts import Plan
from optimizer.campaign.problem import Campaign
from optimizer.campaign.result import Result
from optimizer.errors import ProblemError

METHODS = ("auto", "search", "exact")
SECONDS = 10.0  # where no limit is given
SMALL, MOST_TO_PROVE = 12, 60  # tasks: that `auto` tries to prove, and that `exact` takes
ROUNDS_BEFORE_A_PROOF = 400  # for each task


def solve(
    campaign: Campaign,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Finds the best plan that it can within the limits. `docs/campaigns.md` describes each argument."""
    check_limits(time_limit, threads, iterations)
    if method not in METHODS:
        raise ProblemError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "exact" and len(campaign.tasks) > MOST_TO_PROVE:
        raise ProblemError(f"tasks: exact takes at most {MOST_TO_PROVE}, not {len(campaign.tasks)}")
    proving = method == "exact" or (method == "auto" and iterations is None and len(campaign.tasks) <= SMALL)
    seconds = time_limit if time_limit is not None else SECONDS if iterations is None or proving else inf
    warm_up()
    options = Options(Budget(seconds, iterations, on_progress, cancelled), seed, threads or cores())
    plan, bound = (_proven if proving else _searched)(campaign, options) if campaign.tasks else (Plan(), 0.0)
    return Result.of(campaign, plan, bound, options.budget.elapsed)


@cache
def warm_up() -> None:
    """Compiles the search, or loads it from the cache, so that no later solve has to."""
    from optimizer.compiled.cache import compiling

    campaign = Campaign.from_dict({"day_minutes": 1, "technicians": [], "tasks": [{"id": 0, "minutes": 1}]})
    with compiling("the search for campaigns"):
        _searched(campaign, Options(Budget(iterations=1)))


def _searched(campaign: Campaign, options: Options) -> tuple[Plan, float]:
    from optimizer.campaign.search import Search

    search = Search(campaign)
    return search.best(options), search.bound


def _proven(campaign: Campaign, options: Options) -> tuple[Plan, float]:
    from optimizer.campaign.model import prove
    from optimizer.campaign.search import Search

    search, budget = Search(campaign), options.budget
    rounds = ROUNDS_BEFORE_A_PROOF * len(campaign.tasks) if budget.iterations is None else budget.iterations
    budget.iterations = None
    known = search.best(replace(options, budget=budget.part(budget.remaining / 2, rounds)))
    if evaluate(campaign, known).cost == search.bound:
        return known, search.bound
    plan, bound = prove(campaign, known, options)
    if plan is not known:
        plan = search.settled(plan, replace(options, budget=Budget(iterations=rounds)))
    return plan, max(bound, search.bound)
