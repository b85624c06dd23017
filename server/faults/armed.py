"""The faults that are waiting to strike on one venue."""

from mockpit.server.faults.kinds import Kind, Options

TOPIC = "injected"
"""Of the explanations that faults cause."""


class Armed(dict[str, dict[Kind, Options]]):
    """By login name. A login without faults has no key, so testing for any is cheap."""

    def of(self, login: str) -> dict[Kind, Options]:
        return self.get(login, {})

    def arm(self, login: str, kind: Kind, options: Options) -> None:
        """It takes the place of any fault of the same kind."""
        self.setdefault(login, {})[kind] = options

    def disarm(self, login: str, kind: Kind) -> Options | None:
        options = self.of(login).pop(kind, None)
        if not self.of(login):
            self.pop(login, None)
        return options

    def spend(self, login: str, kind: Kind) -> bool:
        """Whether the fault strikes now. If it has a count, that goes down."""
        options = self.of(login).get(kind)
        if options is not None and "count" in options:
            options["count"] -= 1
            if not options["count"]:
                self.disarm(login, kind)
        return options is not None
