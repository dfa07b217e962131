import pytest

from rmdesk.gui.spelling import amount, compact, least_money, money


@pytest.mark.parametrize(
    ("spell", "value", "text"),
    [
        (money, 56_500_000.4, "56,500,000"),
        (money, -12.5, "−12.50"),
        (money, 40, "40"),
        (money, 0.000042, "0.000042"),
        (money, -1e-12, "0"),
        (least_money, 341.2, "342"),
        (least_money, 12.341, "12.35"),
        (amount, 1200, "1,200"),
        (amount, 2.5, "2.5"),
        (amount, 0, "0"),
        (compact, 1500, "1.5k"),
        (compact, -2e6, "−2M"),
        (compact, -0.0, "0"),
    ],
)
def test_numbers(spell, value, text):
    assert spell(value) == text
