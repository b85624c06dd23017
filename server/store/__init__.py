"""`--state-dir`: the exchange's state in SQLite, committed before each batch's bytes leave.

The format is public, and docs/state.md describes it. Every stored name and value is spelled out in
this package, so the engine and the gateways can change without changing the format.
"""
