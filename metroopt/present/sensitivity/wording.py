"""Whether a plan stands under other facts, in a planner's words."""

from metroopt.model import text
from metroopt.optimize.what_if import WhatIf

TOLERATED_POINTS = 1.0


def _reasons(result: WhatIf) -> list[str]:
    """What the changes break, or make worse."""
    before, after = result.before, result.after
    reasons = [f"It would break {fault.limit}: {fault.how}." for fault in result.new_faults]
    if after.too_fast > before.too_fast:
        reasons.append(f"The train could not keep its time on {text.count(after.too_fast, 'section')}.")
    if after.too_short > before.too_short:
        reasons.append(f"Its dwell would be more than a second too short at {text.count(after.too_short, 'platform')}.")
    return reasons + (list(after.obstacles) if len(after.obstacles) > len(before.obstacles) else [])


def verdict(result: WhatIf) -> tuple[str, str]:
    """It stands if it breaks no further promise or limit, and other plans gain on it by no more than a point."""
    if reasons := _reasons(result):
        return "The plan would not stand", " ".join(reasons)
    before, after = result.before, result.after
    rooms = {name: room - before.room_percent[name] for name, room in after.room_percent.items()}
    worst = max(rooms, key=rooms.__getitem__)
    room = (
        f"With no longer journeys, the best plan would save {after.room_percent[worst]:.1f}% of its "
        f"{worst.replace('_', ' ')}, against {before.room_percent[worst]:.1f}% as things are."
    )
    if rooms[worst] > TOLERATED_POINTS:
        return "The plan would still work, but another would be better", room
    return "The plan would still stand", f"It breaks no further promise or limit. {room}"
