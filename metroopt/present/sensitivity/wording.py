"""Whether a plan stands under other facts, in a planner's words."""

from metroopt.optimize.what_if import WhatIf

TOLERATED_POINTS = 1.0


def verdict(result: WhatIf) -> tuple[str, str]:
    """It stands if it breaks no further limit, and other plans gain on it by no more than a point."""
    before, after = result.before, result.after
    rooms = {name: room - before.room_percent[name] for name, room in after.room_percent.items()}
    worst = max(rooms, key=rooms.__getitem__)
    room = (
        f"With no longer journeys, the best plan would save {after.room_percent[worst]:.1f}% of its "
        f"{worst.replace('_', ' ')}, against {before.room_percent[worst]:.1f}% as things are."
    )
    if len(after.obstacles) > len(before.obstacles):
        return "The plan would not stand", " ".join(after.obstacles)
    if rooms[worst] > TOLERATED_POINTS:
        return "The plan would still work, but another would be better", room
    return "The plan would still stand", f"It breaks no further limit. {room}"
