"""The codes that SQF's and OTTO's notices about the market have in common."""

from typing import Final

from mockpit.engine.events import AuctionStage, BookState, StateChanged
from mockpit.engine.interest import Capacity

AUCTION_EVENTS: Final = {AuctionStage.START: "S", AuctionStage.UPDATE: "U", AuctionStage.END: "E"}
CAPACITY_CODES: Final = {
    None: " ",
    Capacity.CUSTOMER: "C",
    Capacity.PROFESSIONAL: "P",
    Capacity.FIRM: "F",
    Capacity.BROKER_DEALER: "B",
    Capacity.MARKET_MAKER: "M",
    Capacity.AWAY_MARKET_MAKER: "O",
    Capacity.JOINT_BACK_OFFICE: "J",
}


def trading_state(event: StateChanged) -> str | None:
    """The code of the trading action that reports this change, if there is one.

    `T` goes out when the halt ends, since the reopening waits for market makers' quotes.
    """
    if event.state is BookState.HALTED:
        return "H"
    if event.previous is BookState.HALTED and event.state is not BookState.CLOSED:
        return "T"
    return None
