import subprocess
import sys
from importlib.metadata import version
from xml.etree import ElementTree

import pytest

from mockpit.kit.cli import main
from mockpit.kit.cli.configuration import load_settings
from mockpit.kit.cli.table import COMMANDS
from tests.support import EXCHANGE_TOML, REPOSITORY


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_what_init_writes_passes_check(capsys):
    assert (main(["init"]), main(["check"])) == (0, 0)

    assert "exchange.toml is valid.\nMRX: " in capsys.readouterr().out


def test_a_stray_argument_shows_the_commands_own_options(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", "exchange.toml"])

    assert "usage: mockpit serve [-h] [--config FILE]" in capsys.readouterr().err


def test_init_overwrites_only_when_forced(tmp_path, capsys):
    mine = tmp_path / "my.toml"
    mine.write_text("mine")

    assert (main(["init", "my.toml"]), mine.read_text()) == (1, "mine")
    assert capsys.readouterr().err == "mockpit: my.toml already exists; --force overwrites it\n"
    assert (main(["init", "my.toml", "--force"]), main(["check", "--config", "my.toml"])) == (0, 0)


def test_a_bad_configuration_is_one_line_and_status_2(tmp_path, capsys):
    (tmp_path / "bad\n.toml").write_text("[clocks]")

    assert main(["check", "bad\n.toml"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("mockpit: bad\\n.toml: unknown key 'clocks'. Did you mean 'clock'?")


def test_check_warns_of_expired_series(tmp_path, capsys):
    late = EXCHANGE_TOML.read_text().replace("2027-01-04T", "2027-01-18T")
    (tmp_path / "exchange.toml").write_text(late)

    assert main(["check"]) == 0
    assert "Warning: 16 series on MRX expired before 2027-01-18." in capsys.readouterr().out


def test_dictionary_writes_a_file_or_standard_output(tmp_path, capsys):
    assert (main(["dictionary"]), main(["dictionary", "fix.xml"])) == (0, 0)

    written = (tmp_path / "fix.xml").read_text()
    assert capsys.readouterr().out == written
    assert ElementTree.fromstring(written).get("minor") == "2"


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"mockpit {version('mockpit')}\n"


def test_the_host_and_the_token_come_from_outside_the_file(monkeypatch):
    monkeypatch.setenv("MOCKPIT_TOKEN", "from-outside")

    settings = load_settings(str(EXCHANGE_TOML), "localhost")

    assert (settings.host, settings.control.host) == ("localhost", "localhost")
    assert settings.control.token == "from-outside"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_is_in_the_manual(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])

    assert f"usage: mockpit {command}" in capsys.readouterr().out
    assert f"| `{command}" in (REPOSITORY / "docs" / "cli.md").read_text("utf-8")


def test_without_a_command_the_module_shows_the_help():
    done = subprocess.run([sys.executable, "-m", "mockpit.kit"], capture_output=True, text=True)

    assert done.returncode == 2
    assert "run the exchange" in done.stderr
