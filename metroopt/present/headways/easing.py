"""Which promises stand in a step's way, and what easing them would buy."""

from metroopt.evaluate.rules.promises import newly_broken
from metroopt.evaluate.score import score
from metroopt.model import Line, Plan, Promises
from metroopt.present.scorecard.headline import change_in_words
from metroopt.present.sentences import lower_first

TRIPS_IN_THE_WAY = (
    "Demand is assumed, so the study promises to keep the same trips. Any new headway breaks that promise until you "
    "drop it, or give the line its real demand."
)


def in_the_way(line: Line, before: Plan, plan: Plan, promises: Promises) -> str:
    """Empty if the step keeps every promise."""
    faults = newly_broken(line, before, plan, promises)
    found = [f"{one.limit} ({one.how})" for check in faults for one in check.violations]
    return f"In the way: {'; '.join(found)}." if found else ""


def easing_buys(line: Line, before: Plan, plan: Plan, promises: Promises) -> str:
    """For a plan beyond the promises. Empty if it is not."""
    if not (blocked := in_the_way(line, before, plan, promises)):
        return ""
    if before == line.today and line.facts.timetable_is_assumed:
        return blocked
    change = change_in_words(score(line, plan), score(line, before), "the plan before this step")
    return f"Beyond the promises: {lower_first(change)}. {blocked}"
