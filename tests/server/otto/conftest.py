import pytest

OTHER_LOGINS = [
    {"name": name, "protocol": "otto", "password": "secret", "firm": name[:4]}
    for name in ("ABCD02", "ABCD03", "EFGH02", "MMAA02")
]


@pytest.fixture
def open_mrx(open_floor):
    def start(settings=None, login=(), **overrides):
        changes = {entry["name"]: entry for entry in login}
        logins = [each | changes.pop(each["name"], {}) for each in OTHER_LOGINS]
        return open_floor("MRX", settings, login=[*logins, *changes.values()], **overrides)

    return start


@pytest.fixture
def mrx(open_mrx):
    return open_mrx()
