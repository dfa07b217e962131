"""Pointing at charts, and a small plan that has one lot of each kind."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QMenu, QToolTip

LEFT = Qt.MouseButton.LeftButton
# A door is cut and then painted, a day each, in lots of at most four. Hinges come two days after ordering.
TABLES = {
    "machine_groups": "group,machines,hours_per_day\nSaw,1,8\nPaint,1,8\n",
    "routings": "product,step,group,hours_per_unit,days\n"
    "Shelf,1,Saw,1,\nFrame,1,Saw,1,\nDoor,1,Saw,1,1\nDoor,2,Paint,0.5,1\n",
    "products": "product,max_lot\nDoor,4\n",
}
HEADER = "order,customer,product,quantity,arrival,due,margin,status,valid_until\n"
ORDERS = HEADER + (
    "1,Acme,Shelf,8,2027-02-26,2027-03-02,4000,,\n"
    "2,Birch,Frame,3,2027-02-26,2027-03-05,3000,,\n"
    "3,Cole,Door,6,2027-02-26,2027-03-10,5000,,\n"
    "4,Dunn,Frame,1,2027-03-01,2027-03-12,900,inquiry,2027-03-02\n"
)


def start_plan(planner, orders=ORDERS, policy="unpriced", **tables):
    planner.start_with(orders, policy, **{**TABLES, **tables})
    planner.click("Play")
    return planner.page("Plan")


def view(planner, title):
    page = planner.page("Plan")
    planner.click(title, page)
    return page.view


def spot_on(planner, chart, x, y):
    # A chart takes on its new range when it is next painted, and heeds the pointer only every 10 ms.
    planner.qtbot.wait(15)
    chart.grab()
    return chart.canvas.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(x, y)))


def tip_at(planner, widget, spot):
    before = QToolTip.text()
    planner.qtbot.mouseMove(widget, spot)
    planner.qtbot.waitUntil(lambda: QToolTip.isVisible() and QToolTip.text() != before)
    return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().split("\n")


def hover(planner, chart, x, y):
    return tip_at(planner, chart.canvas.viewport(), spot_on(planner, chart, x, y))


def click_chart(planner, chart, x, y):
    planner.qtbot.mouseClick(chart.canvas.viewport(), LEFT, pos=spot_on(planner, chart, x, y))


def on_gantt(gantt, row, day):
    return QPoint(round(gantt.scene.x(day)), gantt.scene.y(row) + gantt.scene.row_height // 2)


def open_menu(planner):
    (menu,) = (each for each in planner.window.findChildren(QMenu) if each.isVisible())
    return menu


def click_entry(planner, start):
    menu = open_menu(planner)
    action = next(each for each in menu.actions() if each.text().replace("&", "").startswith(start))
    planner.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    planner.wait()
