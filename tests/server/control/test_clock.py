from mockpit.kit.clients.sqf import Quote
from tests.server.control.calls import CALL_ID, SCHEDULED, columns, refused
from tests.support import CALL


def test_manual_clock_advances(control):
    assert control.advance(1_500) == {
        "mode": "manual",
        "time": "2027-01-04T10:00:01.500-05:00",
        "phases": {"MRX": "trading", "NOM": "trading"},
    }
    with refused(409, 'schedule = "day"'):
        control.next_phase()


def test_clock_stops_at_the_last_year_that_symbols_can_spell(start_exchange):
    control = start_exchange(clock={"start": "2099-12-31T23:59:59"}).control
    control.advance(999)
    with refused(409, "cannot pass the year 2099"):
        control.advance(1)


def test_real_clock_jumps_but_does_not_advance(start_exchange):
    real = {"clock": {"mode": "real", "start": "2027-01-08T10:00:00"}}
    control = start_exchange(**SCHEDULED | real).control
    with refused(409, "the clock is real"):
        control.advance(1)

    closed = control.next_phase()
    assert (closed["time"][:16], closed["phases"]) == ("2027-01-08T16:00", {"MRX": "normal-close"})
    monday = control.next_day()
    assert (monday["time"][:10], monday["phases"]) == ("2027-01-11", {"MRX": "start-of-day"})


def test_next_day_brings_every_venue_into_it(start_exchange):
    control = start_exchange(venue={name: {"schedule": "day"} for name in ("MRX", "NOM")}).control
    control.next_day()

    assert columns(control.request("GET", "/venues")["venues"], "date") == [("2027-01-05",)] * 2


def test_book_says_what_a_series_waits_for_until_it_opens(start_exchange):
    exchange = start_exchange(**SCHEDULED)
    control, maker = exchange.control, exchange.sqf("MM01A")
    assert control.next_phase()["time"] == "2027-01-04T09:30:00.000-05:00"
    waiting = " ".join(control.book("MRX", CALL)["missing"])
    assert "underlying" in waiting
    assert "Valid Width Quote" in waiting

    maker.quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    control.set_underlying("AAPL", bid="249.99", ask="250.01")
    control.advance(100)

    assert control.book("MRX", CALL) == {
        "state": "open",
        "bids": [{"price": "1.00", "size": 10}],
        "asks": [{"price": "1.20", "size": 10}],
    }
    control.advance(60_000)
    assert control.request("GET", "/venues/MRX/opening-duties")["duties"] == [
        {
            "badge": "MM01",
            "underlying": "AAPL",
            "assigned": 20,
            "quoted": 1,
            "due": "2027-01-04T09:31:00.000-05:00",
            "status": "missed",
        }
    ]


def test_expired_series_leave_the_chain(start_exchange):
    control = start_exchange(**SCHEDULED | {"clock": {"start": "2027-01-15T10:00:00"}}).control
    control.next_day()

    assert control.request("GET", "/venues/MRX/chains/AAPL")["expiry"] == "2027-02-19"
    assert control.request("GET", "/venues/MRX/chains/SPY")["strikes"] == []
