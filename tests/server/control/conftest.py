import pytest


@pytest.fixture
def exchange(start_exchange):
    return start_exchange()


@pytest.fixture
def control(exchange):
    return exchange.control
