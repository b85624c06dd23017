"""A small QUO client for tests and examples. It speaks mockpit's own layouts, not Nasdaq's."""

from typing import Any, Final

from mockpit.kit.clients.firm import FirmClient
from mockpit.kit.clients.notation import Price, Side, new_id, side_code, split_osi, wire_price
from mockpit.protocols.layout.records import Message
from mockpit.protocols.quo.messages import QUO, SERIES_NAME

_ORDER: Final = {
    "time_in_force": 99_998,
    "display": "Y",
    "capacity": "M",
    "open_close": "O",
    "iso": "N",
}


class QuoClient(FirmClient):
    """Each method but `cancel` waits for its reply and returns it, whether it accepts or rejects.

    Requests go out under `firm`. Further keywords add or override fields, with values as they go on
    the wire. An `underlying` that is left out means all of them.
    """

    _catalogue = QUO

    def order(self, series: str, side: Side, size: int, price: Price, /, **fields: Any) -> Message:
        """Send a day order. `series` is an OSI symbol such as AAPL270115C00250000."""
        named = dict(zip(SERIES_NAME, split_osi(series), strict=True))
        terms = {"side": side_code(side), "contracts": size, "price": wire_price(price)}
        return self._request("O", "AJ", {"firm": self.firm, **_ORDER, **named, **terms, **fields})

    def replace(self, original: str, size: int, price: Price, /, **fields: Any) -> Message:
        """`size` is the total, fills included. If that much has filled, `C` is the reply."""
        terms = {"orig_token": original, "contracts": size, "price": wire_price(price)}
        fields = {"token": new_id(), **terms, **fields}
        with self._arrival:
            earlier = [m for m in self.unread if m.code == "C" and m.token == original]
        self.send("U", **fields)
        return self.wait_for(
            lambda m: (
                (m.code in "UJ" and m.token == fields["token"])
                or (m.code == "C" and m.token == original and all(m is not e for e in earlier))
            ),
            f"the reply to the replace of {original!r}",
        )

    def cancel(self, token: str, /, keep: int = 0) -> None:
        """Cancel all but `keep` contracts. `C` follows only if that removes any."""
        self.send("X", token=token, contracts=keep)

    def set_rapid_fire(
        self, underlying: str = "", *, period_ms: int, percentage: int = 0, volume: int = 0
    ) -> Message:
        """A limit of 0 is off."""
        limits = {"interval_ms": period_ms, "percentage": percentage, "volume": volume}
        return self._control("S", underlying, limits)

    def purge(self, underlying: str = "") -> Message:
        return self._control("P", underlying, {})

    def reenter(self, underlying: str = "") -> Message:
        return self._control("R", underlying, {})

    def _control(self, action: str, underlying: str, limits: dict[str, int]) -> Message:
        fields = {"firm": self.firm, "underlying_symbol": underlying, "action": action, **limits}
        return self._request("P", "PN", fields)

    def _request(self, code: str, replies: str, fields: dict[str, Any]) -> Message:
        fields = {"token": new_id(), **fields}
        self.send(code, **fields)
        return self.wait_for(
            lambda message: message.code in replies and message.token == fields["token"],
            f"the reply to {code} {fields['token']!r}",
        )
