"""Buy one AAPL option at the best offer over FIX, and print the fill.

Start the exchange with `make run`, then run `python examples/order_sender.py`.
"""

import argparse

from mockpit.kit import ControlClient, FixClient, LoginRejected

TIME_IN_FORCE, IMMEDIATE_OR_CANCEL = 59, 3
ATTEMPTS = 5


def buy(client, series, price):
    """Returns the last execution report: filled, or canceled if the offer has moved."""
    order = client.order(series, "buy", 1, price, {TIME_IN_FORCE: IMMEDIATE_OR_CANCEL})
    return client.wait_for(lambda report: report.get(11) == order and report.get(151) == "0")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8402, help="MRX's FIX port")
    parser.add_argument("--control-port", type=int, default=8400)
    args = parser.parse_args()
    with ControlClient(args.control_port) as control, FixClient(args.port, "ABCD01") as client:
        client.logon(reset=True)
        for _ in range(ATTEMPTS):
            series = next((each for each in control.series("MRX", "AAPL") if each["ask"]), None)
            if series is None:
                raise SystemExit("nothing is offered; start examples/market_maker.py")
            report = buy(client, series["symbol"], series["ask"])
            if report[39] == "2":
                print(f"bought {report[32]} {series['symbol']} at {float(report[31]):.2f}")
                client.logout()
                return
        raise SystemExit(f"no fill in {ATTEMPTS} attempts; the last report was {report}")


if __name__ == "__main__":
    try:
        main()
    except LoginRejected as error:
        raise SystemExit(error) from None
    except ConnectionError as error:
        raise SystemExit(f"cannot reach the exchange; is `make run` going? {error}") from None
