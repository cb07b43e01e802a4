"""TSPLIB and VRPLIB files, read as the repairman literature reads them.

Every node but the depot is a job of weight 1 with no repair time. Demands and capacities are ignored, and
`EUC_2D` distances are not rounded.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.errors import ProblemError
from optimizer.formats.lines import checked_size, crews_at, numbers

Matrix = NDArray[np.float64]
Sections = dict[str, list[list[float]]]


def parse(text: str, crews: int | None) -> dict[str, Any]:
    header, sections = _split(text)
    depot_rows = [row for row in sections.get("DEPOT_SECTION", []) if row != [-1]]
    if "EDGE_WEIGHT_SECTION" in sections:
        travel = _explicit(header, sections)
    else:
        travel = _measured(header, sections, depot_rows)
    depots = _depots(depot_rows, sections, len(travel))
    return {
        "travel": travel,
        "crews": crews_at(depots, crews or _stated_crews(header)),
        "jobs": [{"id": str(place), "place": place} for place in range(len(travel)) if place not in depots],
    }


def _split(text: str) -> tuple[dict[str, str], Sections]:
    header: dict[str, str] = {}
    sections: Sections = {}
    rows = None
    for line_number, line in enumerate(text.splitlines(), 1):
        key, colon, value = (part.strip() for part in line.partition(":"))
        if key.upper() == "EOF":
            break
        if key.upper().endswith("_SECTION"):
            rows = sections.setdefault(key.upper(), [])
        elif colon:
            header[key.upper()] = value
        elif key and rows is not None:
            rows.append(numbers(line_number, line))
    if not {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"} & set(sections):
        raise ProblemError("not JSON, .kwtrp or TSPLIB: it has no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION")
    return header, sections


def _dimension(header: dict[str, str]) -> int:
    if not header.get("DIMENSION", "").isdecimal():
        raise ProblemError("DIMENSION must be a whole number")
    return checked_size(int(header["DIMENSION"]))


def _stated_crews(header: dict[str, str]) -> int:
    stated = re.fullmatch(r"(\d+)", header.get("VEHICLES", "")) or re.search(r"-k(\d+)", header.get("NAME", ""))
    return int(stated[1]) if stated else 1


def _depots(rows: list[list[float]], sections: Sections, size: int) -> list[int]:
    if not rows or len(rows[0]) == 2:
        return [0]
    nodes = [row[0] for row in sections.get("NODE_COORD_SECTION", [])] or list(range(1, size + 1))
    if unknown := [row[0] for row in rows if row[0] not in nodes]:
        raise ProblemError(f"DEPOT_SECTION names node {unknown[0]:g}, which the file does not have")
    return [nodes.index(row[0]) for row in rows]


def _explicit(header: dict[str, str], sections: Sections) -> Matrix:
    size, layout = _dimension(header), header.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX").upper()
    if not re.fullmatch("FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout):
        raise ProblemError(f"EDGE_WEIGHT_FORMAT {layout} is not supported")
    given = np.ones((size, size), dtype=np.bool_)
    if layout != "FULL_MATRIX":
        given = np.triu(given, 0 if "DIAG" in layout else 1)
        if layout.startswith("LOWER") == layout.endswith("ROW"):  # one triangle by column is the other by row
            given = given.T
    cells = [cell for row in sections["EDGE_WEIGHT_SECTION"] for cell in row]
    if len(cells) != given.sum():
        raise ProblemError(f"EDGE_WEIGHT_SECTION has {len(cells)} numbers, but {layout} needs {given.sum()}")
    travel = np.zeros((size, size))
    travel[given] = cells
    return np.where(given, travel, travel.T)


def _measured(header: dict[str, str], sections: Sections, depot_rows: list[list[float]]) -> Matrix:
    kind = header.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if kind == "FUNCTION":
        kind = header.get("EDGE_WEIGHT_FORMAT", "").upper()
    if kind not in METRICS:
        raise ProblemError(f"EDGE_WEIGHT_TYPE {kind} is not supported; use one of {', '.join(METRICS)} or EXPLICIT")
    if any(len(row) != 3 for row in sections["NODE_COORD_SECTION"]):
        raise ProblemError("each line of NODE_COORD_SECTION must hold a node and two coordinates")
    points = [row[1:] for row in sections["NODE_COORD_SECTION"]]
    if depot_rows and len(depot_rows[0]) == 2:  # the CMT files give the depot's coordinates, not its node
        points.insert(0, depot_rows[0])
    if len(points) != _dimension(header):
        raise ProblemError(f"DIMENSION is {header['DIMENSION']}, but the file places {len(points)} nodes")
    x, y = np.array(points).T
    return METRICS[kind](x, y)


def _euclidean(x: Matrix, y: Matrix) -> Matrix:
    return np.hypot(np.subtract.outer(x, x), np.subtract.outer(y, y))


def _geographic(x: Matrix, y: Matrix) -> Matrix:
    """Whole kilometres between points given as degrees.minutes, with TSPLIB's own pi and Earth radius."""
    latitude, longitude = (3.141592 * (np.trunc(axis) + (axis - np.trunc(axis)) * 5 / 3) / 180 for axis in (x, y))
    sine, cosine = np.sin(latitude), np.cos(latitude)
    angle = np.outer(sine, sine) + np.outer(cosine, cosine) * np.cos(np.subtract.outer(longitude, longitude))
    return np.asarray(np.floor(6378.388 * np.arccos(np.clip(angle, -1, 1)) + 1))


METRICS: dict[str, Callable[[Matrix, Matrix], Matrix]] = {
    "EUC_2D": _euclidean,
    "EXACT_2D": _euclidean,
    "CEIL_2D": lambda x, y: np.ceil(_euclidean(x, y)),
    "FLOOR_2D": lambda x, y: np.floor(_euclidean(x, y)),
    "ATT": lambda x, y: np.ceil(_euclidean(x, y) / np.sqrt(10)),
    "MAN_2D": lambda x, y: abs(np.subtract.outer(x, x)) + abs(np.subtract.outer(y, y)),
    "GEO": _geographic,
}
