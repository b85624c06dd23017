"""The import rule of docs/architecture.md."""

import ast
import sys
import tomllib

import pytest

from tests.support import REPOSITORY

MAY_IMPORT = {
    "engine": set(),
    "protocols": {"construct"},
    "config": {"mockpit.engine"},
    "server": {"mockpit.engine", "mockpit.protocols", "mockpit.config", "structlog", "uvloop"},
    "kit": {
        *("mockpit.engine", "mockpit.protocols", "mockpit.config", "mockpit.server"),
        *("construct", "simplefix", "structlog", "uvloop", "pytest"),
    },
}
INPUT_AND_OUTPUT = {"asyncio", "http", "os", "socket", "sqlite3", "subprocess", "threading"}
WITHOUT_IO = {"engine", "protocols"}


def imported(source):
    """Top-level names, but `mockpit.<folder>` for ours. A relative import is "."."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            if node.level:
                yield "."
                continue
        else:
            continue
        for name in names:
            yield ".".join(name.split(".")[: 2 if name.startswith("mockpit.") else 1])


def forbidden(folder, source):
    standard = sys.stdlib_module_names - (INPUT_AND_OUTPUT if folder in WITHOUT_IO else set())
    return set(imported(source)) - standard - MAY_IMPORT[folder] - {f"mockpit.{folder}"}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_folder_imports_only_what_it_may(folder):
    sources = {path: path.read_text("utf-8") for path in (REPOSITORY / folder).rglob("*.py")}

    found = {path: forbidden(folder, source) for path, source in sources.items()}

    assert found
    assert {str(path): names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("folder", "source", "name"),
    [
        ("engine", "from mockpit.protocols.fix import tags", "mockpit.protocols"),
        ("config", "def f():\n from mockpit import server", "mockpit.server"),
        ("protocols", "import asyncio", "asyncio"),
        ("server", "import simplefix", "simplefix"),
        ("kit", "from . import cli", "."),
        ("kit", "import engine.prices", "engine"),
    ],
)
def test_a_breach_is_seen(folder, source, name):
    assert forbidden(folder, source) == {name}


def test_every_packaged_folder_is_under_the_rule():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())

    assert project["tool"]["setuptools"]["package-dir"] == {
        "pytest_mockpit": "pytest_mockpit",
        **{f"mockpit.{folder}": folder for folder in MAY_IMPORT},
    }
