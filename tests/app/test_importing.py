import pytest
from fixtures.small_shop import write_orders, write_plant

from rmdesk.app.project import Project
from rmdesk.domain.errors import UserError


def row(order, line=1, product="Gear", quantity=2, arrival="2027-03-01", margin=100):
    return f"{order},{line},{product},{quantity},{arrival},2027-03-19,{margin},,"


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "shop.rmdesk", write_plant(tmp_path / "plant"), "fcfs") as made:
        yield made


@pytest.fixture
def load(project, tmp_path):
    def load(*rows, name="orders.csv", strict=False):
        return project.import_orders(write_orders(tmp_path / name, rows), strict=strict)

    return load


def listed(project):
    with Project.open(project.snapshot().path, write=False) as saved:
        assert saved.snapshot().skipped == project.snapshot().skipped
    return [(skipped.file, dict(skipped.cells)["order"]) for skipped in project.snapshot().skipped]


def test_the_same_file_twice_changes_nothing(project, load):
    rows = [
        row("A"),
        row("A", line=2),
        row("A", line=2, margin=7),
        row("B", product="Bolt"),
        row("", margin="?"),
    ]
    first = load(*rows)
    before = project.snapshot().path.read_bytes()
    for name in ("orders.csv", "copy of orders.csv"):
        again = load(*rows, name=name)
        assert (again.new, again.unchanged, again.updated, again.change) == (0, first.new, 0, None)
        assert project.snapshot().path.read_bytes() == before


def test_a_changed_row_is_applied_only_while_it_waits(project, load):
    load(row("A"), row("B"), row("C"))
    project.decide(limit=1)
    report = load(row("D"), row("C"), row("B", margin=250), row("A", quantity=3))
    assert (report.new, report.unchanged, report.updated) == (1, 1, 1)
    (conflict,) = report.conflicts
    assert "orders.csv, line 5" in conflict
    assert "quantity 2 is now 3" in conflict
    with Project.open(project.snapshot().path, write=False) as saved:
        lines = saved.snapshot().lines
    assert [(line.order, line.quantity, line.margin) for line in lines] == [
        ("A", 2, 100),
        ("B", 2, 250),
        ("C", 2, 100),
        ("D", 2, 100),
    ]
    assert lines == project.snapshot().lines


def test_lines_of_one_day_keep_the_order_of_their_first_import(project, load):
    load(row("A", arrival="2027-03-03"), row("B", arrival="2027-03-02"))
    load(row("A", arrival="2027-03-02"))
    assert [line.order for line in project.snapshot().lines] == ["A", "B"]


@pytest.mark.parametrize(
    ("rows", "strict"), [([row("A"), row("B", product="Bolt")], True), ([row("B", product="Bolt")], False)]
)
def test_strict_or_no_usable_row_imports_nothing(project, load, rows, strict):
    before = project.snapshot().path.read_bytes()
    with pytest.raises(UserError, match=rf"(?s)orders.csv.*line {len(rows) + 1}.*Bolt"):
        load(*rows, strict=strict)
    assert project.snapshot().path.read_bytes() == before


@pytest.mark.parametrize("name", ["orders.csv", "mended.csv"])
def test_a_mended_row_is_no_longer_listed(project, load, name):
    load(row("A"), row("B", product="Bolt"), row("C", product="Nut"))
    load(row("A"), row("B"), row("C", product="Nut"), name=name)
    assert [order for _, order in listed(project)] == ["C"]


def test_a_row_is_mended_by_its_own_order_and_line_only(project, load):
    load(row("A"), row("B", line=2, product="Bolt", quantity=5))
    load(row("5", line=2), row("B", line=5), name="more.csv")
    assert listed(project) == [("orders.csv", "B")]


def test_a_row_that_gets_its_number_or_another_fault_gives_way(project, load):
    load(row("A"), row(""), row("C", product="Nut"))
    load(row("A"), row("B"), row("C", quantity=-1))
    assert listed(project) == [("orders.csv", "C")]
    assert "more than 0" in project.snapshot().skipped[0].cause


def test_the_next_days_file_of_the_same_name_leaves_the_list_alone(project, load):
    load(row("A"), row("B", product="Bolt"))
    for _ in range(2):
        load(row("C"), row("D", product="Nut"))
        assert listed(project) == [("orders.csv", "B"), ("orders.csv", "D")]
