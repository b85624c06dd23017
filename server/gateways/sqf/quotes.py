"""Quote blocks: the hottest path. A block of ordinary, valid quotes costs no Python per quote."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any

from mockpit.engine.commands import EnterQuotes, QuoteResults, QuoteRow
from mockpit.engine.reasons import Reason, Refusal
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.sqf.blocks import COMPLEX_BLOCKS, MAX_QUOTES, VALID, BlockFormat
from mockpit.server.gateways.sqf import status
from mockpit.server.gateways.sqf.status import STATUS_OF, Refused

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.account import SqfAccount


def enter_block(account: SqfAccount, form: BlockFormat, message: bytes) -> None:
    """Reply with a status for each quote, ahead of the fills that the block causes."""
    size = form.request.size
    block = form.request.unpack(message.ljust(size, b"\0"))
    try:
        _check(account, form, block, message)
    except Refused as refused:
        account.explain_refusal(form.request, refused)
        _refuse(account, form, block, refused.status)
        return
    body, count = message[size:], block.quote_count
    command = EnterQuotes(
        block.badge, form.rows(body), form.quote_ids(body, count, block.message_id)
    )
    indicators = form.indicators(body)
    if indicators.count(b"N") != count:
        command.reentering, command.refused = _read_indicators(indicators)
    if account.login.underlyings is not None:
        command.refused = {**(command.refused or {}), **_not_served(account, form.rows(body))}
    with account.market.request(command) as results:
        if isinstance(results, Refusal):
            _refuse(account, form, block, STATUS_OF[results.reason])
        else:
            _accept(account, form, block, body, results)


def _check(account: SqfAccount, form: BlockFormat, block: Any, message: bytes) -> None:
    try:
        form.request.checked(message)
    except MalformedMessage as error:
        raise Refused(status.BAD_FORMAT, str(error)) from None
    if not 1 <= block.quote_count <= MAX_QUOTES:
        text = f"a block holds 1 to {MAX_QUOTES} quotes, not {block.quote_count}"
        raise Refused(status.BAD_FORMAT, text)
    account.check_badge(block.badge)
    if form in COMPLEX_BLOCKS:
        raise status.no_complex_quoting()


def _read_indicators(indicators: bytes) -> tuple[Collection[int], dict[int, Refusal]]:
    """The positions of the quotes that re-enter, and of those with no valid indicator."""
    if indicators.count(b"R") == len(indicators):
        return range(len(indicators)), {}
    letters = indicators.decode("latin-1")
    bad = {
        position: Refusal(
            Reason.BAD_PARAMETER, f"reentry_indicator must be 'N' or 'R', not {letter!r}"
        )
        for position, letter in enumerate(letters)
        if letter not in "NR"
    }
    reentering = {position for position, letter in enumerate(letters) if letter == "R"}
    return reentering, bad


def _not_served(account: SqfAccount, rows: Iterable[QuoteRow]) -> dict[int, Refusal]:
    """The quotes that this login's disconnect would leave standing, by position."""
    listed = account.market.venue.series
    return {
        position: Refusal(Reason.NOT_PERMITTED, account.served_text)
        for position, row in enumerate(rows)
        if row[0] in listed and not account.serves(listed[row[0]].option_class)
    }


def _accept(
    account: SqfAccount, form: BlockFormat, block: Any, body: bytes, results: QuoteResults
) -> None:
    badge, message_id, sent, count = block
    statuses = bytearray(b" " * count)
    for position, reason in results.refusals.items():
        statuses[position] = ord(STATUS_OF[reason])
    header = form.reply.pack(badge, message_id, sent, VALID, count, count - len(results.refusals))
    account.send(
        header + form.responses(body, statuses, results.sequences, results.first_reference)
    )


def _refuse(account: SqfAccount, form: BlockFormat, block: Any, code: str) -> None:
    badge, message_id, sent, count = block
    count = count if count <= MAX_QUOTES else 0
    account.send(form.reply.pack(badge, message_id, sent, code, count) + form.refusals(code, count))
