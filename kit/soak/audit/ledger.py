"""What one built-in client has sent and been told, against NOM Options 3 §18."""

from itertools import count

from mockpit.config.settings import Login, Protocol
from mockpit.kit.soak.audit.findings import Findings, Invariant
from mockpit.kit.soak.audit.reports import Accepted, Answered, Canceled, Filled, Report, Why
from mockpit.kit.soak.audit.tape import Interest, Tape


class Ledger:
    def __init__(self, findings: Findings, tape: Tape, venue: str, login: Login) -> None:
        self.open: dict[str, Interest] = {}
        """Orders until they finish, and quotes until the replay after their connection."""
        self.connected = 0
        """The tick at which the login was accepted; 0 once that connection is known to be over."""
        self.tick = findings.tick
        self._findings = findings
        self._tape = tape
        self._venue = venue
        self._login = login
        self._ids = count(1)

    def new_id(self) -> str:
        """8 characters, to fit SQF."""
        return f"{next(self._ids):08X}"

    def order(self, buys: bool, size: int, immediate: bool) -> Interest:
        return self._enter(Interest(self.new_id(), self.tick(), buys, size, immediate))

    def quotes(self) -> Interest:
        return self._enter(Interest(self.new_id(), self.tick()))

    def logged_in(self) -> None:
        """A login is accepted only once its last connection is over."""
        self.ended(orderly=False)
        self.connected = self.tick()

    def ended(self, orderly: bool) -> None:
        """The wire has shown that the exchange knows the connection to be over."""
        if not self.connected:
            return
        self.connected, now, login = 0, self.tick(), self._login
        removes = login.protocol is Protocol.SQF or (login.cancel_on_disconnect and not orderly)
        for interest in self.open.values():
            if removes and not interest.immediate:
                interest.doomed = interest.doomed or now
            interest.survivor = not (interest.doomed or interest.immediate)

    def probed(self, target: Interest, probe: Interest) -> None:
        """After `ended`, another client has tried to trade with `target`, and has its answer."""
        found_nothing = probe.canceled is Why.IMMEDIATE and not probe.filled
        # A guest's prices can make the Acceptable Trade Range hold the target below its limit.
        target.missed = found_nothing and target.survivor and not self._tape.has_guests
        if not target.size and (found_nothing or probe.filled):
            self._findings.checks[Invariant.QUOTES] += 1  # the tape judges whose fill it was

    def report(self, report: Report) -> None:
        interest = self.open.get(report.id)
        if isinstance(report, Filled):
            self._filled(report, interest)
        elif isinstance(report, Answered):
            self.open.pop(report.id, None)
        elif interest is None:
            self._violated(Invariant.STREAMS, f"got {report} about no open order of its own")
        elif isinstance(report, Accepted):
            interest.accepted = True
        else:
            self._canceled(report, interest)

    def caught_up(self, asked: int) -> None:
        """The answer has come to a request sent at tick `asked`, and so has all that was owed."""
        for interest in [each for each in self.open.values() if each.sent < asked]:
            if not interest.size:
                if interest.doomed:
                    del self.open[interest.id]
            elif not interest.accepted and interest.sent < self.connected:
                del self.open[interest.id]  # its connection broke before it arrived
            elif complaint := self._complaint(interest, asked):
                del self.open[interest.id]
                invariant = Invariant.ELECTED if interest.doomed else Invariant.KEPT
                self._violated(invariant, f"order {interest.id!r} {complaint}")
        self._tape.caught_up(self._login.name, asked)

    def _complaint(self, order: Interest, asked: int) -> str | None:
        """What is wrong with the order being still open."""
        if not order.accepted:
            return "was neither accepted nor rejected"
        if order.doomed:
            return "was not canceled when its connection was lost"
        if order.immediate:
            return "was immediate-or-cancel, and was neither filled nor canceled"
        if order.missed:
            return "is open by its reports, but was not on the book after a disconnect"
        if self.connected < order.cancel_sent < asked:
            return "is open by its reports, but could not be canceled"
        return None

    def _enter(self, interest: Interest) -> Interest:
        self.open[interest.id] = interest
        return interest

    def _filled(self, fill: Filled, interest: Interest | None) -> None:
        if interest is not None and fill.buys is None:
            fill = fill._replace(buys=interest.buys)
        if not self._tape.add(self._login.name, fill, interest):
            return
        if interest is None:
            invariant = Invariant.ELECTED if self._login.cancel_on_disconnect else Invariant.FILLS
            invariant = Invariant.QUOTES if self._login.protocol is Protocol.SQF else invariant
            self._violated(invariant, f"got fill {fill.match_id} on {fill.id!r}, which was gone")
            return
        interest.filled += fill.size
        if 0 < interest.size <= interest.filled:
            self._close(interest)
            if interest.filled > interest.size:
                figures = f"{interest.filled} of {interest.size} contracts"
                self._violated(Invariant.FILLS, f"order {fill.id!r} was filled for {figures}")

    def _canceled(self, report: Canceled, order: Interest) -> None:
        order.canceled = report.why
        self._close(order)
        has_cause = {
            Why.REQUESTED: order.cancel_sent,
            Why.IMMEDIATE: order.immediate,
            Why.DISCONNECT: order.doomed,
            Why.TRADING_RULE: True,
        }
        if not has_cause.get(report.why):
            text = f"order {order.id!r} should have stayed, but was canceled {report.why}"
            self._violated(Invariant.KEPT, text)
        elif report.why is Why.DISCONNECT:
            self._findings.checks[Invariant.ELECTED] += 1

    def _close(self, order: Interest) -> None:
        del self.open[order.id]
        if order.survivor:
            self._findings.checks[Invariant.KEPT] += 1

    def _violated(self, invariant: Invariant, text: str) -> None:
        self._findings.violated(invariant, self._venue, f"{self._login.name} {text}")
