"""An input past each limit, and a way to give them to the command line under a cap on memory and time."""

import json
import os
import struct
import subprocess
import sys
import time
import zipfile
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from saved_forms import march, ods, ods_row, packed, text, unpacked, xls, xlsx

MEGABYTES, SECONDS = 2000, 30
"""The cap on a process's address space, and on its CPU time."""

HEADERS = ["order", "product", "quantity", "arrival", "due", "margin"]
ORDER = ["A", "Pin", 1.0, march(1), march(15), 100.0]
PLANT = {
    "settings": "setting,value\nstart,2027-03-01\n",
    "machine_groups": "group,machines,hours_per_day\nLathe,1,8\n",
    "routings": "product,step,group,hours_per_unit\nPin,1,Lathe,1\n",
    "products": "product,max_lot\nPin,10\n",
}
FORECAST = "product,from,to,orders_per_day,quantity,margin,due_in_days\n"
_SHEET = "xl/worksheets/sheet1.xml"


class Case(NamedTuple):
    """`make` writes the input into a folder, and gives the command. A `large` one takes a while to write."""

    make: object
    message: str
    large: bool = False


def _plant(folder, shop="fixed", **tables):
    (folder / "plant").mkdir()
    for name, content in {**PLANT, **tables}.items():
        text = content() if callable(content) else content
        (folder / "plant" / f"{name}.csv").write_text(text + f"\nshop,{shop}" * (name == "settings"))
    return ["new", "a.rmdesk", "plant"]


def plant(**tables):
    return partial(_plant, **tables)


scheduled, congested = partial(plant, shop="scheduled"), partial(plant, shop="congested")


def file(content, **tables):
    def make(folder):
        _plant(folder, **tables)
        (folder / "orders").write_bytes(content())
        return ["run", "plant", "orders", "--out", "out"]

    return make


def order(**cells):
    row = [cells.get(name, cell) for name, cell in zip(HEADERS, ORDER, strict=True)]
    return file(lambda: text([HEADERS, row]).encode())


def backlog(count, quantity, **tables):
    rows = ([f"B{number}", "Pin", quantity, *ORDER[3:], march(15)] for number in range(count))
    return file(lambda: text([[*HEADERS, "promised"], *rows]).encode(), **tables)


def command(*words):
    def make(folder):
        from rmdesk.app.project import Project

        _plant(folder)
        Project.create(folder / "a.rmdesk", folder / "plant").close()
        return [words[0], "a.rmdesk", *words[1:]]

    return make


def _vast_file(folder):
    words = file(bytes)(folder)
    os.truncate(folder / "orders", 500_000_001)
    return words


def _sheet(rows, first=ORDER):
    """An xlsx workbook with more rows, given as XML."""
    parts = unpacked(xlsx({"A": [HEADERS, first]}))
    return packed({**parts, _SHEET: parts[_SHEET].replace(b"</sheetData>", f"{rows}</sheetData>".encode())})


def _far_cell(place):
    return lambda: _sheet(f'<row r="{place.lstrip("ABCDEFXZ")}"><c r="{place}"><v>1</v></c></row>')


def _stating(size):
    """A workbook whose sheet is said to be of this size. It is 20 MB."""
    data = bytearray(_sheet(" " * 20_000_000))
    struct.pack_into("<I", data, data.rindex(_SHEET.encode()) - 22, size)
    return bytes(data)


def _really_vast(folder):
    words = file(bytes)(folder)
    with zipfile.ZipFile(folder / "orders", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in unpacked(xlsx({"A": [HEADERS]})).items():
            with archive.open(name, "w") as part:
                part.writelines([content, *[b" " * 10**6] * 2001 * (name == _SHEET)])
    return words


def _repeated(rows, columns):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>1</text:p></table:table-cell>'
    )
    row = ods_row([cell.encode()]).replace("row>", f'row table:number-rows-repeated="{rows}">', 1)
    return lambda: ods({"A": [HEADERS, row]})


def _far_xls_cells():
    return xls({name: [HEADERS] for name in "ABC"}, lambda sheet: sheet.write(65_535, 255, 1))


def _lines(first, line, count):
    return lambda: first + "".join(line.format(number, number + 1) for number in range(count))


_HEAD = text([HEADERS]).encode()
_SAME_TEXT = '<row><c t="s"><v>6</v></c></row>' * 70_000
_STEPS, _GROUPS = "product,step,group,hours_per_unit\n", PLANT["machine_groups"]
_CREW = _lines("operator,hours_per_day\n", "O{},8\n", 2000)
_LONG_ROUTING = _lines(_STEPS, "Pin,{},Lathe,0.001\n", 600)
_SETUPS = "group,from_family,to_family,hours\n"
_OFFER = ("offer", "--product", "Pin", "--due", "2027-04-01")
CASES = {
    "a file of 500 MB and a byte": Case(_vast_file, "orders: the file has more than 500 MB"),
    "a workbook that unpacks to 2,001 MB": Case(_really_vast, "has more than 2,000 MB", large=True),
    "a workbook that says so": Case(file(lambda: _stating(2_000_000_001)), "has more than 2,000 MB"),
    "a workbook that is larger than it says": Case(file(lambda: _stating(900)), "is larger than it says"),
    "one long text in 70,000 cells": Case(
        file(lambda: _sheet(_SAME_TEXT, ["x" * 32_000])), "has more than 2,000 MB"
    ),
    "2,000,001 rows": Case(file(lambda: _HEAD + b"A,Pin\n" * 2_000_000), "more than 2,000,000 rows"),
    "1,001 columns": Case(file(lambda: _HEAD + b"x," * 1001), "line 2: there are more than 1,000 columns"),
    "51,000,000 cells": Case(
        file(lambda: (b"x," * 999 + b"x\n") * 51_000), "more than 50,000,000 cells", large=True
    ),
    "a line without an end": Case(
        file(lambda: _HEAD + b"x" * 20_000_000), "line 2: the line has more than 1,000,000 characters"
    ),
    "a stray cell at XFD1048576": Case(
        file(_far_cell("XFD1048576")), "sheet A, line 1048576: there are more than 1,000 columns"
    ),
    "a stray cell at ZZ1048576": Case(
        file(_far_cell("ZZ1048576")), "sheet A: there are more than 50,000,000"
    ),
    "a far cell that names no place": Case(
        file(lambda: _sheet('<row r="4000000000"><c><v>1</v></c></row>')), "more than 2,000,000 rows"
    ),
    "stray cells in three xls sheets": Case(file(_far_xls_cells), "sheet C: there are more than", large=True),
    "an ods row a billion times": Case(
        file(_repeated(10**9, 6)), "sheet A: there are more than 2,000,000 rows"
    ),
    "an ods cell a billion times": Case(
        file(_repeated(1, 10**9)), "line 2: there are more than 1,000 columns"
    ),
    "a name of 1,001 characters": Case(
        order(order="x" * 1001), "line 2, order: the text has 1,001 characters"
    ),
    "a number of 900,000 characters": Case(order(margin="1 " * 450_000), "is not a number"),
    "a margin of 10¹⁶": Case(order(margin=1e16), "line 2, margin: 1e+16 is too large; the limit is 1e+15"),
    "a quantity of 10¹⁶": Case(order(quantity=1e16), "line 2, quantity: 1e+16 is too large"),
    "10,001 lots": Case(
        order(quantity=100_001.0), "line 2, a quantity of 100001 makes more than 10,000 lots"
    ),
    "due in 2927": Case(
        order(due=date(2927, 3, 1)), "line 2, due: 2927-03-01 is not in the years 1900 to 2200"
    ),
    "an arrival in 2072": Case(
        order(arrival=date(2072, 3, 1)), "line 2, 2072-03-01 is more than three years"
    ),
    "a horizon of 751": Case(
        plant(settings=PLANT["settings"] + "horizon,751"),
        "line 3, column value (horizon): 751 must be at most",
    ),
    "a step of 100,001 days": Case(
        plant(routings="product,step,days\nPin,1,100001"),
        "line 2, column days: 100001 must be at most 100,000",
    ),
    "2,001 steps": Case(
        plant(routings=_lines(_STEPS, "Pin,{},Lathe,1\n", 2001)),
        'line 2002, column step: "Pin" has more than 2,000',
    ),
    "21 levels of made parts": Case(
        plant(
            routings=_lines(PLANT["routings"], "P{},1,Lathe,1\n", 21),
            bom=_lines("product,material,quantity\n", "P{},P{},1\n", 20),
        ),
        'line 2, column material: "P0" has more than 20 levels',
    ),
    "5,001 groups": Case(
        plant(machine_groups=_lines(_GROUPS, "G{},1,8\n", 5000)), "has 5,001 rows, and the limit"
    ),
    "100,001 materials": Case(
        plant(materials=_lines("material,on_hand\n", "M{},1\n", 100_001)), "has 100,001 rows", large=True
    ),
    "100,001 rows of forecast": Case(
        plant(forecast=_lines(FORECAST, "Pin,2027-03-01,2027-04-01,1,1,{},5\n", 100_001)),
        "has 100,001 rows",
        large=True,
    ),
    "a billion orders a day": Case(
        plant(forecast=FORECAST + "Pin,2027-03-01,2027-04-01,1e9,1,1,5"),
        "orders_per_day: 1000000000 must be at most",
    ),
    "10¹⁴ pieces in the forecast": Case(
        plant(forecast=FORECAST + "Pin,2027-03-01,2027-04-01,1,1e14,1,5"),
        "line 2, column quantity: a quantity of 100000000000000 makes more than 10,000 lots",
    ),
    "demand times 101": Case(
        plant(settings=PLANT["settings"] + "demand_scale,101"), "101 must be at most 100"
    ),
    "decide until 9999": Case(command("decide", "--until", "9999-12-31"), "not in the years 1900 to 2200"),
    "decide until 2199": Case(
        command("decide", "--until", "2199-12-31"), "more than three years after today"
    ),
    "a quote for 10¹⁴ pieces": Case(
        command("quote", "--product", "Pin", "--quantity", "1e14", "--due", "2027-04-01", "--margin", "1"),
        "makes more than 10,000 lots",
    ),
    "1,001 currencies": Case(
        plant(currencies=_lines("currency,rate\n", "C{},2\n", 1001)), "has 1,001 rows", large=True
    ),
    "an hourly rate of 10¹⁶": Case(
        plant(machine_groups="group,machines,hours_per_day,hourly_rate\nLathe,1,8,1e16"), "is too large"
    ),
    "101 options": Case(command(*_OFFER, "--quantity", *map(str, range(1, 102))), "has 101 options"),
    "5,001 machines": Case(
        scheduled(machine_groups=_GROUPS + "Mill,5000,8"), "5,001 machines, and a scheduled shop's limit"
    ),
    "2,001 operators": Case(
        scheduled(operators=lambda: _CREW() + "Ann,8"), "operators has 2,001 rows", large=True
    ),
    "52,000 skills": Case(
        scheduled(
            machine_groups=_lines(_GROUPS, "G{},1,8\n", 26),
            operators=_CREW,
            skills=_lines("operator,group\n", "".join(f"O{{0}},G{at}\n" for at in range(26)), 2000),
        ),
        "skills has 52,000 rows",
        large=True,
    ),
    "50,001 absences": Case(
        scheduled(
            operators=_CREW, absences=_lines("operator,from,to\n", "O1,2027-03-01,2027-03-02\n", 50_001)
        ),
        "absences has 50,001 rows",
        large=True,
    ),
    "10,001 shifts": Case(
        scheduled(shifts=_lines("days,from,to\n", "Mon,06:00,14:00\n", 10_001)), "has 10,001 rows", large=True
    ),
    "20,001 tools": Case(
        scheduled(tools=_lines("tool,count\n", "T{},1\n", 20_001)), "has 20,001 rows", large=True
    ),
    "51,000 copies of tools": Case(
        scheduled(tools=_lines("tool,count\n", "T{},1000\n", 51)), "51,000 copies of tools"
    ),
    "changeovers among 2,002 families": Case(
        scheduled(setups=_lines(_SETUPS, "Lathe,A{0},B{0},1\n", 1001)),
        "4,008,004 pairs of families",
        large=True,
    ),
    "400 machines, each with a stop": Case(
        scheduled(
            machine_groups=_GROUPS + "Mill,400,8",
            capacity_changes=_lines(
                "group,from,to,machines,machine\n", "Mill,2027-03-02,2027-03-02,0,Mill {1}\n", 400
            ),
        ),
        "168,020 calendar rows",
        large=True,
    ),
    "a backlog of 6,000 lots": Case(
        backlog(6, 10_000.0, shop="scheduled"),
        "6,000 lots, and a scheduled shop's limit is 5,000. Change it, or give the setting shop,fixed",
    ),
    "a line of 60,000 steps": Case(
        backlog(1, 1000.0, shop="scheduled", routings=_LONG_ROUTING),
        "line 2, the line has 60,000 steps",
        large=True,
    ),
    "a forecast of 58,000 open steps": Case(
        scheduled(routings=_LONG_ROUTING, forecast=FORECAST + "Pin,2027-03-01,2027-12-01,3,1,1,31"),
        "(shop): the plant has about 58,000 steps open at once, and a scheduled shop's limit is 50,000",
        large=True,
    ),
    "a forecast of 300,000, with queues": Case(
        congested(routings=_LONG_ROUTING, forecast=FORECAST + "Pin,2027-03-01,2027-12-01,10,1,1,49"),
        "about 300,000 steps open at once, and a congested shop's limit is 250,000",
        large=True,
    ),
    "1,000 orders a day to schedule": Case(
        scheduled(
            routings=_STEPS + "Pin,1,Lathe,0.001", forecast=FORECAST + "Pin,2027-03-01,2027-12-01,1000,1,1,9"
        ),
        "about 1,000 orders a day to fit among 10,000 open steps",
    ),
    "501 machines with setups and queues": Case(
        congested(machine_groups=_GROUPS + "Mill,501,8", setups=_SETUPS + "Mill,A,B,1"),
        '501 machines with setups at "Mill"',
    ),
    "a step of a year, with queues": Case(
        congested(routings=_STEPS + "Pin,1,Lathe,2008"), "takes 251 working days at step 1"
    ),
}


class Outcome(NamedTuple):
    status: int
    message: str
    seconds: float
    megabytes: float


def refusals(names, folder):
    """Runs these cases in one capped process. Those that it does not live to finish are missing."""
    commands = {}
    for number, name in enumerate(names):
        (place := folder / str(number)).mkdir()
        commands[str(place)] = CASES[name].make(place)
    done = subprocess.run(
        [sys.executable, __file__],
        input=json.dumps(commands),
        stdout=subprocess.PIPE,
        text=True,
        # Each thread of the numerical libraries sets address space aside.
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "COLUMNS": "1000"},
    )
    return dict(zip(names, (Outcome(*json.loads(line)) for line in done.stdout.splitlines()), strict=False))


def _run_capped(commands):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEGABYTES * 10**6,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS,) * 2)
    from click.testing import CliRunner

    from rmdesk.cli.commands import rmdesk

    for folder, words in commands.items():
        os.chdir(folder)
        result = CliRunner().invoke(rmdesk, words)
        # The peak that getrusage tells is at least the parent's.
        peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
        print(
            json.dumps(
                [result.exit_code, " ".join(result.stderr.split()), time.process_time(), int(peak) / 1000]
            )
        )


if __name__ == "__main__":
    _run_capped(json.load(sys.stdin))
