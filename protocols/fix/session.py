"""The acceptor's side of one connection: bytes and the time in; messages and bytes out."""

from collections import deque
from collections.abc import Iterator

from mockpit.protocols.fix import header
from mockpit.protocols.fix.conversation import Conversation, SessionOver
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.framing import Framer, Garbled
from mockpit.protocols.fix.liveness import NS_PER_SECOND, Liveness
from mockpit.protocols.fix.outbox import Outbox
from mockpit.protocols.fix.parsing import Message, Parser
from mockpit.protocols.fix.port import Ending, Login, LogonRefused, Port
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted

LOGON_WAIT_S = 10
LOGOUT_WAIT_S = 2


class Session:
    """Runs from the first byte until `ending` is set; then write what is left and close.

    Every `now_ns` is monotonic. Application replies go through the login's Stream, and come out
    of `pull` in order with the session's own.
    """

    def __init__(self, port: Port, now_ns: int) -> None:
        self.ending: Ending | None = None
        self.liveness: Liveness | None = None
        self.outbox = Outbox()
        self._port = port
        self._framer = Framer()
        self._parser = Parser()
        self._unread: deque[Message | Garbled] = deque()
        self._conversation: Conversation | None = None
        self._logon_by_ns = now_ns + LOGON_WAIT_S * NS_PER_SECOND
        self._probe_waits = False
        self._leaving: tuple[int, Ending] | None = None

    def receive(self, data: bytes, now_ns: int) -> Iterator[Message]:
        """Yield the valid application messages in `data`, in sequence and once each.

        Nothing behind a message is acted on until the caller asks for the next one. If the
        caller stops early, the rest is kept for the next call.
        """
        if self.ending:
            return
        unread = self._unread
        # Parsing them all in one go is faster than taking turns with the engine.
        for frame in self._framer.feed(data):
            unread.append(self._parser.parse(frame))
        try:
            if self._conversation is None:
                if not unread:
                    return
                self._log_on(unread.popleft(), now_ns)
            talk, liveness = self._conversation, self.liveness
            assert talk is not None and liveness is not None
            talk.envelopes.follow_clock()
            while not self.ending:
                if talk.gap.held and (released := talk.release()):
                    yield released
                elif not unread:
                    return
                elif isinstance(message := unread.popleft(), Message):
                    liveness.heard_ns = now_ns
                    if talk.accept(message):
                        yield message
                else:
                    self._port.explain(f"garbled input discarded: {message.reason}")
        except LogonRefused as refusal:
            self.close(Ending(str(refusal)))
        except SessionOver as over:
            self.close(over.ending, over.text)

    def tick(self, now_ns: int) -> None:
        """Do whatever is due. It is harmless to call this early."""
        if (deadline_ns := self.deadline_ns) is None or now_ns < deadline_ns:
            return
        if self._leaving:
            self.close(self._leaving[1])
        elif self._conversation and self.liveness:
            self._keep_alive(self._conversation, self.liveness, now_ns)
        else:
            self.close(Ending(f"no Logon within {LOGON_WAIT_S} s"))

    def heard(self, now_ns: int) -> None:
        """Input is waiting that we have not read, so the client has not been silent."""
        if self.liveness:
            self.liveness.heard_ns = now_ns

    @property
    def deadline_ns(self) -> int | None:
        """When `tick` next has something to do; None once the session has ended."""
        if self.ending:
            return None
        if self._leaving:
            return self._leaving[0]
        return self.liveness.deadline_ns if self.liveness else self._logon_by_ns

    def pull(self, now_ns: int) -> bytes:
        """The next bytes to write, ending on a message boundary; empty if there are none."""
        data = self.outbox.pull()
        if data and self.liveness:
            self.liveness.sent_ns = now_ns
            if self._probe_waits:  # the time to answer runs from when it is written
                self._probe_waits = self.outbox.waiting
                self.liveness.probe_delayed(now_ns)
        return data

    def log_out(self, text: str, reason: str, now_ns: int) -> None:
        """Start an orderly Logout, and end when it is answered or after LOGOUT_WAIT_S."""
        ending = Ending(reason, orderly=True)
        if self._conversation is None:
            self.close(ending)
        elif not (self.ending or self._leaving):
            self._conversation.stream.send("5", encode([(Tag.Text, text)]))
            self._leaving = now_ns + LOGOUT_WAIT_S * NS_PER_SECOND, ending

    def close(self, ending: Ending, text: str | None = None) -> None:
        """End at once, after a Logout if `text` is given. The login is free to connect again."""
        if self.ending:
            return
        self.ending = self._leaving[1] if self._leaving else ending
        if self._conversation:
            stream = self._conversation.stream
            if text is not None and not self._leaving:
                stream.send("5", encode([(Tag.Text, text)]))
            stream.connected = False
        self.outbox.follow(None)

    def time_out(self) -> None:
        """Log the client off for silence (NOM Options 3 §18(b))."""
        limit = f"{self.liveness.timeout_ns // 10**6} ms" if self.liveness else "too long"
        reason = f"nothing was received for {limit} (Options 3 §18(b))"
        self.close(Ending(reason), "HEARTBEAT TIMEOUT")

    def _log_on(self, logon: Message | Garbled, now_ns: int) -> None:
        if isinstance(logon, Garbled):
            raise LogonRefused(f"the first message is garbled: {logon.reason}")
        login = self._identify(logon)
        login.stream.connected = True
        self.outbox.follow(login.stream)
        self._conversation = Conversation(login, self.outbox, self._port.explain)
        self._conversation.log_on(logon)
        heartbeat_s = int(logon[Tag.HeartBtInt])
        self.liveness = Liveness(heartbeat_s, self._port.logged_on(heartbeat_s), now_ns)

    def _identify(self, logon: Message) -> Login:
        if logon.msg_type != "A":
            raise LogonRefused(f"the first message has type {quoted(logon.msg_type)}, not Logon")
        if reason := header.wrong_version(logon):
            raise LogonRefused(reason)
        sender = logon.get(Tag.SenderCompID)
        if not (sender and logon.get(Tag.TargetCompID)):
            raise LogonRefused("the Logon needs both SenderCompID(49) and TargetCompID(56)")
        login = self._port.find_login(sender)
        if fault := header.wrong_comp_id(logon, login) or header.wrong_sending_time(logon, login):
            raise LogonRefused(f"in the Logon of {sender}, {fault.reason}")
        if login.stream.connected:
            raise LogonRefused(f"{sender} is already logged on over another connection")
        return login

    def _keep_alive(self, talk: Conversation, liveness: Liveness, now_ns: int) -> None:
        if now_ns < liveness.silence_deadline_ns:
            talk.stream.send("0", "")
        elif liveness.probing:
            self.time_out()
        else:
            talk.stream.send("1", encode([(Tag.TestReqID, talk.stream.wall.text)]))
            liveness.probed_ns, self._probe_waits = now_ns, True
        liveness.sent_ns = now_ns
