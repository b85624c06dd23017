from contextlib import ExitStack

import pytest

from tests.server.wire import Floor


@pytest.fixture
def exchange(start_exchange):
    return start_exchange()


@pytest.fixture
def open_floor(start_exchange):
    """Starts an exchange with one venue. `settings` are that venue's, the rest `make_settings`'."""
    with ExitStack() as clients:

        def start(venue, settings=None, **overrides):
            venues = {"MRX": None, "NOM": None, venue: settings or {}}
            return Floor(start_exchange(venue=venues, **overrides), venue, clients)

        yield start
