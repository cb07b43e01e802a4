"""The search for campaigns on the ROADEF 2007 cases. A `best.csv` beside them has each `instance` and its `cost`."""

import csv
from argparse import ArgumentParser
from pathlib import Path
from statistics import mean

from optimizer import campaign


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30, help="for each case (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with (options.folder / "best.csv").open(newline="") as table:
        best = {row["instance"]: float(row["cost"]) for row in csv.DictReader(table)}
    print("| Case | Tasks | Technicians | Best known to us | Found | Gap |\n|---|--:|--:|--:|--:|--:|")
    gaps = []
    for name, known in best.items():
        case = campaign.read(options.folder / name)
        cost = campaign.solve(case, time_limit=options.seconds, seed=options.seed, threads=1).cost
        gaps.append(cost / known - 1)
        sizes = f"{len(case.tasks)} | {len(case.technicians)}"
        print(f"| {name} | {sizes} | {known:,.0f} | {cost:,.0f} | {gaps[-1]:+.1%} |", flush=True)
    print(f"\nThe mean gap is {mean(gaps):+.2%}.")


if __name__ == "__main__":
    main()
