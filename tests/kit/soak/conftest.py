import asyncio

import pytest

from mockpit.kit.soak.cast import soak_settings
from mockpit.kit.soak.clients import trader
from mockpit.kit.soak.run import Soak
from mockpit.server.loop import new_event_loop

LONGEST_S = 60


@pytest.fixture
def soak(monkeypatch):
    """Runs a hurried soak until a violation, until `enough(result)`, or until `guest` returns."""
    monkeypatch.setattr(trader, "PAUSE_S", 0.002)
    monkeypatch.setattr(trader, "_ODDS_OF_LONG_SILENCE", 0)

    async def run(config, enough, guest, disturb_s):
        soak = Soak(soak_settings(config), seed=1)
        await soak.exchange.start()
        visit = guest and asyncio.ensure_future(asyncio.to_thread(guest, soak))

        def look():
            if enough(soak.result()) or (visit and visit.done()):
                soak.stop()

        try:
            result = await soak.run(LONGEST_S, disturb_s, look)
        finally:
            await soak.exchange.stop()
        if visit and result["passed"]:
            await visit
        return result

    def start(config=None, enough=lambda result: False, guest=None, disturb_s=0):
        with asyncio.Runner(loop_factory=new_event_loop) as runner:
            return runner.run(run(config, enough, guest, disturb_s))

    return start
