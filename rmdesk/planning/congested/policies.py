"""The four policies in a shop with queues."""

from __future__ import annotations

from rmdesk.planning.board import today_of
from rmdesk.planning.policies.baselines import FirstComeFirstServed
from rmdesk.planning.policies.priced import PricedPolicy
from rmdesk.planning.state import State

_COLUMNS_PER_PRICING = 9000


class QueuingPolicy(PricedPolicy):
    """New prices every morning. It releases what its scenarios release, on average."""

    replans = True
    """Whether accepted lots may get other days in the morning."""

    charges_queues = True
    """Whether a line pays for how much longer it makes others wait."""

    def scenario_count(self, state: State, columns: int) -> int:
        """How many scenarios of this size today's prices come from. With none, the last prices stand."""
        return min(max(_COLUMNS_PER_PRICING // columns, 2), 6)


class Published(QueuingPolicy):
    """Chapter 4's rhythm: prices every ten days, and releases by those prices in between (4.21)."""

    def scenario_count(self, state: State, columns: int) -> int:
        if state.outlook and state.prices and today_of(self.shop, state) % 10:
            return 0
        return min(max(10 * _COLUMNS_PER_PRICING // columns, 10), 30)


class Unpriced(QueuingPolicy):
    soft_dates_slip = charges_queues = False

    def scenario_count(self, state: State, columns: int) -> int:
        return 0


class InTurn(FirstComeFirstServed, Unpriced):
    replans = False


POLICIES: dict[str, type[QueuingPolicy]] = {
    "dynamic": QueuingPolicy,
    "published": Published,
    "fcfs": InTurn,
    "unpriced": Unpriced,
}
