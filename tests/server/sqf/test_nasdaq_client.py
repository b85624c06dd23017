"""Nasdaq's own client, through its soup layer: its sqf layer drops unsequenced replies."""

import asyncio

from nasdaq_protocols import soup

from mockpit.engine.interest import BUY
from tests.server.sqf.pit import CALL_2
from tests.server.sqf.test_quotes import BLOCK, REPLY


async def receive(session, count):
    return [await asyncio.wait_for(session.receive_msg(), 5) for _ in range(count)]


def test_it_logs_in_quotes_and_resumes_mid_stream(pit):
    async def connect(sequence, session_id=""):
        address = ("127.0.0.1", pit.ports["sqf"])
        return await soup.connect_async(address, "MM01A", "secret", session_id, sequence)

    async def trade():
        session = await connect(1)
        day = await receive(session, 36)
        assert [bytes(day[n].data[:2]) for n in (0, 1, 35)] == [b"AS", b"AD", b"AS"]
        session.send_msg(soup.UnSequencedData(BLOCK[3:]))
        assert await receive(session, 1) == [soup.UnSequencedData(REPLY[3:])]
        pit.enter(CALL_2, BUY, 4, "1.30")
        (fill,) = await receive(session, 1)
        assert (type(fill), fill.data[:2], fill.data[35:39]) == (
            soup.SequencedData,
            b"NE",
            b"\0\0\0\4",
        )
        await session.close()
        await asyncio.to_thread(other_port.expect, "NU", purge_reason="P")
        session = await connect(30, "2027-01-04")
        assert await receive(session, 8) == [*day[29:], fill]
        await session.close()

    other_port = pit.login("MM01B")
    asyncio.run(trade())
