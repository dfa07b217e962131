"""Turns a text file's bytes into text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Collection

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_CODE_PAGES = (
    *(_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "cp852", "cp866", "mac_roman"),
)
_SUBSETS = {
    _WESTERN: "iso8859_1",
    "cp932": "shift_jis",
    "gb18030": "gb2312",
    "cp949": "euc_kr",
    "cp950": "big5",
}
_UTF8_LETTER = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")
# What other code pages look like when they are read as the western one.
_GARBLED = re.compile(
    r"\ufffd|[^\x00-\x7f\xa0äöüßÄÖÜ€£“”„]{3}|[a-zA-Z][^\x00-\x7f\w\xa0’´·–—®™°“”…][a-z]"
    r"|[a-z][³¹ŠŽŸƒ][a-z]|[£¥³¹][a-zà-ÿ]{2}"
)


def decode(data: bytes, known: Collection[str] = ()) -> tuple[str, str]:
    """The text, and its code page if that was a guess. `known` are names that the text may hold."""
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if wide:
        return data.decode(wide, errors="replace"), ""
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        page = _code_page(data, known)
    if page == _WESTERN and _UTF8_LETTER.search(data):
        # Rows that two programs wrote into one file can differ in their encoding.
        return "".join(_utf8_or_western(line) for line in data.splitlines(keepends=True)), ""
    return data.decode(page, errors="replace"), "" if page == _WESTERN else page


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero as every other byte."""
    sample = data[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _utf8_or_western(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode(_WESTERN, errors="replace")


def _code_page(data: bytes, known: Collection[str]) -> str:
    """Statistics mislead on a few names among many digits, so they get the last word, not the first."""
    import chardet

    cells = dict.fromkeys(cell for cell in re.split(rb"[,;\t\r\n]", data[:4_000_000]) if not cell.isascii())
    sample = b" ".join(cells)[:20_000]
    western = " ".join(_utf8_or_western(cell) for cell in sample.split(b" "))
    odds = {
        codecs.lookup(guess["encoding"]).name.replace("-", "_"): guess["confidence"]
        for guess in chardet.detect_all(sample, ignore_threshold=True)
        if guess["encoding"]
    }
    for page, subset in _SUBSETS.items():
        odds[page] = max(odds.get(page, 0), odds.get(subset, 0))
    likeliest = max(_CODE_PAGES, key=lambda page: odds.get(page, 0))
    is_clear = odds.get(likeliest, 0) >= max(0.1, 2.5 * odds[_WESTERN])
    if not (is_clear or _GARBLED.search(western)):
        likeliest = _WESTERN
    names = [name.casefold() for name in known if not name.isascii()]

    def names_found(page: str) -> int:
        text = sample.decode(page, errors="replace").casefold()
        return sum(name in text for name in names)

    return max((likeliest, *_CODE_PAGES), key=names_found)
