"""A market maker's SQF client."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, Final, NamedTuple

from mockpit.kit.clients.directory import DirectoryClient
from mockpit.kit.clients.notation import Instrument, Price, Side, side_code, wire_price
from mockpit.protocols.layout.records import Message
from mockpit.protocols.sqf.messages import SQF

_REPLIES: Final = {
    "AB": "Ab",
    "AC": "Ac",
    "AE": "Ae",
    "AG": "Ag",
    "Pu": "Pr",
    "RU": "RR",
    "RG": "Rg",
    **dict.fromkeys(["QA", "QM", "QD"], "QS"),
    **dict.fromkeys(["Qa", "Qm", "Qd"], "Qs"),
    "SB": "SA SR",
    "SX": "SY SN",
}


class Quote(NamedTuple):
    """A size of 0 leaves that side out. A `quote_id` of 8 bytes comes back on the quote's fills."""

    instrument: Instrument
    bid: Price = "0"
    bid_size: int = 0
    ask: Price = "0"
    ask_size: int = 0
    reenter: bool = False
    quote_id: bytes | None = None


class SqfClient(DirectoryClient):
    """Each request method waits for its reply and returns it, whether it accepts or rejects.

    Notifications stay unread until `expect` takes them. Requests go out under `badge`.
    """

    _catalogue = SQF
    _directory_code = "AD"

    def __init__(
        self, port: int, login: str, password: str = "", *, badge: str, **options: Any
    ) -> None:
        """`options` are SoupClient's: host, session, sequence, timeout_ms and timeout."""
        self.badge = badge
        self._message_ids = itertools.count(1)
        super().__init__(port, login, password, **options)

    def request(self, code: str, /, **fields: Any) -> Message:
        """Send any request that has a message id, and return its reply."""
        fields = {"badge": self.badge, "message_id": b"%08d" % next(self._message_ids), **fields}
        if code not in _REPLIES:
            raise ValueError(f"{code!r} is not a request; use one of {', '.join(_REPLIES)}")
        replies = _REPLIES[code].split()
        self.send(code, **fields)
        return self.wait_for(
            lambda message: message.code in replies and message.message_id == fields["message_id"],
            f"the reply to {code} {fields['message_id']!r}",
        )

    def quote(self, *quotes: Quote, detailed: bool = False) -> Message:
        """Send one block, in the long form if the quotes have ids."""
        entries: list[dict[str, Any]] = [
            {
                "instrument_id": self._id_of(quote.instrument),
                "bid_price": wire_price(quote.bid),
                "bid_size": quote.bid_size,
                "ask_price": wire_price(quote.ask),
                "ask_size": quote.ask_size,
                "reentry_indicator": "R" if quote.reenter else "N",
                **({} if quote.quote_id is None else {"quote_id": quote.quote_id}),
            }
            for quote in quotes
        ]
        form = "M" if any("quote_id" in entry for entry in entries) else "A"
        return self.request("Q" + (form.lower() if detailed else form), quotes=entries)

    def sweep(
        self,
        instrument: Instrument,
        side: Side,
        size: int,
        price: Price,
        *,
        auction_id: int = 0,
        complex: bool = False,
    ) -> Message:
        """Send a market sweep or, with `auction_id`, an auction response.

        `side` is what the badge does. The wire has the opposite: the side that is traded against.
        """
        amount = wire_price(price)
        fields = {
            "instrument_id": self._id_of(instrument),
            "msar_type": "A" if auction_id else "M",
            "auction_id": auction_id,
            "side": "S" if side_code(side) == "B" else "B",
            "contracts": size,
        }
        if not complex:
            return self.request("SB", price=amount, **fields)
        sign = "D" if amount > 0 else "C" if amount else " "
        return self.request(
            "SX", price=abs(amount), debit_credit=sign, price_protection="L", **fields
        )

    def add_strategy(self, underlying: str, legs: Iterable[tuple[Instrument, int]]) -> Message:
        """Each leg is a series and a ratio, negative to sell. The id comes in an `AR`."""
        entries = [
            {
                "leg_instrument_id": self._id_of(leg),
                "leg_side": "S" if ratio < 0 else "B",
                "leg_ratio": abs(ratio),
            }
            for leg, ratio in legs
        ]
        return self.request("AC", underlying=underlying, legs=entries)

    def subscribe(self, letters: str) -> Message:
        return self.request("AB", subscription=letters)

    def purge(self, underlying: str = "*") -> Message:
        return self.request("Pu", underlying=underlying)

    def reenter(self, underlying: str = "*") -> Message:
        return self.request("RU", underlying=underlying)

    def set_rapid_fire(
        self,
        underlying: str,
        *,
        period_ms: int,
        percentage: int,
        volume: int,
        delta: int,
        vega: int,
    ) -> Message:
        return self.request(
            "AE",
            instrument_type="S",
            underlying=underlying,
            interval=period_ms,
            percentage=percentage,
            cum_qty=volume,
            delta=delta,
            vega=vega,
        )

    def set_contract_limit(self, underlying: str, limit: int) -> Message:
        return self.request("AG", underlying=underlying, set_value=limit)

    def replenish(self, underlying: str, contracts: int = 0) -> Message:
        """Take contracts off the Limit Counter. 0 clears it, and re-enters after a purge."""
        return self.request("RG", underlying=underlying, replenishment_value=contracts)

    def _expiry_in(self, entry: Message) -> tuple[int, int, int]:
        return entry.expiration >> 9, entry.expiration >> 5 & 15, entry.expiration & 31
