"""Code tables that several of Nasdaq's options protocols share, and the notation for tables."""


def letters(text: str) -> dict[str, str]:
    """Read `B buy; S sell`. An underscore stands for the code that is a space."""
    pairs = (item.split(maxsplit=1) for item in text.split(";"))
    return {code.replace("_", " "): " ".join(meaning.split()) for code, meaning in pairs}


def numbers(text: str) -> dict[int, str]:
    """Read the same notation for a binary field."""
    return {int(code): meaning for code, meaning in letters(text).items()}


SIDE = letters("B buy; S sell")
OPTION_TYPE = letters("C call; P put")
TRADABLE = letters("Y tradable; N not tradable")
MPV = letters("""E all-penny: 0.01 throughout; S standard: 0.05, and 0.10 from 3.00;
    P penny: 0.01, and 0.05 from 3.00""")
CLOSING_TYPE = letters("N normal close; L late close")
EARLY_CLOSING_TYPE = letters("W early close of currency options")
EXTENDED_CLOSING_TYPE = CLOSING_TYPE | EARLY_CLOSING_TYPE | letters("E extended close")
TRADING_STATE = letters("H halted; T trading")
EVENT_CODE = letters("""O start of messages; S start of system hours; Q start of opening process;
    N end of normal hours; L end of late hours; E end of system hours; C end of messages""")
EXTENDED_EVENT_CODE = (
    EVENT_CODE
    | EARLY_CLOSING_TYPE
    | letters("P start of the pre-trading opening; D end of pre-trading")
)
CAPACITY = letters("""C customer; F firm; M market maker; O away market maker; P professional;
    B broker-dealer; J joint back office; _ none""")
PRICE_PROTECTION = letters("L local; N national")
STOCK_LEG_SHORT_SALE = letters("N none; H short sale; E short sale exempt")
EXEC_FLAG = letters("0 none; 1 all-or-none")
AUCTION_EVENT = letters("S start; U update; E end")
AUCTION_TYPE = letters("B block; O opening; P PIM; H facilitation; S solicitation")
AUCTION_ORDER_TYPE = letters("L limit; M market; N not disclosed")
LIQUIDITY = numbers("""0 none; 1 maker; 2 taker; 4 response; 5 hidden; 6 opening; 7 cross;
    8 flashed order; 9 flash response; 10 routed; 11 trade report;
    12 complex maker against complex; 13 complex taker against complex;
    14 complex response against complex; 15 complex hidden against complex; 16 complex opening;
    17 complex cross; 18 complex taker against simple; 19 simple maker against complex;
    20 complex taker against IO; 21 simple or PIM taker against IO; 22 IO maker against complex;
    23 IO maker against simple; 24 simple maker against IO participant;
    25 IO participant taker against simple; 26 broken PIM; 27 broken facilitation;
    28 broken solicitation; 29 broken complex PIM; 30 broken complex facilitation;
    31 broken complex solicitation; 32 block; 33 block response; 34 directed response;
    35 facilitation; 36 facilitation response; 37 PIM; 38 PIM response; 39 solicitation;
    40 solicitation response; 41 QCC; 42 customer cross; 43 complex facilitation;
    44 complex facilitation response; 45 complex PIM; 46 complex PIM response;
    47 complex solicitation; 48 complex solicitation response; 49 complex QCC;
    50 complex customer cross; 51 routed sweep; 52 sweep trade report;
    53 complex taker against simple, outside the NBBO;
    54 complex taker against IO, outside the NBBO;
    55 simple exposure on receipt; 56 simple exposure; 57 simple exposure response;
    58 flex auction; 59 flex auction response; 60 flex PIM; 61 flex PIM response;
    62 broken flex PIM; 63 flex solicitation; 64 flex solicitation response;
    65 broken flex solicitation; 66 complex flex auction; 67 complex flex auction response;
    68 complex flex PIM; 69 complex flex PIM response; 70 broken complex flex PIM;
    71 complex flex solicitation; 72 complex flex solicitation response;
    73 broken complex flex solicitation""")
