"""Where F1 opens the manual, for each page and dialog."""

from __future__ import annotations

from rmdesk.gui.manual.sections import CONTENTS

TOPICS = {
    "commands.restoring": "safety.md#restoring",
    "dialogs.letterhead": "quoting.md#the-quotation",
    "dialogs.new_project": "start.md#starting-by-hand",
    "dialogs.past_prices": "quoting.md#bid-prices",
    "dialogs.rate_card": "quoting.md#bid-prices",
    "forecast": "forecast.md",
    "forecast.dialogs": "forecast.md#watching-and-changing-it",
    "importing": "start.md#importing-a-file",
    "morning": "mornings.md#each-morning",
    "morning.starting": "start.md#starting-from-exports",
    "overrides": "quoting.md#you-have-the-last-word",
    "overrides.closing": "floor.md#closing-the-day",
    "overrides.correcting": "floor.md#correcting-the-standards",
    "overrides.moving_step": "floor.md#the-schedule",
    "overrides.reporting": "floor.md#reporting-progress",
    "pages.log": "safety.md#undo-and-the-log",
    "pages.orders": "quoting.md#the-orders",
    "pages.plan": "floor.md#the-plan",
    "pages.prices": "quoting.md#bid-prices",
    "plan": "floor.md#the-plan",
    "plan.attention": "trouble.md#which-promises-break",
    "plan.dispatch": "floor.md#dispatch-lists",
    "plan.gantt_view": "floor.md#the-schedule",
    "plan.queues": "floor.md#when-times-swing",
    "plant": "plant.md",
    "queues": "floor.md#when-times-swing",
    "quoting": "quoting.md#a-quick-answer",
    "results": "proof.md",
    "today": "trouble.md#when-something-goes-wrong",
    "today.page": "mornings.md#today",
    "what_if": "trouble.md#trying-a-change",
}
"""Links into the manual, by module or package of `gui`. A module's own entry goes before its package's."""


def topic_of(kind: type) -> str:
    """The link that fits a kind of page or dialog, or else the contents."""
    place = kind.__module__.removeprefix("rmdesk.gui.")
    return TOPICS.get(place) or TOPICS.get(place.partition(".")[0], CONTENTS)
