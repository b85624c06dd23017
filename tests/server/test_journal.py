import pytest
from structlog.testing import CapturingLogger

from mockpit.server import journal


@pytest.fixture
def logged(monkeypatch):
    """Explains each (second, text), and returns the lines that reached the log."""

    def run(*explanations):
        log = CapturingLogger()
        book = journal.Journal(log)
        for second, text in explanations:
            with monkeypatch.context() as patch:
                patch.setattr(journal.time, "time_ns", lambda second=second: second * 10**9)
                book.explain("MRX", "reject", "ABCD01", text)
        return [call.args[0] for call in log.calls]

    return run


def test_repeats_are_held_back_and_counted_but_hide_no_other_cause(logged):
    repeats = [f"order 'id-{letter}' rejected: size {ord(letter)} is bad" for letter in "abcdefgh"]

    lines = logged(*((1, text) for text in repeats), (1, "another cause"), (2, repeats[0]))

    held = "ABCD01: 3 more like that not logged"
    assert lines == [*repeats[:5], "another cause", held, repeats[0]]


def test_one_subject_cannot_flood_the_log_with_different_causes(logged):
    assert len(logged(*((1, "x" * n) for n in range(150)))) == 100
