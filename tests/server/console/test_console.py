"""The console in a real browser, with real clients on the trading ports."""

import pytest

from mockpit.kit.clients.sqf import Quote
from tests.server.control.calls import CALL_ID, SCHEDULED, columns
from tests.support import CALL

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "<img src=x onerror=alert(1)>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def panel(page, title):
    return page.get_by_role("region", name=title, exact=True)


def test_group_kill_switch_cancels_a_clients_orders_and_reentry_reaches_it(
    start_exchange, open_console
):
    exchange = start_exchange()
    client = exchange.fix("ABCD01")
    resting = client.order(CALL, "buy", 10, "1.00")
    client.sync()
    page = open_console(exchange, "MRX/risk")
    page.get_by_label("User or group").select_option("group ALPHA-DESK")

    press(page, "Kill…")
    expect(page.get_by_role("dialog")).to_contain_text("orders of group ALPHA-DESK (ABCD, EFGH)")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert len(exchange.control.orders("MRX")) == 1

    press(page, "Kill…")
    press(page, "Confirm")
    expect(panel(page, "Blocks").locator("td:first-child")).to_have_text(["ABCD", "EFGH"])
    client.expect("8", {11: resting, 150: 4})
    client.expect("UDC", {1324: "D"})
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00"), 150: 8})

    press(page, "Allow re-entry")
    expect(panel(page, "Blocks")).to_contain_text("Nobody is blocked")
    client.expect("UDC", {1324: "R"})
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00"), 150: 0})


def test_an_outcome_that_was_undone_leaves_the_page(start_exchange, open_console):
    page = open_console(start_exchange(), "MRX/connections")
    panel(page, "Faults").locator("form select").select_option("delay")
    press(page, "Inject")
    expect(panel(page, "Faults")).to_contain_text("Injected delay")

    press(page, "Clear all")

    expect(panel(page, "Faults")).not_to_contain_text("Injected delay")


def test_markup_in_a_client_order_id_stays_text(start_exchange, open_console):
    exchange = start_exchange()
    client = exchange.fix("ABCD01")
    client.order(CALL, "buy", 10, "1.00", {11: MARKUP})
    client.sync()
    exchange.control.order("MRX", "WXYZ", CALL, "sell", 1, "1.00")

    page = open_console(exchange, "MRX/orders")
    expect(panel(page, "Open orders")).to_contain_text(MARKUP)
    expect(panel(page, "Trades")).to_contain_text(MARKUP)
    press(page, "Bust")
    press(page, "Confirm")
    expect(panel(page, "Trades")).to_contain_text("busted")
    press(page, "Cancel")
    press(page, "Confirm")
    client.expect("8", {11: MARKUP, 150: 4})
    assert page.locator("img").count() == 0

    page.keyboard.press("5")
    page.get_by_label("Type or topic").fill("D")
    expect(panel(page, "Messages").locator("tbody tr")).to_have_count(1)
    panel(page, "Messages").locator("tbody button").click()
    expect(panel(page, "Detail")).to_contain_text(MARKUP)
    page.get_by_label("Type or topic").fill("")
    page.get_by_label("Direction").select_option("note")
    expect(panel(page, "Messages")).to_contain_text(f"{MARKUP}' (buy 10 {CALL} at 1.00) canceled")
    assert page.locator("img").count() == 0


def test_trading_by_keyboard_alone_moves_the_risk_bars(start_exchange, open_console):
    exchange = start_exchange(badge=[{"id": "MM01", "rapid_fire": {"volume": 10}}])
    exchange.sqf("MM01A", "NOM").quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    page = open_console(exchange)
    expect(page).to_have_title("MRX market · mockpit")

    def keys(names):
        for name in names.split():
            page.keyboard.press(name)

    keys("v")
    expect(panel(page, "Book")).to_contain_text("1.20")
    expect(page.get_by_role("combobox", name="Firm")).to_have_value("ABCD")
    keys("/ Tab Tab Tab Tab ArrowDown ArrowDown ArrowRight")
    expect(page.get_by_label(f"{CALL} ask 1.20")).to_be_focused()
    keys("Enter Tab Tab Tab Tab 7 Enter")
    expect(panel(page, "Order ticket")).to_contain_text("filled: 7 of 7 traded")
    assert columns(exchange.control.trades("NOM"), "series", "size") == [(CALL, 7)]

    keys("Escape 3")
    bar = page.get_by_role("meter", name="MM01 AAPL volume")
    expect(bar).to_have_attribute("aria-valuenow", "7")
    share = bar.locator("div").bounding_box()["width"] / bar.bounding_box()["width"]
    assert share == pytest.approx(0.7, abs=0.02)
    exchange.control.advance(1_000)
    expect(bar).to_have_attribute("aria-valuenow", "0")


def test_operations_and_faults_work_behind_a_token(start_exchange, open_console):
    exchange = start_exchange(**SCHEDULED, control={"token": "open-sesame"})
    control, page = exchange.control, open_console(exchange, "MRX/operations")
    page.get_by_label("Token", exact=True).fill("wrong")
    press(page, "Connect")
    expect(page.get_by_role("dialog")).to_contain_text("refused that token")
    page.get_by_label("Token", exact=True).fill("open-sesame")
    press(page, "Connect")

    press(page, "Next phase…")
    press(page, "Confirm")
    expect(page.locator("#clock")).to_contain_text("09:30:00.000")
    press(page, "Advance")
    expect(page.locator("#clock")).to_contain_text("09:30:01.000")
    press(page, "Halt SPY")
    press(page, "Confirm")
    expect(panel(page, "Classes")).to_contain_text("halted")
    press(page, "Resume SPY")
    expect(panel(page, "Classes")).not_to_contain_text("halted")

    page.keyboard.press("1")
    expect(panel(page, "Waiting to open")).to_contain_text("the underlying is not open")

    exchange.sqf("MM01A")
    page.keyboard.press("4")
    row = panel(page, "Connections").locator("tr", has_text="MM01A")
    expect(row).to_contain_text("connected")
    press(page, "MM01A")
    page.get_by_label("Silence before").fill("99")
    press(page, "Set timeout")
    expect(panel(page, "Persistent timeout")).to_contain_text("outside 100 to 99999 ms")
    press(page, "Inject")
    expect(row).to_contain_text("offline")
    assert not control.logins("MRX")["MM01A"]["connected"]


def test_page_holds_only_a_window_on_100_000_series(start_exchange, open_console):
    strikes = {"from": 1, "to": 250, "step": 1}
    listed = {"price": 100, "expiries": ["2027-01-15"], "strikes": strikes}
    classes = [{"symbol": f"C{number:03}", **listed} for number in range(200)]
    page = open_console(start_exchange(class_=classes, venue={"NOM": None}))

    page.get_by_label("Find a class").fill("c199")
    expect(panel(page, "Book")).to_contain_text("C199270115C00100000")
    expect(page.locator("td.strike")).to_have_text([f"{strike}.00" for strike in range(90, 111)])
    press(page, "Next")
    expect(page.locator("td.strike").first).to_have_text("111.00")
    assert page.locator("*").count() < 1_000
