"""Every figure in docs/limits.md is the one in the code."""

import re
from pkgutil import resolve_name

from tests.support import REPOSITORY

MS, S, KIB, MIB = 10**6, 10**9, 2**10, 2**20
FIGURES = [
    ("A turn |", "server.inbox:TURN_NS", MS, "ms"),
    ("A turn of orders", "server.inbox:ORDER_TURN_NS", MS, "ms"),
    ("Input waiting", "server.connection:MAX_QUEUED_INPUT", KIB, "KiB"),
    ("Connections that have yet", "server.connections:MAX_AWAITING_LOGIN", 1, ""),
    ("Time to log in", "protocols.soup.session:LOGIN_TIMEOUT_MS", 1_000, "s"),
    ("Time to log on", "protocols.fix.session:LOGON_WAIT_S", 1, "s"),
    ("Time to answer", "protocols.fix.session:LOGOUT_WAIT_S", 1, "s"),
    ("A login's wait", "server.connection:HANDOVER_NS", S, "s"),
    ("A full socket", "server.stall:MAX_LOOKS_STUCK", 1, "s"),
    ("Output waiting", "server.stall:MAX_WAITING_OUTPUT", MIB, "MiB"),
    ("Time for that backlog", "server.stall:MAX_LOOKS_BEHIND", 1, "s"),
    ("Last messages", "server.outlet:LINGER_S", 1, "s"),
    ("A SoupBinTCP packet", "protocols.soup.packets:MAX_PAYLOAD_BYTES", 1, "bytes"),
    ("Quotes in an SQF block", "protocols.sqf.blocks:MAX_QUOTES", 1, ""),
    ("A FIX SendingTime", "protocols.fix.header:MAX_CLOCK_SKEW_S", 1, "s"),
    ("A price", "engine.prices:MAX_PRICE", 10_000, ""),
    ("Legs in", "engine.complex.strategies:MAX_LEGS", 1, ""),
    ("Ratio between", "engine.complex.strategies:MAX_RATIO", 1, "to 1"),
    ("Strategies on", "engine.complex.strategies:MAX_STRATEGIES", 1, ""),
    ("Latest trades", "engine.executions:MAX_TRADES_KEPT", 1, ""),
    ("Series", "config.chains:MAX_SERIES", 1, ""),
    ("Classes", "config.chains:MAX_CLASSES", 1, ""),
    ("A name or", "server.control.inputs:MAX_TEXT", 1, "characters"),
    ("Names in", "server.control.inputs:MAX_NAMES", 1, ""),
    ("Rows in", "server.control.inputs:MAX_PAGE", 1, ""),
    ("Traffic kept", "server.recording.tail:MAX_TAIL_BYTES", MIB, "MiB"),
    ("Explanations kept", "server.journal:MAX_EXPLANATIONS", 1, ""),
    ("Like explanations", "server.journal:REPEATS_PER_SECOND", 1, ""),
    ("Explanations of one", "server.journal:LINES_PER_SECOND", 1, ""),
    ("Log lines", "kit.cli.logs:MAX_WAITING_LINES", 1, ""),
    ("Traffic waiting", "server.recording.file:MAX_WAITING_BYTES", MIB, "MiB"),
    ("A feed's replay", "server.gateways.feeds.feed:RETAINED_BYTES", MIB, "MiB"),
    ("Unread messages", "kit.clients.base:MAX_UNREAD", 1, ""),
]
"""In the page's order: how the row begins, the constant, and the unit that the page uses."""


def test_the_page_gives_each_constant():
    page = (REPOSITORY / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([^|]+\|) \$?([\d,]+) ?([^|]*?) ?\|", page, re.MULTILINE)

    for (name, number, unit), (start, constant, scale, expected) in zip(rows, FIGURES, strict=True):
        assert name.startswith(start)
        assert int(number.replace(",", "")) * scale == resolve_name(f"mockpit.{constant}"), name
        assert unit == expected
