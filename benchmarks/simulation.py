"""Simulates the demo's invented company over many seeds, and prints each policy's loss above `optimized`."""

import time
from argparse import ArgumentParser
from statistics import mean, stdev

import optimizer
from benchmarks import scratch


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--days", type=int, default=20)
    options = parser.parse_args()
    scratch.set_up()
    from dispatch.insight.simulation import simulate
    from dispatch.models import Region
    from dispatch.operations.demo import seed

    optimizer.warm_up()
    seed()
    began = time.perf_counter()
    losses = [simulate(Region.objects.get(), options.days, number)["policies"] for number in range(options.seeds)]
    print("| Policy | `optimized` loses less by | Standard deviation | Range |\n|---|--:|--:|--:|")
    for policy in list(losses[0])[1:]:
        savings = [1 - run["optimized"] / run[policy] for run in losses]
        print(f"| `{policy}` | {mean(savings):.1%} | {stdev(savings):.1%} | {min(savings):.1%} to {max(savings):.1%} |")
    print(f"\n{(time.perf_counter() - began) / options.seeds:.1f} s for each run of {options.days} days.")


if __name__ == "__main__":
    main()
