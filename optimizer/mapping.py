"""The JSON form of a problem. Every other reader produces this form, so all input is checked here."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.errors import ProblemError
from optimizer.fields import LARGEST, Fields, check_ids, is_list, is_number, shown
from optimizer.parts import Break, Crew, Job, Overtime
from optimizer.steps import Steps

MOST_JOBS = 5000
MOST_CREWS = 5000
FASTEST, SLOWEST = 0.001, 1000.0  # factors of congestion


def load(data: Mapping[str, Any]) -> tuple[NDArray[np.float64], tuple[Crew, ...], tuple[Job, ...], Steps]:
    fields = Fields(data, "problem")
    job_rows, crew_rows = fields.rows("jobs", MOST_JOBS), fields.rows("crews", MOST_CREWS)
    travel = _matrix(fields.required("travel"))
    crews = tuple(_crew(row, len(travel)) for row in crew_rows)
    jobs = tuple(_job(row, len(travel)) for row in job_rows)
    check_ids("crews", (crew.id for crew in crews))
    check_ids("jobs", (job.id for job in jobs))
    congestion = fields.steps("congestion", FASTEST, SLOWEST)
    fields.warn_of_unknown()
    return travel, crews, jobs, congestion


def dump(travel: NDArray[np.float64], crews: Sequence[Crew], jobs: Sequence[Job], congestion: Steps) -> dict[str, Any]:
    return {
        "travel": (np.where(np.isinf(travel), np.array(None), travel) if np.isinf(travel).any() else travel).tolist(),
        "crews": [dump_crew(crew) for crew in crews],
        "jobs": [dump_job(job) for job in jobs],
    } | _without_absent({"congestion": dump_steps(congestion)})


def dump_job(job: Job) -> dict[str, Any]:
    return _without_absent(vars(job) | {"skills": dict(job.skills), "weights": dump_steps(job.weights)})


def dump_crew(crew: Crew) -> dict[str, Any]:
    def span(begin: float, end: float) -> list[float | None]:
        return [begin, None if end == inf else end]

    rest = crew.rest and {"window": span(crew.rest.opens, crew.rest.closes), "minutes": crew.rest.minutes}
    shift = None if (crew.shift_start, crew.shift_end) == (0, inf) else span(crew.shift_start, crew.shift_end)
    known = {"id": crew.id, "start": crew.start, "end": crew.end}
    overtime = dict(vars(crew.overtime)) if crew.overtime != Overtime() else None
    costs = {"drive_cost": crew.drive_cost or None, "fixed_cost": crew.fixed_cost or None, "overtime": overtime}
    return _without_absent(known | {"shift": shift, "skills": dict(crew.skills), "break": rest} | costs)


def dump_steps(steps: Steps) -> list[list[float]]:
    return [list(step) for step in steps]


def _job(fields: Fields, places: int) -> Job:
    return Job(
        id=fields.id("id"),
        place=fields.place("place", places),
        weight=fields.amount("weight", 1.0),
        service=fields.amount("service", 0.0),
        release=fields.time("release", 0.0),
        due=fields.time("due", inf),
        late_weight=fields.amount("late_weight", 0.0),
        deadline=fields.time("deadline", inf),
        skills=fields.skills(),
        crew=fields.id("crew") if fields.has("crew") else None,
        defer_cost=fields.amount("defer_cost") if fields.has("defer_cost") else None,
        weights=fields.steps("weights", 0.0, LARGEST),
    )


def _crew(fields: Fields, places: int) -> Crew:
    shift_start, shift_end = fields.span("shift") if fields.has("shift") else (0.0, inf)
    rest, overtime = fields.child("break"), fields.child("overtime")
    return Crew(
        id=fields.id("id"),
        start=fields.place("start", places),
        end=fields.place("end", places) if fields.has("end") else None,
        shift_start=shift_start,
        shift_end=shift_end,
        skills=fields.skills(),
        rest=Break(*rest.span("window"), rest.amount("minutes")) if rest.data else None,
        drive_cost=fields.amount("drive_cost", 0.0),
        fixed_cost=fields.amount("fixed_cost", 0.0),
        overtime=Overtime(overtime.amount("minutes"), overtime.amount("cost", 0.0)) if overtime.data else Overtime(),
    )


def _matrix(rows: Any) -> NDArray[np.float64]:
    if not is_list(rows):
        raise ProblemError(f"travel must be a list of rows, not {shown(rows)}")
    matrix = np.empty((len(rows), len(rows)))
    for origin, row in enumerate(rows):
        if not is_list(row) or len(row) != len(rows):
            raise ProblemError(f"travel[{origin}] must be a row of {len(rows)} numbers: the matrix must be square")
        matrix[origin] = _minutes(origin, row)
    matrix.flags.writeable = False
    return matrix


def _minutes(origin: int, row: Any) -> Any:
    """One row of travel. Cells are looked at one by one only if the row is out of the ordinary."""
    if (isinstance(row, np.ndarray) and row.dtype.kind in "fiu") or set(map(type, row)) <= {float, int}:
        minutes = np.asarray(row)
        if minutes.dtype.kind in "fiu" and (((minutes >= 0) & (minutes <= LARGEST)) | (minutes == inf)).all():
            return minutes
    for target, cell in enumerate(row):
        if not (cell is None or (is_number(cell) and (0 <= cell <= LARGEST or cell == inf))):
            raise ProblemError(
                f"travel[{origin}][{target}] must be minutes from 0 to {LARGEST:g}, or null for no road, "
                f"not {shown(cell)}"
            )
    return [inf if cell is None else cell for cell in row]


def _without_absent(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, inf, {}, [])}
