"""The pages. `listing.py` names them; each other file is one page, or a part of one."""
