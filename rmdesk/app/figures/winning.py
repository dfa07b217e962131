"""What has won and lost: the curve as of this moment, and win rates by price and by lead time."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from rmdesk.app.replay.sheets import Heading, Sheet, Unit
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, Status
from rmdesk.domain.standing import Standing
from rmdesk.domain.words import counted, money
from rmdesk.planning.demand.experience import past_order, usable_history
from rmdesk.planning.demand.winning import FEW_QUOTES, Buyer, PastQuote, WinCurve, past_quotes

_PRICE_CUTS = 0.9, 0.995, 1.1, 1.25, 1.5
_PRICE_BANDS = "Under 90%", "90 to 99%", "100 to 109%", "110 to 124%", "125 to 149%", "150% or more"
_LEAD_CUTS = 6, 11, 16, 21, 31
_LEAD_BANDS = "Up to 5", "6 to 10", "11 to 15", "16 to 20", "21 to 30", "Over 30"
_RATE_HEADINGS = (
    Heading("quotes", "Quotes", Unit.COUNT),
    Heading("won", "Won", Unit.COUNT),
    Heading("win_rate", "Win rate", Unit.SHARE, drawn=True),
)
_NO_QUOTES = "No quote with a price has been won or lost yet."
_ENDS = dict.fromkeys((Standing.ACCEPTED, Standing.DONE), Status.WON) | dict.fromkeys(
    (Standing.LOST, Standing.EXPIRED), Status.LOST
)


def curve_of(snapshot: Snapshot) -> WinCurve:
    """With the offers that ended today, which the desk learns from only overnight."""
    plant, learnt = snapshot.plant, [quote for quote in snapshot.experience.quotes if quote.is_ended_quote]
    known = {LineKey(quote.order, quote.line) for quote in learnt}
    newer = (
        replace(past_order(plant, line), status=_ENDS[snapshot.standing(key)])
        for key, line in snapshot.by_key.items()
        if line.first_due and key not in known and snapshot.standing(key) in _ENDS
        if LineKey(line.quote, line.quote_line) not in known
    )
    return WinCurve(
        plant, past_quotes(plant, snapshot.price_book.rates, [*usable_history(plant), *learnt, *newer])
    )


def is_of(quote: PastQuote, buyer: Buyer) -> bool:
    """Whether it went to the buyer's customer, or else to its class. A buyer with neither is anybody."""
    if buyer.customer:
        return quote.order.customer.casefold() == buyer.customer.casefold()
    return buyer.order_class in ("", quote.order.order_class)


def evidence_words(curve: WinCurve, buyer: Buyer) -> str:
    """How much a buyer's curve rests on."""
    if not curve.quotes:
        return f"{_NO_QUOTES} The curve is only a guess, so prices stay at standard."
    own = [quote.is_won for quote in curve.quotes if is_of(quote, buyer)]
    said = f"{counted(len(own), 'quote')}, of which {sum(own):,} won."
    if curve.evidence < FEW_QUOTES:
        return f"{said} That is too few wins or losses to tell much, so prices stay near standard."
    return said + " With so few, the curve leans on all the others." * (len(own) < FEW_QUOTES)


def by_price(curve: WinCurve) -> Sheet:
    heading = Heading("price", "Of standard", Unit.TEXT)
    rows = _rates(curve.quotes, _PRICE_BANDS, lambda quote: bisect_right(_PRICE_CUTS, math.exp(quote.markup)))
    finding = (
        f"Of {counted(len(curve.quotes), 'quote')}, by their share of the standard price."
        if rows
        else _NO_QUOTES
    )
    return Sheet("wins_by_price", "Win rate by price", finding, (heading, *_RATE_HEADINGS), rows)


def by_lead_time(curve: WinCurve) -> Sheet:
    heading = Heading("lead_days", "Working days", Unit.TEXT)
    rows = _rates(curve.quotes, _LEAD_BANDS, lambda quote: bisect_right(_LEAD_CUTS, quote.lead_days))
    finding = "By the working days from the inquiry to the date offered." if rows else _NO_QUOTES
    return Sheet("wins_by_lead_time", "Win rate by lead time", finding, (heading, *_RATE_HEADINGS), rows)


def losses(snapshot: Snapshot) -> Sheet:
    numbers, margins = defaultdict[str, set[str]](set), Counter[str]()
    for key in paced(snapshot.decisions):
        if (standing := snapshot.standing(key)) in (Standing.LOST, Standing.EXPIRED):
            quotation = snapshot.quotations.get(key.order)
            unsaid = "Expired" if standing is Standing.EXPIRED else "No reason given"
            reason = (quotation and quotation.lost_reason) or unsaid
            numbers[reason].add(key.order)
            margins.update({reason: snapshot.by_key[key].margin})
    rows = sorted(
        ((name, len(each), float(margins[name])) for name, each in numbers.items()), key=lambda row: -row[1]
    )
    count = sum(row[1] for row in rows)
    finding = (
        f"{counted(count, 'quote')}, with a margin of {money(margins.total())}."
        if rows
        else "No quote has been lost."
    )
    headings = (
        Heading("reason", "Reason", Unit.TEXT),
        Heading("quotes", "Quotes", Unit.COUNT, drawn=True),
        Heading("margin", "Margin", Unit.MONEY),
    )
    return Sheet("losses", "Why quotes were lost", finding, headings, rows)


def _rates(
    quotes: Sequence[PastQuote], bands: Sequence[str], band_of: Callable[[PastQuote], int]
) -> list[tuple[str, int, int, float]]:
    ended, won = Counter(map(band_of, quotes)), Counter(band_of(quote) for quote in quotes if quote.is_won)
    return [(name, ended[at], won[at], won[at] / ended[at]) for at, name in enumerate(bands) if ended[at]]
