"""A small OTTO client for tests and examples."""

from collections.abc import Iterable
from typing import Any, Final

from mockpit.kit.clients.directory import DirectoryClient
from mockpit.kit.clients.firm import FirmClient
from mockpit.kit.clients.notation import Instrument, Price, Side, new_id, side_code, wire_price
from mockpit.protocols.layout.records import Message
from mockpit.protocols.otto import messages

_ORDER: Final = {
    **dict.fromkeys(["alo_inst", "iso", "auction_type"], "N"),
    **{"tif": "D", "capacity": "C", "price_protection": "L", "position_effect_mask": 0x3FF},
}
_LONG_ORDER: Final = dict.fromkeys(["display_when", "display_method", "stock_leg_short_sale"], "N")
_PIM: Final = {
    **{"cross_type": "A", "auction_type": "P", "auction_alloc_pct": 40, "iso": "N"},
    **{"price_protection": "L", "contra_order_type": "L"},
    **{"primary_capacity": "C", "contra_capacity": "F"},
    **dict.fromkeys(["primary_position_effect_mask", "contra_position_effect_mask"], 0x3FF),
    **dict.fromkeys(["primary_stock_leg_short_sale", "contra_stock_leg_short_sale"], "N"),
}
_ID_FIELDS: Final = ("cl_request_id", "primary_cl_ord_id", "cl_ord_id")


class OttoClient(FirmClient, DirectoryClient):
    """Each request method waits for its reply and returns it, whether it accepts or rejects.

    Requests go out under `firm`. An instrument is an OSI symbol or an id. Further keywords add or
    override fields, with values as they go on the wire.
    """

    _catalogue = messages.OTTO
    _directory_code = "o"
    _strike_places = 6

    def order(
        self,
        instrument: Instrument,
        side: Side,
        size: int,
        price: Price | None = None,
        /,
        **fields: Any,
    ) -> Message:
        """Send a customer's day order to open, at the market if it has no price.

        It takes the short form, unless a field or the size needs the long one.
        """
        terms = {"instrument_id": self._id_of(instrument), "side": side_code(side)}
        fields = {"cl_ord_id": new_id(), **_ORDER, **terms, **_priced(size, price), **fields}
        if fields["quantity"] <= 0xFFFF and fields.keys() <= set(messages.NEW_ORDER_SHORT.names):
            return self._request("B", "b", fields)
        return self._request("A", "a", _LONG_ORDER | fields)

    def replace(
        self, original: str, size: int, price: Price | None = None, /, **fields: Any
    ) -> Message:
        """`size` is the total, fills included. If that much has filled, `c` is the reply."""
        ids = {"orig_cl_ord_id": original, "cl_ord_id": new_id()}
        fields = {**ids, "tif": "D", "price_protection": "L", **_priced(size, price), **fields}
        self.send("R", **{"firm_id": self.firm, **fields})
        return self.wait_for(
            lambda message: (
                _answers(message, "R", "r", fields["cl_ord_id"])
                or (_answers(message, "", "c", original) and message.cancel_reason == "U")
            ),
            f"the reply to the replace of {original!r}",
        )

    def cancel(self, cl_ord_id: str, /, **fields: Any) -> Message:
        return self._request("C", "c", {"cl_ord_id": cl_ord_id, **fields})

    def mass_cancel(self, underlying: str = "", /, **fields: Any) -> Message:
        """Cancel the firm's OTTO orders in one class, or in all."""
        scope = {"scope": "P" if underlying else "F", "underlying_symbol": underlying}
        return self._ask("U", "u", {"instrument_type": "A", **scope, **fields})

    def pim(
        self, instrument: Instrument, side: Side, size: int, price: Price, /, **fields: Any
    ) -> Message:
        """Start a Price Improvement Mechanism auction: a customer's order, with a firm's contra."""
        terms: dict[str, Any] = {"instrument_id": self._id_of(instrument)}
        for party in ("primary", "contra"):
            terms[f"{party}_cl_ord_id"] = new_id()
            terms[f"{party}_quantity"] = size
            terms[f"{party}_price"] = _wire(price)
        return self._request("X", "x", {**_PIM, "side": side_code(side), **terms, **fields})

    def add_strategy(
        self, underlying: str, legs: Iterable[tuple[Instrument, int]], /, **fields: Any
    ) -> Message:
        """Each leg is a series and a ratio, negative to sell. `s` gives the legs as listed."""
        entries = [
            {
                "leg_type": "O",
                "leg_instrument_id": self._id_of(series),
                "leg_side": "S" if ratio < 0 else "B",
                "leg_ratio": abs(ratio),
            }
            for series, ratio in legs
        ]
        return self._ask("S", "d", {"product_name": underlying, "legs": entries, **fields})

    def kill_switch(self, firm: str, /, **fields: Any) -> Message:
        """Cancel and block a firm's orders."""
        return self._ask("K", "k", {"target_firm_id": firm, "kill_action": "A", **fields})

    def subscribe(self, letters: str, /, **fields: Any) -> Message:
        return self._ask("F", "f", {"subscription": letters, **fields})

    def _ask(self, code: str, reply: str, fields: dict[str, Any]) -> Message:
        return self._request(code, reply, {"cl_request_id": new_id(), **fields})

    def _request(self, code: str, reply: str, fields: dict[str, Any]) -> Message:
        client_id = _id_in(fields)
        self.send(code, **{"firm_id": self.firm, **fields})
        return self.wait_for(
            lambda message: _answers(message, code, reply, client_id),
            f"the reply to {code} {client_id!r}",
        )


def _answers(message: Message, code: str, reply: str, client_id: str) -> bool:
    is_reject = message.code == "j" and message.reject_msg_type == code
    return (is_reject or message.code == reply) and _id_in(message) == client_id


def _id_in(fields: dict[str, Any]) -> str:
    return str(next(fields[name] for name in _ID_FIELDS if name in fields))


def _priced(size: int, price: Price | None) -> dict[str, Any]:
    if price is None:
        return {"quantity": size, "order_type": "M"}
    return {"quantity": size, "order_type": "L", "price": _wire(price)}


def _wire(price: Price) -> int:
    return wire_price(price) * 100
