"""Compares the search with the published costs and with OR-Tools' routing solver, on one thread each."""

from itertools import groupby
from statistics import mean

from benchmarks.instances import arguments, instances
from benchmarks.routing import routing_cost
from optimizer import solve

ROUNDING = 0.011  # published costs have two decimals


def main() -> None:
    options = arguments(__doc__, seconds=1).parse_args()
    print("| Suite | Cases | Jobs | Search: mean gap | At best known | OR-Tools: mean gap | At best known |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for suite, group in groupby(instances(options.folder, options.suite, options.every), lambda case: case.suite):
        cases = list(group)
        ours = [solve(case.problem, time_limit=options.seconds, threads=1).cost for case in cases]
        theirs = [routing_cost(case.problem, options.seconds) for case in cases]
        known = [case.published or min(costs) for case, *costs in zip(cases, ours, theirs, strict=True)]
        sizes = [len(case.problem.jobs) for case in cases]
        cells = (suite, len(cases), f"{min(sizes)}–{max(sizes)}", _score(ours, known), _score(theirs, known))
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _score(costs: list[float], known: list[float]) -> str:
    pairs = list(zip(costs, known, strict=True))
    gap = mean(cost / best - 1 for cost, best in pairs)
    return f"{gap:z.2%} | {sum(cost <= best + ROUNDING for cost, best in pairs)}"


if __name__ == "__main__":
    main()
