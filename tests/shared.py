"""Published instances and real users' files. They are other people's, so they lie beside the checkout, if at all."""

import csv
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is third-party data that is not part of the project")
    return path


def published_costs(suite):
    with shared("benchmarks/reference.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["suite"] == suite]
    return [(SHARED / "benchmarks" / row["file"], int(row["crews"]), float(row["cost"])) for row in rows]
