import random

import pytest

from mockpit.protocols.sqf.messages import SQF
from tests.server.sqf.pit import CALL, login_packet, market_in, settled, statuses

REPLIES = {
    **{"AB": "Ab", "AC": "Ac", "AE": "Ae", "AF": "AA", "AG": "Ag", "Pu": "Pr", "RU": "RR"},
    **{"RG": "Rg", "SB": "SR", "SX": "SN", "QA": "QS", "QM": "QS", "QD": "QS"},
    **{"Qa": "Qs", "Qm": "Qs", "Qd": "Qs"},
}


def test_every_request_of_the_wrong_length_gets_its_reply_with_status_y(pit):
    maker = pit.login()
    for layout in SQF.requests.values():
        request = (layout.prefix + b"MM01the id..").ljust(layout.size, b"\0")
        for message in (request + b"x", request[:-2]):
            maker.send_message(message)
            reply = maker.next()
            assert (reply.code, reply.badge) == (REPLIES[layout.code], "MM01")
            assert reply.get("message_id", b"the id..") == b"the id.."
            assert reply.get("status_code", reply.get("block_status_code")) == "Y"
    assert pit.explained("Pu (underlying purge request) must be 36 bytes long, not 37")


@pytest.mark.parametrize(
    ("message", "why"),
    [
        (b"ZZ" + bytes(30), "'ZZ' is not a message that a client sends in SQF 9.0"),
        (b"", "'' is not a message"),
        (b"QAMM01" + bytes(15), "has only 21 bytes, too few to answer"),
    ],
)
def test_what_cannot_be_answered_closes_after_the_earlier_replies(pit, message, why):
    maker = pit.login()
    request = maker.encode("AB", badge="MM01")
    maker.send_bytes(request + (len(message) + 1).to_bytes(2) + b"U" + message + request)
    maker.wait_closed()
    assert [reply.code for reply in maker.drain()] == ["Ab"]
    assert pit.explained("MM01A disconnected", why)


def plausible(field, rng):
    """Mostly values that pass the early checks, so that the later ones are reached."""
    if rng.random() < 0.1:
        return rng.choice([rng.randbytes(field.size), b"\xff" * field.size, bytes(field.size)])
    if field.codes:
        return rng.choice(list(field.codes)).encode()
    if field.kind == "alpha":
        texts = {"badge": ["MM01", "MM03"], "underlying": ["AAPL", "SPY", "*"]}
        return rng.choice(texts.get(field.name, [""])).encode().ljust(field.size)
    scale = 100 if field.decimals or field.name == "interval" else 1
    return (rng.choice([0, 1, 2, 5, 6, 27]) * scale).to_bytes(field.size)


def test_every_random_request_gets_one_reply_in_order(open_pit, either_venue):
    pit = open_pit(either_venue, login=[{"name": "MM01A", "badges": ["MM01", "MM03"]}])
    maker, rng, expected = pit.login(), random.Random(4), []
    for layout in rng.choices(list(SQF.requests.values()), k=600):
        count = rng.randrange(4)
        fields = [*layout.fields, *(layout.group.entry.fields * count if layout.group else ())]
        parts = [count.to_bytes(f.size) if f.counts else plausible(f, rng) for f in fields]
        maker.send_message(layout.prefix + b"".join(parts))
        expected.append(REPLIES[layout.code])
    answers = [{"SA": "SR", "SY": "SN"}.get(m.code, m.code) for m in settled(maker)]
    assert [code for code in answers if code in REPLIES.values()] == expected


def test_garbage_harms_no_other_connection(pit):
    bystander, rng = pit.login("MM02A"), random.Random(5)
    bystander.quote(market_in(CALL))
    for attempt in range(20):
        raw, reader = pit.dial()
        raw.sendall(login_packet() * (attempt % 2) + rng.randbytes(200))
        raw.shutdown(1)
        reader.read()
    assert (pit.quoted("MM02"), statuses(bystander.quote(market_in(CALL)))) == ([CALL], " ")
