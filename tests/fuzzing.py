"""Damages the sample tables at random, and gives them to each reader. A seed always gives the same case.

A reader must answer or raise UserError. Where one cell is spoilt, it must also say so, and read the rest.
"""

import csv
import random
import re
import shutil
from datetime import date
from functools import cached_property
from itertools import chain
from pathlib import Path

from fixtures.erp_exports import FIRST
from saved_forms import FORMS, PLANT, TABLES, march, ods, packed, save, unpacked, xls, xlsx

from rmdesk.app.importing.dry_run import rehearse
from rmdesk.app.importing.history import read_history
from rmdesk.app.morning.starting import rehearse_start
from rmdesk.app.morning.updating import rehearse_update
from rmdesk.app.project import Project
from rmdesk.domain.errors import UserError
from rmdesk.exchange.reading.pasting import pasted_cells
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.tables.fields import read_fields
from rmdesk.exchange.tables.plant_files import read_plant
from rmdesk.exchange.tables.sources import READABLE, Files, find_source
from rmdesk.gui.plant.cells import read_text, respelled
from rmdesk.storage.backups import folder_of

_FIXTURES = Path(__file__).with_name("fixtures")
_ON_THE_FLOOR = (
    "shifts",
    "machines",
    "operators",
    "skills",
    "absences",
    "tools",
    "setups",
    "capacity_changes",
)
NO_VALUES = (
    *(
        "abc",
        "NaN",
        "inf",
        "-Infinity",
        "1e999",
        "#DIV/0!",
        "#REF!",
        "1.2.3.4",
        "12 apples",
        "31.02.2027",
        "²",
    ),
    *("0x1F", "1_000", "--5", "5-7", "2027-13-45", "9" * 5000, "1 " * 20_000 + "x", "total " * 5000 + "x"),
)
"""Neither a number nor a date."""

ODD_CELLS = (
    *NO_VALUES,
    *(
        "",
        " ",
        "-",
        "n/a",
        '"',
        "'",
        ",",
        ";",
        "\n",
        "a\rb",
        "\x00",
        "\u202e",
        "😀",
        "١٢٣",
        "１２",
        "½",
        "%",
        "50%",
    ),
    *(
        "Total",
        "#",
        "# x",
        "Page 2",
        "start",
        "order",
        "Shaft",
        "shaft.",
        "Oven",
        "10 20",
        "20",
        "1.0",
        "1,500",
    ),
    *("1:30", "99:59:59", "03/04/2027", "0001-01-01", "9999-12-31", "99999", "Mon-Sun", "yes", "de_DE", "__"),
    *("congested", "cancelled", "(" * 3000, "1," * 9000, "1:" * 9000, " " * 9000 + "x", "a-" * 9000, True),
    *(0.0, -0.0, -1.0, 0.5, 1e-300, 5e-324, 1e-9, 750.0, 1e5, 1e15, -1e15, 1e16, 1e308, 2.0**63),
    *(date(1904, 1, 2), date(1950, 1, 1), date(2200, 12, 31), date(9999, 12, 31), march(14)),
)
_ODD_BYTES = (
    b'"',
    b"\n",
    b"\r",
    b",",
    b";",
    b"\t",
    b"\0",
    b"\xff",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"sep=\n",
    b"\xff" * 4,
)
_ODD_XML = (
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"NaN",
    b"4294967295",
    b"9" * 30,
    b"XFD1048576",
    b"A0",
    b"ZZZZZZZZ1",
    b"A1:A1048576",
)
_ODD_XML += (
    b"B9:A1",
    b"e",
    b"s",
    b"d",
    b"b",
    b"inlineStr",
    b"date",
    b"time",
    b"float",
    b"&x;",
    b"2958466",
    b"../x",
)


def spoil_table(rows, dice):
    rows = [list(row) for row in rows]
    for _ in range(dice.choice((1, 1, 1, 2, 5))):
        row, at, how = dice.choice(rows), dice.randrange(len(rows[0]) + 1), dice.randrange(12)
        if how == 0:
            rows.insert(dice.randrange(len(rows) + 1), list(row))
        elif how == 1:
            dice.shuffle(rows)
        elif how == 2:
            rows = [each[:at] + each[at + 1 :] for each in rows]
        elif how == 3:
            rows = [each + each[at : at + 1] for each in rows]
        elif how == 4:
            del row[at:]
        elif how == 5:
            rows = rows[: dice.randint(1, len(rows))]
        else:
            row[at : at + 1] = [dice.choice(ODD_CELLS)]
    return [[cell[:32_000] if isinstance(cell, str) else cell for cell in row] for row in rows]


def spoil_bytes(data, dice):
    for _ in range(dice.choice((1, 1, 2, 8))):
        at = dice.randrange(len(data) + 1)
        new = dice.choice(
            (dice.randbytes(dice.randint(1, 4)), dice.choice(_ODD_BYTES), b"", data[at : at + 40] * 2)
        )
        gone = dice.choice((len(new), len(new), len(new), 0, 9, len(data) * (dice.random() < 0.2)))
        data = data[:at] + new + data[at + gone :]
    return data


def spoil_archive(data, dice):
    """The archive stays sound, so that the damage reaches what reads its XML."""
    parts = unpacked(data)
    name = dice.choice([each for each in parts if not re.search("docProps|theme|Types", each)])
    pattern = dice.choice(
        (rb'(?<==")[^"]*', rb'(?<==")[^"]*', rb"(?<=>)[^<]+", rb"<[^>]*>", rb' [\w:-]+="[^"]*"', b"")
    )
    if pattern and (spans := [each.span() for each in re.finditer(pattern, parts[name])]):
        start, end = dice.choice(spans)
        new = dice.choice(_ODD_XML) if pattern.startswith(b"(") else b""
        parts[name] = parts[name][:start] + new + parts[name][end:]
    else:
        parts[name] = spoil_bytes(parts[name], dice)
    return packed({key: part for key, part in parts.items() if key != name or dice.random() > 0.05})


def spoilt(write, rows, dice):
    if dice.random() < 0.55:
        try:
            return write(spoil_table(rows, dice))
        except UnicodeEncodeError:
            pass
    data = write(rows)
    return spoil_archive(data, dice) if data[:2] == b"PK" and dice.random() < 0.8 else spoil_bytes(data, dice)


def _is_value(cell):
    return isinstance(cell, float | date)


class Bench:
    """A project with the sample plant and its orders. No reader changes it."""

    def __init__(self, folder):
        self._folder, self._plant = folder, folder / "plant"
        self._files = save(self._plant, "plain.csv", PLANT)
        self.project = self._begun("plant")

    def _begun(self, plant):
        project = Project.create(self._folder / f"{plant}.rmdesk", self._folder / plant, "unpriced")
        project.import_orders(save(self._folder, "plain.csv", {"orders": TABLES["orders"]})["orders"])
        project.decide()
        return project

    def run(self, reader, seed):
        """Whether the input was read, and not refused."""
        try:
            getattr(self, reader)(random.Random(f"{reader} {seed}"))
        except UserError as error:
            assert 0 < len(str(error)) < 30_000, "the message cannot be shown"
            return False
        return True

    def _file(self, table, dice):
        file = self._folder / f"{table}.csv"
        file.write_bytes(spoilt(dice.choice(list(FORMS.values())), TABLES[table], dice))
        return file

    def orders(self, dice):
        rehearse(self.project, self._file("orders", dice), ReadOptions()).checked()

    def history(self, dice):
        read_history(self._file("history", dice), self.project.plant, ReadOptions())

    def progress(self, dice):
        self.project.read_progress(self._file("progress", dice), march(16))

    def table(self, dice):
        table = dice.choice(list(PLANT))
        options, replacing = ReadOptions(table=table), dice.random() < 0.3
        rehearse(self.project, self._file(table, dice), options, replacing=replacing).checked()

    def update(self, dice):
        table = dice.choice(("orders", "progress", "materials", "receipts", dice.choice(list(TABLES))))
        rehearse_update(self.project, [self._file(table, dice)], march(16))

    @cached_property
    def scheduled(self):
        """The same project as a scheduled shop, which alone plans shifts, machines, operators and tools."""
        settings = [*PLANT["settings"], ["shop", "scheduled"]]
        save(self._folder / "scheduled", "plain.csv", {**PLANT, "settings": settings})
        return self._begun("scheduled")

    def close(self):
        for project in filter(None, (self.project, vars(self).get("scheduled"))):
            project.close()

    def scheduled_update(self, dice):
        table = dice.choice((*_ON_THE_FLOOR, "orders", "progress", dice.choice(list(TABLES))))
        rehearse_update(self.scheduled, [self._file(table, dice)], march(16))

    def export_folder(self, dice):
        """An ERP's files or the sample tables, as far as a first schedule."""
        folder = self._folder / "exports"
        shutil.rmtree(folder, ignore_errors=True)
        if is_sample := dice.random() < 0.5:
            tables = TABLES | {"settings": [*PLANT["settings"], ["shop", "scheduled"]]}
        else:
            tables = {name[:-4]: list(csv.reader(text.splitlines())) for name, text in FIRST.items()}
        name, file = dice.choice(list(save(folder, "plain.csv", tables).items()))
        file.write_bytes(spoilt(dice.choice(list(FORMS.values())), tables[name], dice))
        rehearse_start(folder, march(15 if is_sample else 1), "unpriced")

    def format_1(self, dice):
        """A saved project of the first format, which is migrated as it is opened."""
        saved = _FIXTURES / f"version-1{dice.choice(('', '-fixed', '-congested'))}.rmdesk"
        data, path = bytearray(saved.read_bytes()), self._folder / "old.rmdesk"
        for at in dice.sample(
            [at for at in dice.sample(range(len(data)), 400) if data[at]], dice.choice((1, 1, 4))
        ):
            data[at] = dice.choice((0, 255, data[at] ^ 1, dice.randrange(256)))
        path.write_bytes(data)
        shutil.rmtree(folder_of(path), ignore_errors=True)
        with Project.open(path, write=dice.random() < 0.5) as project:
            project.snapshot()

    def plant_folder(self, dice):
        table = dice.choice(list(PLANT))
        sound = self._files[table].read_bytes()
        self._file(table, dice).replace(self._files[table])
        try:
            read_plant(self._plant)
        finally:
            self._files[table].write_bytes(sound)

    def plant_workbook(self, dice):
        table, write = dice.choice(list(PLANT)), dice.choice((xlsx, xls, ods))
        file = self._folder / "plant.xlsx"
        file.write_bytes(spoilt(lambda rows: write({**PLANT, table: rows}), PLANT[table], dice))
        read_plant(file)

    def pasted_text(self, dice):
        table = dice.choice(list(PLANT))
        data = spoilt(lambda rows: FORMS["unicode.txt"](rows).decode("utf-16").encode(), PLANT[table], dice)
        block = pasted_cells(data.decode(errors="replace"))
        for at, column in enumerate(READABLE[table]):
            for text in respelled([row[at] for row in block if at < len(row)], column):
                read_text(text, column)

    def one_bad_cell(self, dice):
        with_values = [name for name, rows in TABLES.items() if any(map(_is_value, chain(*rows)))]
        table = dice.choice([name for name in with_values if name != "settings"])
        rows, form = [list(row) for row in TABLES[table]], dice.choice(list(FORMS))
        sound = self._values(table, form, rows)
        places = [
            (line, at) for line, row in enumerate(rows) for at, cell in enumerate(row) if _is_value(cell)
        ]
        line, at = dice.choice(places)
        rows[line][at] = dice.choice(NO_VALUES)[:32_000]
        found = self._values(table, form, rows)
        assert len(found) == len(sound), "a row is lost"
        assert not isinstance(found.pop(line - 1), dict), "the bad cell is read as a value"
        assert found == sound[: line - 1] + sound[line:], "another row is misread"

    def _values(self, table, form, rows):
        file = save(self._folder, form, {table: rows})[table]
        fields = read_fields(find_source(Files(), file, ReadOptions(table=table)), self.project.plant)
        return [cause or fields.faults(values) or values for _, cause, values in fields.rows()]


READERS = (
    *("orders", "history", "progress", "table", "update"),
    *("plant_folder", "plant_workbook", "pasted_text", "one_bad_cell"),
)
SLOW_READERS = ("scheduled_update", "export_folder", "format_1")
