"""A tiny shop with queues, at the window."""

from planner import HEADER, PLANT

from rmdesk.gui.commands import play

SETTINGS = "setting,value\nstart,2027-03-01\nhorizon,10\nshop,congested\n"
TABLES = {
    "settings": SETTINGS,
    "machine_groups": "group,machines,hours_per_day,cv,mtbf,mttr,batch_size,sublots\n"
    "Saw,2,8,0.5,36,4,,2\nOven,1,8,0,,,5,\n",
    "routings": "product,step,group,hours_per_unit,hours_per_lot\nShelf,10,Saw,1,0\nShelf,20,Oven,0,1\n",
    "forecast": PLANT["forecast"].replace("30,1,100,2", "1,8,400,6"),
    "materials": "",
    "bom": "",
}
ORDERS = HEADER + "".join(f"{name},Acme,Shelf,8,2027-03-01,2027-03-04,4000\n" for name in "ABC")


def catch_up(planner):
    planner.qtbot.waitUntil(lambda: not planner.session.is_catching_up, timeout=120_000)
    planner.wait()


def start_played(planner, orders=ORDERS, **tables):
    planner.start_with(orders, **{**TABLES, **tables})
    planner.choose(play.PLAY)
    catch_up(planner)
