"""What the planner can do. `menus.py` lists the commands; each other file declares a few."""
