"""The Python API, as docs/python.md describes it."""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import pytest

import rmdesk

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
ORDERS = "order,product,quantity,arrival,due,margin\nA,Shaft,8,2027-03-01,2027-03-03,900\n"


def test_the_example_prints_what_the_page_says(tmp_path, monkeypatch, capsys):
    code, output = re.findall(r"(?s)```\w+\n(.*?)```", PAGE)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out == output
    with rmdesk.Project("shop.rmdesk", read_only=True) as shop:
        written = json.loads(Path("results/summary.json").read_text(encoding="utf-8"))
        assert dataclasses.asdict(shop.summary()) == {"extra_cost": 0, **written}
        with pytest.raises(rmdesk.UserError, match="read"):
            shop.refuse("C")


def test_the_page_names_every_method_argument_and_field():
    for name, method in inspect.getmembers(rmdesk.Project, inspect.isroutine):
        if not name.startswith("_"):
            call = re.search(rf"`(?:Project\.)?{name}\((.*?)\)`", PAGE)[1]
            named = re.findall(r"(?:^|, )\*?(\w+)", call)
            assert named == [each for each in inspect.signature(method).parameters if each != "self"]
    for kind in filter(dataclasses.is_dataclass, (getattr(rmdesk, name) for name in rmdesk.__all__)):
        row = re.search(rf"(?m)^- `{kind.__name__}`:(.*)", PAGE)[1]
        assert re.findall(r"`(\w+)`", row) == [each.name for each in dataclasses.fields(kind)]


def test_the_package_loads_nothing_until_it_is_used_and_never_loads_qt():
    code = (
        "import sys, rmdesk; assert not {'numpy', 'rmdesk.api'} & sys.modules.keys(); "
        "from rmdesk import *; assert 'PySide6' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_an_inquiry_is_held_confirmed_and_cancelled(mill):
    shop = mill()
    held = shop.add_order(7, "shaft", 8, datetime(2027, 3, 5, 14), 500, inquiry=True)
    assert (held.order, held.status, held.quoted_date) == ("7", "held", date(2027, 3, 5))
    assert shop.accept("7").text == "Confirm order 7, for 5 Mar 2027"
    assert (shop.summary().profit, shop.releases()[0].release_date) == (500, date(2027, 3, 4))
    shop.cancel("7")
    assert (shop.answers()[0].status, shop.releases()) == ("cancelled", ())
    assert (shop.undo().text, shop.summary().profit) == ("Undo: Cancel order 7", 500)
    assert (shop.redo().text, shop.summary().profit) == ("Redo: Cancel order 7", 0)


def test_taking_an_order_anyway_names_the_promise_that_it_breaks(mill):
    shop = mill(ORDERS + "B,Shaft,8,2027-03-01,2027-03-03,-1")
    assert shop.accept("B", promise="2027-03-03").broken == (
        rmdesk.LateOrder(order="A", line="", promised=date(2027, 3, 3), expected=date(2027, 3, 4)),
    )


def test_a_script_can_ask_what_is_worth_buying_and_what_really_happened(mill):
    shop = mill(ORDERS + "B,Shaft,8,2027-03-01,2027-03-03,-1")
    shop.accept("B", promise="2027-03-03")
    best = shop.worth_buying()[0]
    assert (best.gain, best.unit, best.promises_saved) == (18, "hour", 1) and "Mill" in best.text
    shop.decide("2027-03-05")
    assert [row["lines"] for row in shop.results()["delivery"][:3]] == [1, 1, 0]


def test_an_import_tells_what_it_set_aside_and_an_update_what_a_snapshot_lacks(mill, write):
    shop = mill()
    file = write("erp.csv", ORDERS.replace("due", "Wanted") + "B,Nut,1,2027-03-01,2027-03-03,1")
    done = shop.import_file(file, columns={"due": "Wanted"})
    assert done.text == "1 new, 1 set aside" and 'line 3: product: "Nut" is an unknown' in done.skipped[0]
    assert ([each.order for each in shop.decide()], shop.decide()) == (["A"], ())
    later = write("later.csv", ORDERS.replace("A,", "C,").replace("03-03", "03-09"))
    update = shop.update(later, as_of="2027-03-02", snapshot=True)
    assert (update.missing, [each.order for each in update.answers]) == ((("A", ""),), ["C"])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda it: it.quote("Shaft", 1, "03/04/2027", 5), "due: '03/04/2027' is not a date"),
        (lambda it: it.quote("Shaft", float("nan"), "2027-03-04", 5), "quantity: nan is not a number"),
        (lambda it: it.quote("Shaft", 0, "2027-03-04", 5), "quantity: 0 must be more than 0"),
        (lambda it: it.quote("Shafts", 1, "2027-03-04", 5), 'did you mean "Shaft"'),
        (lambda it: it.add_order("", "Shaft", 1, "2027-03-04", 5), "order: a value is needed"),
        (lambda it: it.accept("Z"), "There is no order Z"),
        (lambda it: it.import_file("none.csv"), "none.csv"),
        (lambda it: it.import_file("none.csv", table="routing"), 'did you mean "routings"'),
        (lambda it: it.update(["a.csv"], as_of="2027-03-02"), "files: .* is not a path"),
        (lambda it: it.what_if(shifts=("Mill", "2027-03-06", 8)), r"is not \(group, date, hours\)"),
        (lambda it: it.what_if(), "Nothing would change"),
        (lambda it: it.replay(), "nothing to replay"),
        (lambda it: it.undo(), "nothing to undo"),
        (lambda it: (it.close(), it.today), "closed"),
        (lambda it: it.create("new.rmdesk", "plant", policy="best"), "policy: 'best' is none of"),
        (lambda it: it.create("new.rmdesk", "plant", seed=-1), "seed: -1"),
    ],
)
def test_a_mistake_is_a_user_error(mill, call, cause):
    with pytest.raises(rmdesk.UserError, match=cause):
        call(mill())
