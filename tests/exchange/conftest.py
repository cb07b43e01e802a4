import pytest

from tests import make


@pytest.fixture
def town(region):
    """Three cameras, some kilometres apart."""
    for number, code in enumerate(("K1", "K2", "042")):
        make.camera(region, code, latitude=-23.5 - number / 50, longitude=-46.6, daily_traffic=None)
    return region
