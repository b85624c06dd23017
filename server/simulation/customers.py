"""Priority Customers who trade with whatever users show at the best price."""

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Final, TypeVar

from mockpit.config.house import CUSTOMER_FIRM, house_badges
from mockpit.config.settings import SimulationSettings
from mockpit.engine.book import Book
from mockpit.engine.commands import EnterOrder
from mockpit.engine.eastern import SECOND
from mockpit.engine.events import BookState
from mockpit.engine.interest import CUSTOMER, Interest
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.quotes import QuoteSide
from mockpit.engine.rules import Port
from mockpit.server.market import Market

T = TypeVar("T")

MAX_SIZE: Final = 10
SWEEP_CHANCE: Final = 0.05
SWEEP_SERIES: Final = 8
"""A sweep takes this many quotes whole, which is past the default Percentage Threshold."""
MAX_USERS: Final = 4
MAX_LOOKS: Final = 64
"""A customer looks at this many quotes or orders, of each of that many badges and logins."""
MAX_REPLAYED_ORDERS: Final = 1_000
"""About how many arrive in one jump of the clock, however long it is."""

_LONGEST_WAIT_S: Final = 1e9


class Customers:
    def __init__(self, market: Market, settings: SimulationSettings) -> None:
        self._market = market
        self._mean_wait_ns = SECOND * min(1 / settings.customer_orders_per_s, _LONGEST_WAIT_S)
        self._house = {badge.firm for badge in house_badges(settings)}
        self._random = Random(f"{settings.seed} {market.name}")
        self._sent = 0
        self._has_explained = False

    def start(self) -> None:
        self._wait(1)

    def _wait(self, orders: int) -> None:
        """Arrivals are a Poisson process, which a sweep puts off by one wait for each order."""
        market = self._market
        skipped_to_ns = market.horizon_ns - int(MAX_REPLAYED_ORDERS * self._mean_wait_ns)
        wait_ns = int(self._random.gammavariate(orders, self._mean_wait_ns)) + 1
        market.timers.at(max(market.now_ns, skipped_to_ns) + wait_ns, self._arrive)

    def _arrive(self) -> None:
        sent_before = self._sent
        block = self._market.venue.kill_switch.blocks.get(CUSTOMER_FIRM)
        found = None if block and block.orders else self._find_target()
        if found is not None:
            book, target = found
            if isinstance(target, QuoteSide) and self._random.random() < SWEEP_CHANCE:
                for other in islice(self._alike(target), SWEEP_SERIES):
                    self._hit(other.quote.book, other, other.leaves)
            else:
                self._hit(book, target, self._random.randint(1, MAX_SIZE))
        self._wait(max(self._sent - sent_before, 1))

    def _find_target(self) -> tuple[Book, Interest] | None:
        shown = [(book, each) for book, each in self._sample() if book.state is BookState.OPEN]
        self._random.shuffle(shown)
        found = next((pair for pair in shown if _at_best(*pair)), None)
        if found is None and shown and not self._has_explained:
            self._market.explain(
                "simulation",
                CUSTOMER_FIRM,
                f"{CUSTOMER_FIRM} sends no order: simulated customers trade only with users' "
                "quotes and orders at the national best price, and those that it saw are behind it",
            )
        self._has_explained = found is None and bool(shown)
        return found

    def _sample(self) -> Iterator[tuple[Book, Interest]]:
        """A few badges' live quotes in one class each, and a few logins' latest orders."""
        venue = self._market.venue
        users = [m for m in venue.makers if m.quotes and m.firm.id not in self._house]
        for maker in self._some(users, MAX_USERS):
            for seat in self._some([seat for seat in maker.seats.values() if seat.quotes], 1):
                for quote in self._some(seat.quotes, MAX_LOOKS):
                    yield from ((quote.book, s) for s in (quote.bid, quote.ask) if s.leaves)
        for orders in self._some([each for each in venue.orders.open.values() if each], MAX_USERS):
            for order in islice(reversed(orders.values()), MAX_LOOKS):
                if order.desk is venue.simple:
                    yield venue.books[order.instrument.id], order

    def _some(self, items: list[T], most: int) -> list[T]:
        return self._random.sample(items, min(len(items), most))

    def _alike(self, target: QuoteSide) -> Iterator[QuoteSide]:
        """The badge's quotes at the best price on the same side of the class, the target first."""
        yield target
        for quote in target.quote.seat.quotes:
            side = quote.bid if target.side is quote.bid.side else quote.ask
            if side is not target and side.leaves and _at_best(quote.book, side):
                yield side

    def _hit(self, book: Book, target: Interest, size: int) -> None:
        """The order also takes the house's share at the price, which could crowd the user out."""
        house = sum(
            quote.leaves
            for quote in book.side(target.side).quotes
            if quote.firm in self._house and quote.price == target.price
        )
        self._sent += 1
        order = Order(
            login=CUSTOMER_FIRM,
            port=Port.DESK,
            firm=CUSTOMER_FIRM,
            client_id=str(self._sent),
            instrument=book.series,
            side=target.side.opposite,
            size=min(min(size, target.leaves) + house, self._market.venue.size_limit),
            limit=book.increments.passive(target.price, target.side),
            capacity=CUSTOMER,
            tif=TimeInForce.IOC,
        )
        self._market.run(EnterOrder(order))


def _at_best(book: Book, interest: Interest) -> bool:
    return book.state is BookState.OPEN and interest.price == book.side(interest.side).reference()
