from contextlib import ExitStack

import pytest

from tests.server.sqf.pit import Pit


@pytest.fixture
def open_pit(start_exchange):
    """Starts an exchange from `make_settings`' arguments, to be reached on one venue."""
    with ExitStack() as clients:
        yield lambda on="MRX", **changes: Pit(start_exchange(**changes), on, clients)


@pytest.fixture
def pit(open_pit):
    return open_pit()


@pytest.fixture(params=["MRX", "NOM"])
def either_venue(request):
    return request.param
