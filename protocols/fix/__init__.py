"""Nasdaq's options dialect of FIX 4.2: its tables, codec and acceptor session, without I/O.

Field values are `str` holding the wire's bytes as Latin-1, so any text is echoed unchanged.
"""
