"""Every catalogue, under the name its protocol has on the command line and in the docs."""

from mockpit.protocols.feeds.messages import TOP_OF_MARKET, TRADE_FEED
from mockpit.protocols.otto.messages import OTTO
from mockpit.protocols.quo.messages import QUO
from mockpit.protocols.sqf.messages import SQF

CATALOGUES = {
    "sqf": SQF,
    "otto": OTTO,
    "quo": QUO,
    "top-of-market": TOP_OF_MARKET,
    "trade-feed": TRADE_FEED,
}
