import pytest

from tests.server.store.support import Restarts, Served


@pytest.fixture
def kept(tmp_path):
    """Exchanges in this process, one after another, that share their state."""
    with Restarts(tmp_path) as restarts:
        yield restarts


@pytest.fixture
def served(tmp_path):
    """The same with `mockpit serve` processes."""
    with Served(tmp_path) as processes:
        yield processes
