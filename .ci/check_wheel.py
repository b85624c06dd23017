"""Fails unless the wheel holds exactly the tracked source, and serves from outside the checkout."""

import json
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

REPOSITORY = Path(__file__).resolve().parent.parent
PATIENCE_S = 60


def check_contents(wheel: Path) -> None:
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())
    expected = set()
    for package, folder in project["tool"]["setuptools"]["package-dir"].items():
        tracked = subprocess.check_output(["git", "ls-files"], cwd=REPOSITORY / folder, text=True)
        expected |= {f"{package.replace('.', '/')}/{name}" for name in tracked.splitlines()}
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    if shipped != expected:
        missing, extra = sorted(expected - shipped), sorted(shipped - expected)
        sys.exit(f"{wheel.name} lacks {missing} and should not hold {extra}")


def check_serves(wheel: Path, folder: Path) -> None:
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / "bin"
    install = [programs / "pip", "install", "--quiet", "--disable-pip-version-check", wheel]
    subprocess.run(install, check=True)
    config, ready = REPOSITORY / "tests" / "data" / "exchange.toml", folder / "ready.json"
    for command in ("init", "check", "dictionary"):
        subprocess.check_output([programs / "mockpit", command], cwd=folder)
    serve = [programs / "mockpit", "serve", "--config", config, "--ready-file", ready]
    with subprocess.Popen(serve, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not ready.exists() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.05)
            health = f"http://127.0.0.1:{json.loads(ready.read_text())['control']}/health"
            build_opener(ProxyHandler({})).open(health, timeout=PATIENCE_S).close()
        finally:
            server.terminate()
    if server.returncode:
        sys.exit(f"mockpit serve exited with {server.returncode}")


if __name__ == "__main__":
    built = Path(sys.argv[1]).resolve()
    check_contents(built)
    with tempfile.TemporaryDirectory() as scratch:
        check_serves(built, Path(scratch))
    print(f"{built.name} is complete and serves")
