"""The promise to be as punctual as today, as the searches keep it."""

from metroopt import Promises, optimize_running, read_line, score, simulate
from metroopt.model.running import DESIGN_OBJECTIVES


def test_more_trips_that_run_late_do_not_hide_a_saving_with_todays_trips():
    line = read_line("karaj-2")
    front = optimize_running(line, DESIGN_OBJECTIVES, promises=Promises().by_default())
    leanest = min(front.plans, key=lambda plan: score(line, plan)["energy"])
    assert score(line, leanest)["energy"] < 0.95 * score(line)["energy"]
    # Other days than those that the promise was checked on.
    today, ours = (
        simulate(line, plan, delays=True, seed=9, replications=8).mean("punctual_percent")
        for plan in (line.today, leanest)
    )
    assert ours > today - 2
