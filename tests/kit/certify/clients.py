"""Clients that reconnect as a real one would, each with at most one deliberate flaw."""

import contextlib
import time

from mockpit.kit import ExpectationFailed, FixClient, OttoClient, QuoClient, Quote, SqfClient

SERIES = "AAPL270115C00250000"
BEAT_S = 0.2
IDLE_S = 0.02


class FlawedFixClient(FixClient):
    def __init__(self, flaw, *args, **options):
        self.flaw = flaw
        super().__init__(*args, **options)

    def request_resend(self, first, last=0):
        if self.flaw != "ignores gaps":
            super().request_resend(first + (self.flaw == "asks past the gap"), last)

    def _answer(self, message):
        if (self.flaw, message.type) in (("ignores tests", "1"), ("ignores resends", "2")):
            return True
        if (self.flaw, message.type) == ("resets in place of a resend", "2"):
            self.send("4", {36: self.next_out + 1})
            return True
        return super()._answer(message)

    def _idle(self, quiet_s):
        if self.flaw != "sends no heartbeats" and self._heartbeat_s and quiet_s > BEAT_S:
            self.send("0")


def run_fix(flaw, port, login, stop):
    numbers = {}
    while not stop.is_set():
        with (
            contextlib.suppress(ExpectationFailed, OSError),
            FlawedFixClient(flaw, port, login.name, **numbers) as client,
        ):
            client.logon(heartbeat_s=1, reset=flaw == "resets its numbers")
            client.order(SERIES, "buy", 1, "1.00", {54: None} if flaw == "omits a field" else {})
            if flaw == "miscounts a checksum":
                client.send_bytes(b"8=FIX.4.2\x019=5\x0135=0\x0110=000\x01")
            while not (client.closed or stop.wait(IDLE_S)):
                pass
        numbers = {"next_out": client.next_out, "next_in": client.next_in}
        numbers.pop(
            {"forgets what it sent": "next_out", "forgets what it had": "next_in"}.get(flaw), 0
        )
        stop.wait(BEAT_S)


def run_soup(flaw, port, login, stop):
    kind = {"sqf": SqfClient, "otto": OttoClient, "quo": QuoClient}[login.protocol]
    options = {"badge": login.badges[0]} if kind is SqfClient else {"firm": login.firms[0]}
    password = "wrong" if flaw == "has the wrong password" else login.password
    first = True
    while not stop.is_set():
        with (
            contextlib.suppress(ExpectationFailed, OSError),
            kind(port, login.name, password, **options) as client,
        ):
            try:
                client._heartbeat_s = 1e9 if flaw == "sends no heartbeats" else BEAT_S
                _converse(flaw, client, first, stop)
            finally:
                client.close()
                usual = client.next_sequence
                options["sequence"] = {"replays the day": 1, "skips the replay": 0}.get(flaw, usual)
        first = False
        stop.wait(BEAT_S)


def _converse(flaw, client, first, stop):
    if first and flaw == "cuts a message short":
        client.send_message(client.encode("AB", badge=client.badge)[3:-1])
    if first and flaw == "sends an unknown packet":
        client.send_bytes(b"\x01\x00?")
    quotes = isinstance(client, SqfClient) and flaw != "never quotes"
    if quotes:
        client.quote(Quote(1, "1.00", 1, "1.10", 1))
    while not (client.closed or stop.is_set()):
        if any(message.code == "NU" for message in client.drain()) and flaw != "gives up":
            if flaw != "ignores purges":
                client.replenish("AAPL") if client.badge == "MM03" else client.reenter("AAPL")
            client.quote(Quote(1, "1.00", 1, "1.10", 1))
        time.sleep(IDLE_S)
