"""Why a store cannot be used."""


class StoreError(Exception):
    """The message is one line, for the user."""


class Mismatch(Exception):
    """The configuration no longer fits what is stored. The message says where."""
