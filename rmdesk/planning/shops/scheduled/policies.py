"""The four policies in a scheduled shop."""

from __future__ import annotations

from rmdesk.planning.model.state import State
from rmdesk.planning.pricing.policy import FirstComeFirstServed
from rmdesk.planning.pricing.priced_policy import PricedPolicy
from rmdesk.planning.shops.scheduled.shop import ScheduledShop

_PUBLISHED_DAYS = 12


class HourlyPolicy(PricedPolicy):
    """New scenarios every morning, which renew a share of each price."""

    shop: ScheduledShop
    soft_dates_slip = False
    is_dynamic, renewal = True, 0.5

    def scenario_count(self, state: State) -> int:
        """With none, the last prices stand."""
        return 4 if state.prices else 6


class Published(HourlyPolicy):
    """The dissertation's rhythm: all prices anew from ten scenarios, every twelve days."""

    is_dynamic, spreads_scenarios, renewal = False, False, 1.0

    def scenario_count(self, state: State) -> int:
        today = self.shop.today(state)
        return 0 if state.prices and (today <= 0 or today % _PUBLISHED_DAYS) else 10


class Unpriced(HourlyPolicy):
    is_dynamic = False

    def scenario_count(self, state: State) -> int:
        return 0


class InTurn(FirstComeFirstServed, Unpriced):
    pass


POLICIES: dict[str, type[HourlyPolicy]] = {
    "dynamic": HourlyPolicy,
    "published": Published,
    "fcfs": InTurn,
    "unpriced": Unpriced,
}
