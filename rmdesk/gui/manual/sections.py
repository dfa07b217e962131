"""The manual's pages, cut into sections at their headings."""

from __future__ import annotations

import re
from dataclasses import dataclass

from rmdesk.app.resources import manual_folder

CONTENTS = "index.md"


@dataclass(frozen=True)
class Section:
    """A heading and the text up to the next. The first of a page has the page's title."""

    page: str
    title: str
    text: str
    is_first: bool

    @property
    def link(self) -> str:
        return self.page if self.is_first else f"{self.page}#{anchor_of(self.title)}"


def anchor_of(heading: str) -> str:
    """What a link calls a heading, by GitHub's rule."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def page_text(page: str) -> str:
    # After a comment, Qt would take the Markdown that follows for HTML.
    return re.sub(r"(?s)<!--.*?-->", "", (manual_folder() / page).read_text("utf-8"))


def all_sections() -> list[Section]:
    """Those of the contents, and then of each page in the order in which the contents name them."""
    pages = dict.fromkeys([CONTENTS, *re.findall(r"\]\(([\w-]+\.md)", page_text(CONTENTS))])
    return [section for page in pages for section in _sections(page)]


def _sections(page: str) -> list[Section]:
    text = re.sub(r"\]\(.*?\)|[\[`*]", "", re.sub(r"(?s)```.*?```", _indented, page_text(page)))
    parts = re.split(r"(?m)^#+ ", text)[1:]
    return [Section(page, part.partition("\n")[0], part, at == 0) for at, part in enumerate(parts)]


def _indented(code: re.Match[str]) -> str:
    """So that a comment in it does not pass for a heading."""
    return code[0].replace("\n", "\n ")
