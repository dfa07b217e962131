"""250 mornings with the dynamic policy. The checks of each day are in `Year`."""

from fixtures.long_run import DAYS, Year


def test_a_year_loses_no_order_reports_each_delay_and_gets_no_slower(tmp_path, monkeypatch):
    # Threads only slow programs this small down, and no result depends on them.
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    year = Year(tmp_path, seed=0).run()
    for event in ("down", "short", "scrapped", "cancelled", "undone", "reopened"):
        assert year.events[event] > 0, event
    assert 0 < year.mean_work(DAYS - 9) <= 1.5 * year.mean_work(21)
