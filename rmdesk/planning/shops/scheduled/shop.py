"""The plant as the scheduler sees it: single machines, operators and tools, each with a calendar."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from rmdesk.domain.arrays import Floats
from rmdesk.domain.crews import crews_of
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables.capacity_rows import MachineGroup, Setup
from rmdesk.domain.tables.crew_rows import Operator
from rmdesk.domain.tables.product_rows import Step
from rmdesk.domain.working_times import HOUR, Opening, merged
from rmdesk.planning.buckets.shop import Shop
from rmdesk.planning.shops.scheduled.kernel.arrays import (
    DAY,
    FOR_SETUP,
    GROUP,
    MACHINE,
    NEVER,
    NOBODY,
    SKILL,
    SPAN,
    THROUGHOUT,
    UNATTENDED,
    Floor,
    Numbers,
)

LONGEST_PAST = 250
"""A lot that was released more working days ago counts as released then."""
_DAYS_PER_LAYOUT = 128


class ScheduledShop(Shop):
    """A `Shop` whose operators' hours have prices too."""

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant)
        self.split, self.firm = False, True
        self.skilled: dict[str, list[str]] = defaultdict(list)
        for skill in plant.skills:
            self.skilled[skill.group].append(skill.operator)
        crews = crews_of(plant)
        self.members, self.crews = [crew.operators for crew in crews], tuple(crew.name for crew in crews)
        self.crew_of = {
            self.groups.index(group): row
            for row, crew in enumerate(crews, len(self.resources))
            for group in crew.groups
        }
        self.has_detours = self.has_routes or self.has_overtime
        self._layout: tuple[int, Layout] | None = None

    def layout(self, today: int) -> Layout:
        """It serves many days. Where it begins changes no result."""
        block = (today + 1) // _DAYS_PER_LAYOUT * _DAYS_PER_LAYOUT
        if self._layout is None or self._layout[0] != block:
            self._layout = block, Layout(self, block - LONGEST_PAST - 1, block + _DAYS_PER_LAYOUT + self.days)
        return self._layout[1]

    def crew_hours(self, today: int, days: int) -> Floats:
        """By crew and day, the hours of those who are there, also to attend an extra shift."""
        hours, row_of = (
            np.zeros((len(self.crews), days)),
            {name: at for at, crew in enumerate(self.members) for name in crew},
        )
        absences = defaultdict(list)
        for absence in self.plant.absences:
            absences[absence.operator].append(absence)
        for operator in (operator for operator in self.plant.operators if operator.operator in row_of):
            present = np.full(days, operator.hours_per_day)
            for absence in absences[operator.operator]:
                first, last = self.calendar.day_on_or_after(absence.first), self.calendar.day(absence.last)
                present[max(first - today, 0) : max(last + 1 - today, 0)] = 0
            hours[row_of[operator.operator]] += present
        for shift in self.plant.extra_workdays:
            crew = self.crew_of.get(self.groups.index(shift.group))
            if crew and 0 <= (day := self.calendar.day(shift.date) - today) < days:
                group, at = self.plant.groups[shift.group], crew - len(self.resources)
                attended = min(len(self.skilled[shift.group]) / (group.machines or 1), 1.0)
                hours[at, day] += shift.hours * attended * (group.attended != "setup")
        return hours


class Layout:
    """The kernel's `floor` for the working days from `first` up to `end`, and its resources' `names`."""

    def __init__(self, shop: ScheduledShop, first: int, end: int) -> None:
        self._shop, self._first, plant = shop, first, shop.plant
        self._times, begin = plant.working_times, shop.calendar.date(first)
        self._origin = datetime.combine(begin, plant.settings.day_start)
        self._dates = [begin + timedelta(days) for days in range((shop.calendar.date(end) - begin).days)]
        self._spans: list[NDArray[np.int64]] = []
        self._calendars: dict[Hashable, int] = {}
        self._openings: dict[Hashable, list[Opening]] = {}
        self.machines = {group: self._times.machines(group) for group in shop.groups}
        self.names = [machine.machine for own in self.machines.values() for machine in own]
        self.machine_number = {name: number for number, name in enumerate(self.names)}
        self.operator_number = {
            row.operator: number for number, row in enumerate(plant.operators, len(self.names))
        }
        self.names += self.operator_number
        self.tool_number = {row.tool: number for number, row in enumerate(plant.tools)}
        tools = np.cumsum([len(self.names), *(row.count for row in plant.tools)])
        self.names += (row.tool for row in plant.tools for _ in range(row.count))
        self.skill_number: dict[tuple[str, str], int] = {}
        self._families: dict[str, dict[str, int]] = defaultdict(dict)
        self._choices: dict[tuple[str, str], tuple[int, int]] = {}
        self.choices: list[int] = []
        self._machines: list[tuple[int, float]] = []
        self._skills: list[tuple[int, int]] = []
        self._changeovers: list[int] = []
        setups, self._versatility = defaultdict(list), Counter(skill.operator for skill in plant.skills)
        for setup in plant.setups:
            setups[setup.group].append(setup)
        groups = [self._add_group(row, setups[row.group]) for row in plant.machine_groups]
        starts, days = np.cumsum([0, *map(len, self._spans)]), np.arange(len(self._dates) + 1) * DAY
        first_span = [
            at + np.searchsorted(spans[:, 1], days, "right")
            for at, spans in zip(starts, self._spans, strict=False)
        ]
        working = np.array(
            [(shop.calendar.date(day) - begin).days for day in range(first, end)], dtype=np.int64
        )
        self.floor = Floor(
            np.concatenate([np.zeros((0, 3), np.int64), *self._spans]).view(SPAN).reshape(-1),
            np.array(first_span, dtype=np.int64).reshape(-1, len(days)),
            np.array(self._machines, MACHINE),
            np.array(groups, GROUP),
            np.array(self._skills, SKILL),
            np.array(self._changeovers, np.int64),
            tools.astype(np.int64),
            np.searchsorted(working, np.arange(len(days))).astype(np.int64),
            working,
        )
        self._working_days: list[int] = working.tolist()
        self._worked_before: list[int] = self.floor.worked_before.tolist()
        self._openings.clear()

    def morning(self, day: int) -> int:
        """When a working day of the calendar begins."""
        at = max(day - self._first, 0)
        return self._working_days[at] * DAY if at < len(self._working_days) else NEVER

    def working_morning(self, day: int) -> int:
        """The same, in working time."""
        return (day - self._first) * DAY

    def working_time(self, time: int) -> int:
        """As the kernel's."""
        day, rest = divmod(min(max(time, 0), len(self._dates) * DAY - 1), DAY)
        before = self._worked_before[day]
        return before * DAY + rest * (self._worked_before[day + 1] > before)

    def day_at(self, time: int) -> int:
        """The working day that a moment counts with."""
        return self._worked_before[min(max(time // DAY, 0) + 1, len(self._dates))] - 1 + self._first

    def days_at(self, times: Numbers) -> Numbers:
        days: Numbers = self.floor.worked_before[np.clip(times // DAY + 1, 1, len(self._dates))]
        return days + (self._first - 1)

    def day_after(self, working: int) -> int:
        """The first working day that begins at or after a working time."""
        return -(-working // DAY) + self._first

    def clock(self, time: int) -> datetime:
        return self._origin + timedelta(0, time)

    def time_of(self, clock: datetime) -> int:
        return int((clock - self._origin).total_seconds())

    def family(self, group: str, name: str) -> int:
        """Those that no setup names share a group's last number."""
        known = self._families[group]
        return known.get(name, len(known)) if name and known else NOBODY

    def choices_for(self, step: Step) -> tuple[int, int]:
        """The rows of `choices` with the machines that can do a step."""
        if (key := (step.group, step.machine)) not in self._choices:
            own, wanted = (
                [row.machine for row in self.machines[step.group]],
                {step.machine, *map(str.strip, step.machine.split(","))},
            )
            begin = len(self.choices)
            self.choices += (
                self.machine_number[name] for name in [name for name in own if name in wanted] or own
            )
            self._choices[key] = begin, len(self.choices)
        return self._choices[key]

    def _add_group(self, row: MachineGroup, setups: list[Setup]) -> tuple[float, ...]:
        group, first_machine, first_skill, first_change = (
            row.group,
            len(self._machines),
            len(self._skills),
            len(self._changeovers),
        )
        patterns = []
        for place, machine in enumerate(self.machines[group]):
            patterns.append(pattern := self._times.pattern(group, place, machine.machine))
            if pattern not in self._openings:
                self._openings[pattern] = [
                    self._times.opening(group, place, machine.machine, when) for when in self._dates
                ]
            calendar = self._calendar(pattern, lambda: self._openings[patterns[-1]])
            self._machines.append((calendar, 1 / (machine.efficiency or row.efficiency)))
        names = set(self._shop.skilled.get(group, ()))
        skilled = (operator for operator in self._shop.plant.operators if operator.operator in names)
        for operator in sorted(skilled, key=lambda operator: self._versatility[operator.operator]):
            self.skill_number[group, operator.operator] = len(self._skills)
            self._skills.append(
                (self.operator_number[operator.operator], self._presence(operator, row, patterns))
            )
        families = self._families[group]
        for setup in setups:
            for name in (setup.from_family, setup.to_family):
                families.setdefault(name, len(families))
        size = len(families) + 1
        self._changeovers += [0] * size**2
        for setup in setups:
            self._changeovers[
                first_change + families[setup.from_family] * size + families[setup.to_family]
            ] = seconds(setup.hours)
        attended = (
            (FOR_SETUP if row.attended == "setup" else THROUGHOUT)
            if len(self._skills) > first_skill
            else UNATTENDED
        )
        is_uniform = not setups and len(set(self._machines[first_machine:])) <= 1
        return (
            first_skill,
            len(self._skills),
            attended,
            first_change,
            size,
            is_uniform,
            row.overtime_cost / HOUR,
            0.0,
        )

    def _presence(self, operator: Operator, group: MachineGroup, patterns: list[Hashable]) -> int:
        """The calendar of an operator at a group, whose first machine stands for its extra hours."""
        plant = self._shop.plant
        has_more = (
            group.overtime_hours
            or plant.shifts
            or any(row.group == group.group for row in plant.extra_workdays)
        )
        openings = [self._openings[pattern] for pattern in dict.fromkeys(patterns)] if has_more else []

        def by_date() -> Iterator[Opening]:
            for at, when in enumerate(self._dates):
                there = [self._times.presence(operator, when, own[at]) for own in openings] or [
                    self._times.presence(operator, when)
                ]
                yield Opening(merged(span for opening in there for part in opening for span in part))

        return self._calendar((operator, tuple(patterns) * bool(openings)), by_date)

    def _calendar(self, key: Hashable, openings: Callable[[], Iterable[Opening]]) -> int:
        """Its spans never overlap, and none passes the beginning of a day."""
        if key not in self._calendars:
            spans, last = list[tuple[int, int, bool]](), 0
            for at, (usual, extra, overtime) in enumerate(openings()):
                midnight = at * DAY - self._times.day_start
                for begin, end in (*usual, *extra, *overtime):
                    is_overtime, begin, end = (
                        (begin, end) in overtime,
                        max(begin + midnight, 0),
                        end + midnight,
                    )
                    while begin < last and spans and spans[-1][2] and not is_overtime:
                        opens = spans.pop()[0]
                        spans += [(opens, begin, True)] * (opens < begin)
                        last = spans[-1][1] if spans else 0
                    while (begin := max(begin, last)) < end:
                        last = min(end, (begin // DAY + 1) * DAY)
                        spans.append((begin, last, is_overtime))
            self._calendars[key] = len(self._spans)
            self._spans.append(np.array([*spans, (NEVER, 4 * NEVER, 0)], dtype=np.int64))
        return self._calendars[key]


def seconds(hours: float) -> int:
    """Rounded down, so that what fills a day exactly still fits into it. Any work takes at least one."""
    return max(int(min(hours, 1e7) * HOUR + 1e-6), hours > 0)
