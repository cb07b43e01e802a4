import pytest

from tests import make


@pytest.fixture
def van(region):
    return make.technician(region)


@pytest.fixture
def desk(client, login):
    """A dispatcher's browser."""
    login("dispatcher")
    return client


@pytest.fixture
def board(desk):
    return lambda day=make.TUESDAY, **query: " ".join(desk.get(f"/r/rio/day/{day}/", query).text.split())


@pytest.fixture
def phone(desk):
    return lambda technician: " ".join(desk.get(f"/r/rio/route/{technician.pk}/").text.split())
