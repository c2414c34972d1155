"""A plan's change against today, as a planner would say it."""

from collections.abc import Sequence

from metroopt.decide.picks import best_keeping, time_and_energy
from metroopt.evaluate.score import score
from metroopt.evaluate.service import service_figures
from metroopt.model import text
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.objectives import Objective, find_objectives
from metroopt.model.plan import Plan


def headline(
    objectives: Sequence[Objective], values: Sequence[float], today: Sequence[float], more_trains: int = 0
) -> str:
    """Like "8.3% less energy for the same journey time": the gains, and then their price."""
    gains: list[str] = []
    prices: list[str] = []
    same: list[str] = []
    for objective, value, before in zip(objectives, values, today, strict=True):
        change, label = round(objective.change(value, before), 1), objective.label.lower()
        phrase = f"{abs(change):.1f}{objective.change_unit} {objective.words[bool(change > 0)]} {label}"
        if change == 0:
            same.append(label)
        else:
            (gains if objective.sign * change < 0 else prices).append(phrase)
    if more_trains > 0:
        prices.append(text.count(more_trains, "more train"))
    if not gains:
        return f"No gain on today, and {text.listing(prices, 6)}" if prices else "The same as today"
    if prices:
        return f"{text.listing(gains, 5)}, at the price of {text.listing(prices, 6)}"
    return text.listing(gains, 5) + (f" for the same {text.listing(same, 5)}" if same else "")


def main_objectives(line: Line) -> tuple[Objective, ...]:
    """The three by which a finished plan is presented, however it was found."""
    return find_objectives("realistic", ("travel_time", "energy", "operating_cost"), line.costs.currency)


def plan_headline(line: Line, plan: Plan) -> str:
    if plan == line.today:
        return "Today's timetable"
    main = main_objectives(line)
    ours, today = ([score(line, one)[objective.name] for objective in main] for one in (plan, line.today))
    return headline(main, ours, today, _more_trains(line, plan))


def pick_headline(front: Front, index: int) -> str:
    more = _more_trains(front.line, front.plans[index])
    return headline(front.objectives, front.values[index].tolist(), front.today.tolist(), more)


def _more_trains(line: Line, plan: Plan) -> int:
    """No objective prices a larger fleet, so it is named with the price."""
    return int(score(line, plan)["fleet"] - score(line)["fleet"])


def fullness_warning(line: Line, plan: Plan) -> str:
    """The load limit is on an hour's mean. Empty unless single trains would be overfull, and more so than today."""
    ours, today = (
        round(100 * service_figures(line, one.trips).fullest_train / line.train.capacity) for one in (plan, line.today)
    )
    if ours <= max(today, 100):
        return ""
    return (
        f"Its fullest train would be {ours}% full (today {today}%), so some would be left behind. "
        "Test it with passengers on Timetable."
    )


def front_summary(front: Front) -> tuple[str, str]:
    found = f"{text.count(len(front), 'plan')} found, {'each proven optimal' if front.exact else 'not proven optimal'}"
    pair = time_and_energy(front)
    index = best_keeping(front, *pair) if pair else None
    name = "One of them" if index is not None else "With equal weights"
    return found, f"{name}: {pick_headline(front, front.preferred_index() if index is None else index)}."
