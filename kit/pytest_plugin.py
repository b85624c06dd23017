"""The `exchange` fixture. pytest loads this file on every run, so it imports the rest late."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from mockpit.kit.exchange import LocalExchange
    from mockpit.kit.sources import Source

MAX_SHOWN = 200
"""The most explanations that a failing test shows."""

_running: dict[str, LocalExchange] = {}
"""By the id of the test."""


def pytest_addoption(parser: pytest.Parser) -> None:
    meaning = "configuration file for the exchange fixture (default: the built-in exchange)"
    parser.addini("mockpit_config", meaning)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "mockpit(config, **changes): configure the exchange fixture for this test"
    )


@pytest.fixture
def mockpit_config(pytestconfig: pytest.Config) -> Source:
    """What `exchange` runs. Override it to return a path, TOML text or a dict."""
    path: str = pytestconfig.getini("mockpit_config")
    folder = pytestconfig.inipath.parent if pytestconfig.inipath else pytestconfig.rootpath
    return folder / path if path else None


@pytest.fixture
def exchange(request: pytest.FixtureRequest, mockpit_config: Source) -> Iterator[LocalExchange]:
    """A fresh mockpit exchange on free ports. `exchange.ports` says which."""
    from mockpit.config.errors import ConfigError
    from mockpit.kit.exchange import LocalExchange

    marks = list(request.node.iter_markers("mockpit"))
    source = next((mark.args[0] for mark in marks if mark.args), mockpit_config)
    changes = {key: value for mark in reversed(marks) for key, value in mark.kwargs.items()}
    try:
        running = LocalExchange(changes.pop("config", source), **changes)
    except ConfigError as error:
        raise pytest.fail.Exception(f"mockpit: {error}", pytrace=False) from None
    with running:
        _running[request.node.nodeid] = running
        yield running
        del _running[request.node.nodeid]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    outcome = yield
    if item.nodeid in _running and (report := outcome.get_result()).failed:
        lines = _running[item.nodeid].explanations() or ["(none)"]
        if len(lines) > MAX_SHOWN:
            lines = [f"({len(lines) - MAX_SHOWN} earlier ones left out)", *lines[-MAX_SHOWN:]]
        report.sections.append(("mockpit explanations", "\n".join(lines)))
