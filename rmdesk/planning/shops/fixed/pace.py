"""How often a morning's dearer steps are worth their time."""

from __future__ import annotations

from rmdesk.planning.buckets.replanning import holds_all
from rmdesk.planning.buckets.schedule import Schedule

PRICINGS, SEARCHES = 20, 10
"""So many are enough in the time that a lot waits for its day."""
_LONGEST_WAIT = 60
_SMALL_BOOK = 400
"""In columns."""


def is_due(schedule: Schedule, times: int, leeway: float = _LONGEST_WAIT) -> bool:
    """Whether today has one of so many steps in the lots' mean wait, or in a shorter `leeway`.

    A small book has one each day.
    """
    waits = [max(job.on_time - job.first, 0) for job in schedule.jobs]
    wait = min(sum(waits) / (len(waits) or 1), leeway, _LONGEST_WAIT)
    return schedule.today % max(wait // times, 1) == 0 or holds_all(schedule, _SMALL_BOOK)
