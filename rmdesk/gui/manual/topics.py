"""Where F1 opens the manual, for each page and dialog."""

from __future__ import annotations

from rmdesk.gui.manual.sections import CONTENTS

TOPICS = {
    "commands.restoring": "safety.md#restoring",
    "dialogs.letterhead": "offers.md#the-quotation",
    "dialogs.new_project": "guide.md#the-first-ten-minutes",
    "dialogs.past_prices": "window.md#prices",
    "dialogs.rate_card": "offers.md#the-rate-card",
    "forecast": "forecast.md",
    "importing": "guide.md#bringing-in-your-files",
    "morning": "mornings.md#each-morning",
    "morning.starting": "mornings.md#starting-from-exports",
    "overrides": "guide.md#you-have-the-last-word",
    "overrides.closing": "guide.md#each-day",
    "overrides.correcting": "scheduling.md#correcting-the-standards",
    "overrides.moving_step": "window.md#the-machine-gantt",
    "overrides.reporting": "window.md#reporting-progress",
    "pages.log": "window.md#log-and-undo",
    "pages.orders": "window.md#orders",
    "pages.plan": "window.md#plan",
    "pages.prices": "window.md#prices",
    "plan": "window.md#plan",
    "plan.dispatch": "dispatch.md",
    "plan.gantt_view": "window.md#the-machine-gantt",
    "plant": "window.md#plant",
    "queues": "window.md#stress-test",
    "quoting": "offers.md#a-request-for-quotation",
    "results": "proof.md",
    "today": "window.md#trouble",
    "today.page": "window.md#today",
    "what_if": "what-if.md",
}
"""Links into the manual, by module or package of `gui`. A module's own entry goes before its package's."""


def topic_of(kind: type) -> str:
    """The link that fits a kind of page or dialog, or else the contents."""
    place = kind.__module__.removeprefix("rmdesk.gui.")
    return TOPICS.get(place) or TOPICS.get(place.partition(".")[0], CONTENTS)
