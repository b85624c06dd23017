"""One built-in login across its connections: what the four protocols have in common."""

from __future__ import annotations

import asyncio
from abc import ABC, abstractmethod
from typing import ClassVar, Final, NamedTuple

from mockpit.config.settings import TIMEOUTS, Login
from mockpit.engine.instruments import Series
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.ledger import Ledger
from mockpit.kit.soak.audit.reports import Answered, Report
from mockpit.kit.soak.audit.streams import Reader
from mockpit.kit.soak.audit.tape import Interest, Tape
from mockpit.kit.soak.clients.link import PATIENCE_S, Dropped, Link, NoAnswer

_RETRY_S: Final = 0.02


class Terms(NamedTuple):
    series: Series
    buys: bool
    size: int
    price: int
    immediate: bool = False


class Session(ABC):
    """Everything that it sends and receives goes on the auditor's books."""

    reader_type: ClassVar[type[Reader]]

    def __init__(self, findings: Findings, tape: Tape, venue: str, login: Login, port: int) -> None:
        self.venue = venue
        self.login = login
        self.ledger = Ledger(findings, tape, venue, login)
        self.reader = self.reader_type(findings, venue, login, whole=True)
        self.reader.on_login = self._logged_in
        self.reader.on_report = self._report
        self.link: Link
        self.timeout_ms = 0
        """The silence that ends the present connection."""
        self._port = port
        self._opened = False
        self._rewind = 1
        self._accepted: asyncio.Future[None]
        self._questions: dict[str, tuple[int, asyncio.Future[None]]] = {}

    @property
    def is_open(self) -> bool:
        return self._opened and self.link.is_open

    async def open(self, timeout_ms: int | None = None, rewind: int = 1) -> None:
        """Log in, and ask for what was missed and for `rewind` messages before it.

        A login is refused until the exchange has noticed the end of its last connection.
        """
        self.timeout_ms = timeout_ms or TIMEOUTS[self.login.protocol].default_ms
        self._rewind = rewind
        for _ in range(int(PATIENCE_S / _RETRY_S)):
            self._questions.clear()
            self._accepted = asyncio.get_running_loop().create_future()
            self.reader.connect()
            self.link = await Link.open(self._port, self.reader.read)
            self._opened = True
            self._log_in()
            await self.link.wait("an answer to its login", self._accepted)
            if self._accepted.done():
                return
            await asyncio.sleep(_RETRY_S)
        raise NoAnswer("its login to be accepted")

    async def catch_up(self) -> None:
        """Ask a question, whose answer comes behind all that is owed. Raises Dropped."""
        question, answer = self.ledger.new_id(), asyncio.get_running_loop().create_future()
        self._questions[question] = self.ledger.tick(), answer
        self._ask(question)
        await self.link.wait(f"the answer to request {question!r}", answer)
        if not answer.done():
            raise Dropped

    async def settle(self) -> None:
        """Catch up, over as many connections as it takes."""
        while True:
            if not self.is_open:
                await self.open()
            try:
                return await self.catch_up()
            except Dropped:
                self.ledger.ended(orderly=False)

    def order(self, terms: Terms) -> Interest:
        order = self.ledger.order(terms.buys, terms.size, terms.immediate)
        self._order(order.id, terms)
        return order

    def rest(self, terms: Terms) -> Interest:
        """Put something on the book, in the protocol's way."""
        return self.order(terms)

    def cancel(self, order: Interest) -> None:
        order.cancel_sent = self.ledger.tick()
        self._cancel(order.id)

    def close(self) -> None:
        if self._opened:
            self.link.reset()

    @property
    def _resume_at(self) -> int:
        return max(self.reader.next - self._rewind, 1)

    def _logged_in(self) -> None:
        self.ledger.logged_in()
        self._accepted.set_result(None)

    def _report(self, report: Report) -> None:
        if isinstance(report, Answered) and report.id in self._questions:
            asked, answer = self._questions.pop(report.id)
            self.ledger.caught_up(asked)
            answer.set_result(None)
        else:
            self.ledger.report(report)

    @abstractmethod
    def log_out(self) -> None: ...

    @abstractmethod
    def _log_in(self) -> None: ...

    @abstractmethod
    def _ask(self, question: str) -> None:
        """Send a request that changes nothing, and whose answer is sequenced."""

    @abstractmethod
    def _order(self, order_id: str, terms: Terms) -> None: ...

    @abstractmethod
    def _cancel(self, order_id: str) -> None: ...
