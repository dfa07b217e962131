"""The terms on screen, each explained once: for tooltips, for Help, and for the guide."""

from __future__ import annotations

from rmdesk.app.figures import NEAR_DAYS

TERMS = {
    "Backlog": "Orders that were promised before they came to rmdesk. They are planned first.",
    "Bill of material": "The materials that one piece of a product takes.",
    "Bottleneck": f"The machine group with the largest share of its next {NEAR_DAYS} working days booked.",
    "Break-even margin": "The least margin at which an order would be taken.",
    "Class": "A kind of customer or order, with its own terms for lateness and priority.",
    "Counter-offer": "Another date, margin or quantity with which an order would be taken.",
    "Due": "When the customer wants it.",
    "Earliest date": "The first day on which an order could be ready, whatever the cost.",
    "Forecast": "The orders that you expect. Prices keep hours and parts for the best of them.",
    "Horizon": "How many working days ahead rmdesk plans and prices.",
    "Inquiry": "A quote that is not an order yet. It holds its hours and parts until it expires.",
    "Load": "The hours booked on a machine group, against the hours that it has.",
    "Lot": "Pieces of one order line that go through the plant together.",
    "Machine group": "Machines or people that can do the same work. Their hours are counted together.",
    "Margin": "What a whole order line earns: its revenue less its variable costs.",
    "Margin booked": "The margin of all accepted orders. An inquiry counts once it is confirmed.",
    "Net gain": "The margin, less the price of the hours and parts and the cost of being early or late.",
    "One-off": "An order that is made like a known product, but with hours of its own.",
    "Pinned": "A release that you have fixed to a day. The plan no longer moves it.",
    "Price": "What later orders would pay for one machine hour or one part on that day. Spare ones are free.",
    "Promised": "The date that the customer was given.",
    "Receipt": "A delivery of a material that is already on its way.",
    "Release": "The day on which a lot goes on the floor. Until then the plan may move it.",
    "Routing": "The steps that make a product, each with its machine group and its hours.",
    "Setup": "The hours that it takes to prepare a machine for a lot, whatever its size.",
    "Today": "The project's own day. It moves when you close the day, or as waiting orders are answered.",
    "Verdict": "The answer that an order got, and how it stands now.",
}
