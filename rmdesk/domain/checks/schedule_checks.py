"""What is wrong or doubtful in shifts, machines, operators and tools."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import product

from rmdesk.domain.checks.effort import USE_FIXED
from rmdesk.domain.checks.problems import Problem, suggestion
from rmdesk.domain.limits import MOST_MACHINES
from rmdesk.domain.machine_names import group_sizes, listed_machines, machine_homes
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables.rows import SCHEDULED_COLUMNS, SCHEDULED_TABLES
from rmdesk.domain.words import WEEKDAYS, counted, time_text
from rmdesk.domain.working_times import DAY, seconds_of

_MOST_HINTS = 20


def schedule_problems(plant: Plant, is_sound: bool) -> Iterator[Problem]:
    """Times and names can be worked out only for a plant that `is_sound` in all else."""
    if not plant.settings.abilities.clock_times:
        yield from _unplanned(plant)
        return
    if plant.settings.split:
        yield Problem("settings", None, "split", f"lots in a scheduled shop are whole. {USE_FIXED}")
    if plant.settings.promise == "soft":
        yield Problem("settings", None, "promise", f"promises in a scheduled shop are firm. {USE_FIXED}")
    if is_sound:
        too_many = list(_count_problems(plant))
        yield from too_many or (*_name_problems(plant), *_crew_doubts(plant))
        yield from _shift_doubts(plant)
        yield from _tool_doubts(plant)


def _unplanned(plant: Plant) -> Iterator[Problem]:
    """Once for each table and column."""
    start = f"only a scheduled shop plans this, and the setting shop is {plant.settings.shop}"
    for table in SCHEDULED_TABLES:
        if getattr(plant, table.name):
            yield Problem(table.name, 0, table.columns[0].name, start, is_warning=True)
    for (name, column), instead in SCHEDULED_COLUMNS.items():
        rows = (
            at
            for at, row in enumerate(getattr(plant, name))
            if getattr(row, column) != getattr(type(row), column)
        )
        if (at := next(rows, None)) is not None:
            yield Problem(name, at, column, f"{start}, so {instead}", is_warning=True)


def _count_problems(plant: Plant) -> Iterator[Problem]:
    sizes, named = group_sizes(plant), Counter[str]()
    if (total := sum(sizes.values())) > MOST_MACHINES:
        largest = list(sizes).index(max(sizes, key=sizes.__getitem__))
        cause = f"the plant has {total:,} machines, and a scheduled shop's limit is {MOST_MACHINES:,}"
        yield Problem("machine_groups", largest, "machines", f"{cause}. {USE_FIXED}")
    for at, row in enumerate(plant.machines):
        named[row.group] += 1
        if named[row.group] > sizes[row.group]:
            cause = f'"{row.group}" has {counted(sizes[row.group], "machine")} in machine_groups'
            yield Problem("machines", at, "group", f"{cause}, and this names one more")
        if "," in row.machine:
            yield Problem("machines", at, "machine", "a name cannot have a comma, which separates machines")


def _name_problems(plant: Plant) -> Iterator[Problem]:
    named = [
        ("routings", at, row.group, name)
        for at, row in enumerate(plant.routings)
        for name in listed_machines(row.machine)
    ]
    named += (
        ("capacity_changes", at, row.group, row.machine)
        for at, row in enumerate(plant.capacity_changes)
        if row.machine
    )
    homes = machine_homes(plant) if named else {}
    wrong = ((table, at, name) for table, at, group, name in named if homes.get(name) != group)
    for count, (table, at, name) in enumerate(wrong):
        if name in homes:
            cause = f'"{name}" is a machine of "{homes[name]}", which is not this row\'s group'
        else:
            hint = suggestion(name, homes) if count < _MOST_HINTS else ""
            cause = f'"{name}" is not in machines, nor a numbered machine of its group{hint}'
        yield Problem(table, at, "machine", cause)
    for at, change in enumerate(plant.capacity_changes):
        if change.machine and change.machines and change.machines != plant.groups[change.group].machines - 1:
            cause = f'the row is about "{change.machine}" alone, so this number does not count'
            yield Problem("capacity_changes", at, "machines", cause, is_warning=True)


def _shift_doubts(plant: Plant) -> Iterator[Problem]:
    day_start, weeks = plant.settings.day_start, defaultdict(list)
    for at, shift in enumerate(plant.shifts):
        begin = seconds_of(shift.begins)
        length = (seconds_of(shift.ends) - begin) % DAY or DAY
        # Sunday's shift can run on into Monday's, so the week comes twice.
        for day, week in product(shift.days, (0, 7)):
            weeks[shift.group].append(((day + week) * DAY + begin, length, at))
        if shift.begins == shift.ends != day_start:
            yield Problem("shifts", at, "to", "it ends when it starts, so it lasts 24 hours", is_warning=True)
        if shift.begins < day_start:
            cause = (
                f"it starts before day_start, {time_text(day_start)}, so its first hours count with the "
                "working day before. Set day_start to when the first shift starts"
            )
            yield Problem("shifts", at, "from", cause, is_warning=True)
    overlaps: dict[int, int] = {}
    for spans in weeks.values():
        reached = 0
        for begin, length, at in sorted(spans):
            if begin < reached:
                overlaps.setdefault(at, begin // DAY % 7)
            reached = max(reached, begin + length)
    for at, day in overlaps.items():
        cause = f"it overlaps another shift on {WEEKDAYS[day]}, and those hours count once"
        yield Problem("shifts", at, "from", cause, is_warning=True)


def _tool_doubts(plant: Plant) -> Iterator[Problem]:
    lacking = {row.tool for row in plant.tools if not row.count}
    for at, step in enumerate(plant.routings):
        if step.tool in lacking:
            cause = (
                f'the count of "{step.tool}" is 0, so step {step.step:g} of "{step.product}" cannot be done'
            )
            yield Problem("routings", at, "tool", cause, is_warning=True)


def _crew_doubts(plant: Plant) -> Iterator[Problem]:
    operators, crews = {row.operator: row for row in plant.operators}, defaultdict(list)
    for skill in plant.skills:
        crews[skill.group].append(operators[skill.operator])
    skilled = {skill.operator for skill in plant.skills}
    for at, name in enumerate(operators):
        if name not in skilled:
            cause = f'"{name}" has no row in skills, and so works nowhere'
            yield Problem("operators", at, "operator", cause, is_warning=True)
    if not crews:
        return
    usual = replace(plant, holidays=(), capacity_changes=(), extra_workdays=(), absences=()).working_times
    week = [plant.settings.start + timedelta(days) for days in range(7)]

    def is_attended(group: str) -> bool:
        openings = ((when, usual.opening(group, 0, "", when)) for when in week)
        return any(
            max(opens, comes) < min(closes, goes)
            for when, opening in openings
            for operator in crews[group]
            for (opens, closes), (comes, goes) in product(
                opening.usual, usual.presence(operator, when, opening).usual
            )
        )

    for at, step in enumerate(plant.routings):
        if step.group in crews:
            if plant.groups[step.group].machines and not is_attended(step.group):
                cause = f'nobody who can work at "{step.group}" is there while it is open'
                yield Problem("routings", at, "group", cause, is_warning=True)
            del crews[step.group]
