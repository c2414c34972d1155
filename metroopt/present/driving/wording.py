"""How a plan is driven, in a planner's words."""

from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.plan import Plan


def driving_summary(line: Line, plan: Plan, direction: int, shown: range) -> tuple[str, str]:
    """What changes for one train over the sections in `shown`."""
    stretch = f"{line.stops(direction)[shown[0]]} to {line.stops(direction)[shown[-1] + 1]}"
    time_s, today_s = (
        int(one.arrival_offset_s[direction, shown[-1] + 1] - one.departure_offset_s[direction, shown[0]])
        for one in (plan, line.today)
    )
    if plan == line.today:
        return f"{stretch} takes {text.duration(time_s)} today", ""
    pace = (
        f"{text.duration(time_s - today_s)} {'more' if time_s > today_s else 'less'} than"
        if time_s != today_s
        else "as"
    )
    change = (plan.scheduled_s - line.today.run_s)[direction, shown]
    detail = f"Trains ease off on {text.count((change > 0).sum(), 'section')} and run faster on {(change < 0).sum()}."
    return f"{stretch} takes {text.duration(time_s)}, {pace} today", detail if len(shown) > 1 else ""
