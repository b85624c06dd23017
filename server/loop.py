"""The choice of event loop."""

import asyncio
import os


def new_event_loop() -> asyncio.AbstractEventLoop:
    """uvloop where it exists, unless the environment has MOCKPIT_LOOP=asyncio."""
    if os.environ.get("MOCKPIT_LOOP") != "asyncio":
        try:
            import uvloop
        except ImportError:
            pass
        else:
            return uvloop.new_event_loop()
    return asyncio.new_event_loop()
