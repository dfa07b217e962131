"""What one policy, in one kind of shop, makes of a machine shop's stream."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from rmdesk.domain.commitments import Commitment, Lot
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.routing.operations import ROUNDING
from rmdesk.simulation.congestion import Simulated
from rmdesk.simulation.floor import Floor
from rmdesk.studies.beds.streams import Stream
from rmdesk.studies.congestion.execution import execution_seed
from rmdesk.studies.congestion.results import played
from rmdesk.studies.replay import replayed
from rmdesk.studies.scores import as_planned, score

OTHER_SHOPS = {"dynamic, fixed shop": "fixed", "dynamic, congested shop": "congested"}
COLD = "dynamic, no forecast"


def machine_shop_result(stream: Stream, policy: str, seed: int, number: int) -> dict[str, float]:
    """A congested shop's dates are estimates, so its lots are scored as the simulator finishes them."""
    shop = OTHER_SHOPS.get(policy, "scheduled")
    plant = replace(stream.plant, settings=replace(stream.plant.settings, shop=shop))
    if policy == COLD:
        plant = replace(plant, forecast=())
    if plant.settings.abilities.queues:
        commitments = _as_simulated(replace(stream, plant=plant), seed, number)
    else:
        commitments = replayed(plant, stream.lines, policy.partition(",")[0], seed + number)
    return score(stream.lines, as_planned(plant, commitments)) | {
        "accepted": 100 * len(commitments) / len(stream.lines),
        "dates_met": 100 - 100 * sum(each.is_late for each in commitments) / max(len(commitments), 1),
    }


def _as_simulated(stream: Stream, seed: int, number: int) -> list[Commitment]:
    floor, on_day = Floor(stream.plant).start(execution_seed(seed, number, 0)), stream.plant.calendar.date
    play = played(stream, Simulated(stream.plant), seed + number, floor)
    lots: dict[OrderLine, list[Lot]] = defaultdict(list)
    for release, end in zip(play.releases, floor.finish().ready, strict=True):
        lots[release.line].append(
            Lot(release.quantity, on_day(release.day), on_day(math.ceil(end - ROUNDING)))
        )
    promised = {line: on_day(play.promised[line.key]) for line in lots}
    return [Commitment(line, promised[line], promised[line], tuple(own)) for line, own in lots.items()]
