"""`python -m optimizer solve FILE`"""

import argparse
import json
import logging
import sys
from collections.abc import Iterator, Sequence

from optimizer import METHODS, ProblemError, Result, read, solve


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    try:
        problem = read(options.file, options.crews)
        limits = {"time_limit": options.time_limit, "iterations": options.iterations, "threads": options.threads}
        result = solve(problem, options.method, seed=options.seed, **limits)
    except (OSError, ProblemError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(json.dumps(result.to_dict()) if options.json else "\n".join(_describe(result)))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m optimizer", description="Finds the routes that lose the least.")
    command = parser.add_subparsers(required=True, dest="command").add_parser("solve", help="solve one problem file")
    command.add_argument("file", help="a JSON, .kwtrp, TSPLIB or VRPLIB file")
    command.add_argument("--crews", type=int, metavar="K", help="how many crews, in place of the file's number")
    command.add_argument("--method", choices=METHODS, default="ils")
    command.add_argument("--time-limit", type=float, metavar="S", help="seconds (default: 1 to search, 60 to prove)")
    command.add_argument("--iterations", type=int, metavar="N", help="stop a search after N rounds, repeatably")
    command.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    command.add_argument("--seed", type=int, default=0, metavar="N")
    command.add_argument("--json", action="store_true", help="print the result as one JSON object")
    return parser


def _describe(result: Result) -> Iterator[str]:
    bound = "" if result.lower_bound is None else f", lower bound {result.lower_bound:.2f}"
    yield f"{result.status}: cost {result.cost:.2f}{bound} ({result.method}, {result.seconds:.2f} s)"
    for crew, jobs in result.routes.items():
        yield f"crew {crew}: {' '.join(map(str, jobs)) or 'idle'}"
    for left in result.unassigned:
        yield f"left out {left.job}: {left.reason}"


if __name__ == "__main__":
    sys.exit(main())
