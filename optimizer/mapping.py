"""The JSON form of a problem. Every other reader produces this form, so all input is checked here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import inf
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.errors import ProblemError
from optimizer.parts import Break, Crew, Id, Job

MOST_JOBS = 5000
MOST_CREWS = 5000
LARGEST = 1e12  # beyond this, sums of minutes or money would lose whole units


def load(data: Mapping[str, Any]) -> tuple[NDArray[np.float64], tuple[Crew, ...], tuple[Job, ...]]:
    fields = Fields(data, "problem")
    job_rows, crew_rows = fields.rows("jobs", MOST_JOBS), fields.rows("crews", MOST_CREWS)
    travel = _matrix(fields.required("travel"))
    crews = tuple(_crew(row, len(travel)) for row in crew_rows)
    jobs = tuple(_job(row, len(travel)) for row in job_rows)
    _check_ids("crews", crews)
    _check_ids("jobs", jobs)
    return travel, crews, jobs


def dump(travel: NDArray[np.float64], crews: Sequence[Crew], jobs: Sequence[Job]) -> dict[str, Any]:
    return {
        "travel": (np.where(np.isinf(travel), np.array(None), travel) if np.isinf(travel).any() else travel).tolist(),
        "crews": [dump_crew(crew) for crew in crews],
        "jobs": [dump_job(job) for job in jobs],
    }


def dump_job(job: Job) -> dict[str, Any]:
    return _without_absent(vars(job) | {"skills": dict(job.skills)})


def dump_crew(crew: Crew) -> dict[str, Any]:
    def span(begin: float, end: float) -> list[float | None]:
        return [begin, None if end == inf else end]

    rest = crew.rest and {"window": span(crew.rest.opens, crew.rest.closes), "minutes": crew.rest.minutes}
    shift = None if (crew.shift_start, crew.shift_end) == (0, inf) else span(crew.shift_start, crew.shift_end)
    known = {"id": crew.id, "start": crew.start, "end": crew.end}
    return _without_absent(known | {"shift": shift, "skills": dict(crew.skills), "break": rest})


class Fields:
    """Reads one object's fields, and names the field in every complaint. A null field is an absent one."""

    def __init__(self, data: Any, path: str) -> None:
        if not isinstance(data, Mapping):
            raise ProblemError(f"{path} must be an object, not {_shown(data)}")
        self.data, self.path = data, path

    def error(self, name: str, complaint: str) -> ProblemError:
        owner = "" if self.data.get("id") is None else f" (id {_shown(self.data['id'])})"
        return ProblemError(f"{self.path}.{name} {complaint}{owner}".removeprefix("problem."))

    def has(self, name: str) -> bool:
        return self.data.get(name) is not None

    def required(self, name: str) -> Any:
        if not self.has(name):
            raise self.error(name, "is missing")
        return self.data[name]

    def rows(self, name: str, most: int) -> list["Fields"]:
        rows = self.required(name)
        if not _is_list(rows):
            raise self.error(name, f"must be a list, not {_shown(rows)}")
        if len(rows) > most:
            raise self.error(name, f"has {len(rows):,} entries; the most is {most:,}")
        return [Fields(row, f"{name}[{index}]") for index, row in enumerate(rows)]

    def id(self, name: str) -> Id:
        value = self.required(name)
        if isinstance(value, str):
            return value
        if isinstance(value, Integral) and not isinstance(value, bool):
            return int(value)
        raise self.error(name, f"must be text or a whole number, not {_shown(value)}")

    def place(self, name: str, places: int) -> int:
        value = self.required(name)
        if not (_is_number(value) and 0 <= value < places and value == int(value)):
            raise self.error(name, f"must be a row of travel, from 0 to {places - 1}, not {_shown(value)}")
        return int(value)

    def time(self, name: str, default: float) -> float:
        return self._number(name, self.data[name]) if self.has(name) else default

    def amount(self, name: str, default: float | None = None) -> float:
        value = self._number(name, self.required(name)) if default is None else self.time(name, default)
        if value < 0:
            raise self.error(name, f"must not be negative, but is {value:g}")
        return value

    def span(self, name: str) -> tuple[float, float]:
        value = self.required(name)
        if not _is_list(value) or len(value) != 2:
            raise self.error(name, f"must be [from, to], not {_shown(value)}")
        begin = self._number(name, value[0])
        end = inf if value[1] in (None, inf) else self._number(name, value[1])
        if end < begin:
            raise self.error(name, f"ends at {end:g}, before it starts at {begin:g}")
        return begin, end

    def child(self, name: str) -> "Fields":
        return Fields(self.data[name] if self.has(name) else {}, f"{self.path}.{name}")

    def skills(self) -> Mapping[str, float]:
        levels = self.child("skills")
        return MappingProxyType({name: levels.amount(name) for name in levels.data if levels.has(name)})

    def _number(self, name: str, value: Any) -> float:
        if not (_is_number(value) and abs(value) <= LARGEST):
            raise self.error(name, f"must be a finite number up to {LARGEST:g}, not {_shown(value)}")
        return float(value)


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
    )


def _crew(fields: Fields, places: int) -> Crew:
    shift_start, shift_end = fields.span("shift") if fields.has("shift") else (0.0, inf)
    rest = fields.child("break")
    return Crew(
        id=fields.id("id"),
        start=fields.place("start", places),
        end=fields.place("end", places) if fields.has("end") else None,
        shift_start=shift_start,
        shift_end=shift_end,
        skills=fields.skills(),
        rest=Break(*rest.span("window"), rest.amount("minutes")) if rest.data else None,
    )


def _matrix(rows: Any) -> NDArray[np.float64]:
    if not _is_list(rows):
        raise ProblemError(f"travel must be a list of rows, not {_shown(rows)}")
    matrix = np.empty((len(rows), len(rows)))
    for origin, row in enumerate(rows):
        if not _is_list(row) or len(row) != len(rows):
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
        if not (cell is None or (_is_number(cell) and (0 <= cell <= LARGEST or cell == inf))):
            raise ProblemError(
                f"travel[{origin}][{target}] must be minutes from 0 to {LARGEST:g}, or null for no road, "
                f"not {_shown(cell)}"
            )
    return [inf if cell is None else cell for cell in row]


def _check_ids(name: str, parts: Sequence[Crew | Job]) -> None:
    for repeated, count in Counter(part.id for part in parts).most_common(1):
        if count > 1:
            raise ProblemError(f"{name}: the id {repeated!r} is used {count} times")


def _without_absent(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, inf, {})}


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence | np.ndarray) and not isinstance(value, str | bytes)


def _is_number(value: Any) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _shown(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:37]}..."
