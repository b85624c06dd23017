"""The auditor. It knows only the messages that crossed the wire, and does no I/O.

No verdict rests on elapsed time. Each rests on an order of events that the wire proves: the answer
to a request follows all that was owed before it, and a connection is over once the exchange has
hung up or has accepted the login again.
"""
