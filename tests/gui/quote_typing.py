"""Types a quote as a planner does: Ctrl+N, and Tab from field to field."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from rmdesk.gui.quoting.dialog import QuoteDialog

CONTROL = Qt.KeyboardModifier.ControlModifier


def press(planner, key, modifier=Qt.KeyboardModifier.NoModifier):
    """A key goes where a keyboard's would: to an open list, or else to the widget with the focus."""
    target = QApplication.activePopupWidget()
    if target is None:
        window = QApplication.activeModalWidget() or planner.window
        activate(planner, window)
        target = window.focusWidget() or window
    planner.qtbot.keyClick(target, key, modifier)


def press_in_window(planner, key, modifier=Qt.KeyboardModifier.NoModifier):
    press(planner, key, modifier)
    planner.wait()


def activate(planner, window):
    """Without a window manager, none is active again by itself once a list or a dialog has closed."""
    QApplication.processEvents()
    if QApplication.activeWindow() is not window:
        window.activateWindow()
        planner.qtbot.waitUntil(lambda: QApplication.activeWindow() is window)


def type_in(planner, *texts):
    """Types each text over what the field holds, with Tab between them."""
    for at, text in enumerate(texts):
        if at:
            press(planner, Qt.Key.Key_Tab)
        for letter in str(text):
            press(planner, letter)
        # Offscreen, a list of suggestions takes the focus, and would never give it back.
        if QApplication.activePopupWidget():
            press(planner, Qt.Key.Key_Escape)


def retype(planner, field, text):
    activate(planner, field.window())
    field.setFocus()
    press(planner, Qt.Key.Key_A, CONTROL)
    press(planner, Qt.Key.Key_Delete)
    type_in(planner, text)
    planner.wait()


def open_quote(planner):
    press_in_window(planner, Qt.Key.Key_N, CONTROL)
    dialog = planner.dialog(QuoteDialog)
    activate(planner, dialog)
    return dialog


def type_quote(planner, customer, product, quantity, due, margin):
    """Returns the open dialog, with its answer and counter-offers on show. `due` may be "+5"."""
    dialog = open_quote(planner)
    type_in(planner, customer, product, quantity, due, margin)
    planner.wait()
    return dialog


def take_order(planner, *fields):
    """Types the five fields, presses Enter, and returns the new line's key."""
    dialog = type_quote(planner, *fields)
    assert dialog.take.isEnabled(), dialog.card.why.text() or dialog.card.advice.text()
    press(planner, Qt.Key.Key_Return)
    planner.wait()
    assert not planner.dialogs()
    return planner.session.selected


def save_inquiry(planner, *fields):
    planner.click("Save as inquiry", type_quote(planner, *fields))
    assert not planner.dialogs()
    return planner.session.selected
