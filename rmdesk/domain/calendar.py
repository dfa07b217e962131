"""Working days, numbered from the plant's start, which is day 0."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import cast

import numpy as np


class Calendar:
    """Turns dates into numbers of working days, and back. Weekdays count from Monday, 0."""

    def __init__(self, start: date, workdays: Iterable[int], holidays: Iterable[date]) -> None:
        working = set(workdays)
        self._days = np.busdaycalendar(
            weekmask=[weekday in working for weekday in range(7)],
            holidays=np.array(sorted(holidays), dtype="datetime64[D]"),
        )
        self._zero = np.busday_offset(start, 0, roll="forward", busdaycal=self._days)
        self._numbers: dict[date, int] = {}
        self._dates: dict[int, date] = {}

    def is_working_day(self, when: date) -> bool:
        return self.date(self.day(when)) == when

    def day(self, when: date) -> int:
        """The working day on or before a date: the rule for arrivals, due and promised dates."""
        if when not in self._numbers:
            working = np.busday_offset(when, 0, roll="backward", busdaycal=self._days)
            self._numbers[when] = int(np.busday_count(self._zero, working, busdaycal=self._days))
        return self._numbers[when]

    def day_on_or_after(self, when: date) -> int:
        """The working day on or after a date: the rule for receipts."""
        return self.day(when) + (not self.is_working_day(when))

    def after(self, when: date, days: int = 1) -> date:
        """So many working days after a date, or before it if they are negative."""
        return self.date(self.day(when) + days)

    def date(self, day: int) -> date:
        if day not in self._dates:
            self._dates[day] = cast(date, np.busday_offset(self._zero, day, busdaycal=self._days).item())
        return self._dates[day]
