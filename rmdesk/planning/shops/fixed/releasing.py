"""The morning's plan: every accepted lot on its cheapest day, by its cheapest route."""

from __future__ import annotations

import numpy as np

from rmdesk.planning.buckets.extras import Extras
from rmdesk.planning.buckets.jobs import Costs
from rmdesk.planning.buckets.moves import Mover
from rmdesk.planning.buckets.replanning import Replanning, within_budget
from rmdesk.planning.buckets.schedule import Schedule

_SPLIT_COLUMNS = 20_000
_FRACTION_COLUMNS = 2000
_SEARCH_COLUMNS = 400
_SEARCH_EFFORT = 0.02


def cheapest_plan(schedule: Schedule, costs: Costs, solve: bool = True, search: bool = True) -> Schedule:
    """A plan that costs no more than this one. The lots that could go soon get the most effort.

    Whole lots move one by one. Then it may `solve` in fractions, and `search` if that is not enough.
    """
    schedule = schedule.with_other_ways()
    if schedule.shop.split:
        return _replanned(schedule, costs, _SPLIT_COLUMNS, search=False)[0]
    schedule = schedule.copy()
    Mover(schedule, costs).improve(schedule.placed())
    if not (solve or search):
        return schedule
    schedule, worth_searching = _replanned(schedule, costs, _FRACTION_COLUMNS, search=False)
    if search and worth_searching:
        schedule = _replanned(schedule, costs, _SEARCH_COLUMNS, search=True)[0]
    return schedule


def _replanned(schedule: Schedule, costs: Costs, columns: int, search: bool) -> tuple[Schedule, bool]:
    placed = schedule.placed()
    jobs = [schedule.jobs[lot] for lot in placed]
    if all(gain <= 0 for gain in map(Mover(schedule, costs).most_to_gain, placed)):
        return schedule, False
    wishes = np.array([job.first + costs.of(job).argmin() for job in jobs])
    soonest = np.lexsort((schedule.days[placed], np.minimum(wishes + 2, schedule.days[placed])))
    lots = sorted(within_budget(schedule, (placed[at] for at in soonest), columns))
    replanning = Replanning(schedule, lots, costs)
    plan, fractional = (replanning.by_search(_SEARCH_EFFORT), False) if search else replanning.by_fractions()
    if plan is None:
        return schedule, fractional
    if fractional:
        Mover(plan, costs).improve(lots)
    return (plan if _cost(plan, costs) < _cost(schedule, costs) else schedule), fractional


def _cost(plan: Schedule, costs: Costs) -> float:
    return plan.cost(plan.placed(), costs) + Extras(plan, costs).total()
