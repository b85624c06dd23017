from contextlib import ExitStack

import pytest

from tests.server.fix.floor import Floor


@pytest.fixture
def open_floor(start_exchange):
    """Starts an exchange from `make_settings`' arguments. Its clients close with the test."""
    with ExitStack() as clients:
        yield lambda name="MRX", **overrides: Floor(start_exchange(**overrides), name, clients)


@pytest.fixture
def floor(open_floor):
    return open_floor()


@pytest.fixture
def client(floor):
    return floor.login("ABCD01")
