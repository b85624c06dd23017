"""Quote AAPL options over SQF, print each fill, re-enter after a purge and resume after a drop.

Start the exchange with `make run`, then run `python examples/market_maker.py`.
"""

import argparse
import contextlib
import time
from decimal import Decimal

from mockpit.kit import ControlClient, ExpectationFailed, LoginRejected, Quote, SqfClient

SERIES = 12
SIZE = 10
REFRESH_S = 3
RECONNECT_S = 0.5


def quote_for(series):
    """Join the best bid and offer. A real market maker would have a model here."""
    bid = Decimal(series["bid"] or "0.01")
    ask = Decimal(series["ask"] or bid + Decimal("0.05"))
    return Quote(series["id"], bid, SIZE if bid < ask else 0, ask, SIZE)


def chain(control):
    return control.series("MRX", "AAPL")[:SERIES]


def handle(client, message, symbols):
    if message.code == "NU":
        print(f"{message.underlying} was purged: re-entering", flush=True)
        client.reenter(message.underlying)
    elif message.code == "NE":
        action = "bought" if message.side == "B" else "sold"
        symbol, price = symbols.get(message.instrument_id), message.price / 10_000
        print(f"{action} {message.contracts} {symbol} at {price:.2f}", flush=True)


def make_markets(client, control, symbols):
    """Quote again after any news, and every few seconds. Ends with the connection."""
    while not client.closed:
        reply = client.quote(*map(quote_for, chain(control)))
        if refused := reply.quote_count - reply.valid_quote_count:
            print(f"{refused} quotes were refused; the exchange's log says why", flush=True)
        with contextlib.suppress(ExpectationFailed):
            for message in [client.next(timeout=REFRESH_S), *client.drain()]:
                handle(client, message, symbols)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8401, help="MRX's SQF port")
    parser.add_argument("--control-port", type=int, default=8400)
    args = parser.parse_args()
    control = ControlClient(args.control_port)
    symbols = {series["id"]: series["symbol"] for series in chain(control)}
    print("quoting", *symbols.values(), flush=True)
    resume = {}
    while True:
        client = SqfClient(args.port, "MM01A", "secret", badge="MM01", **resume)
        with client, contextlib.suppress(ExpectationFailed, OSError):
            client.reenter()  # the badge may have been purged while we were away
            if not resume:
                client.drain()  # the day's replay holds earlier runs' fills
            make_markets(client, control, symbols)
        print("disconnected: logging in again", flush=True)
        resume = {"session": client.session, "sequence": client.next_sequence}
        time.sleep(RECONNECT_S)


if __name__ == "__main__":
    try:
        main()
    except LoginRejected as error:
        raise SystemExit(error) from None
    except ConnectionError as error:
        raise SystemExit(f"cannot reach the exchange; is `make run` going? {error}") from None
    except KeyboardInterrupt:
        pass
