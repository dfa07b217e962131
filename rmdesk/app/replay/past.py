"""All that is read of a project for its results. It is frozen, and can be handed to another thread."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from rmdesk.app.figures.winning import curve_of
from rmdesk.app.morning.counts import CORRECTIONS
from rmdesk.app.project import Project
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.earlier import Earlier
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import OrderLine
from rmdesk.planning.demand.winning import WinCurve


@dataclass(frozen=True, eq=False)
class Past:
    snapshot: Snapshot
    earlier: Earlier
    seed: int

    @cached_property
    def to_come(self) -> int:
        """The lines that wait, and are dated after today."""
        return sum(line.arrival > self.snapshot.today for line in self.snapshot.waiting)

    @cached_property
    def lines(self) -> list[OrderLine]:
        """The lines that have come, in the order of import. One closed before the start is history."""
        snapshot, day = self.snapshot, self.snapshot.plant.calendar.day
        return [
            line
            for key, line in paced(snapshot.by_key.items())
            if (not self.to_come or day(line.arrival) <= day(snapshot.today))
            and (key in snapshot.decisions or not line.is_closed or day(line.arrival) >= 0)
        ]

    @cached_property
    def curve(self) -> WinCurve:
        return curve_of(self.snapshot)

    def first_status(self, line: OrderLine) -> str:
        versions = self.earlier.lines.get(line.key)
        return str(versions[0].values["status"]) if versions else line.status


def past_of(project: Project) -> Past:
    marks = project.marks().items()
    counts = {date.fromisoformat(mark.name): added for mark, added in marks if mark.subject == CORRECTIONS}
    return Past(project.snapshot(), replace(project.earlier(), counts=counts), project.seed)
