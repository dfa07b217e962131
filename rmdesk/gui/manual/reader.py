"""One page of the manual, set in the window's look."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from rmdesk.app.resources import manual_folder
from rmdesk.gui.manual.sections import anchor_of, page_text
from rmdesk.gui.theme import colours

_MARGIN = 24
_ENLARGED = 1.1


class Reader(QTextBrowser):
    """A page of the manual. It follows no link by itself, so it never leaves the manual."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("The manual's text")
        # A bar that came and went would change the pictures' width, and so the text's length.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pictures: dict[str, QImage] = {}

    def load(self, page: str) -> None:
        # A document that is on show would be laid out again for each format that is set.
        document, font = QTextDocument(self), self.font()
        font.setPointSizeF(_ENLARGED * font.pointSizeF())
        document.setDefaultFont(font)
        document.setUndoRedoEnabled(False)
        document.setMarkdown(page_text(page))
        document.setDocumentMargin(_MARGIN)
        self._pictures = {}
        for block in _blocks(document):
            _style_block(block)
            for cursor, style in _pieces(block):
                if style.isImageFormat():
                    name = style.toImageFormat().name()
                    self._pictures[name] = QImage(str(manual_folder() / name))
                else:
                    cursor.setCharFormat(_restyled(style, font))
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        self._fit_pictures(document)
        self.setExtraSelections([])
        before = self.document()
        is_ours = before.parent() is self
        self.setDocument(document)
        if is_ours:
            before.deleteLater()

    def scroll_to(self, anchor: str) -> None:
        """Put that heading at the top, or else the page's beginning."""
        headings = (block for block in _blocks(self.document()) if block.blockFormat().headingLevel())
        heading = next((block for block in headings if anchor_of(block.text()) == anchor), None)
        layout = self.document().documentLayout()
        # Asking for the size ends Qt's layout in stages, so that the scroll bar reaches far enough.
        layout.documentSize()
        self.setTextCursor(QTextCursor(heading or self.document().begin()))
        self.verticalScrollBar().setValue(int(layout.blockBoundingRect(heading).top()) - 8 if heading else 0)

    def mark(self, words: Sequence[str]) -> None:
        marks = []
        for word in words:
            cursor = QTextCursor(self.document())
            while len(word) > 1 and not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(colours().heat[1]))
                marks.append(mark)
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_pictures(self.document())
        super().resizeEvent(event)

    def _fit_pictures(self, document: QTextDocument) -> None:
        """Qt would show them at full size, or scale them without smoothing."""
        room, ratio = max(1, self.viewport().width() - 2 * _MARGIN), self.devicePixelRatioF()
        for name, picture in self._pictures.items():
            size = QSize(min(room, picture.width()), picture.height()) * ratio
            fitted = picture.scaled(
                size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _pieces(block: QTextBlock) -> Iterator[tuple[QTextCursor, QTextCharFormat]]:
    """The links, code and pictures in a block, each selected, with its format."""
    for piece in block.textFormats():
        style = QTextCharFormat(piece.format)
        if style.isAnchor() or style.fontFixedPitch() or style.isImageFormat():
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + piece.start)
            cursor.setPosition(cursor.position() + piece.length, QTextCursor.MoveMode.KeepAnchor)
            yield cursor, style


def _restyled(style: QTextCharFormat, font: QFont) -> QTextCharFormat:
    if style.fontFixedPitch():
        style.setFontPointSize(0.92 * font.pointSizeF())
    if _is_in_manual(style.anchorHref()):
        style.setForeground(QColor(colours().series[0]))
    elif style.isAnchor():
        style.setAnchor(False)
        style.clearProperty(QTextFormat.Property.AnchorHref)
        style.clearForeground()
    return style


def _is_in_manual(link: str) -> bool:
    page, _, anchor = link.partition("#")
    return page.endswith(".md") and "/" not in page if page else bool(anchor)


def _style_block(block: QTextBlock) -> None:
    cursor, style = QTextCursor(block), block.blockFormat()
    if style.headingLevel():
        style.setTopMargin(20)
        style.setBottomMargin(8)
    elif style.hasProperty(QTextFormat.Property.BlockCodeFence):
        style.setBackground(QColor(colours().window))
        style.setNonBreakableLines(False)
    elif block.textList():
        style.setTopMargin(3)
        style.setBottomMargin(3)
    cursor.setBlockFormat(style)


def _style_table(table: QTextTable) -> None:
    style = table.format()
    # At the full width its border would call up a scroll bar.
    style.setWidth(QTextLength(QTextLength.Type.PercentageLength, 99))
    style.setBorderCollapse(True)
    style.setBorder(1)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderBrush(QColor(colours().line))
    style.setCellPadding(5)
    style.setTopMargin(8)
    style.setBottomMargin(8)
    table.setFormat(style)
