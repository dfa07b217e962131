"""How dates, numbers and counts are written on screen. What is missing is written as nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date, datetime
from decimal import ROUND_CEILING, Decimal

from rmdesk.domain.words import MONTHS, WEEKDAYS, counted
from rmdesk.exchange.reading.titles import with_titles
from rmdesk.exchange.writing.results import rounded_money
from rmdesk.simulation.advice import rounded_wait

_THOUSANDS = ((10**9, "bn"), (10**6, "M"), (10**3, "k"))


def short_date(when: date) -> str:
    return f"{when.day} {MONTHS[when.month - 1][:3]}"


def full_date(when: date | None) -> str:
    return f"{short_date(when)} {when.year}" if when else ""


def reached_date(when: date) -> str:
    """A date in words. The last of all dates stands for one that is never reached."""
    return "No date" if when == date.max else full_date(when)


def weekday_date(when: date | None) -> str:
    return f"{WEEKDAYS[when.weekday()]} {full_date(when)}" if when else ""


def weekday_time(moment: datetime) -> str:
    return f"{weekday_date(moment.date())} {moment:%H:%M}"


def deadline(last: date, today: date) -> str:
    return "today" if last == today else f"by {weekday_date(last)}"


def money(value: float | None) -> str:
    """Whole money from 100 up, cents below, and more digits where cents would show nothing."""
    if value is None:
        return ""
    size = abs(value)
    if size < 1e-9:
        return "0"
    text = f"{size:,.0f}" if size >= 99.995 else f"{size:.2f}" if size >= 0.01 else _tiny(size)
    return ("−" if value < 0 else "") + text.removesuffix(".00")


def unit_money(value: float | None) -> str:
    """A price, whose cents matter however large it is."""
    return f"{value:,.2f}".removesuffix(".00") if value and value >= 1 else money(value)


def floor_money(value: float | None) -> str:
    """The floor of a price, rounded up so that the figure on show covers it."""
    return unit_money(rounded_money(value, ROUND_CEILING))


def least_money(value: float | None) -> str:
    """An amount of money, rounded up so that the figure on show is enough."""
    if value is None or not math.isfinite(value):
        return ""
    return money(math.ceil(value) if abs(value) >= 100 else rounded_money(value, ROUND_CEILING))


def rough_money(value: float) -> str:
    """An estimate in whole money, since it is never known to the cent."""
    return money(round(value) if abs(value) >= 10 else round(value, 2))


def amount(value: float) -> str:
    """Pieces, hours or units."""
    if 0 < abs(value) < 0.01:
        return _tiny(value)
    return f"{value:,.2f}".rstrip("0").removesuffix(".")


def compact(value: float) -> str:
    """A number in few signs, for an axis."""
    size, mark = next((unit for unit in _THOUSANDS if abs(value) >= unit[0]), (1, ""))
    return f"{round(value / size, 9) + 0:.4g}{mark}".replace("-", "−")


def share(value: float) -> str:
    return "no hours" if value == float("inf") else f"{value:.0%}"


def tenths(value: float) -> str:
    """A share, to a tenth of a percent."""
    return f"{value:z.1%}".replace("-", "−")


def chance(value: float) -> str:
    """A probability in words. A few hundred runs cannot show that it is certain, or impossible."""
    return "over 99%" if value > 0.99 else "under 1%" if value < 0.01 else f"{value:.0%}"


def percent(value: float) -> str:
    """A share that the planner has set, to the digit."""
    return f"{100 * value:.4g}%"


def days(value: float) -> str:
    return counted(amount(rounded_wait(value)), "day")


def part_of(taken: float, asked: float) -> str:
    """A part and its whole, such as 600 of 1,000. A whole is written once."""
    return amount(asked) if amount(taken) == amount(asked) else f"{amount(taken)} of {amount(asked)}"


def sentence(cause: str) -> str:
    cause = with_titles(cause)
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?", "?)")) else ".")


def first_notes(notes: Sequence[str], most: int) -> list[str]:
    """The first few notes. The last one counts those that are left out."""
    return [*notes[:most], *([f"And {len(notes) - most:,} more."] if len(notes) > most else [])]


def natural(name: str) -> tuple[int, str]:
    """Sorts numbered names as people do: 9 before 10."""
    return len(name), name


def _tiny(value: float) -> str:
    return f"{Decimal(f'{value:.2g}'):f}"
