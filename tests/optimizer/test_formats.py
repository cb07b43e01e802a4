import json
import subprocess
import sys

import pytest

from optimizer import ProblemError, read, solve
from optimizer.__main__ import main
from tests.optimizer.days import plain
from tests.shared import published_costs

KWTRP = "3\n2\n0 4 6\n5 0 2\n7 3 0\n0 0 0 -1 0\n1 1.5 10 -1 0\n2 2 20 90 0\n"
POINTS = "NAME : A-n3-k2\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\n{}EOF\n"
EXPLICIT = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\nEOF"


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "day").write_text(text, encoding)
        return tmp_path / "day"

    return save


def test_kwtrp_gives_weights_repair_times_and_deadlines(saved):
    problem = read(saved(KWTRP))
    assert [(job.weight, job.service, job.deadline) for job in problem.jobs] == [(1.5, 10, float("inf")), (2, 20, 90)]
    assert (len(problem.crews), problem.travel[1, 0], len(read(saved(KWTRP), crews=5).crews)) == (2, 5, 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_does_no_harm(saved, encoding):
    assert len(read(saved(json.dumps(plain(1, 3, 1)), encoding)).jobs) == 3


@pytest.mark.parametrize(
    ("kind", "minutes"), [("EUC_2D", 2**0.5), ("CEIL_2D", 2), ("MAN_2D", 2), ("ATT", 1), ("GEO", 158)]
)
def test_tsplib_distances(saved, kind, minutes):
    assert read(saved(POINTS.format(kind, ""))).travel[0, 2] == pytest.approx(minutes)


def test_vrplib_names_its_depot_and_its_crews(saved):
    problem = read(saved(POINTS.format("EUC_2D", "DEPOT_SECTION\n2\n-1\n")))
    assert ([crew.start for crew in problem.crews], [job.place for job in problem.jobs]) == ([1, 1], [0, 2])


@pytest.mark.parametrize(
    ("layout", "cells"),
    [
        ("FULL_MATRIX", "0 1 2 1 0 3\n2 3 0"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0"),
    ],
)
def test_explicit_matrices(saved, layout, cells):
    assert read(saved(EXPLICIT.format(layout, cells))).travel.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_published_vrplib_files_give_their_published_costs():
    for path, crews, cost in (published_costs("ep")[0], published_costs("cmt")[0]):
        assert solve(read(path, crews), iterations=5000).cost == pytest.approx(cost, abs=0.011)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("", "empty"),
        ('{"travel": ', "line 1"),
        (KWTRP.replace("5 0 2", "5 x 2"), "line 4"),
        (KWTRP.replace("5 0 2", "5 0"), "travel[1]"),
        (KWTRP[:20], "3 node lines"),
        (POINTS.format("XRAY1", ""), "XRAY1"),
        (EXPLICIT.format("UPPER_ROW", "1 2"), "needs 3"),
        ("hello", "NODE_COORD_SECTION"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(saved, text, named):
    with pytest.raises(ProblemError) as error:
        read(saved(text))
    assert named in str(error.value)


def test_the_command_line_prints_one_json_object(saved):
    command = [sys.executable, "-m", "optimizer", "solve", saved(KWTRP), "--crews", "1", "--method", "exact", "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (result["status"], result["cost"], result["routes"][0]["jobs"]) == ("optimal", 1.5 * 14 + 2 * 36, ["1", "2"])


def test_the_command_line_describes_a_plan_and_fails_on_a_missing_file(saved, capsys):
    assert main(["solve", str(saved(KWTRP)), "--iterations", "10"]) == 0
    assert main(["solve", "missing.json"]) == 2
    printed = capsys.readouterr()
    assert printed.out.startswith("feasible: cost 73.00")
    assert "missing.json" in printed.err
