"""The robust proposal in a planner's words."""

import numpy as np

from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.study import Step
from metroopt.optimize.robust import FRESH_SCENARIOS, RobustResult

STEP = "Headway and dwells"


def summary(result: RobustResult) -> tuple[str, str]:
    now, new = result.present, result.proposed
    checked = (
        f"On {FRESH_SCENARIOS:,} fresh scenarios {new.within:.1%} of trips take between "
        f"{' and '.join(map(text.duration, result.window_s))}"
    )
    verdict = "as required" if result.holds_when_fresh else "which is too few: search with more scenarios"
    return (
        f"A train every {text.duration(new.headway_s)} in {text.span(*result.period)} makes the mean wait "
        f"{new.wait_s:.0f} s, against {now.wait_s:.0f} s now",
        f"{checked}, {verdict}. It takes {new.trains:.1f} of the {text.count(result.fleet, 'train')}.",
    )


def notes(line: Line, result: RobustResult) -> list[str]:
    settings, found = result.settings, []
    if (crowded := np.argwhere(result.proposed.left_behind >= 1)).size:
        names = text.listing(list(dict.fromkeys(line.stops(line.directions[way])[stop] for way, stop in crowded)))
        found.append(
            f"Even so, the queue is not cleared at {text.count(len(crowded), 'platform')} ({names}): "
            f"{result.proposed.left_behind_percent:.0f}% of passengers are left behind, against "
            f"{result.present.left_behind_percent:.0f}% now. Those queues grow from train to train, which the "
            "wait omits."
        )
    if settings.fleet is None and line.rules.fleet is None:
        found.append(
            f"No fleet is given, so it is held to the {text.count(result.fleet, 'train')} that the period needs."
        )
    spreads = ", ".join(f"{each.shape} {each.spread_percent:g}%" for each in settings.phases)
    varying = f"Accelerating, holding and braking times are assumed to vary ({spreads})"
    found.append(
        f"Run times are as observed where there are runs. Elsewhere: {varying.lower()}."
        if settings.use_observed
        else f"{varying}."
    )
    return [*found, "Trains are taken never to fill: only door time limits boarding. Adopted dwells hold all day."]


def adoption_step(result: RobustResult) -> Step:
    dwell_s = result.proposed.dwell_s[result.proposed.dwell_s > 0]
    dwells = f", with dwells of {dwell_s.min()} to {dwell_s.max()} s" if dwell_s.size else ""
    said = f"{result.proposed.headway_s} s in {text.span(*result.period)}{dwells}."
    return Step(method=STEP, summary=said, settings=result.settings.model_dump(mode="json", exclude_none=True))
