"""When two spellings are the same name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=8192)
def header_key(text: str) -> str:
    """Letters and digits alone, without case or accents. A percent sign stays: it changes the meaning."""
    letters = unicodedata.normalize("NFKD", text.replace("#", "no").casefold())
    # "Order No", "Order Nr." and "Order number" differ in nothing that matters.
    return re.sub(r"(?<=...)(number|nummer|num|nbr|nr)$", "no", re.sub(r"[^\w%]|_", "", letters))


def name_key(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Names:
    """Brings a name in another letter case, or with other spaces, to the first spelling that was met."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._exact = dict.fromkeys(names)
        self._by_key = {name_key(name): name for name in reversed(self._exact)}

    def find(self, name: str) -> str | None:
        return name if name in self._exact else self._by_key.get(name_key(name))

    def adopt(self, name: str) -> str:
        """The known spelling. A new name becomes known."""
        return self._by_key.setdefault(name_key(name), name)
