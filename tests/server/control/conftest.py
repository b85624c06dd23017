import pytest


@pytest.fixture
def control(exchange):
    return exchange.control
