"""A state directory, from the reading of it to the last commit."""

import sqlite3
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from mockpit.engine.eastern import to_eastern
from mockpit.server.clock import MarketClock
from mockpit.server.market import Market
from mockpit.server.store.database import Database
from mockpit.server.store.errors import Mismatch, StoreError
from mockpit.server.store.facts import Facts
from mockpit.server.store.schema import EXCHANGE, TABLES, Saved
from mockpit.server.store.streams import Messages
from mockpit.server.store.venue import KeptVenue


class Store:
    """Any method may raise StoreError. Nothing is written until all that is stored has fitted."""

    def __init__(self, directory: Path) -> None:
        """Lock the directory and read it."""
        self.listed_on: date | None = None
        """The date that rolling expiries count from. Set it if nothing is stored yet."""
        self._database = Database(directory)
        self._saved: Saved
        self._facts: Facts
        self._markets: list[Market] = []
        self._venues: dict[str, KeptVenue] = {}
        self._failure: StoreError | None = None
        self._clock_mark: int | None = None
        try:
            self._take(self._database.read())
            if self._facts.of("start"):
                with self._database.opening():
                    self.listed_on = date.fromisoformat(self._facts.one("start")["listed_on"])
        except BaseException:
            self.close()
            raise

    @property
    def started_ns(self) -> int:
        """The market time of the first start, or of the latest reset."""
        return int(self._facts.one("start")["time_ns"])

    def restore_clock(self, clock: MarketClock) -> None:
        """Call it before any venue is made."""
        if self._facts.of("start"):
            with self._database.opening():
                stored = self._facts.one("clock")
                if stored["mode"] != _mode(clock):
                    raise self._misfit(f"the clock was {stored['mode']} and is now {_mode(clock)}")
                clock.restore(stored["time_ns"], stored["offset_ns"])

    def start(self, markets: Mapping[str, Market]) -> None:
        """Start the venues, each from what is stored of it, and commit."""
        saved, self._saved = self._saved, Saved()
        stored = saved.venues.keys() - {EXCHANGE}
        if gone := stored - markets.keys():
            raise self._misfit(f"the venue {min(gone)} is gone")
        self._keep(markets, saved)
        with self._database.opening():
            try:
                for name in sorted(stored):
                    time_ns = self._facts.one("clock")["time_ns"]
                    self._venues[name].restore(saved.venues[name], time_ns)
            except Mismatch as mismatch:
                raise self._misfit(str(mismatch)) from None
            self._database.claim()
        with self._writing():
            self._begin(resumed=stored)
        self.commit()

    def start_afresh(self, markets: Mapping[str, Market]) -> None:
        """Start these venues in place of all that is stored. The next commit does both at once."""
        self._take(Saved())
        self._keep(markets, Saved())
        with self._writing():
            for table in TABLES:
                self._database.write(f"DELETE FROM {table}")
            self._begin(resumed=())

    def commit(self) -> None:
        """Write what the batch changed, as one transaction. There is none if nothing did."""
        if self._failure is not None:
            raise self._failure
        try:
            for venue in self._venues.values():
                venue.save()
            self._messages.sweep()
            self._save_clock()
            self._database.commit()
        except sqlite3.Error as error:
            raise self._unwritable(error) from None

    def finish(self) -> None:
        """No batch follows, so the quote numbers need no margin. Failing leaves them with one."""
        with suppress(sqlite3.Error):
            for venue in self._venues.values():
                venue.counters.save_quote_numbers(margin=0)
            self._database.commit()

    def close(self) -> None:
        """Release the directory, dropping whatever has not been committed."""
        self._database.close()

    def _take(self, saved: Saved) -> None:
        self._saved = saved
        self._facts = Facts(self._database, EXCHANGE, saved.venues[EXCHANGE])
        self._messages = Messages(self._database, saved.shared)

    def _keep(self, markets: Mapping[str, Market], saved: Saved) -> None:
        self._markets = list(markets.values())
        self._venues = {
            name: KeptVenue(market, self._database, self._messages, saved.venues[name])
            for name, market in markets.items()
        }

    def _begin(self, resumed: Collection[str]) -> None:
        if not self._facts.of("start"):
            now_ns = self._markets[0].now_ns
            listed_on = self.listed_on or to_eastern(now_ns).date()
            self._facts.put("start", "", {"listed_on": listed_on.isoformat(), "time_ns": now_ns})
        for name, venue in self._venues.items():
            if name in resumed:
                venue.resume()
            else:
                venue.begin()

    def _save_clock(self) -> None:
        """The mere passing of real time is no change."""
        clock = self._markets[0].clock
        mark = clock.now_ns() if clock.manual else clock.offset_ns
        if mark != self._clock_mark or self._database.has_changes:
            self._clock_mark = mark
            time_ns = max(market.now_ns for market in self._markets)
            offset_ns = 0 if clock.manual else clock.offset_ns
            value = {"mode": _mode(clock), "time_ns": time_ns, "offset_ns": offset_ns}
            self._facts.put("clock", "", value)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: sqlite3.Error) -> StoreError:
        """Memory is now ahead of the store for good, so every later commit must fail too."""
        self._failure = self._database.error(f"cannot be written: {error}")
        return self._failure

    def _misfit(self, cause: str) -> StoreError:
        advice = "restore the configuration, or use another directory"
        return self._database.error(f"does not fit the configuration: {cause}; {advice}")


def _mode(clock: MarketClock) -> str:
    return "manual" if clock.manual else "real"
