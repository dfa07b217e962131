"""The most that rmdesk takes. Files, the window, the command line and scripts all meet the same limits.

Each lies well above real use, and is there so that a slip cannot fill the memory or run for days.
"""

from datetime import timedelta

# Of one file. Those for rows and columns hold for each sheet of a workbook.
MOST_FILE_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
LONGEST_LINE = 1_000_000
MOST_PASTED_CELLS = 1_000_000

# Of one value.
LONGEST_TEXT = 1_000
LARGEST = 1e15
"""Of money, quantities and all other numbers. Beyond this a float no longer counts whole units."""
MOST_DAYS = 100_000
FIRST_YEAR, LAST_YEAR = 1900, 2200

# Of the plant.
LONGEST_HORIZON = 750
LONGEST_CLOSURE = 366
"""In days, of one row of holidays."""
MOST_GROUPS = 5_000
MOST_MATERIALS = 100_000
MOST_FORECAST_ROWS = 100_000
MOST_ORDERS_PER_DAY = 100_000
MOST_CV = 5
"""Of the time that a lot takes."""
MOST_FACTOR = 100
"""By which a campaign or a scale multiplies the demand."""
MOST_STEPS = 2_000
"""Of one lot, with those of all the parts that are made for it."""
MOST_LEVELS = 20
MOST_CURRENCIES = 1_000

# Of a quotation, and of the letterhead. A picture is made smaller until it fits as the logo.
MOST_QUOTED_LINES, MOST_OPTIONS = 200, 100
LONGEST_TERMS = 10_000
MOST_PICTURE_BYTES, MOST_LOGO_BYTES = 20_000_000, 500_000

# Of orders, and of time.
MOST_LOTS = 10_000
FURTHEST_DUE = timedelta(days=1096)
"""An order is answered if it is due within three years."""
LONGEST_IDLE = timedelta(days=3 * 366)
"""Without an order. Today never moves back, so a mistyped year must not carry it off."""
MOST_TYPED_YEARS = 10
"""How far ahead a date in one of the window's forms can be."""

# Of a scheduled shop.
MOST_MACHINES = 5_000
MOST_OPERATORS = 2_000
MOST_SKILLS, MOST_ABSENCES = 50_000, 50_000
MOST_SHIFTS = 10_000
MOST_TOOLS = 20_000
MOST_EFFICIENCY = 5
"""A larger number is a percentage that has lost its sign."""

# Of the work of planning, which checks/effort.py estimates.
MOST_TOOL_COPIES = 50_000
MOST_CHANGEOVERS = 4_000_000
MOST_CALENDAR_ROWS = 150_000
MOST_SCHEDULED_LOTS, MOST_SCHEDULED_STEPS = 5_000, 50_000
MOST_QUEUED_STEPS = 250_000
MOST_STEPS_A_DAY = 3_000_000
"""The orders of a day, times the steps that are open."""
MOST_MACHINES_WITH_SETUPS = 500
LONGEST_QUEUED_STEP = 250
