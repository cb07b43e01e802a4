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
    for suite, cases in groupby(instances(options.folder, options.suite, options.every), lambda case: case.suite):
        sizes, rows = [], []
        for case in cases:
            costs = (
                solve(case.problem, time_limit=options.seconds, threads=1).cost,
                routing_cost(case.problem, options.seconds),
            )
            sizes.append(len(case.problem.jobs))
            rows.append((case.published or min(costs), costs))
        cells = [
            f"{mean(costs[side] / best - 1 for best, costs in rows):z.2%} | {sum(costs[side] <= best + ROUNDING for best, costs in rows)}"
            for side in (0, 1)
        ]
        print(f"| {suite} | {len(rows)} | {min(sizes)}–{max(sizes)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
