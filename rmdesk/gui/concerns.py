"""What needs the planner's attention, in words, and the way to each subject."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from enum import Enum
from itertools import islice
from typing import Any, NamedTuple, cast

from rmdesk.app.figures.overview import Detail, Figures, GroupLoad, Hold
from rmdesk.app.figures.stock import Stock
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.standards.corrections import Correction
from rmdesk.domain.commitments import Commitment, Purchase, ResourceKind
from rmdesk.domain.decisions import RECENT_ANSWERS, Decision, Reason
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, SkippedRow
from rmdesk.domain.shop_choice import gain_of_scheduling
from rmdesk.domain.words import counted
from rmdesk.exchange.reading.titles import with_titles
from rmdesk.gui.queues.chances import Prospect
from rmdesk.gui.spelling import amount, full_date
from rmdesk.gui.theme import colours


class Spot(NamedTuple):
    """A machine group or a material, on one day or on all."""

    kind: ResourceKind
    resource: str
    when: date | None


class Words(NamedTuple):
    """A concern in words. `subject` is None for the waiting orders, and a title for a part of the plant."""

    where: str
    cause: str
    subject: LineKey | Spot | SkippedRow | str | None


def _causes(figures: Figures, _: None) -> dict[LineKey, str]:
    return {each.line.key: figures.snapshot.causes.of(each.line.key) for each in paced(figures.late)}


CAUSES = Detail(_causes)
"""Why each late line is late, which the words of its concern need."""


def _late(each: Commitment, figures: Figures) -> Words:
    outlook = f"expected on {full_date(each.expected)}" if each.expected else "and cannot be made"
    key, cause = each.line.key, figures.detail(CAUSES)[each.line.key]
    return Words(f"Order {key}", f"Promised for {full_date(each.promised)}, {outlook}. {cause}", key)


def _at_risk(each: Prospect, figures: Figures) -> Words:
    key = each.commitment.line.key
    return Words(f"Order {key}", f"Promised for {full_date(each.commitment.promised)}. {each.words}", key)


def _hold(hold: Hold, figures: Figures) -> Words:
    each, today = hold.commitment, figures.snapshot.today
    promised, by = (
        full_date(each.promised),
        "today" if hold.confirm_by == today else f"by {full_date(hold.confirm_by)}",
    )
    advice = (
        f"Confirm it now: {promised} is no longer sure."
        if each.runs_late(figures.snapshot.plant) or each.is_by_chance
        else f"Confirm it {by} to keep {promised}."
    )
    return Words(
        f"Inquiry {each.line.key}", f"{advice} It is held until {full_date(each.held_until)}.", each.line.key
    )


def _unfit(each: Commitment, figures: Figures) -> Words:
    cause = f"If it were won today, it would not fit by {full_date(each.promised)}. {figures.hold_risk}"
    return Words(f"Inquiry {each.line.key.order}", cause, each.line.key)


def _unfit_quotes(figures: Figures) -> list[Commitment]:
    """One line of each."""
    fits = figures.hold_risk.fits if figures.hold_risk else {}
    book = figures.snapshot.book if not all(fits.values()) else {}
    shares = {key.order: held for key, held in book.items() if held.is_by_chance}
    return [held for number, held in shares.items() if not fits.get(number, True)]


def _purchase(each: Purchase, figures: Figures) -> Words:
    cause = f"Order {amount(each.quantity)} today, to have them on {full_date(each.needed_date)}."
    return Words(each.material, cause, Spot(ResourceKind.MATERIAL, each.material, each.needed_date))


def _overload(load: GroupLoad, figures: Figures) -> Words:
    first, more = int(load.overloaded.argmax()), int(load.overloaded.sum()) - 1
    hours, when = f"{amount(load.booked[first])} hours are booked", figures.dates[first]
    cause = f"{hours} on {full_date(when)}, and it has {amount(load.capacity[first])}."
    cause += f" It is overloaded on {counted(more, 'more day')}." if more else ""
    return Words(load.group, cause, Spot(ResourceKind.GROUP, load.group, when))


def _shortage(stock: Stock, figures: Figures) -> Words:
    when = f"from {full_date(stock.short_on)}" if stock.short_on else "for orders that have no date"
    spot = Spot(ResourceKind.MATERIAL, stock.material, stock.short_on)
    return Words(stock.material, f"{amount(stock.missing)} too few, {when}.", spot)


def _skipped(row: SkippedRow, figures: Figures) -> Words:
    return Words(f"{row.file}, line {row.row}", with_titles(row.cause), row)


def _waiting(count: int, figures: Figures) -> Words:
    return Words(counted(count, "order"), "No answer yet. Press Play, or Step for one at a time.", None)


def _idle_hours(gain: str, figures: Figures) -> Words:
    return Words("The shop", f"{gain} Switch under Settings, which asks before a promise breaks.", "Settings")


def _standards(offered: Sequence[Correction], figures: Figures) -> Words:
    said = " ".join(f"{each}." for each in offered)
    return Words("The floor's pace", f"{said} Correct the standards on the Plant page.", "Machine groups")


def _scheduling_gain(snapshot: Snapshot) -> list[str]:
    """It needs attention only while orders are refused for lack of hours."""
    latest = islice(reversed(cast(dict[LineKey, Decision], snapshot.decisions).values()), RECENT_ANSWERS)
    is_refusing = any(decision.reason is Reason.NO_CAPACITY for decision in latest)
    return [gain] if is_refusing and (gain := gain_of_scheduling(snapshot.plant)) else []


class Kind(Enum):
    """A kind of concern. The most pressing come first."""

    UNDATED = "No date", "close-octagon", "bad", "with no date", _late
    LATE = "Running late", "clock-alert", "bad", "late", _late
    SHORT = "Falls short", "package-variant-remove", "bad", "short", _shortage
    OVERLOADED = "Overloaded", "alert", "bad", "overloaded", _overload
    AT_RISK = "At risk", "alert-outline", "caution", "at risk", _at_risk
    UNFIT = "Would not fit", "dice-3-outline", "caution", "would not fit", _unfit
    HOLD = "To confirm", "timer-sand", "caution", "to confirm", _hold
    PURCHASE = "Buy today", "cart-arrow-down", "caution", "to buy", _purchase
    SKIPPED = "Set aside", "table-row-remove", "caution", "set aside", _skipped
    WAITING = "Waiting", "dots-horizontal", "muted", "waiting", _waiting
    STANDARDS = "Standards are off", "timer-edit-outline", "caution", "to correct", _standards
    IDLE_HOURS = "Could be scheduled", "lightbulb-outline", "muted", "tip", _idle_hours

    def __init__(
        self, title: str, sign: str, tone: str, short: str, words: Callable[[Any, Figures], Words]
    ) -> None:
        self.title, self.sign, self.tone, self.short, self.words = title, sign, tone, short, words


class Concern(NamedTuple):
    """Something that needs attention. It is worded only when shown: an import can set many rows aside."""

    kind: Kind
    about: object
    figures: Figures

    @property
    def words(self) -> Words:
        return self.kind.words(self.about, self.figures)

    @property
    def mark(self) -> tuple[str, str]:
        return self.kind.sign, getattr(colours(), self.kind.tone)


def concerns(figures: Figures, at_risk: Sequence[Prospect], kinds: Iterable[Kind] = Kind) -> list[Concern]:
    by_kind = _by_kind(figures, at_risk)
    return [Concern(kind, about, figures) for kind in kinds for about in by_kind[kind]]


def concern_count(figures: Figures, at_risk: Sequence[Prospect]) -> int:
    return sum(map(len, _by_kind(figures, at_risk).values()))


def in_short(figures: Figures, at_risk: Sequence[Prospect]) -> str:
    """The concerns in a few words, for the strip, which has room for two kinds."""
    counts = {kind: len(subjects) for kind, subjects in _by_kind(figures, at_risk).items() if subjects}
    parts = [
        _count(kind, figures.waiting if kind is Kind.WAITING else count) for kind, count in counts.items()
    ]
    if len(parts) > 2:
        parts[1:] = [f"{sum(list(counts.values())[1:]):,} more"]
    return ", ".join(parts)


def _count(kind: Kind, count: int) -> str:
    noun = {Kind.SKIPPED: "row", Kind.SHORT: "material", Kind.OVERLOADED: "group"}.get(kind)
    return f"{counted(count, noun) if noun else format(count, ',')} {kind.short}"


def _by_kind(figures: Figures, at_risk: Sequence[Prospect]) -> dict[Kind, Sequence[object]]:
    late = {each.line.key for each in figures.late}
    return {
        Kind.UNDATED: [each for each in figures.late if not each.expected],
        Kind.LATE: [each for each in figures.late if each.expected],
        Kind.SHORT: [stock for stock in figures.stocks if stock.missing],
        Kind.OVERLOADED: [load for load in figures.loads if load.overloaded.any()],
        Kind.AT_RISK: [each for each in at_risk if each.commitment.line.key not in late],
        Kind.UNFIT: _unfit_quotes(figures),
        Kind.HOLD: figures.urgent_holds,
        Kind.PURCHASE: [each for each in figures.to_buy if each.order_date == figures.snapshot.today],
        Kind.SKIPPED: figures.snapshot.skipped,
        Kind.WAITING: [figures.waiting] if figures.waiting else [],
        Kind.STANDARDS: [figures.corrections] if figures.corrections else [],
        Kind.IDLE_HOURS: _scheduling_gain(figures.snapshot),
    }
