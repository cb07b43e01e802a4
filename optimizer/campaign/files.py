"""Campaigns from files: the JSON form, and the folders of the ROADEF 2007 challenge."""

import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from optimizer.campaign.problem import Campaign
from optimizer.errors import ProblemError
from optimizer.formats import parse_json, text_of
from optimizer.formats.lines import numbers

ROADEF_FILES = ("instance", "tech_list", "interv_list")
ROADEF_TERMS = {"day_minutes": 120, "priority_weights": [28, 14, 4, 1]}


def read(path: str | PathLike[str]) -> Campaign:
    """A JSON file, or a ROADEF folder or any of its three files."""
    path = Path(path)
    path = path.parent if path.name in ROADEF_FILES else path
    try:
        return Campaign.from_dict(_roadef(path) if path.is_dir() else parse_json(text_of(path)))
    except ProblemError as error:
        error.args = (f"{path.resolve().name}: {error}",)
        raise


def _roadef(folder: Path) -> dict[str, Any]:
    head = text_of(folder / "instance").splitlines()[1:2]
    if len(sizes := numbers(2, " ".join("".join(head).split()[-5:]))) != 5 or not all(
        n.is_integer() for n in sizes[:4]
    ):
        raise ProblemError("instance: line 2 must have a name, the domains, levels, technicians, tasks and the budget")
    domains, levels, people, count = map(int, sizes[:4])
    technicians = [
        {"id": _name(name), "skills": {f"d{at}": level for at, level in enumerate(held, 1)}, "days_off": days_off}
        for (name, *held), days_off, _ in _rows(folder / "tech_list", people, 1 + domains, 0)
    ]
    tasks = [
        {"id": _name(name), "minutes": minutes, "after": list(map(_name, after)), "priority": priority}
        | {"outsource_cost": price, "needs": _needs(counts, levels)}
        for (name, minutes), after, (priority, price, *counts) in _rows(
            folder / "interv_list", count, 2, 2 + domains * levels
        )
    ]
    return ROADEF_TERMS | {"budget": sizes[4], "technicians": technicians, "tasks": tasks}


def _rows(path: Path, count: int, before: int, after: int) -> Iterator[list[list[float]]]:
    """Each line's numbers before, inside and after its square brackets."""
    lines = [(number, line) for number, line in enumerate(text_of(path).splitlines(), 1) if line.strip()][1:]
    if len(lines) != count:
        raise ProblemError(f"{path.name} has {len(lines)} rows, and instance says {count}")
    for number, line in lines:
        try:
            parts = [numbers(number, part) for part in re.split(r"[][]", line)]
        except ProblemError as error:
            raise ProblemError(f"{path.name}: {error}") from None
        if len(parts) != 3 or (len(parts[0]), len(parts[2])) != (before, after):
            raise ProblemError(f"{path.name}: line {number} must have {before} numbers, a [ list ], and {after} more")
        yield parts


def _needs(counts: list[float], levels: int) -> list[dict[str, Any]]:
    return [{"skill": f"d{at // levels + 1}", "level": at % levels + 1, "count": n} for at, n in enumerate(counts) if n]


def _name(number: float) -> str:
    return f"{number:.15g}"
