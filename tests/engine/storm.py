"""A seeded stream of every command that a venue takes, crowded into a few series and prices."""

from dataclasses import replace
from datetime import timedelta
from random import Random

from mockpit.engine import commands, provoked
from mockpit.engine.events import AuctionKind
from mockpit.engine.instruments import Leg, Series
from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import Exposure, Instructions, Order, Reserve, Response, TimeInForce
from mockpit.engine.participants import (
    Badge,
    PostOnly,
    Protection,
    RapidFireLimits,
    SelfTradeScope,
    SpeedBumpLimits,
)
from mockpit.engine.prices import ALL_PENNY, CENT, DOLLAR, PENNY, STANDARD
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Port, Rules
from tests.engine.day.morning import Morning
from tests.engine.pit import FIRMS

WORTH = {1: 100, 7: 200, 2: 295, 3: 10}
"""In cents, by series id. One straddles the $3.00 change of increment, and one is near zero."""
STRATEGIES = ({7: 1, 1: -1}, {1: 1, 2: 1}, {1: 1, 3: -1}, {7: 1, 1: 1}, {7: 1, 2: -2, 3: 3})
TIFS = (*["day"] * 8, "gtc", "gtc", "gtd", "ioc", "ioc", "fok", "opg")
WEIGHTS = {
    **{"order": 30, "quotes": 20, "replace": 10, "cancel": 5, "response": 6, "cross": 5},
    **{"away": 6, "maker_request": 3, "staff": 3, "market_event": 4, "fault": 1},
}


class Storm:
    def __init__(self, seed, profile, schedule):
        self.random = random = Random(seed)
        limits = RapidFireLimits(1_000, *(random.choice([40, 300, 5_000]) for _ in range(4)))
        badges = (
            Badge("PMM", "MMAA", primary_in=frozenset({"AAA"}), rapid_fire=limits),
            Badge("CMM1", "MMBB", protection=Protection.ACTIVE_QUOTE, contract_limit=150),
            Badge("CMM2", "MMCC", post_only=random.choice([None, *PostOnly])),
            Badge("CMM3", "MMAA", self_trade=SelfTradeScope.FIRM, rapid_fire=limits),
        )
        self.badges = {badge.id: badge.firm for badge in badges}
        self.pit = Morning(
            at=random.choice(["09:24:59", "09:29:58", "15:59:20"]),
            schedule=schedule,
            profile=profile,
            increments=random.choice([PENNY, PENNY, STANDARD, ALL_PENNY]),
            firms=tuple(replace(firm, speed_bump=SpeedBumpLimits(2, 5_000)) for firm in FIRMS),
            badges=badges,
            rules=Rules(
                trade_range=self.chance(0.9),
                trade_range_amount=random.choice([None, 5 * CENT]),
                trade_range_rounds=random.choice([1, 2, 5]),
                failed_replace_cancels=self.chance(0.5),
                pim_trades_on_halt=self.chance(0.8),
                opening_width=random.choice([20 * CENT, 5 * DOLLAR]),
            ),
        )
        self.venue = self.pit.venue
        self.complexity = random.choice([0, 0.3, 0.6]) if profile.auctions_and_complex else 0.01
        self.focus = random.choice([[1], [1, 7], list(WORTH)])
        self._names = 0

    def chance(self, probability):
        return self.random.random() < probability

    def command(self):
        if not self.venue.day.underlyings and self.chance(0.3):
            return self._market_event()
        (kind,) = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
        return getattr(self, f"_{kind}")()

    def pause_ns(self):
        """Mostly a moment, sometimes an auction's length or a posting period, rarely a phase."""
        due_ns = self.venue.day.next_phase_ns()
        trading = self.venue.day.phase == "trading"
        if due_ns is not None and self.chance(0.005 if trading else 0.1 + self._is_night()):
            return due_ns - self.venue.now_ns - self.random.choice([0, 0, 50_000_000])
        return self.random.choice([0, 0, 0, 0, 0, 5, 20, 100, 300, 1_000]) * 1_000_000

    def _is_night(self):
        return self.venue.day.phase not in ("pre-open", "quoting")

    def _instrument(self):
        listed = list(self.venue.strategies.values())
        if listed and self.chance(self.complexity):
            return self.random.choice(listed)
        return self._series()

    def _series(self):
        return self.venue.series[self.random.choice(self.focus if self.chance(0.6) else [*WORTH])]

    def _price(self, instrument, side, lean=-3, in_cents=False):
        """Near the instrument's worth, and `lean` cents toward the other side."""
        cents = round(self.random.gauss(side * lean, 40 if self.chance(0.1) else 6))
        if not isinstance(instrument, Series):
            return (cents + sum(leg.ratio * WORTH[leg.series.id] for leg in instrument.legs)) * CENT
        price = max(cents + WORTH[instrument.id], 0) * CENT
        if in_cents or self.chance(0.1):
            return price
        return instrument.option_class.increments.passive(price, side)

    def _size(self):
        return self.random.choice([1, 2, 5, 7, 10, 10, 20, 60]) if self.chance(0.99) else 0

    def _terms(self, instrument, side):
        random, day = self.random, self.venue.day.date
        options = {
            "all_or_none": (0.02, True),
            "preferred": (0.1, random.choice(list(self.badges))),
            "expires": (1, day + timedelta(random.choice([0, 1, 30]))),
        }
        if isinstance(instrument, Series):
            reserve = Reserve(
                random.choice([1, 3]), self.chance(0.3), random.choice([None, (1, 4)])
            )
            options |= {
                "stop": (0.1, self._price(instrument, side, lean=3)),
                "reserve": (0.15, reserve),
                "post_only": (0.06, random.choice(list(PostOnly))),
                "iso": (0.03, True),
            }
        else:
            options |= {
                "exposure": (0.2, random.choice(list(Exposure))),
                "no_trade_through": (0.15, True),
            }
        return {name: value for name, (odds, value) in options.items() if self.chance(odds)}

    def _new(self, instrument, side, size, limit, tif, terms, sender=None):
        login, port, firm, capacity, badge = sender or self._sender()
        self._names += 1
        terms = Instructions(badge=badge, **terms)
        name, tif = f"o{self._names}", TimeInForce(tif)
        return Order(login, port, firm, name, instrument, side, size, limit, capacity, tif, terms)

    def _sender(self):
        if self.chance(0.75):
            firm = self.random.choice(["ABCD", "EFGH", "WXYZ"])
            return (
                firm,
                Port.FIX,
                firm,
                self.random.choice([Capacity.CUSTOMER, Capacity.FIRM]),
                None,
            )
        badge, firm = self.random.choice(list(self.badges.items()))
        port = self.random.choice(sorted(self.venue.profile.ports))
        return f"{badge}-{port}", port, firm, Capacity.MARKET_MAKER, badge

    def _order(self):
        if self.chance(self.complexity / (1 + 4 * len(self.venue.strategies))):
            legs = self.random.choice(STRATEGIES).items()
            return commands.DefineStrategy([Leg(self.venue.series[n], r) for n, r in legs], "ABCD")
        instrument, side = self._instrument(), self.random.choice([BUY, SELL])
        limit = None if self.chance(0.07) else self._price(instrument, side)
        sender = self._sender()
        tif, terms = self.random.choice(TIFS), self._terms(instrument, side)
        if sender[1] is Port.SQF:
            tif, terms = "ioc", {}
        order = self._new(instrument, side, self._size(), limit, tif, terms, sender)
        return commands.EnterOrder(order)

    def _target(self):
        recent = self.venue.orders.all()[-self.random.choice([3, 100]) :]
        return self.random.choice(recent) if recent else None

    def _replace(self):
        if (old := self._target()) is None:
            return self._order()
        instrument, side = old.instrument, old.side
        sender = (old.login, old.port, old.firm, old.capacity, old.instructions.badge)
        limit = self.random.choice([old.limit, old.limit, self._price(instrument, side), None])
        size = self.random.choice([old.size, old.size, old.size - 1, self._size()])
        tif = old.tif if self.chance(0.6) else self.random.choice(TIFS)
        new = self._new(instrument, side, size, limit, tif, self._terms(instrument, side), sender)
        if self.chance(0.6):
            new.instructions = old.instructions
        return commands.ReplaceOrder(old, new)

    def _cancel(self):
        if (order := self._target()) is None or self.chance(0.1):
            return commands.CancelOrders(CancelReason.DISCONNECT, [self._sender()[0]])
        return commands.CancelOrder(order, keep=self.random.choice([0, 0, 1, 4]))

    def _quotes(self):
        rows = []
        for _ in range(self.random.choice([1, 2, 4])):
            series = self._series()
            bid, ask = (self._price(series, side, lean=-8) for side in (BUY, SELL))
            sizes = [0 if self.chance(0.08) else self._size() for _ in range(2)]
            rows.append((series.id, bid, sizes[0], ask, sizes[1]))
        reentering = range(len(rows)) if self.chance(0.3) else ()
        badge = self.random.choice(list(self.badges))
        return commands.EnterQuotes(badge, rows, [b"QUOTE-ID"] * len(rows), reentering)

    def _cross(self):
        instrument, side = self._instrument(), self.random.choice([BUY, SELL])
        size, limit = self._size(), self._price(instrument, side, lean=0, in_cents=True)
        matching = {
            "auto_match": self.chance(0.4),
            "auto_match_limit": self.random.choice([None, limit - side * 2 * CENT]),
        }
        agency = self._new(instrument, side, size, limit, "day", {})
        contra = self._new(instrument, side.opposite, size, limit, "day", matching)
        return commands.EnterCross(AuctionKind.PIM, agency, contra, self.random.choice([0, 40]))

    def _response(self):
        venue = self.venue
        asked = [
            *((a.ref, a.order.instrument, a.order.side) for a in venue.auctions.running.values()),
            *((ref, book.series, BUY) for book, ref in venue.day.opening.auctions.items()),
        ]
        if not asked:
            return self._cross()
        ref, instrument, side = self.random.choice(asked)
        limit = self._price(instrument, side.opposite, lean=3, in_cents=self.chance(0.5))
        terms = {"response": Response(ref.id)}
        order = self._new(instrument, side.opposite, self._size(), limit, "day", terms)
        return commands.EnterOrder(order)

    def _away(self):
        series = self._series()
        bid, ask = (self._price(series, side, -7, self.chance(0.3)) for side in (BUY, SELL))
        sizes = [self.random.choice([0, 10, 10]) for _ in range(2)]
        return commands.SetAwayMarket(series, bid, sizes[0], ask, sizes[1])

    def _maker_request(self):
        badge = self.random.choice(list(self.badges))
        return self.random.choice(
            [
                *[commands.Reenter(badge, None), commands.DecrementCounter("CMM1", "AAA", 0)] * 3,
                commands.PurgeQuotes(badge, "AAA"),
                commands.PurgeOnDisconnect([badge]),
                commands.DecrementCounter(badge, "AAA", 20),
                commands.SetContractLimit(badge, "AAA", 10 * self._size()),
                commands.SetRapidFire(badge, None, RapidFireLimits(500, volume=5 * self._size())),
            ]
        )

    def _staff(self):
        users = [*self.venue.firms, *self.badges]
        if self.chance(0.7):
            return commands.AllowReentry(users)
        scope = (
            {"group": "DESK"} if self.chance(0.2) else {"identifiers": [self.random.choice(users)]}
        )
        return commands.KillSwitch(**scope, orders=self.chance(0.7), quotes=self.chance(0.5))

    def _market_event(self):
        spread = self.random.choice([CENT, 6 * DOLLAR])
        return self.random.choice(
            [
                *[commands.Resume("AAA")] * 4,
                *[commands.SetUnderlying("AAA", 250 * DOLLAR, 250 * DOLLAR + spread)] * 4,
                commands.Halt("AAA"),
                commands.PublishTops(),
            ]
        )

    def _fault(self):
        choices = [
            commands.BustTrade(self.venue.executions.last_trade_id),
            provoked.TripProtection(self.random.choice(list(self.badges)), "AAA"),
        ]
        if isinstance(entry := self._order(), commands.EnterOrder):
            choices.append(provoked.RejectEntry(entry, "on purpose"))
        if (order := self._target()) is not None:
            choices += [provoked.FillOrder(order, self.random.choice([None, 2]))] * 2
        return self.random.choice(choices)
