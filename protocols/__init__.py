"""Codecs and session state machines: bytes and a time in, messages and bytes out. Internal."""
