import pytest

from tests import make
from tests.money.helpers import FEE


@pytest.fixture
def paid(db, clock):
    """A region that is paid by the fee alone."""
    return make.region(fee_per_lane_month=FEE)
