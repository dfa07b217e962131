"""The first cases of benchmarks/fuzz.py, and what workbooks of each kind can hide."""

import io
import struct
from contextlib import closing

import openpyxl
import pytest
from fuzzing import READERS, SLOW_READERS, Bench
from saved_forms import march, ods, packed, text, unpacked, xls, xlsx

from rmdesk.domain.errors import UserError

HEADERS = ["order", "line", "product", "quantity", "arrival", "due", "margin"]
ROWS = [HEADERS, *(["A", line, "Shaft", 4.0, march(1), march(15), 5.0] for line in (1.0, 2.0))]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    found = Bench(tmp_path_factory.mktemp("fuzz"))
    with closing(found):
        yield found


@pytest.mark.parametrize("reader", READERS)
def test_a_damaged_file_gets_an_answer_or_a_message(bench, reader):
    assert sum(bench.run(reader, seed) for seed in range(20)) > 0


@pytest.mark.parametrize("reader", SLOW_READERS)
def test_so_does_one_that_is_scheduled_or_migrated(bench, reader):
    assert sum(bench.run(reader, seed) for seed in range(12 if reader == "format_1" else 3)) > 0


def with_cell(line, at, cell):
    return [
        [*row[:at], cell, *row[at + 1 :]] if number == line else row for number, row in enumerate(ROWS, 1)
    ]


def with_xml(old, new):
    parts = unpacked(xlsx({"A": ROWS}))
    assert old in parts[SHEET]
    return packed({**parts, SHEET: parts[SHEET].replace(old, new)})


def without_result():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in with_cell(2, 3, "=2*2"):
        book.active.append(row)
    book.save(out)
    return out.getvalue()


ODS_ERROR = b'<table:table-cell calcext:value-type="error"><text:p>Err:502</text:p></table:table-cell>'


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: xls({"A": ROWS}, lambda sheet: sheet.row(1).set_cell_error(3, 0x2A)),
            '"#N/A" is a spreadsheet',
        ),
        (lambda: ods({"A": with_cell(2, 3, ODS_ERROR)}), '"Err:502" is a spreadsheet'),
        (lambda: with_xml(b'"D2"><v>4', b'"D2" t="e"><f>1/0</f><v>#DIV/0!'), '"#DIV/0!" is a spreadsheet'),
        (without_result, "the formula has never been calculated"),
    ],
)
def test_an_error_cell_is_not_an_empty_one(read, make, cause):
    found = read(make())
    (skipped,) = found.skipped
    assert skipped.row == 2 and skipped.cause.startswith(f"quantity: {cause}")
    assert [line.quantity for line in found.lines] == [4]


def test_a_merged_cell_holds_for_its_rows_in_xls_and_ods(read):
    merged = (
        b'<table:table-cell table:number-rows-spanned="2"><office:annotation><text:p>Ask Ann</text:p>'
        b"</office:annotation><text:p>A</text:p></table:table-cell>"
    )
    rows = [*with_cell(2, 0, merged)[:2], with_cell(3, 0, b"<table:covered-table-cell/>")[2]]
    empty = '<table:table-row table:number-rows-repeated="1048573"><table:table-cell/></table:table-row>'
    for data in (ods({"A": [*rows, empty]}), xls({"A": ROWS}, lambda sheet: sheet.merge(1, 2, 0, 0))):
        assert [line.key for line in read(data).lines] == [("A", "1"), ("A", "2")]


def test_an_xls_file_whose_sectors_form_a_circle(read):
    # The first sector is made the table of short sectors too, and there the second follows itself.
    data = bytearray(xls({"A": ROWS}))
    root = data.index("Root Entry".encode("utf-16-le"))
    table = 512 + 512 * int.from_bytes(data[76:80], "little")
    struct.pack_into("<ii", data, 60, 0, 1)
    struct.pack_into("<ii", data, table, -2, -2)
    struct.pack_into("<ii", data, root + 116, 1, 512)
    struct.pack_into("<ii", data, root + 128 + 116, 1, 100)
    struct.pack_into("<ii", data, 512, -2, 1)
    with pytest.raises(UserError, match="its sectors form a circle"):
        read(bytes(data))


@pytest.mark.parametrize("end", [b"/>", b"></c>", b' t="s"></c>'])
def test_a_far_cell_with_only_a_format_does_not_count(read, end):
    far = b'<row r="1048576"><c r="XFD1048576" s="1"%s</row></sheetData>' % end
    assert len(read(with_xml(b"</sheetData>", far)).lines) == 2


def test_empty_rows_with_a_format_meet_no_limit(read, monkeypatch):
    for limit in ("sizes.MOST_CELLS", "text_files.MOST_CELLS", "workbooks.archive._PIECE"):
        monkeypatch.setattr(f"rmdesk.exchange.reading.{limit}", 500)
    monkeypatch.setattr("rmdesk.exchange.reading.workbooks.xlsx_survey._LONGEST_ROW", 2000)
    high = b"".join(b'<row r="%d" ht="20" customHeight="1"/>' % line for line in range(4, 200))
    for data in (
        with_xml(b"</sheetData>", high + b"</sheetData>"),
        xls({"A": ROWS}, lambda sheet: sheet.row(200).set_cell_blank(255)),
        text(ROWS) + ",,,,,,\r\n" * 200,
    ):
        assert len(read(data).lines) == 2


def test_a_workbook_whose_main_part_has_another_name(read):
    parts = unpacked(xlsx({"A": ROWS}))
    renamed = {
        name.replace("workbook.", "book2."): xml.replace(b"workbook.xml", b"book2.xml")
        for name, xml in parts.items()
    }
    assert len(read(packed(renamed)).lines) == 2


def test_an_xls_file_whose_streams_share_a_sector(read):
    data = bytearray(xls({"A": ROWS}))
    struct.pack_into("<ii", data, data.index("Root Entry".encode("utf-16-le")) + 116, 0, 4096)
    assert len(read(bytes(data)).lines) == 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (packed({"xl/workbook.bin": b""}), "save it as xlsx"),
        (packed({"content.xml": b"?", "META-INF/manifest.xml": b"<manifest:encryption-data/>"}), "password"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (packed({"word/document.xml": b""}), "is no workbook"),
    ],
    ids=["xlsb", "ods", "xlsx", "docx"],
)
def test_a_workbook_that_cannot_be_read_says_why(read, data, cause):
    with pytest.raises(UserError, match=cause):
        read(data)
