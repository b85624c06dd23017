"""Every field of the dialect (Nasdaq Options FIX System 13.4 and FIX DROP 2.1)."""

from enum import Enum, IntEnum, auto
from typing import Self


class Kind(Enum):
    """A FIX data type, spelled as a QuickFIX data dictionary spells it."""

    BOOLEAN = auto()
    CHAR = auto()
    EXCHANGE = auto()
    INT = auto()
    LENGTH = auto()
    LOCALMKTDATE = auto()
    MULTIPLEVALUESTRING = auto()
    NUMINGROUP = auto()
    PRICE = auto()
    QTY = auto()
    SEQNUM = auto()
    STRING = auto()
    UTCTIMESTAMP = auto()


class Tag(IntEnum):
    """A field's number, with its type and the longest value Nasdaq takes, if it states one."""

    kind: Kind
    max_length: int | None

    def __new__(cls, number: int, kind: Kind, max_length: int | None = None) -> Self:
        tag = int.__new__(cls, number)
        tag._value_ = number
        tag.kind = kind
        tag.max_length = max_length
        return tag

    Account = 1, Kind.STRING, 10
    AvgPx = 6, Kind.PRICE
    BeginSeqNo = 7, Kind.SEQNUM
    BeginString = 8, Kind.STRING
    BodyLength = 9, Kind.LENGTH
    CheckSum = 10, Kind.STRING
    ClOrdID = 11, Kind.STRING, 30
    CumQty = 14, Kind.QTY
    EndSeqNo = 16, Kind.SEQNUM
    ExecID = 17, Kind.STRING
    ExecInst = 18, Kind.MULTIPLEVALUESTRING
    ExecRefID = 19, Kind.STRING
    ExecTransType = 20, Kind.CHAR
    LastMkt = 30, Kind.EXCHANGE
    LastPx = 31, Kind.PRICE
    LastShares = 32, Kind.QTY
    MsgSeqNum = 34, Kind.SEQNUM
    MsgType = 35, Kind.STRING
    NewSeqNo = 36, Kind.SEQNUM
    OrderID = 37, Kind.STRING
    OrderQty = 38, Kind.QTY
    OrdStatus = 39, Kind.CHAR
    OrdType = 40, Kind.CHAR
    OrigClOrdID = 41, Kind.STRING, 30
    PossDupFlag = 43, Kind.BOOLEAN
    Price = 44, Kind.PRICE, 10
    RefSeqNum = 45, Kind.SEQNUM
    Rule80A = 47, Kind.CHAR
    SecurityID = 48, Kind.STRING
    SenderCompID = 49, Kind.STRING, 6
    SenderSubID = 50, Kind.STRING, 4
    SendingTime = 52, Kind.UTCTIMESTAMP
    Shares = 53, Kind.QTY
    Side = 54, Kind.CHAR
    Symbol = 55, Kind.STRING, 6
    TargetCompID = 56, Kind.STRING, 6
    TargetSubID = 57, Kind.STRING
    Text = 58, Kind.STRING
    TimeInForce = 59, Kind.CHAR
    TransactTime = 60, Kind.UTCTIMESTAMP
    AllocID = 70, Kind.STRING
    AllocTransType = 71, Kind.CHAR
    ExecBroker = 76, Kind.STRING, 5
    OpenClose = 77, Kind.CHAR
    NoAllocs = 78, Kind.NUMINGROUP
    AllocAccount = 79, Kind.STRING, 4
    AllocShares = 80, Kind.QTY
    AllocStatus = 87, Kind.INT
    AllocRejCode = 88, Kind.INT
    PossResend = 97, Kind.BOOLEAN
    EncryptMethod = 98, Kind.INT
    StopPx = 99, Kind.PRICE
    CxlRejReason = 102, Kind.INT
    OrdRejReason = 103, Kind.INT
    HeartBtInt = 108, Kind.INT
    MinQty = 110, Kind.QTY
    MaxFloor = 111, Kind.QTY
    TestReqID = 112, Kind.STRING
    OnBehalfOfCompID = 115, Kind.STRING
    OnBehalfOfSubID = 116, Kind.STRING
    QuoteID = 117, Kind.STRING, 16
    OrigSendingTime = 122, Kind.UTCTIMESTAMP
    GapFillFlag = 123, Kind.BOOLEAN
    NoExecs = 124, Kind.NUMINGROUP
    DeliverToCompID = 128, Kind.STRING
    DeliverToSubID = 129, Kind.STRING
    ResetSeqNumFlag = 141, Kind.BOOLEAN
    SenderLocationID = 142, Kind.STRING
    TargetLocationID = 143, Kind.STRING
    OnBehalfOfLocationID = 144, Kind.STRING
    DeliverToLocationID = 145, Kind.STRING
    ExecType = 150, Kind.CHAR
    LeavesQty = 151, Kind.QTY
    SecurityType = 167, Kind.STRING
    PutOrCall = 201, Kind.INT
    StrikePrice = 202, Kind.PRICE
    CustomerOrFirm = 204, Kind.INT
    SecurityExchange = 207, Kind.EXCHANGE
    LastMsgSeqNumProcessed = 369, Kind.SEQNUM
    RefTagID = 371, Kind.INT
    RefMsgType = 372, Kind.STRING
    SessionRejectReason = 373, Kind.INT
    ExecRestatementReason = 378, Kind.INT
    BusinessRejectRefID = 379, Kind.STRING
    BusinessRejectReason = 380, Kind.INT
    DayOrderQty = 424, Kind.QTY
    DayCumQty = 425, Kind.QTY
    DayAvgPx = 426, Kind.PRICE
    ExpireDate = 432, Kind.LOCALMKTDATE
    CxlRejResponseTo = 434, Kind.CHAR
    ClearingFirm = 439, Kind.STRING, 5
    ClearingAccount = 440, Kind.STRING, 4
    MultiLegReportingType = 442, Kind.CHAR
    MaturityDate = 541, Kind.LOCALMKTDATE
    CrossID = 548, Kind.STRING, 20
    NoSides = 552, Kind.NUMINGROUP
    NoLegs = 555, Kind.NUMINGROUP
    LegPositionEffect = 564, Kind.CHAR
    LegPrice = 566, Kind.PRICE
    LegSymbol = 600, Kind.STRING
    LegCFICode = 608, Kind.STRING
    LegMaturityDate = 611, Kind.LOCALMKTDATE
    LegStrikePrice = 612, Kind.PRICE
    LegRatioQty = 623, Kind.INT
    LegSide = 624, Kind.CHAR
    WorkingIndicator = 636, Kind.BOOLEAN
    LegRefID = 654, Kind.STRING, 10
    UnderlyingPx = 810, Kind.PRICE
    RoutingStrategy = 847, Kind.STRING
    UnderlyingQty = 879, Kind.QTY
    DisplayWhen = 1083, Kind.CHAR
    PriceProtectionScope = 1092, Kind.INT
    ListUpdateAction = 1324, Kind.CHAR
    NoPartyDetails = 1671, Kind.NUMINGROUP
    PartyDetailID = 1691, Kind.STRING
    PartyDetailRole = 1693, Kind.INT
    EntitlementRequestID = 1770, Kind.STRING
    NoPartyEntitlements = 1772, Kind.NUMINGROUP
    EntitlementRequestResult = 1881, Kind.INT
    EntitlementRequestStatus = 1882, Kind.INT
    EntitlementStatus = 1883, Kind.INT
    SeriesID = 5333, Kind.INT
    OrderSource = 7300, Kind.CHAR
    DisplayRange = 8020, Kind.QTY
    StepUpPriceType = 9043, Kind.CHAR
    StepUpPrice = 9044, Kind.PRICE
    StockLegGiveUp = 9076, Kind.STRING
    CounterpartyExecBroker = 9176, Kind.STRING
    SpecialOrdType = 9202, Kind.CHAR
    ExposureFlag = 9203, Kind.MULTIPLEVALUESTRING
    BrokerPCT = 9204, Kind.INT
    RFPID = 9210, Kind.STRING
    RFPInstr = 9211, Kind.CHAR
    AuctionID = 9370, Kind.INT
    AuctionType = 9373, Kind.CHAR
    AuctionDuration = 9379, Kind.INT
    SessionEligibility = 9380, Kind.CHAR
    CounterpartyCustomerOrFirm = 9404, Kind.INT
    FloorBrokerNumber = 9405, Kind.STRING
    CounterpartyExecBrokerClearingFirm = 9439, Kind.STRING
    ContraLegPositionEffect = 9564, Kind.CHAR
    ContraSideShortSell = 9624, Kind.CHAR
    LiquidityIndicator = 9730, Kind.STRING
    PriceDelta = 9811, Kind.PRICE


TAGS: dict[int, Tag] = {tag.value: tag for tag in Tag}


def label(tag: int) -> str:
    """Name a field for people: `ClOrdID(11)`, or `tag 9999` outside the dialect."""
    return f"{TAGS[tag].name}({tag})" if tag in TAGS else f"tag {tag}"
