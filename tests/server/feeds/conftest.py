import pytest

from tests.server.wire import FEED_LOGIN, FEED_PORTS


@pytest.fixture
def open_feeds(open_floor):
    def start(venue="MRX", settings=None, **overrides):
        logins = [FEED_LOGIN, FEED_LOGIN | {"name": "FEED02"}]
        return open_floor(venue, FEED_PORTS | (settings or {}), login=logins, **overrides)

    return start


@pytest.fixture
def mrx(open_feeds):
    return open_feeds()
