import re
import subprocess
import sys

from mockpit.kit import LocalExchange
from tests.support import REPOSITORY


def command(name, exchange, protocol):
    ports = (
        f"--port={exchange.ports['MRX'][protocol]}",
        f"--control-port={exchange.ports['control']}",
    )
    return [sys.executable, REPOSITORY / "examples" / name, *ports]


def send_order(exchange):
    return subprocess.check_output(
        command("order_sender.py", exchange, "fix"), text=True, timeout=60
    )


def test_the_order_sender_buys_from_the_simulated_market():
    with LocalExchange(simulation={}) as exchange:
        assert re.fullmatch(r"bought 1 AAPL\w+ at [0-9.]+\n", send_order(exchange))


def test_the_market_maker_reports_its_side_of_the_trade():
    with LocalExchange() as exchange:
        feed = exchange.top_of_market("FEED01")
        words = command("market_maker.py", exchange, "sqf")
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as maker:
            try:
                series = maker.stdout.readline().split()[1]
                feed.wait_for(lambda _: feed.bbo(series).ask_size, timeout=30)

                assert send_order(exchange) == f"bought 1 {series} at 0.06\n"
                assert maker.stdout.readline() == f"sold 1 {series} at 0.06\n"
            finally:
                maker.kill()
