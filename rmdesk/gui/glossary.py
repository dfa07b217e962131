"""The terms on screen, each explained once: for tooltips, for Help, and for the manual."""

from __future__ import annotations

from rmdesk.app.figures.bottleneck import NEAR_DAYS

TERMS = {
    "Backlog": "Orders that were promised before they came to rmdesk. They are planned first.",
    "Batch": "The pieces that a machine such as an oven treats at once, in the same time for few or many.",
    "Bill of material": "The materials that one piece of a product takes.",
    "Bottleneck": "The machine group, crew of operators or material with the largest share booked "
    f"of what it has in the next {NEAR_DAYS} working days.",
    "Break-even margin": "The least margin at which an order would be taken.",
    "Class": "A kind of customer or order, with its own terms for lateness and priority.",
    "Congested shop": "One in which times swing and lots queue, so that lead times grow with the load.",
    "Counter-offer": "Another date, margin or quantity with which an order would be taken.",
    "Due": "When the customer wants it.",
    "Earliest date": "The first day on which an order could be ready, whatever the cost.",
    "Fixed shop": "One in which every step takes its routing's time, and lots never queue.",
    "Forecast": "The orders to come, typed or learnt. Prices keep hours and parts for the best of them.",
    "Horizon": "How many working days ahead rmdesk plans and prices.",
    "Inquiry": "A quote that is not an order yet. It holds its hours and parts until it expires.",
    "Load": "The hours booked on a machine group, against the hours that it has.",
    "Lot": "Pieces of one order line that go through the plant together.",
    "Machine group": "Machines or people that can do the same work. Their hours are counted together.",
    "Margin": "What a whole order line earns: its revenue less its variable costs.",
    "Margin booked": "The margin of all accepted orders. An inquiry counts once it is confirmed.",
    "Net gain": "The margin, less the price of the hours and parts and the cost of being early or late.",
    "On time": "An order's chance of being ready by its promised date, from many simulated runs of the plan.",
    "One-off": "An order that is made like a known product, but with steps or materials of its own.",
    "Partial acceptance": "Taking only the part of an order that pays, where a congested shop splits orders.",
    "Pinned": "A release that you have fixed to a day. The plan no longer moves it.",
    "Price": "What later orders would pay for one machine hour or one part on that day. Spare ones are free.",
    "Promised": "The date that the customer was given.",
    "Queue": "The work that waits at a machine group. The fuller the group, the longer a lot waits.",
    "Receipt": "A delivery of a material that is already on its way.",
    "Release": "The day on which a lot goes on the floor. Until then the plan may move it.",
    "Routing": "The steps that make a product, each with its machine group and its hours.",
    "Sequence": "The turn in which the lots of one day go on the floor.",
    "Service level": "The chance with which a date must hold to be promised, where times vary.",
    "Setup": "The hours that it takes to prepare a machine for a lot, whatever its size.",
    "Stress test": "Simulated runs of the plan, with times that swing and machines that fail.",
    "Sublot": "One of the equal parts into which a lot is split, to run on several machines at once.",
    "Today": "The project's own day. It moves when you close the day, or as waiting orders are answered.",
    "Variation": "How much a step's time swings: 0 is like clockwork, 0.3 is steady, and 1 swings widely.",
    "Verdict": "The answer that an order got, and how it stands now.",
    "Work in process": "The lots on the floor: released, and not ready yet.",
}
