"""A real QuickFIX initiator that validates what it receives against mockpit's dictionary.

It runs as a process of its own, since the library aborts on some errors, and so that a test can
kill or freeze it. Run as `python quickfix_client.py SETTINGS DICTIONARY`, it sends each line of
its input (a message without its header, | for SOH) and prints each event as a line of JSON.
"""

import importlib.util
import json
import os
import queue
import signal
import subprocess
import sys
import threading

SETTINGS = """\
[DEFAULT]
ConnectionType=initiator
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
ReconnectInterval={reconnect_s}
HeartBtInt={heartbeat_s}
FileStorePath={directory}
UseDataDictionary=Y
DataDictionary={dictionary}
[SESSION]
BeginString=FIX.4.2
SenderCompID={sender}
TargetCompID={target}
"""
WAIT_S = 20


def command(
    directory, port, sender, target="MCRY", heartbeat_s=30, reconnect_s=600, dictionary=None
):
    """Write the initiator's files and return its command. Its numbers persist in `directory`."""
    import pytest

    from mockpit.protocols.fix.dictionary import quickfix_dictionary

    if importlib.util.find_spec("quickfix") is None:
        pytest.skip(
            "QuickFIX is not installed: it has a wheel only for Python 3.11 on x86-64 Linux"
        )
    xml, settings = directory / f"{sender}.xml", directory / f"{sender}.cfg"
    xml.write_text(dictionary or quickfix_dictionary())
    names = {"port": port, "sender": sender, "target": target, "directory": directory}
    intervals = {"heartbeat_s": heartbeat_s, "reconnect_s": reconnect_s}
    settings.write_text(SETTINGS.format(dictionary=xml, **names, **intervals))
    return [sys.executable, __file__, str(settings), str(xml)]


class QuickFixClient:
    """Takes `command`'s arguments. Only messages that passed validation can be expected."""

    def __init__(self, *args, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen(command(*args, **options), **pipes)
        self._events = queue.Queue()
        self._unread = []
        self.history = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *exc_info):
        self.kill()

    @property
    def rejects(self):
        """The Rejects that QuickFIX has sent: one for each message that it found invalid."""
        return [fields for event, fields in self.history if event == "sent" and fields[35] == "3"]

    def logged_on(self):
        self.wait_for("logon")
        return self

    def send(self, msg_type, pairs):
        text = "".join(f"{tag}={value}|" for tag, value in [(35, msg_type), *pairs])
        print(text, file=self._process.stdin, flush=True)

    def expect(self, msg_type, fields=None):
        return self.wait_for("received", {35: msg_type, **(fields or {})})

    def wait_for(self, event, fields=None):
        wanted = {tag: str(value) for tag, value in (fields or {}).items()}
        while True:
            for seen in self._unread:
                if seen[0] == event and wanted.items() <= seen[1].items():
                    self._unread.remove(seen)
                    return seen[1]
            try:
                self._unread.append(self._events.get(timeout=WAIT_S))
            except queue.Empty:
                raise AssertionError(f"no {event} {wanted} in {self.history}") from None

    def freeze(self):
        """Stop all traffic, leaving the socket open."""
        self._process.send_signal(signal.SIGSTOP)

    def kill(self):
        self._process.kill()
        self._reader.join()
        self._process.__exit__(None, None, None)

    def _read(self):
        for line in self._process.stdout:
            event, text = json.loads(line)
            fields = (field.split("=", 1) for field in text.split("\x01")[:-1])
            self.history.append((event, {int(tag): value for tag, value in fields}))
            self._events.put(self.history[-1])


def main(settings_path, dictionary_path):
    import quickfix

    sessions = []

    def tell(event, message=None):
        line = json.dumps([event, message.toString() if message else ""])
        os.write(sys.stdout.fileno(), f"{line}\n".encode())

    class Application(quickfix.Application):
        def onCreate(self, session):
            sessions.append(session)

        def onLogon(self, session):
            tell("logon")

        def onLogout(self, session):
            tell("logout")

        def toAdmin(self, message, session):
            tell("sent", message)

        def fromAdmin(self, message, session):
            tell("received", message)

        toApp, fromApp = toAdmin, fromAdmin

    application, settings = Application(), quickfix.SessionSettings(settings_path)
    store = quickfix.FileStoreFactory(settings)
    dictionary = quickfix.DataDictionary(dictionary_path)
    initiator = quickfix.SocketInitiator(application, store, settings)
    initiator.start()
    for line in sys.stdin:
        text = f"8=FIX.4.2|9=0|{line.strip()}10=000|".replace("|", "\x01")
        quickfix.Session.sendToTarget(quickfix.Message(text, dictionary, False), sessions[0])
    initiator.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
