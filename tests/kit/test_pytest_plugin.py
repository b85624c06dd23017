import pytest

from mockpit.kit import LocalExchange
from tests.support import EXCHANGE_TOML

pytest_plugins = ["pytester"]


@pytest.fixture(autouse=True)
def no_plugins_but_those_named(monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")


@pytest.fixture
def run(pytester):
    return lambda *words: pytester.runpytest_subprocess("-p", "mockpit", *words, timeout=100)


def test_the_marker_outranks_the_fixture_which_outranks_the_ini_option(pytester):
    # pytester forgets the modules that a run in this process imports, and uvloop loads only once.
    LocalExchange().start().stop()
    pytester.makefile(".toml", ours=EXCHANGE_TOML.read_text())
    pytester.makeini("[pytest]\nmockpit_config = ours.toml")
    pytester.makepyfile("""
        import pytest

        def test_ini(exchange):
            assert list(exchange.ports["MRX"]) == ["sqf", "fix", "otto"]

        @pytest.mark.mockpit(venue={"NOM": None})
        def test_changes(exchange):
            assert list(exchange.ports) == ["control", "MRX"]
            assert "top" not in exchange.ports["MRX"]

        class TestOwn:
            @pytest.fixture
            def mockpit_config(self):
                return None

            def test_fixture(self, exchange):
                assert "top" in exchange.ports["MRX"]

            @pytest.mark.mockpit("ours.toml")
            def test_marker(self, exchange):
                assert "top" not in exchange.ports["MRX"]
    """)

    result = pytester.runpytest("-p", "mockpit", "--strict-markers", "--strict-config")

    result.assert_outcomes(passed=4)


def test_each_test_has_its_own_exchange_and_a_failure_is_explained_under_xdist(pytester, run):
    pytester.makepyfile("""
        import pytest

        @pytest.mark.parametrize("price", ["1.00", "1.01", "1.02", "1.03", "1.001"])
        def test_order(exchange, price):
            series = exchange.control.series("MRX")[0]["symbol"]
            client = exchange.fix("ABCD01")
            client.expect("8", {11: client.order(series, "buy", 1, price), 34: 2})
            assert exchange.control.book("MRX", series)["bids"] == [{"price": price, "size": 1}]
    """)

    result = run("-p", "xdist", "-n2")

    result.assert_outcomes(passed=4, failed=1)
    result.stdout.fnmatch_lines(["*- mockpit explanations -*", "*1.001 is not a multiple of 0.01*"])


def test_a_mistake_is_reported_without_the_kits_source(pytester, run):
    pytester.makepyfile("""
        import pytest

        def test_in_vain(exchange):
            exchange.fix("ABCD01").expect("8", timeout=0)

        @pytest.mark.mockpit(clok={})
        def test_misspelt(exchange):
            pass
    """)

    result = run()

    result.assert_outcomes(failed=1, errors=1)
    result.stdout.fnmatch_lines(["mockpit: *Did you mean 'clock'*", "*waited for 35=8*"])
    result.stdout.no_fnmatch_line("*.py:*: in *")
    result.stdout.no_fnmatch_line("*self = *")


def test_a_run_that_does_not_use_it_is_left_alone(pytester, run):
    pytester.makepyfile("""
        import sys, pytest

        def test_imports():
            ours = {name for name in sys.modules if name.startswith("mockpit")}
            assert ours == {"mockpit", "mockpit.kit", "mockpit.kit.pytest_plugin"}
            assert not {"uvloop", "construct", "simplefix", "structlog"} & set(sys.modules)

        @pytest.fixture
        def exchange():
            return "mine"

        def test_own_fixture(exchange):
            assert exchange == "yours"
    """)

    result = run("-q")

    result.assert_outcomes(passed=1, failed=1)
    result.stdout.no_fnmatch_line("*mockpit*")
