"""Sets the sizes that Evenline accepts."""

from decimal import Decimal

MAX_TASKS = 20_000
MAX_LINKS = 400_000
MAX_STATIONS = 10_000
# This limits the stations in all the balances of one range of station counts.
MAX_SWEPT_STATIONS = 2_500_000
# This keeps every sum and product of ticks in the solver inside 64 bits.
MAX_TIME = Decimal(10_000_000)
# Times are multiples of this, in the line's unit.
RESOLUTION = Decimal("0.0001")
STEPS = int(1 / RESOLUTION)
MAX_MODELS = 50
# This limits the workers at one station.
MAX_WORKERS = 12
# So many columns may have a limit on kinds, and as many a limit on sums.
MAX_LIMITED_COLUMNS = 10
MAX_PEOPLE = 500
# This limits people × tasks, for each of which the solver holds a time.
MAX_OWN_TIMES = 1_500_000
MAX_BUNDLE = 1_000
# A person's pace, and a speed at a task, lie between these percentages.
MIN_SPEED, MAX_SPEED = 1, 1_000
