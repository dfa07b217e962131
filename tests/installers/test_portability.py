"""rmdesk stays off the network, and does nothing that Windows cannot. mypy checks the calls, in .ci/run."""

import ast
import re
import socket
import sys
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner
from fixtures.small_shop import stream, write_orders, write_plant
from watching import watched

import rmdesk
from bundle.contents import LATE_MODULES, UNUSED_MODULES
from rmdesk.cli.commands import rmdesk as commands
from rmdesk.studies.runner import results_of
from rmdesk.studies.runs import Run

NETWORK = ("socket", "http", "urllib.request", "smtplib", "ftplib", "xmlrpc", "asyncio", "webbrowser")
POSIX_ONLY = re.compile(r"^fork(server)?$|^/(tmp|dev|proc|usr|var|etc)(/|$)|%-[dmHIMSjy]")
LINES = (
    "run plant orders.csv --out out --policy fcfs",
    "run plant orders.csv --out out --policy fcfs",
    "new shop.rmdesk plant --policy fcfs",
    "import shop.rmdesk orders.csv",
    "decide shop.rmdesk --until 2027-03-01",
    "quote shop.rmdesk --product gear --quantity 4 --due 2027-03-12 --margin 400",
    "update shop.rmdesk orders.csv --as-of 2027-03-03",
    "export shop.rmdesk --out out",
    "export shop.rmdesk --out plan.xlsx",
    "export shop.rmdesk --out plan.xlsx",
    "export shop.rmdesk --plant --out plant.xlsx",
    "new again.rmdesk plant.xlsx",
    "forecast shop.rmdesk",
    "stress shop.rmdesk",
    "what-if shop.rmdesk --shift Mill 2027-03-06 8 --apply",
    "worth-buying shop.rmdesk",
    "results shop.rmdesk --out results",
    "replay shop.rmdesk --out replay.xlsx",
)


@cache
def sources():
    return {file: file.read_text("utf-8") for file in Path(rmdesk.__file__).parent.rglob("*.py")}


def nodes(suspect):
    """Parsing all files is slow, so only those are parsed in which the pattern is found."""
    for file, text in sources().items():
        if re.search(suspect, text):
            yield from ((file.name, node) for node in ast.walk(ast.parse(text)))


def imported(node):
    if isinstance(node, ast.ImportFrom):
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return [alias.name for alias in node.names] if isinstance(node, ast.Import) else []


def lacks_encoding(node):
    if not isinstance(node, ast.Call) or any(word.arg == "encoding" for word in node.keywords):
        return False
    is_method, name = isinstance(node.func, ast.Attribute), ast.unparse(node.func).rpartition(".")[2]
    if is_method and name in ("read_text", "write_text"):
        return len(node.args) < (1 if name == "read_text" else 2)
    modes = [each.value for each in node.args if isinstance(each, ast.Constant) and type(each.value) is str]
    if name == "open" and (not is_method or any(re.fullmatch(r"[rwxatb+]+", mode) for mode in modes)):
        return not any(re.fullmatch(r"[rwxa+]*b\+?", mode) for mode in modes)
    return name.endswith("FileHandler") or name == "TextIOWrapper"


@pytest.mark.parametrize(
    ("code", "lacks"),
    [
        ("open(file)", True),
        ("file.open('w')", True),
        ("file.write_text(text)", True),
        ("file.open('rb')", False),
        ("file.read_text('utf-8')", False),
        ("dialog.open()", False),
    ],
)
def test_a_missing_encoding_is_seen(code, lacks):
    assert lacks_encoding(ast.parse(code, mode="eval").body) == lacks


def test_text_files_are_opened_with_an_encoding():
    found = nodes(r"\b(open\([^)]|(read|write)_text\()|FileHandler|TextIOWrapper")
    assert [(file, node.lineno) for file, node in found if lacks_encoding(node)] == []


def test_no_path_date_format_or_start_method_needs_posix():
    texts = [(file, node.value) for file, node in nodes('fork|"/|%-') if isinstance(node, ast.Constant)]
    assert [(file, text) for file, text in texts if isinstance(text, str) and POSIX_ONLY.search(text)] == []


def test_only_the_scheduler_imports_what_reaches_the_network_or_the_bundle_lacks():
    banned = tuple(f"{name}." for name in (*NETWORK, *UNUSED_MODULES))
    words = "|".join(name.split(".")[-2] for name in banned)
    found = {
        (file, name.split(".")[0])
        for file, node in nodes(rf"(from|import) .*\b({words})\b")
        for name in imported(node)
        if f"{name}.".startswith(banned)
    }
    assert found == {("runner.py", "distributed")}


def test_the_bundle_has_each_part_of_scipy_that_is_used():
    used = {name for text in sources().values() for name in re.findall(r"\bscipy\.\w+", text)}
    assert used <= set(LATE_MODULES)


@pytest.mark.skipif(sys.platform != "linux", reason="It does what other systems forbid, or cannot show.")
def test_the_watch_sees_a_socket_a_forbidden_name_and_an_open_file_that_moves(tmp_path):
    with watched() as noted, socket.socket(), (tmp_path / "12:30").open("wb"), (tmp_path / "a").open("wb"):
        (tmp_path / "a").replace(tmp_path / "b")
    assert noted == ["socket.__new__", "Windows forbids the name 12:30", "os.rename of a, which is open"]


def test_commands_and_studies_open_no_socket_and_treat_files_as_windows_wants(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_plant(tmp_path / "plant")
    write_orders(tmp_path / "orders.csv", stream(5))
    with watched() as noted:
        for line in LINES:
            result = CliRunner().invoke(commands, line, catch_exceptions=False)
            assert result.exit_code == 0, result.output
        assert results_of([Run("tiny assembly (2.5)", "", 0, 0, "optimum")], tmp_path / "runs.jsonl")
    assert noted == []
