"""`python -m optimizer solve FILE` and `python -m optimizer campaign FILE`"""

import argparse
import json
import logging
import sys
from collections.abc import Iterator, Sequence

from optimizer import METHODS, ProblemError, Result, campaign, read, solve


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    limits = {name: getattr(options, name) for name in ("method", "time_limit", "iterations", "threads", "seed")}
    try:
        if options.command == "campaign":
            works = campaign.solve(campaign.read(options.file), **limits)
            found, lines = works.to_dict(), _describe_campaign(works)
        else:
            routes = solve(read(options.file, options.crews), **limits)
            found, lines = routes.to_dict(), _describe(routes)
    except (OSError, ProblemError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(json.dumps(found) if options.json else "\n".join(lines))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m optimizer", description="Finds the routes that lose the least.")
    commands = parser.add_subparsers(required=True, dest="command")
    routes = commands.add_parser("solve", help="solve one problem file")
    routes.add_argument("file", help="a JSON, .kwtrp, TSPLIB or VRPLIB file")
    routes.add_argument("--crews", type=int, metavar="K", help="how many crews, in place of the file's number")
    _add_limits(routes, METHODS, "1 to search, 60 to prove")
    works = commands.add_parser("campaign", help="form teams for tasks over many days")
    works.add_argument("file", help="a JSON file, or a folder of the ROADEF 2007 challenge")
    _add_limits(works, campaign.METHODS, "10")
    return parser


def _add_limits(command: argparse.ArgumentParser, methods: Sequence[str], seconds: str) -> None:
    command.add_argument("--method", choices=methods, default=methods[0])
    command.add_argument("--time-limit", type=float, metavar="S", help=f"seconds (default: {seconds})")
    command.add_argument("--iterations", type=int, metavar="N", help="stop a search after N rounds, repeatably")
    command.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    command.add_argument("--seed", type=int, default=0, metavar="N")
    command.add_argument("--json", action="store_true", help="print the result as one JSON object")


def _describe(result: Result) -> Iterator[str]:
    bound = "" if result.lower_bound is None else f", lower bound {result.lower_bound:.2f}"
    yield f"{result.status}: cost {result.cost:.2f}{bound} ({result.method}, {result.seconds:.2f} s)"
    for crew, jobs in result.routes.items():
        yield f"crew {crew}: {' '.join(map(str, jobs)) or 'idle'}"
    for left in result.unassigned:
        yield f"left out {left.job}: {left.reason}"


def _describe_campaign(result: campaign.Result) -> Iterator[str]:
    yield f"{result.status}: cost {result.cost:.2f}, lower bound {result.lower_bound:.2f} ({result.seconds:.2f} s)"
    for team in result.plan.teams:
        tasks = ", ".join(f"{task} at {start}" for task, start in team.starts.items())
        yield f"day {team.day}, {' + '.join(map(str, team.technicians)) or 'nobody'}: {tasks}"
    if result.plan.outsourced:
        yield f"outsourced for {result.evaluation.spent:.2f}: {' '.join(map(str, result.plan.outsourced))}"


if __name__ == "__main__":
    sys.exit(main())
