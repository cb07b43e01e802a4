"""Runs `exact` beside the published exact methods on the same cases, on one thread each."""

from itertools import groupby
from statistics import mean

from benchmarks.instances import Instance, arguments, instances
from optimizer import UnsupportedRule, solve

METHODS = ("exact", "branch-and-cut", "ym2")


def main() -> None:
    parser = arguments(__doc__, seconds=30)
    parser.add_argument("--open", action="store_true", help="only `exact`, on cases whose published cost is unproven")
    options = parser.parse_args()
    cases = instances(options.folder, options.suite, options.every)
    if options.open:
        print("| Case | Published | Found | Gap to the bound | Seconds |\n|---|--:|--:|--:|--:|")
        for case in (case for case in cases if not case.proven):
            result = solve(case.problem, "exact", time_limit=options.seconds, threads=1)
            gap = "proven" if result.proven else f"{1 - (result.lower_bound or 0) / result.cost:.2%}"
            print(f"| {case.name} | {case.published} | {result.cost:.2f} | {gap} | {result.seconds:.1f} |", flush=True)
        return
    print(f"| Suite | Cases | {' | '.join(METHODS)} |\n|---|--:|{'--:|' * len(METHODS)}")
    for suite, group in groupby(cases, lambda case: case.suite):
        chosen = list(group)
        tallies = (_tally(chosen, method, options.seconds) for method in METHODS)
        print(f"| {suite} | {len(chosen)} | {' | '.join(tallies)} |", flush=True)


def _tally(cases: list[Instance], method: str, seconds: float) -> str:
    try:
        results = [solve(case.problem, method, time_limit=seconds, threads=1) for case in cases]
    except UnsupportedRule:
        return "cannot express it"
    return f"{sum(result.proven for result in results)} proven, mean {mean(result.seconds for result in results):.2f} s"


if __name__ == "__main__":
    main()
