"""The format of Muritiba et al.: size, crews (optional), the matrix, then `node weight repair limit 0` per node.

Node 0 is the depot. A limit is a deadline, and a negative one is none.
"""

from typing import Any

from optimizer.errors import ProblemError
from optimizer.formats.lines import checked_size, crews_at, numbers

NODES_PER_CREW = 5  # the convention of the LQL sets, whose files have no crews line


def parse(text: str, crews: int | None) -> dict[str, Any]:
    lines = [(at, numbers(at, line)) for at, line in enumerate(text.splitlines(), 1) if line.strip()]
    size = checked_size(lines[0][1][0])
    header = len(lines) - 2 * size
    if header not in (1, 2) or len(lines[header - 1][1]) != 1:
        raise ProblemError(f"a size of {size} needs {size} matrix lines and {size} node lines")
    stated = lines[1][1][0] if header == 2 else max(1, size // NODES_PER_CREW)
    nodes = lines[header + size :]
    return {
        "travel": [row for _, row in lines[header : header + size]],
        "crews": crews_at([0], crews or stated),
        "jobs": [_job(place, *line) for place, line in enumerate(nodes) if place],
    }


def _job(place: int, line_number: int, row: list[float]) -> dict[str, Any]:
    if len(row) < 4:
        raise ProblemError(f"line {line_number} must hold a node, its weight, its repair time and its limit")
    _, weight, service, limit, *_ = row
    deadline = None if limit < 0 else limit
    return {"id": str(place), "place": place, "weight": weight, "service": service, "deadline": deadline}
