"""Prints the search's cost for each case beside its published one, on one thread."""

from benchmarks.instances import arguments, instances
from optimizer import solve


def main() -> None:
    options = arguments(__doc__, seconds=2).parse_args()
    print("| Case | Published | Found | Difference |\n|---|--:|--:|--:|")
    for case in instances(options.folder, options.suite, options.every):
        if case.published:
            cost = solve(case.problem, time_limit=options.seconds, threads=1).cost
            print(
                f"| {case.name} | {case.published:,.0f} | {cost:,.0f} | {cost / case.published - 1:+.2%} |", flush=True
            )


if __name__ == "__main__":
    main()
