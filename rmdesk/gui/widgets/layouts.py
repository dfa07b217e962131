"""Rows and columns of widgets, written as lists."""

from __future__ import annotations

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

GAP = 12

Part = QWidget | QLayout | None
"""`None` is empty room that stretches."""


def across(*parts: Part, gap: int = 8, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, gap, margin, grow)


def down(*parts: Part, gap: int = 8, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, gap, margin, grow)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], gap: int, margin: int, grow: Part) -> QBoxLayout:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))
    return layout


def holding(layout: QLayout) -> QWidget:
    """A widget with no background of its own, for where Qt takes no layout."""
    widget = QWidget()
    widget.setProperty("kind", "clear")
    widget.setLayout(layout)
    return widget
