"""What an auction's broadcast tells of the order's sender: only what the sender chose to show.

Which FIX code and which OTTO bit opens which field of the broadcast is inferred from their names.
"""

from typing import Any, Final

from mockpit.engine.events import AuctionNotice
from mockpit.engine.orders import Order
from mockpit.engine.rules import Port
from mockpit.engine.venue import Venue
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.fix.drop_fields import given
from mockpit.server.gateways.soup.terms import ticket_of

_FLAGS: Final = {"firm_id": "C", "occ_account": "G", "cmta": "M"}
"""Each field's code in ExposureFlag(9203), in the order of the bits of OTTO's disclosure_mask."""
_EVERYTHING: Final = "E"


def attribution(notice: AuctionNotice, venue: Venue) -> dict[str, Any]:
    """The disclosed fields, by the names that SQF's and OTTO's auction notifications share."""
    order = notice.order
    if order is None or not (disclosed := _disclosed(order)):
        return {}
    terms = given(order)
    known = {
        "firm_id": order.firm,
        "occ_account": int(str(terms.get(Tag.ExecBroker, venue.firms[order.firm].occ_account))),
        "cmta": int(str(terms.get(Tag.ClearingFirm, 0))),
    }
    return {field: known[field] for field in disclosed}


def _disclosed(order: Order) -> list[str]:
    if order.port is Port.OTTO:
        mask = ticket_of(order).disclosure_mask
        return [field for bit, field in enumerate(_FLAGS) if mask >> bit & 1]
    flags = str(given(order).get(Tag.ExposureFlag, ""))
    return [field for field, flag in _FLAGS.items() if flag in flags or _EVERYTHING in flags]
