"""A folder of instances. A `reference.csv` in it (suite, file, crews, cost, proven) gives their published costs."""

import csv
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from optimizer import Problem, read

READABLE = (".json", ".kwtrp", ".vrp", ".tsp", ".atsp")


@dataclass(frozen=True)
class Instance:
    suite: str
    name: str
    problem: Problem
    published: float | None = None
    proven: bool = False


def arguments(description: str | None, seconds: float) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--suite", action="append", default=[], help="only these suites (default: all)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth case of each suite")
    parser.add_argument("--seconds", type=float, default=seconds, help="for each case (default: %(default)s)")
    return parser


def instances(folder: Path, suites: Sequence[str] = (), every: int = 1) -> Iterator[Instance]:
    if not (folder / "reference.csv").exists():
        for path in sorted(path for path in folder.rglob("*") if path.suffix in READABLE)[::every]:
            yield Instance(path.parent.name, path.stem, read(path))
        return
    with (folder / "reference.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    for suite in suites or dict.fromkeys(row["suite"] for row in rows):
        for row in [row for row in rows if row["suite"] == suite][::every]:
            path, crews = folder / row["file"], int(row["crews"])
            problem = {"rigs": _wells, "trp": _salehipour, "profits": _avci}.get(path.parent.name, read)(path, crews)
            yield Instance(suite, f"{path.stem}, {crews} crews", problem, float(row["cost"]), row["proven"] == "yes")


def _wells(path: Path, crews: int) -> Problem:
    """Ribeiro et al.: `id x y weight service deadline`, with the crews' starts in a file of their own."""
    starts = np.loadtxt(path.with_name(f"inst-wrrp{crews}r.txt"), skiprows=1, usecols=(1, 2))
    wells = np.loadtxt(path, skiprows=1)
    jobs = [{"weight": weight, "service": service} for weight, service in wells[:, 3:5]]
    return _problem(_distances(np.vstack([starts, wells[:, 1:3]])), range(crews), jobs)


def _salehipour(path: Path, crews: int) -> Problem:
    points = np.loadtxt(path.read_text().partition("y-Coor")[2].splitlines(), usecols=(1, 2))
    return _problem(np.floor(_distances(points)), [0] * crews, [{}] * (len(points) - 1))


def _avci(path: Path, crews: int) -> Problem:
    """`x y profit`, the depot first. A job that is left out forfeits its profit."""
    rows = np.loadtxt(path, skiprows=1)
    jobs = [{"defer_cost": profit} for profit in rows[1:, 2]]
    return _problem(np.floor(_distances(rows[:, :2]) + 0.5), [0] * crews, jobs)


def _distances(points: Any) -> Any:
    return np.linalg.norm(points[:, None] - points, axis=2)


def _problem(travel: Any, starts: Sequence[int], jobs: list[dict[str, float]]) -> Problem:
    placed = [job | {"id": place, "place": place} for place, job in enumerate(jobs, len(travel) - len(jobs))]
    crews = [{"id": number, "start": start} for number, start in enumerate(starts)]
    return Problem.from_dict({"travel": travel, "crews": crews, "jobs": placed})
