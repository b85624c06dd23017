"""Exchanges that keep their state, and ways to stop them."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

from mockpit.kit import ControlClient
from mockpit.kit.exchange import LocalExchange
from mockpit.server.service import Service
from mockpit.server.store.store import Store
from tests.support import EXCHANGE_TOML, faults, make_settings, ports_of

SEEDS = int(os.environ.get("MOCKPIT_RESTART_SEEDS", "1"))
"""How many times each random test runs."""


class KeptExchange(LocalExchange):
    def __init__(self, settings, directory):
        super().__init__(settings)
        self.directory = directory

    async def _start(self):
        self.store = Store(self.directory)
        self._service = Service(self._settings, self._journal, self.store)
        self._exchange = self._service.exchange
        try:
            await self._service.start()
        except BaseException:
            self.store.close()
            raise
        self.ports = self._service.ports

    def stop(self):
        if self._running:
            self._await(self._stop_service())
            self._running = False
            for client in (*self._clients, self._control):
                client.close()
            self._end_thread()

    async def _stop_service(self):
        await self._service.stop()
        self.store.close()


class Restarts(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.directory = folder / "state"
        self.overrides = {}
        self.exchange = None

    def start(self, **overrides):
        """The overrides add to those of earlier starts."""
        self.overrides |= overrides
        self.exchange = KeptExchange(make_settings(**self.overrides), self.directory)
        self.callback(self.stop, self.exchange.start())
        return self.exchange

    def stop(self, exchange=None):
        exchange = exchange or self.exchange
        exchange.stop()
        assert faults(exchange) == []

    def crash(self):
        """Leave the files as a SIGKILL between two batches would."""
        image = self.directory.with_name(f"{self.directory.name}+")
        self.exchange._call(lambda _: None)
        self.exchange._call(lambda running: self._copy(running, image))
        for client in self.exchange._clients:
            client.close()
        self.stop()
        self.directory = image

    def _copy(self, running, image):
        shutil.copytree(self.directory, image)
        for market in running.markets.values():
            for name, login in self.exchange.store._venues[market.name]._logins._logins.items():
                assert name in market.stirred or login.mark() == login.saved_mark

    def restart(self, **overrides):
        self.crash()
        return self.start(**overrides)


class Served(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.directory = folder / "state"
        self.config = folder / "exchange.toml"
        self.config.write_text(EXCHANGE_TOML.read_text())
        self._ready = folder / "ready.json"
        self._log = folder / "log"

    def launch(self, program=("-m", "mockpit.kit")):
        self._ready.unlink(missing_ok=True)
        options = "--config", self.config, "--ready-file", self._ready, "--log-level", "error"
        command = sys.executable, *program, "serve", *options, "--state-dir", self.directory
        with self._log.open("w") as log:
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def start(self, *program):
        self.process = self.launch(*program)
        self.ports = ports_of(self.process, self._ready, self.errors)
        self.control = self.enter_context(ControlClient(self.ports["control"]))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def errors(self):
        return self._log.read_text()


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}
