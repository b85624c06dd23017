"""A client joined to a Session in memory, with both clocks under the test's control."""

from datetime import UTC, datetime

from mockpit.protocols.fix.encoding import Timestamp
from mockpit.protocols.fix.port import Login, LogonRefused
from mockpit.protocols.fix.session import Session
from mockpit.protocols.fix.stream import Stream
from tests.protocols.fix.wire import messages, sealed

SECOND = 10**9
MS = 10**6
NOW = "20261221-15:00:01.000"
WALL_NS = int(datetime(2026, 12, 21, 15, 0, 1, tzinfo=UTC).timestamp()) * SECOND
ORDER = f"55=AAPL|541=20270115|201=1|202=250|54=1|38=10|40=2|44=4.2|77=O|204=0|60={NOW}|"


def message(msg_type, number, fields="", sender="ABCD01", target="MCRY", sent=NOW):
    return sealed(f"35={msg_type}|34={number}|49={sender}|56={target}|52={sent}|{fields}")


def order(number, header=""):
    return message("D", number, f"{header}11=O{number}|{ORDER}")


class Peer:
    """Plays the port too. `handled` lists the ClOrdIDs that reached the application."""

    def __init__(self, stream=None, timeout_s=30, **options):
        self.stream = stream or Stream("MCRY", "ABCD01", Timestamp(WALL_NS))
        self.login = Login(self.stream, frozenset({"D", "F", "AB"}), **options)
        self.timeout_s = timeout_s
        self.now_ns = 0
        self.handled = []
        self.reasons = []
        self.session = Session(self, self.now_ns)

    def find_login(self, comp_id):
        if comp_id != "ABCD01":
            raise LogonRefused("unknown")
        return self.login

    def logged_on(self, heartbeat_s):
        return self.timeout_s * SECOND

    def explain(self, reason):
        self.reasons.append(reason)

    def log_on(self, number=1, heartbeat_s=30):
        assert self.send(message("A", number, f"98=0|108={heartbeat_s}|"))[0][35] == "A"
        return self

    def feed(self, data):
        self.handled += [taken[11] for taken in self.session.receive(data, self.now_ns)]

    def send(self, *data):
        """Deliver the bytes in one read, and return the replies."""
        self.feed(b"".join(data))
        return self.replies()

    def replies(self):
        return messages(b"".join(iter(lambda: self.session.pull(self.now_ns), b"")))

    def at(self, now_ns):
        self.now_ns = now_ns
        self.session.tick(now_ns)
        return self.replies()

    def report(self, text="R"):
        self.stream.send("8", f"11={text}\x01")

    @property
    def closed(self):
        return self.session.ending is not None


def brief(replies, *tags):
    """Each reply's type and the values of these tags."""
    return [(reply[35], *(reply.get(tag) for tag in tags)) for reply in replies]


def types(replies):
    return [reply[35] for reply in replies]
