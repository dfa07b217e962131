"""What changed since yesterday: the next days' steps that are new, or have another machine, day or turn."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import Book, date_at
from rmdesk.domain.dispatching import Slot, StepKey, step_key
from rmdesk.domain.long_work import paced
from rmdesk.domain.plant import Plant
from rmdesk.domain.words import day_text, working_days

NEXT_DAYS = 3
"""The working days of a usual list, today included. Only their changes are told."""


class MoveKind(StrEnum):
    MACHINE = "to another machine"
    DAY = "to another day"
    TURN = "to another turn"
    NEW = "new"
    GONE = "gone"


class Move(NamedTuple):
    """A step's change, from the machine that it `was_on`. `note` is short enough for a list's column."""

    key: StepKey
    kind: MoveKind
    was_on: str
    note: str
    text: str


def moves_of(snapshot: Snapshot) -> list[Move]:
    """Nothing, unless today began by an update or by closing the day before."""
    notes = snapshot.notes
    if notes.morning != snapshot.today:
        return []
    return moves_from(notes.slots, snapshot.plant, snapshot.book, snapshot.today)


def slots_before(snapshot: Snapshot, morning: date) -> Mapping[StepKey, Slot]:
    """What the plan of a `morning` is compared with: that of its eve, or else the one that stands."""
    if snapshot.notes.morning == morning:
        return snapshot.notes.slots
    plant = snapshot.plant
    begin, end = _start_of(plant, snapshot.today), _start_of(plant, plant.calendar.after(morning, NEXT_DAYS))
    return {key: slot for key, slot in _slots(snapshot.book) if slot.end > begin and slot.start < end}


def moves_from(before: Mapping[StepKey, Slot], plant: Plant, book: Book, today: date) -> list[Move]:
    """By the steps' times. A step that only shifts within its day and turn has not moved."""
    morning, end = _start_of(plant, today), _start_of(plant, plant.calendar.after(today, NEXT_DAYS))
    slots = dict(sorted(_slots(book), key=lambda pair: pair[1].start))
    moves, stayed = dict[StepKey, Move](), defaultdict(list)

    def day_of(slot: Slot) -> date:
        return date_at(plant, max(slot.start, morning))

    for key, now in slots.items():
        was = before.get(key)
        if now.end <= morning or (was is None and now.start >= end):
            continue
        day = day_text(day_of(now))
        if was is None:
            moves[key] = Move(key, MoveKind.NEW, "", "New", f"New on {now.machine} on {day}.")
        elif was.machine != now.machine:
            text = f"From {was.machine} to {now.machine}, on {day}."
            moves[key] = Move(key, MoveKind.MACHINE, was.machine, f"Was {was.machine}", text)
        elif was.end <= morning:
            text = f"It was to be finished by now, and is on {now.machine} on {day}."
            moves[key] = Move(key, MoveKind.DAY, was.machine, "Left over", text)
        elif day_of(was) != day_of(now):
            old = day_text(day_of(was))
            text = f"From {old} to {day}, on {now.machine}."
            moves[key] = Move(key, MoveKind.DAY, was.machine, f"Was {old}", text)
        else:
            stayed[now.machine, day].append(key)
    for (machine, day), keys in stayed.items():
        for key in _out_of_turn(keys, before):
            moves[key] = Move(
                key, MoveKind.TURN, machine, "Other turn", f"Another turn on {machine} on {day}."
            )
    gone = (
        Move(key, MoveKind.GONE, was.machine, "", f"No longer on {was.machine}: it is done, or not planned.")
        for key, was in before.items()
        if was.end > morning and (key not in slots or slots[key].end <= morning)
    )
    return [*(moves[key] for key in slots if key in moves), *gone]


def moves_text(moves: list[Move]) -> str:
    """One sentence on all of them."""
    days, counts = working_days(NEXT_DAYS), Counter(move.kind for move in moves)
    kinds = ", ".join(f"{counts[kind]:,} {kind}" for kind in MoveKind if counts[kind])
    return f"Steps of the next {days} that changed overnight: {kinds or 'none'}."


def _start_of(plant: Plant, day: date) -> datetime:
    return datetime.combine(day, plant.settings.day_start)


def _slots(book: Book) -> Iterator[tuple[StepKey, Slot]]:
    for commitment in paced(book.values()):
        for number, lot in enumerate(commitment.lots, 1):
            for step in lot.steps:
                if step.machine:
                    slot = Slot(step.machine, step.stretches[0].start, step.stretches[-1].end)
                    yield step_key(commitment, number, step), slot


def _out_of_turn(keys: list[StepKey], before: Mapping[StepKey, Slot]) -> set[StepKey]:
    """The fewest that explain the new sequence: all but its longest part that is in the old one's order."""
    chains: list[tuple[StepKey, ...]] = []
    for key in keys:
        at = bisect_left(chains, before[key].start, key=lambda chain: before[chain[-1]].start)
        chains[at : at + 1] = [(*(chains[at - 1] if at else ()), key)]
    return set(keys).difference(chains[-1])
