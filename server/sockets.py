"""What a transport does not tell or do: straight to its socket."""

import asyncio
import contextlib
import select
import socket
import struct


def readable(transport: asyncio.Transport) -> bool:
    descriptor = transport.get_extra_info("socket").fileno()
    if not hasattr(select, "poll"):
        return bool(select.select([descriptor], [], [], 0)[0])
    return _polls(descriptor, select.POLLIN)


def closed(transport: asyncio.Transport) -> bool:
    """Whether the peer has closed or reset, even behind unread input. Only Linux can say."""
    hang_up = getattr(select, "POLLRDHUP", None)
    return hang_up is not None and _polls(transport.get_extra_info("socket").fileno(), hang_up)


def reset_on_close(transport: asyncio.Transport) -> None:
    with contextlib.suppress(OSError):
        no_linger = (socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        transport.get_extra_info("socket").setsockopt(*no_linger)


def _polls(descriptor: int, event: int) -> bool:
    poller = select.poll()
    poller.register(descriptor, event)
    return bool(poller.poll(0))
