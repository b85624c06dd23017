import pytest

OTHER_LOGINS = [
    {"name": name, "protocol": "quo", "password": "secret", "firm": firm}
    for name, firm in [("MM01Q", "MMAA"), ("MM02R", "MMBB"), ("MM03Q", "MMCC")]
]


@pytest.fixture
def open_nom(open_floor):
    def start(settings=None, **overrides):
        return open_floor("NOM", settings, login=OTHER_LOGINS, **overrides)

    return start


@pytest.fixture
def nom(open_nom):
    return open_nom()
