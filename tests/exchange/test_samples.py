"""Real users' files, with the figures that come with them."""

import pytest

from tests.exchange.helpers import counts, load
from tests.shared import shared


def sample(region, kind, name, **options):
    return load(region, kind, shared(f"samples/{name}").read_bytes(), skip_bad=True, **options)


@pytest.mark.parametrize(
    ("name", "options", "expected", "latitudes"),
    [
        ("cameras_recife.csv", {}, (73, 0, 2, 0), (-8.2, -7.9)),
        ("cameras_rio_cetrio.csv", {"merge_lanes": 0}, (2310, 0, 6529, 0), (-23.1, -22.7)),
        ("cameras_sao_paulo.csv", {}, (904, 0, 0, 8), (-23.9, -23.3)),
        ("cameras_belo_horizonte.csv", {"epsg": 31983}, (624, 0, 0, 0), (-20.1, -19.7)),
        ("cameras_brazil_antt.csv", {}, (603, 0, 1, 0), (-34, -5)),
        ("cameras_chicago.csv", {}, (157, 0, 0, 0), (41.6, 42.1)),
        ("cameras_baltimore.xlsx", {}, (80, 0, 0, 0), (39.1, 39.4)),
        ("cameras_spain.kml", {}, (235, 0, 0, 0), (27, 44)),
        ("cameras_cuiaba.geojson", {}, (50, 0, 29, 0), (-15.8, -15.4)),
    ],
)
def test_each_register_imports_and_a_second_time_changes_nothing(region, name, options, expected, latitudes):
    assert counts(sample(region, "cameras", name, **options)) == expected
    assert region.cameras.filter(latitude__range=latitudes).count() == expected[0]
    assert sample(region, "cameras", name, **options)["unchanged"] == expected[0]


def test_recifes_counts(region):
    sample(region, "cameras", "cameras_recife.csv")
    report = sample(region, "traffic", "counts_recife_15min_slice.csv")
    assert (report["rows"], report["vehicles"], report["vehicles_by_camera"]["FS004"]) == (14_999, 435_470, 109_340)


def test_rios_calls_find_cameras_by_position(region):
    sample(region, "cameras", "cameras_rio_cetrio.csv", merge_lanes=0)
    assert counts(sample(region, "faults", "faults_rio_1746_slice.csv", within=20_000)) == (101, 0, 0, 62)
