"""[[firm]] and [[badge]]."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Final

from mockpit.config.table import Entry, Keys, Table, record, venues
from mockpit.config.values import flag, list_of, matching, member_of, one_of, set_of, whole, within
from mockpit.engine.participants import (
    MAX_CLEARING_NUMBER,
    RAPID_FIRE_PERIOD_MS,
    Badge,
    Firm,
    PostOnly,
    Protection,
    RapidFireLimits,
    SelfTradeScope,
    SpeedBumpLimits,
)
from mockpit.engine.rules import Algorithm, Profile

_identifier = matching("[A-Za-z0-9]{4}", "exactly 4 letters or digits")
_label = matching("[!-~]([ -~]{0,62}[!-~])?", "1 to 64 ASCII characters")
_groups = list_of(_label, may_be_empty=True)
_contracts = whole(1, 999_999_999)

RAPID_FIRE_KEYS: Final[Keys] = {
    "period_ms": within(RAPID_FIRE_PERIOD_MS, "MRX Options 3 §15(a)(3)(B)(i)"),
    "percentage": whole(1, 65_535),
    "volume": _contracts,
    "delta": _contracts,
    "vega": _contracts,
}
SPEED_BUMP_KEYS: Final[Keys] = {"purges": whole(1, 1_000_000), "period_ms": whole(1, 86_400_000)}
FIRM_KEYS: Final[Keys] = {
    "id": _identifier,
    "member": _label,
    "groups": _groups,
    "clearing_firm": _identifier,
    "notify_clearing": flag,
    "occ_account": whole(0, MAX_CLEARING_NUMBER),
    "speed_bump": record(SpeedBumpLimits, SPEED_BUMP_KEYS),
    "venues": venues,
}


def badge_keys(firms: Iterable[str], symbols: Iterable[str]) -> Keys:
    symbol = one_of(symbols, "class")
    return {
        "id": _identifier,
        "firm": one_of(firms, "firm"),
        "classes": set_of(symbol),
        "primary_in": set_of(symbol, may_be_empty=True),
        "groups": _groups,
        "protection": member_of(Protection),
        "rapid_fire": record(RapidFireLimits, RAPID_FIRE_KEYS),
        "contract_limit": _contracts,
        "self_trade": member_of(SelfTradeScope),
        "post_only": member_of(PostOnly),
        "venues": venues,
    }


def read_firms(root: Table) -> list[Entry[Firm]]:
    entries = []
    for table in root.entries("firm", "id"):
        values = table.read(FIRM_KEYS, required=["id"])
        if values.get("notify_clearing") and "clearing_firm" not in values:
            raise table.error("notify_clearing", "there is nobody to notify; set clearing_firm")
        named = values.pop("venues", None)
        entries.append(Entry(Firm(**{"member": values["id"], **values}), table, named))
    return entries


def read_badges(root: Table, keys: Keys) -> list[Entry[Badge]]:
    entries = []
    for table in root.entries("badge", "id"):
        values = table.read(keys, required=["id", "firm"])
        named = values.pop("venues", None)
        badge = Badge(**values)
        _check_badge(badge, table)
        entries.append(Entry(badge, table, named))
    return entries


def _check_badge(badge: Badge, table: Table) -> None:
    active = badge.protection is Protection.ACTIVE_QUOTE
    if active and "rapid_fire" in table.data:
        raise table.error(
            "rapid_fire",
            "a badge has Rapid Fire or Active Quote Protection, never both "
            '(MRX Options 3 §15(a)(3)(B)); remove this key or protection = "active-quote"',
        )
    if not active and "contract_limit" in table.data:
        raise table.error(
            "contract_limit",
            'it belongs to Active Quote Protection; add protection = "active-quote" or remove it',
        )
    for symbol in sorted(badge.primary_in):
        if not badge.appointed_in(symbol):
            raise table.error("primary_in", f"{symbol} is not among the badge's classes")


@dataclass(slots=True)
class Roster:
    """The firms and badges of one venue, checked against each other as they join."""

    profile: Profile
    symbols: Collection[str]
    firms: dict[str, Firm] = field(default_factory=dict)
    badges: dict[str, Badge] = field(default_factory=dict)
    _identifiers: set[str] = field(default_factory=set)
    _group_members: dict[str, str] = field(default_factory=dict)
    _primaries: dict[str, str] = field(default_factory=dict)

    def add_firms(self, entries: Iterable[Entry[Firm]]) -> None:
        here = [entry for entry in entries if entry.is_on(self.profile.name)]
        firm_id = one_of((entry.item.id for entry in here), f"firm on {self.profile.name}")
        for entry in here:
            firm = entry.item
            self._claim(entry.table, firm.id, firm.groups, firm.member)
            if firm.clearing_firm is not None:
                clearing = Table({"clearing_firm": firm.clearing_firm}, entry.table.place)
                firm = replace(firm, **clearing.read({"clearing_firm": firm_id}))
            self.firms[firm.id] = firm

    def add_badges(self, entries: Iterable[Entry[Badge]]) -> None:
        for entry in entries:
            badge = entry.item
            if entry.is_on(self.profile.name, self.lacks(firms=[badge.firm])):
                self._claim(entry.table, badge.id, badge.groups, self.firms[badge.firm].member)
                self.badges[badge.id] = self._appoint(badge, entry.table)

    def lacks(self, firms: Iterable[str] = (), badges: Iterable[str] = ()) -> str | None:
        """Says which of these is not on the venue, if any."""
        absent = [f"firm {firm}" for firm in firms if firm not in self.firms]
        absent += [f"badge {badge}" for badge in badges if badge not in self.badges]
        return f"{absent[0]} is not on {self.profile.name}" if absent else None

    def _claim(self, table: Table, identifier: str, groups: Iterable[str], member: str) -> None:
        if identifier.upper() in self._identifiers:
            raise table.error("id", f"another firm or badge on {self.profile.name} has this id")
        self._identifiers.add(identifier.upper())
        for group in groups:
            owner = self._group_members.setdefault(group, member)
            if owner != member:
                raise table.error(
                    "groups",
                    f"{group!r} would span the members {owner!r} and {member!r}; a kill switch "
                    "group lies within one member (MRX Options 3 §17)",
                )

    def _appoint(self, badge: Badge, table: Table) -> Badge:
        """The badge with only this venue's classes. Only pro-rata allocation has primaries."""
        has_primaries = self.profile.algorithm is Algorithm.PRO_RATA
        primary_in = badge.primary_in.intersection(self.symbols if has_primaries else ())
        for symbol in sorted(primary_in):
            primary = self._primaries.setdefault(symbol, badge.id)
            if primary != badge.id:
                raise table.error(
                    "primary_in",
                    f"a class has one Primary Market Maker, and {symbol}'s is {primary}",
                )
        classes = badge.classes and badge.classes.intersection(self.symbols)
        return replace(badge, classes=classes, primary_in=primary_in)
