from contextlib import ExitStack

import pytest

from tests.support import faults, make_settings


@pytest.fixture
def start_exchange():
    """Starts a LocalExchange from `make_settings`' arguments. A fault in it fails the test."""
    from mockpit.kit.exchange import LocalExchange

    started = []
    with ExitStack() as running:

        def start(extra_toml="", **overrides):
            exchange = LocalExchange(make_settings(extra_toml, **overrides))
            started.append(running.enter_context(exchange))
            return exchange

        yield start
    assert [fault for exchange in started for fault in faults(exchange)] == []
