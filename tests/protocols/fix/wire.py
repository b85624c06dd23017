"""FIX messages for tests, made and read without the codec under test."""

from tests.support import REPOSITORY

_LINES = (REPOSITORY / "tests" / "data" / "fix_examples.txt").read_text().splitlines()[1:]


def raw(text):
    return text.replace("|", "\x01").encode("latin-1")


EXAMPLES = {name: raw(text) for name, text in (line.split(" ", 1) for line in _LINES)}


def sealed(fields, begin="FIX.4.2", length=None):
    data = raw(f"8={begin}|9={len(fields) if length is None else length}|{fields}")
    return data + b"10=%03d\x01" % (sum(data) % 256)


def pairs(data):
    fields = (field.split("=", 1) for field in data.decode("latin-1").split("\x01")[:-1])
    return [(int(tag), value) for tag, value in fields]


def body(name):
    """An example's fields, without the header and trailer that every message has."""
    return [pair for pair in pairs(EXAMPLES[name]) if pair[0] not in (8, 9, 35, 34, 49, 56, 52, 10)]


def messages(data):
    """Cut output into messages by BodyLength, checking each one's length and checksum."""
    found = []
    while data:
        head, length, _ = data.split(b"\x01", 2)
        end = len(head) + len(length) + 2 + int(length[2:])
        assert data[end : end + 7] == b"10=%03d\x01" % (sum(data[:end]) % 256)
        found.append(dict(pairs(data[: end + 7])))
        data = data[end + 7 :]
    return found
