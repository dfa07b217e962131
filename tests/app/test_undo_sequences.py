"""Whatever is done, undone and reopened, a project equals one in which only the standing steps were done."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import count

import pytest
from fixtures.small_shop import CONGESTED, results, stream, write_orders, write_plant

from rmdesk.app import actions
from rmdesk.app.project import Project
from rmdesk.domain import rows
from rmdesk.domain.commitments import Position
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import OrderLine, Status
from rmdesk.domain.renaming import Rename, renamed
from rmdesk.domain.totals import Totals
from rmdesk.planning.desk import in_turn


def seen(project):
    """All of a snapshot but what can be redone, with the order of what has one."""
    found = project.snapshot()
    assert found.totals == Totals().plus(found.plant, found.commitments.values())
    assert list(found.lines) == in_turn(found.by_key.values())
    ordered = {name: list(getattr(found, name).items()) for name in ("by_key", "decisions", "book")}
    return vars(replace(found, path=None, redo_text=None, prices=None)) | ordered


def changed_plant(pick, plant, name):
    settings, group = plant.settings, plant.machine_groups[0]
    if settings.wip_rate:
        # None of these needs another fit, which would take most of the test's time.
        other = {"shop": "fixed" if settings.congested else "congested"}
        change = pick.choice([other, {"wip_rate": 0.001 + pick.random() / 50}, {"service_level": 0.8}])
        return actions.ChangePlant(replace(plant, settings=replace(settings, **change)), name)
    rename = pick.choice(
        [
            Rename("group", group.group, name),
            Rename("material", plant.materials[0].material, name),
            Rename("product", plant.routings[0].product, name),
        ]
    )
    if pick.random() < 0.4:
        return actions.ChangePlant(renamed(plant, rename), name, (rename,))
    holiday = rows.Holiday(date=settings.start + timedelta(pick.randint(0, 9)))
    changes = [
        {"machine_groups": (replace(group, hours_per_day=pick.choice([4, 12])), *plant.machine_groups[1:])},
        {"settings": replace(settings, workdays=pick.choice([(0, 2, 3, 4), (0, 1, 2, 3, 4, 5)]))},
        {"settings": replace(settings, holding_rate=pick.random() / 50)},
        {"holidays": (*plant.holidays, holiday)},
    ]
    return actions.ChangePlant(replace(plant, **pick.choice(changes)), name)


def random_report(pick, found):
    as_of, positions = found.today + timedelta(pick.randint(0, 2)), {}
    for key, taken in found.commitments.items():
        if pick.random() < 0.4 and not taken.held_until:
            step = pick.choice(found.plant.routing(taken.line.product, key.order)).step
            positions[key, 1] = Position(step, taken.lots[0].quantity * pick.choice([0, 0.5, 1]), found.today)
    return actions.ReportProgress(positions, as_of)


def random_action(pick, found, name):
    plant, when = found.plant, found.today + timedelta(pick.randint(0, 9))
    product, promise = pick.choice(list(plant.steps)), pick.choice([None, None, when])
    new = OrderLine(order=name, product=product, quantity=4, arrival=when, due=when, margin=400)
    new = replace(new, status=pick.choice(["", Status.INQUIRY]), valid_until=pick.choice([None, found.today]))
    one_off = [replace(step, hours_per_unit=0.3) for step in plant.steps[product]]
    key = pick.choice([*found.by_key, *list(found.book) * 3, new.key])
    inquiries = [key for key, line in found.by_key.items() if line.status == Status.INQUIRY]
    started = [(key, 1) for key, taken in found.book.items() if taken.lots[0].release == found.today]
    return pick.choice(
        [
            actions.TakeAnyway(key, promise),
            actions.Refuse(key),
            pick.choice([actions.Cancel, actions.Lose])(key),
            actions.ChangeLine(key, pick.randint(2, 9), when, 300, promise),
            actions.Confirm(pick.choice(inquiries or [key])),
            actions.Pin(key, 1, pick.choice([None, when, when])),
            actions.CloseDay(started[: pick.randint(0, 2)]),
            random_report(pick, found),
            actions.TakeOrder([new], pick.choice([(), one_off])),
            actions.TakeOrder([new, replace(new, line="2")], anyway=pick.random() < 0.5),
            changed_plant(pick, plant, name),
            changed_plant(pick, plant, name),
        ]
    )


def random_step(pick, found, name, folder):
    if (chance := pick.random()) < 0.12 or not found.lines:
        orders = write_orders(folder / f"{name}.csv", pick.sample(stream(14), 8))
        return lambda project: project.import_orders(orders)
    if chance < 0.24:
        limit = pick.randint(1, 4)
        return lambda project: project.decide(limit=limit)
    action, reprices = random_action(pick, found, name), pick.random() < 0.5

    def act(project):
        project.apply(project.propose(action))
        if reprices:
            project.reprice()

    return act


@pytest.mark.parametrize(
    ("seed", "policy", "tables"),
    [(0, "dynamic", {}), (1, "fcfs", {}), (2, "fcfs", {}), (3, "unpriced", {}), (4, "dynamic", CONGESTED)],
)
def test_undone_steps_leave_no_trace(tmp_path, seed, policy, tables):
    pick, plant, path = random.Random(seed), write_plant(tmp_path / "plant", **tables), tmp_path / "a.rmdesk"
    names = (f"N{number}" for number in count())
    project = Project.create(path, plant, policy)
    done, undone = [(None, seen(project))], []
    for _ in range(45):
        if (chance := pick.random()) < 0.18 and len(done) > 1:
            project.undo()
            undone.append(done.pop())
        elif chance < 0.36 and undone:
            project.redo()
            done.append(undone.pop())
        elif chance > 0.9:
            project.close()
            project = Project.open(path)
        else:
            step, entries = (
                random_step(pick, project.snapshot(), next(names), tmp_path),
                project.log_entries(),
            )
            with suppress(UserError):
                step(project)
            if len(project.log_entries()) > len(entries):
                done.append((step, seen(project)))
                undone.clear()
        assert seen(project) == done[-1][1]
        assert (project.snapshot().redo_text is not None) == bool(undone)
    assert len(done) > 5
    with project, Project.create(tmp_path / "b.rmdesk", plant, policy) as straight:
        for step, after in done[1:]:
            step(straight)
            assert seen(straight) == after
        for name, each in (("a", project), ("b", straight)):
            each.decide()
            each.export(tmp_path / name)
    assert results(tmp_path / "a") == results(tmp_path / "b")
