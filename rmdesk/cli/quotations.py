"""The commands that name prices, print a quotation, and record that it was lost."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmdesk.cli.opening import open_project
from rmdesk.cli.options import PATH, json_option, typed_option
from rmdesk.cli.printing import print_json, table, warn
from rmdesk.domain.errors import UserError

if TYPE_CHECKING:
    from rmdesk.app.project import Project
    from rmdesk.domain.offers import Offer
    from rmdesk.domain.quotations import Quotation

_NUMBER = re.compile(r"-?\d[\d.,']*")
_pdf_option = click.option("--pdf", type=PATH, metavar="FILE", help="Write the quotation for the customer.")


class _SeveralQuantities(click.Command):
    """Reads `--quantity 25 100` as the option twice. Click knows no option with any number of values."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt: list[str] = []
        for word in args:
            follows = spelt[-2:-1] == ["--quantity"] or (spelt and spelt[-1].startswith("--quantity="))
            spelt += ["--quantity", word] if follows and _NUMBER.fullmatch(word) else [word]
        return super().parse_args(ctx, spelt)


@click.command(cls=_SeveralQuantities)
@click.argument("project", type=PATH)
@click.option("--product", metavar="NAME", required=True, help="What is asked for.")
@typed_option("--quantity", "NUMBER", "How many. Several numbers are alternatives.", multiple=True)
@typed_option("--due", "DATE", "When the customer wants it.")
@click.option("--class", "order_class", metavar="NAME", default="", help="The order's class.")
@click.option("--customer", metavar="NAME", default="", help="Who asks.")
@click.option(
    "--hold", metavar="NUMBER", help="Record it under this number, and hold the first offer's date."
)
@json_option()
@_pdf_option
def offer(
    project: Path,
    product: str,
    quantity: Sequence[float],
    due: date,
    order_class: str,
    customer: str,
    hold: str | None,
    as_json: bool,
    pdf: Path | None,
) -> None:
    """Name a price for a standard, a rush and a patient date.

    Each quantity's recommended offer comes first. Nothing changes without --hold, where a known number
    makes a revision.

    \b
    Examples:
      rmdesk offer shop.rmdesk --product Flange --quantity 40 --due 2027-04-16 --json
      rmdesk offer shop.rmdesk --product Flange --quantity 10 25 --due 2027-04-16 --hold Q-7 --pdf Q-7.pdf
    """
    from rmdesk.app.actions import HoldOffers
    from rmdesk.app.inquiry import class_warnings
    from rmdesk.app.quoting import check_size
    from rmdesk.domain.orders import OrderLine
    from rmdesk.domain.quotations import Quotation

    if pdf and pdf.suffix.lower() != ".pdf":
        raise click.BadParameter("its name must end in .pdf", param_hint="--pdf")
    check_size(1, len(set(quantity)))
    with open_project(project, write=hold is not None) as opened:
        warn(class_warnings(opened.plant, order_class))
        today, offers = opened.state.today, []
        asked = OrderLine(order="inquiry", product=product, quantity=1, arrival=today, due=due, margin=0)
        asked = replace(asked, order_class=order_class, customer=customer.strip())
        for pieces in dict.fromkeys(quantity):
            asking = opened.asking(replace(asked, quantity=pieces))
            offers += (own := asking.offers())
            if not own:
                warn([f"nothing is offered for {pieces:,.15g}: {_why_not(asking.soonest(), due)}."])
        if not offers and (pdf or hold is not None):
            raise UserError("There is no offer to hold or to print.")
        if offers:
            usual = opened.plant.calendar.after(today, opened.plant.settings.inquiry_days)
            quoted = Quotation.of_options((hold or "").strip(), offers)
            if hold is not None:
                opened.apply(proposal := opened.propose(HoldOffers(quoted)))
                quoted = opened.snapshot().quotations[quoted.number]
                click.echo(f"{proposal.what}. It is valid until {quoted.valid_until}.", err=as_json)
            if pdf:
                _save(opened, replace(quoted, valid_until=quoted.valid_until or usual), pdf, err=as_json)
    if as_json:
        print_json(list(map(_record, offers)))
    elif offers:
        _print_offers(quoted)


@click.command()
@click.argument("project", type=PATH)
@click.argument("number")
@_pdf_option
def quotation(project: Path, number: str, pdf: Path | None) -> None:
    """Print a quotation as text for an e-mail, or as a PDF.

    \b
    Examples:
      rmdesk quotation shop.rmdesk Q-7
      rmdesk quotation shop.rmdesk Q-7 --pdf Q-7.pdf
    """
    from rmdesk.app.figures.paper import paper_of
    from rmdesk.app.quoting import quotation_of

    with open_project(project, write=False) as opened:
        quoted = quotation_of(opened.snapshot(), number)
        if pdf:
            _save(opened, quoted, pdf)
        else:
            click.echo(paper_of(opened.snapshot(), quoted).text, nl=False)


@click.command()
@click.argument("project", type=PATH)
@click.argument("order")
@click.option("--line", "lines", metavar="LINE", multiple=True, help="Only this line. Repeatable.")
@click.option("--reason", metavar="TEXT", default="", help="Why, such as price or lead time.")
def lose(project: Path, order: str, lines: tuple[str, ...], reason: str) -> None:
    """Record that an inquiry was not ordered.

    \b
    Examples:
      rmdesk lose shop.rmdesk Q-7 --reason price
    """
    from rmdesk.app.actions import Lose
    from rmdesk.domain.orders import LineKey

    with open_project(project, write=True) as opened:
        own = [line for line in opened.snapshot().lines if line.order == order]
        wanted = [line for line in own if not (line.is_closed or line.earns)] or own
        keys = [LineKey(order, line) for line in lines] or [line.key for line in wanted] or [LineKey(order)]
        if ordered := [line.key for line in own if line.key in keys and line.earns]:
            raise UserError(f"{ordered[0]} is an order, and no inquiry.")
        opened.apply(proposal := opened.propose(Lose(keys[0], keys[1:], reason)))
    click.echo(f"{proposal.what}.")


def _why_not(soonest: Offer | None, due: date) -> str:
    if soonest is None or soonest.date <= due:
        return "no date can be kept at a price that pays"
    return f"it cannot be ready before {soonest.date}. To quote that date, give --due {soonest.date}"


def _save(project: Project, quoted: Quotation, file: Path, err: bool = False) -> None:
    from rmdesk.app.figures.paper import paper_of
    from rmdesk.printing.headless import save_quotation

    warn(save_quotation(paper_of(project.snapshot(), quoted), project.logo(), file))
    click.echo(f"The quotation is in {file}.", err=err)


def _record(offer: Offer) -> dict[str, object]:
    record = {each.name: getattr(offer, each.name) for each in fields(offer) if each.name != "inquiry"}
    return record | {"date": offer.date.isoformat()}


def _print_offers(quoted: Quotation) -> None:
    (line,) = quoted.lines
    rows = [
        ("Option", "Pace", "Date", "Quantity", "Unit price", "Floor", "Standard", "Chance", "Expected gain")
    ]
    for label, at in sorted(line.labels.items(), key=lambda option: option[1]):
        each = line.options[at]
        prices = each.unit_price, each.floor_price, each.standard_price
        price, floor, standard = (f"{money:,.2f}" if money >= 1 else f"{money:.4g}" for money in prices)
        pieces, chance, gain = (
            f"{each.quantity:,.15g}",
            f"{each.win_chance:.0%}",
            f"{each.expected_gain:,.2f}",
        )
        rows.append((label, each.pace, str(each.date), pieces, price, floor, standard, chance, gain))
    table(rows, words=3, indent=0)


COMMANDS = offer, quotation, lose
