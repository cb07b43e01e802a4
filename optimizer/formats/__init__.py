"""Problems from files: JSON, `.kwtrp`, and TSPLIB or VRPLIB."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from optimizer.errors import ProblemError
from optimizer.formats import kwtrp, tsplib
from optimizer.problem import Problem


def read(path: str | PathLike[str], crews: int | None = None) -> Problem:
    """Reads a problem, telling the format from the content. `crews` overrides the file's number of crews."""
    if crews is not None and crews < 1:
        raise ProblemError(f"crews must be at least 1, not {crews}")
    try:
        text = text_of(Path(path))
        if text[0] not in "{[" and Path(path).suffix.lower() != ".json":
            return Problem.from_dict(kwtrp.parse(text, crews) if text[0].isdigit() else tsplib.parse(text, crews))
        if crews is not None:
            raise ProblemError("a JSON problem lists its own crews, so their number cannot be set")
        return Problem.from_dict(parse_json(text))
    except ProblemError as error:
        raise ProblemError(f"{Path(path).name}: {error}") from None


def text_of(path: Path) -> str:
    raw = path.read_bytes()
    if not (text := raw.decode(json.detect_encoding(raw), errors="replace").strip()):
        raise ProblemError("the file is empty")
    return text


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ProblemError(f"not JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
