"""The commands. Each is the module of its name, with `add_arguments(parser)` and `run(args)`."""

from typing import Final

COMMANDS: Final = {
    "serve": "run the exchange",
    "init": "write a commented configuration",
    "check": "validate a configuration",
    "certify": "grade your own FIX, SQF, OTTO or QUO client",
    "soak": "trade through random disconnects, and audit the wire",
    "decode": "explain pasted hex or FIX text",
    "dictionary": "write the QuickFIX data dictionary for Nasdaq's options dialect",
}
