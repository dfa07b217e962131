"""Projects that were worked in with the release of format 1 open whole, with their undo history.

That release made both from `fixtures.small_shop`: it imported `stream(16)` and decided up to 2 March. Then

- fixed: two updates took the mill down on 3 to 5 March, which paused a started lot of S4. A lot was pinned
  and the day closed. A third breakdown, on 8 March, was undone.
- congested: an update counted no bars, and a lot was pinned. Deciding up to 4 March was undone.

version-1-exports.json.xz has what it exported at each of these `steps`, from the new project to the undone
one, and its answers once it had `decided` the rest. None of the three files is ever remade.
"""

import csv
import json
import lzma
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from fixtures.project_rules import broken_rules
from fixtures.sample_project import march
from fixtures.small_shop import results

from rmdesk.app.project import Project
from rmdesk.domain.commitments import Pause, ResourceKind
from rmdesk.domain.errors import UnusableProject
from rmdesk.domain.orders import LineKey
from rmdesk.exchange.tables.plant_files import PlantRead
from rmdesk.planning.shops.congested.queue_forecast import QueuePlan
from rmdesk.planning.shops.fixed.dynamic import CurvePlan
from rmdesk.storage.project_file import ProjectFile

FIXTURES = Path(__file__).parents[1] / "fixtures"
EXPORTS = json.loads(lzma.decompress((FIXTURES / "version-1-exports.json.xz").read_bytes()))
PLANS = {"fixed": CurvePlan, "congested": QueuePlan}
# The forecast is now corrected, and its scenarios are spread evenly.
PRICED_ANEW = {
    "fixed": {"S14": {"opportunity_cost": "105.76"}},
    "congested": {
        "S12": {"opportunity_cost": "127.5", "quoted_date": "2027-03-16"},
        "S13": {"opportunity_cost": "103.16", "quoted_date": "2027-03-18"},
        "S14": {"opportunity_cost": "48.86"},
    },
}


def opened(shop, folder, write=True):
    return Project.open(shutil.copy(FIXTURES / f"version-1-{shop}.rmdesk", folder / "old.rmdesk"), write)


def records(name, text):
    return [json.loads(text)] if name.endswith(".json") else list(csv.DictReader(text.splitlines()))


def assert_exports(project, folder, released, changed_orders=None):
    """Files and columns that came after the release are not compared."""
    project.export(folder / "out")
    exported = results(folder / "out")
    for name, text in released.items():
        old, new = records(name, text), records(name, exported[name].decode("utf-8-sig"))
        old = [was | (changed_orders or {}).get(was.get("order"), {}) for was in old]
        assert [{column: row[column] for column in was} for was, row in zip(old, new, strict=True)] == old


def first_prices(plant, seed, folder):
    with Project.of_plant(folder / "new.rmdesk", PlantRead(plant, ()), "dynamic", seed, "") as project:
        project.export(folder / "new")
    return {"prices.csv": results(folder / "new")["prices.csv"].decode("utf-8-sig")}


def there_and_back(project, steps):
    """Redoes the last step, undoes all and redoes all. Yields how many stand each time."""
    project.redo()
    for standing in range(steps, 0, -1):
        yield standing
        project.undo()
    assert project.snapshot().undo_text is None
    for standing in range(steps):
        yield standing
        project.redo()
    assert project.snapshot().redo_text is None
    yield steps


@pytest.mark.parametrize("shop", PLANS)
def test_a_reader_gets_the_plan_and_the_exports_of_the_release(tmp_path, shop):
    with opened(shop, tmp_path, write=False) as project:
        assert (project.plant.settings.shop, type(project.state.plan)) == (shop, PLANS[shop])
        assert project.state.plan.arrays.keys() & {"curve_steps", "waiting_cost"}
        assert_exports(project, tmp_path, EXPORTS[shop]["steps"][-2])


@pytest.mark.parametrize("shop", PLANS)
def test_every_step_is_undone_and_redone_as_in_the_release(tmp_path, shop):
    steps, anew = EXPORTS[shop]["steps"], {}
    with opened(shop, tmp_path) as project:
        for standing in there_and_back(project, len(steps) - 1):
            assert isinstance(project.state.plan, PLANS[shop]) == (standing >= 2)
            # The first steps saved no prices, so they get those of a new project.
            if standing == 1 and not anew:
                anew = first_prices(project.plant, project.seed, tmp_path)
            assert_exports(project, tmp_path, steps[standing] | (anew if standing < 2 else {}))


def test_earlier_rows_get_the_defaults_of_later_columns(tmp_path):
    opened("fixed", tmp_path).close()
    with closing(ProjectFile(tmp_path / "old.rmdesk")) as file:
        changes = [row for version in file.earlier().plant for row in version.values["capacity_changes"]]
    assert {(row.group, row.machine, row.from_time) for row in changes} == {("Mill", "", None)}


def test_a_use_of_nothing_becomes_a_pause_at_every_step(tmp_path):
    paused_days = [None, None, (), (3, 4), (3, 4, 5), (3, 4, 5), (3, 4, 5), (3, 4, 5, 8)]
    with opened("fixed", tmp_path) as project:
        for standing in there_and_back(project, len(paused_days) - 1):
            if (days := paused_days[standing]) is not None:
                lot = project.state.book[LineKey("S4", "1")].lots[0]
                assert list(lot.pauses) == [Pause(ResourceKind.GROUP, "Mill", march(day)) for day in days]
                assert all(use.amount for use in lot.uses)
                assert sum(use.amount for use in lot.uses if use.resource == "Mill") == 3


@pytest.mark.parametrize("write", [False, True])
@pytest.mark.parametrize(("sound", "spoilt"), [(b"NOT NULL", b"NOT N\xffLL"), (b',"Mill",', b';"Mill",')])
def test_damage_that_the_migration_stumbles_over_is_called_damage(tmp_path, sound, spoilt, write):
    path = tmp_path / "old.rmdesk"
    path.write_bytes((FIXTURES / "version-1-fixed.rmdesk").read_bytes().replace(sound, spoilt))
    with pytest.raises(UnusableProject, match="is damaged"):
        Project.open(path, write)


@pytest.mark.parametrize("shop", PLANS)
def test_deciding_goes_on_as_in_the_release_at_todays_prices(tmp_path, shop):
    with opened(shop, tmp_path) as project:
        assert project.decide() == 3
        assert list(broken_rules(project.snapshot())) == []
        assert_exports(project, tmp_path, EXPORTS[shop]["decided"], PRICED_ANEW[shop])
