"""The review's methods for one crew, on invented days of growing size, against `exact` or the search."""

from argparse import ArgumentParser
from statistics import mean

import numpy as np

from optimizer import Problem, solve

SIZES = {
    "fischetti": (8, 10, 12, 15, 20),
    "bianco": (10, 15, 20, 25, 30),
    "wu": (10, 15, 20, 25, 30),
    "line": (300, 1000, 2000),
    "goemans-kleinberg": (20,),
}
SEEDS = 5


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each day (default: %(default)s)")
    seconds = parser.parse_args().seconds
    print("| Method | Jobs | Proven | Mean time | Above ours | Ours took |\n|---|--:|--:|--:|--:|--:|")
    for method, sizes in SIZES.items():
        for jobs in sizes:
            days = [_day(seed, jobs, dimensions=1 if method == "line" else 2) for seed in range(SEEDS)]
            theirs = [solve(day, method, time_limit=seconds, threads=1) for day in days]
            ours = [solve(day, "ils" if method == "line" else "exact", threads=1) for day in days]
            proven = sum(each.proven for each in theirs)
            above = mean(one.cost / other.cost - 1 for one, other in zip(theirs, ours, strict=True))
            took, we_took = (mean(each.seconds for each in results) for results in (theirs, ours))
            print(f"| `{method}` | {jobs} | {proven} | {took:.2f} s | {above:+.2%} | {we_took:.2f} s |", flush=True)
            if proven < SEEDS:
                break


def _day(seed: int, jobs: int, dimensions: int) -> Problem:
    """Equal weights, no service, and places drawn evenly in a square or along a road."""
    points = np.random.default_rng(seed).integers(0, 10_000, (jobs + 1, dimensions))
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    stops = [{"id": place, "place": place} for place in range(1, jobs + 1)]
    return Problem.from_dict({"travel": travel, "crews": [{"id": 0, "start": 0}], "jobs": stops})


if __name__ == "__main__":
    main()
