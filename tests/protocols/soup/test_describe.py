import json
import random

from mockpit.protocols.soup.describe import describe, split
from mockpit.protocols.soup.session import ServerSession
from mockpit.protocols.sqf.messages import SQF
from tests.protocols.soup.test_session import LOGIN, feed


def test_a_data_packet_is_described_as_its_message():
    frames = split(b"\x00\x01H\x00\x08UAAMM01C\x00\x09U")
    assert [describe(SQF, frame, inbound=False) for frame in frames] == [
        {"type": "H", "name": "server_heartbeat", "fields": {}},
        {
            "type": "AA",
            "name": "rapid_fire_config_reply",
            "fields": {"badge": "MM01", "status_code": "'C' (not permitted)"},
        },
        {
            "type": "U",
            "name": "malformed",
            "fields": {"error": "a packet of 3 bytes gives its length as 9", "hex": "000955"},
        },
    ]


def test_a_password_is_neither_recorded_nor_described():
    for login in (LOGIN, b"\x00\x30L " + LOGIN[3:]):
        recorded = []
        feed(ServerSession(0, recorded.append), login)
        assert [len(frame) for frame in recorded] == [len(login)]
        shown = f"{recorded} {describe(SQF, login, inbound=True)}"
        assert "secret" not in shown
        assert b"secret".hex() not in shown


def test_garbage_is_described_in_json():
    rng = random.Random(3)
    for _ in range(300):
        data = bytes(rng.choices(b"\0\0\0\1\2\x08ULAJS+\xff", k=40))
        assert b"".join(split(data)) == data
        for frame in split(data):
            assert json.loads(json.dumps(describe(SQF, frame, inbound=True)))["name"]
