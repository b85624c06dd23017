import pytest

from tests.engine.complex.floor import Floor


@pytest.fixture
def floor():
    return Floor()


@pytest.fixture
def spread(floor):
    return floor.calendar()
