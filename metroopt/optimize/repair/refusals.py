"""Repairing a plan that refuses a few boardings too many, by moving its whole day some seconds.

Other run times bring the same trips to the busy stations a little sooner or later, which changes refusals by a few.
"""

from metroopt.evaluate.rules.promises import first_broken
from metroopt.model import Line, Plan, Promises

_NEAR_MISS = 0.01  # Of the refusals allowed.
_MOVES_S = -10, 10, -25, 25


def with_fewer_refusals(line: Line, plan: Plan, promises: Promises) -> Plan:
    """Moved if it then keeps every promise. Else as it is."""
    check = first_broken(line, plan, promises)
    if check is None or check.name not in ("full_trains", "other_days"):
        return plan
    if not check.limit < check.plan <= (1 + _NEAR_MISS) * check.limit:
        return plan
    moved = (plan.replace(trips=plan.trips.later(by_s)) for by_s in _MOVES_S if plan.leaving_s.min() + by_s >= 0)
    return next((one for one in moved if first_broken(line, one, promises) is None), plan)
