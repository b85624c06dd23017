"""Running the client's own command for the length of a trial."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Final

GRACE_S: Final = 2.0
"""How long the client has to exit once it is asked to."""


@contextmanager
def launched(command: Sequence[str], terms: Mapping[str, str]) -> Iterator[subprocess.Popen[bytes]]:
    """Each term is passed as `{name}` in the arguments and as MOCKPIT_NAME. Raises OSError.

    The client's output goes to standard error. At the end it is stopped, with its children.
    """
    words = list(command)
    for name, value in terms.items():
        words = [word.replace(f"{{{name}}}", value) for word in words]
    environment = os.environ | {f"MOCKPIT_{name.upper()}": value for name, value in terms.items()}
    with subprocess.Popen(
        words, env=environment, stdin=subprocess.PIPE, stdout=2, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with suppress(OSError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(GRACE_S)
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
