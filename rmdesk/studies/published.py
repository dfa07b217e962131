"""The dissertation's figures: Tables 2.5, 3.4 to 3.6, 4.3 to 4.5 and 4.7, and the text of 2.7.2 and 3.6.2."""

from __future__ import annotations

from typing import NamedTuple

_PLANTS = ("5Stage", "10Stage", "Bottle", "Reent", "2Prod", "Complex")
_RIVALS = ("PostOpt", "MS-RM", "SingleStage", "SchedArr", "FCFS")

GAPS = {
    ("assembly", "ATO-RM"): 3.96,
    ("assembly", "OnlyCap"): 11.17,
    ("assembly", "OnlyMat"): 21.99,
    ("assembly", "FCFS"): 26.1,
    **{(plant, "MS-RM"): gap for plant, gap in zip(_PLANTS, (2.8, 3.1, 3.9, 2.9, 4.4, 8.75), strict=True)},
}

# With two products, each is the mean of the two that are printed.
_FILLS = {
    "5Stage": ("99.9/99.0/66.0", "98.0/95.6/68.7", "98.1/95.9/71.3", "97.8/95.0/55.3", "71.6/71.5/73.2"),
    "10Stage": ("99.5/97.5/65.4", "97.4/94.1/66.4", "97.6/96.0/71.1", "97.8/93.1/55.6", "71.6/71.5/73.2"),
    "Bottle": ("99.8/93.9/24.0", "97.2/93.1/20.1", "97.8/94.0/19.9", "97.3/89.3/12.6", "61.0/60.7/62.4"),
    "Reent": ("99.9/99.0/66.0", "97.9/95.6/68.8", "98.1/95.9/71.3", "97.7/95.0/55.3", "71.6/71.5/73.2"),
    "2Prod": ("100.0/99.5/65.0", "97.8/95.5/62.1", "99.1/97.8/70.9", "97.9/94.7/54.4", "72.7/73.0/73.7"),
    "Complex": ("", "93.9/89.2/56.8", "95.0/94.1/70.1", "85.2/74.5/42.8", "55.6/55.9/56.1"),
}
FILL_RATES = {
    ("assembly", "PostOpt"): "99.5/94.3/47.4",
    ("assembly", "ATO-RM"): "95.7/94.3/46.2",
    ("assembly", "OnlyCap"): "89.2/93.4/59.0",
    ("assembly", "OnlyMat"): "81.5/92.5/64.5",
    ("assembly", "FCFS"): "38.6/86.1/98.1",
    **{(plant, name): rates for plant in _PLANTS for name, rates in zip(_RIVALS, _FILLS[plant], strict=True)},
}

_COSTS = {
    "5Stage": ("2.8/0.1", "3.8/1.1", "3.9/2.7", "1.6/5.3", "9.8/0.0"),
    "10Stage": ("2.0/0.2", "2.7/1.4", "2.7/3.4", "1.1/5.7", "7.3/0.0"),
    "Bottle": ("3.0/0.4", "4.1/2.2", "4.3/2.8", "1.5/5.6", "10.1/0.0"),
    "Reent": ("2.8/0.1", "3.9/1.2", "3.9/2.8", "1.6/5.4", "10.0/0.0"),
    "2Prod": ("2.2/0.2", "2.5/2.4", "2.0/7.5", "1.1/6.9", "9.8/0.0"),
    "Complex": ("", "1.3/19.0", "0.3/31.0", "0.4/27.9", "6.4/0.1"),
}
COSTS = {
    (plant, name): costs for plant in _PLANTS for name, costs in zip(_RIVALS, _COSTS[plant], strict=True)
}
"""Holding and lateness for each accepted order."""

COST_SHARES = {
    ("assembly", "PostOpt"): 2.0,
    ("assembly", "ATO-RM"): 4.7,
    ("assembly", "OnlyCap"): 11.0,
    ("assembly", "FCFS"): 2.0,
}

_MS_RM_BY_LEVEL = {
    ("load", "100%"): (2.2, 2.4, 3.5, 2.2, 3.2, 7.1),
    ("load", "110%"): (2.9, 3.2, 4.1, 3.0, 5.0, 9.1),
    ("load", "120%"): (3.3, 3.8, 4.0, 3.5, 4.9, 10.1),
    ("cv", "0.5"): (2.3, 2.6, 3.0, 2.4, 3.8, 8.8),
    ("cv", "0.75"): (3.3, 3.6, 4.7, 3.3, 4.9, 8.7),
    ("margin spread", "low"): (2.8, 3.2, 4.1, 2.9, 4.9, 8.9),
    ("margin spread", "medium"): (2.9, 3.1, 3.9, 3.0, 4.5, 8.6),
    ("margin spread", "high"): (2.8, 3.1, 3.6, 2.8, 3.7, 8.7),
}
_ASSEMBLY_BY_LEVEL = {
    ("margin spread", "low"): (3.0, 7.0, 16.6, 12.1),
    ("margin spread", "medium"): (4.5, 12.8, 23.6, 26.8),
    ("margin spread", "high"): (4.4, 13.6, 25.7, 39.4),
    ("cv", "1/3"): (2.3, 11.1, 21.3, 26.6),
    ("cv", "2/3"): (4.1, 11.3, 21.9, 25.8),
    ("cv", "1"): (5.5, 11.2, 22.8, 25.9),
    ("peak", "none"): (3.8, 11.1, 22.1, 26.2),
    ("peak", "early"): (4.2, 12.5, 21.1, 26.1),
    ("peak", "middle"): (3.8, 10.0, 22.8, 26.0),
}
GAPS_BY_LEVEL = {
    (plant, "MS-RM", *level): gap
    for level, gaps in _MS_RM_BY_LEVEL.items()
    for plant, gap in zip(_PLANTS, gaps, strict=True)
} | {
    ("assembly", name, *level): gap
    for level, gaps in _ASSEMBLY_BY_LEVEL.items()
    for name, gap in zip(("ATO-RM", "OnlyCap", "OnlyMat", "FCFS"), gaps, strict=True)
}


class Printed(NamedTuple):
    """Fill rates are high/medium/low, and costs holding/work in process/lateness for each accepted order."""

    profit: float
    fill_rates: str
    costs: str


_CONGESTED = {
    "flow shop 1, cv 0.5": (
        (72849, "99.9/98.7/50.6", "1.5/1.3/12.3"),
        *[(72052, "99.8/98.5/52.5", "1.3/1.4/14.8")] * 2,
    ),
    "flow shop 1, cv 1": (
        (69052, "99.9/98.7/46.8", "1.4/1.9/20.3"),
        *[(66863, "99.8/98.5/53.3", "1.1/2.1/27.4")] * 2,
    ),
    "flow shop 1, cv 1.5": (
        (65694, "99.9/98.2/32.3", "1.7/2.3/26.0"),
        *[(60629, "99.8/98.5/53.1", "1.1/3.0/44.1")] * 2,
    ),
    "flow shop 3, cv 0.5": (
        (67060, "99.9/98.3/33.0", "0.6/2.7/22.9"),
        *[(61029, "99.8/98.5/52.2", "0.3/3.3/42.8")] * 2,
    ),
    "flow shop 3, cv 1": (
        (59465, "99.7/96.9/19.8", "0.5/3.8/41.6"),
        (43654, "99.8/98.5/52.2", "0.2/5.7/89.0"),
        (47589, "99.6/98.4/47.7", "0.2/5.4/78.5"),
    ),
    "flow shop 3, cv 1.5": (
        (53070, "99.4/93.4/7.3", "0.5/4.8/58.0"),
        (26213, "99.8/98.5/52.2", "0.1/8.1/136.5"),
        (30934, "99.6/98.4/47.7", "0.2/7.7/124.5"),
    ),
    "flow shop 5, cv 0.5": (
        (61923, "99.7/96.9/16.3", "0.3/3.6/34.1"),
        (50176, "99.8/98.5/52.1", "0.1/4.9/72.6"),
        (53754, "99.7/98.4/47.3", "0.1/4.7/62.6"),
    ),
    "flow shop 5, cv 1": (
        (50322, "98.8/88.4/6.2", "0.2/5.3/63.3"),
        (20329, "99.8/98.5/52.1", "0.0/9.0/153.8"),
        (23110, "99.1/97.7/50.8", "0.0/8.9/146.7"),
    ),
    "flow shop 5, cv 1.5": (
        (37877, "98.1/81.8/1.3", "0.1/7.4/103.8"),
        (-12266, "99.8/98.5/52.1", "0.0/13.4/242.3"),
        (-10241, "97.9/97.2/53.3", "0.0/13.4/236.7"),
    ),
    # The two products' fill rates are weighted 2 to 1, as their orders are.
    "back end": (
        (613511, "99.9/97.6/22.3", "0.6/5.1/22.2"),
        (533974, "99.9/98.9/56.0", "0.3/5.6/45.0"),
        (556506, "99.8/99.1/51.9", "0.4/5.4/39.8"),
    ),
}
CONGESTED = {
    (bed, name): Printed(*figures)
    for bed, of_bed in _CONGESTED.items()
    for name, figures in zip(("CF-RM", "Exp-RM", "FF-RM"), of_bed, strict=True)
}
