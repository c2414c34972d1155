import pytest

from metroopt import Search, optimize_running, read_line, score
from metroopt.decide.responses import responses
from metroopt.model.picks import best_keeping
from metroopt.model.promises import NO_PROMISES
from metroopt.model.running import RunningSettings
from metroopt.optimize.running.stability import across_seeds
from metroopt.optimize.what_if import Changes, changed, what_if
from metroopt.present.sensitivity.tables import what_if_table
from metroopt.present.sensitivity.wording import verdict
from metroopt.readers.study_file import open_study
from tests.helpers import DEMAND, VERSION_1, small_line


def test_changed_facts_score_like_a_line_that_has_them():
    toml = "[train]\nmass_t = 220\nregeneration_efficiency = 0.2\n[costs]\nper_kwh = 0.18\n"
    other = small_line(demand=DEMAND.replace("1200", "2400").replace("600", "1200"), toml=toml)
    assert score(
        changed(small_line(), Changes(demand=100, energy_price=50, mass=10, regeneration=-50))
    ) == pytest.approx(score(other))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "said"), [({}, "still stand"), ({"mass": 5}, "still stand"), ({"demand": 40}, "not stand")]
)
def test_whether_the_plan_stands(changes, said):
    front = optimize_running(line := read_line("tehran-1"))
    result = what_if(
        line, front.plans[best_keeping(front, "travel_time", "energy")], Changes(**changes), front.settings
    )
    assert said in verdict(result)[0]
    assert result.before.room_percent["energy"] == pytest.approx(0, abs=0.1)


@pytest.mark.slow
def test_more_demand_breaks_the_promise_on_full_trains(purple):
    result = what_if(purple, purple.today, Changes(demand=20), RunningSettings(), promises=NO_PROMISES.by_default())
    before, after = result.before.plan, result.after.plan
    assert after["travel_time"] > before["travel_time"] and after["refused_boardings"] > before["refused_boardings"]
    assert f"the promise to refuse no more than {before['refused_boardings']:,.0f} boardings" in verdict(result)[1]


def test_an_outcome_saved_in_the_first_format_still_shows():
    outcome = open_study(VERSION_1).outcomes["what-if"]
    shown = what_if_table(outcome.base.line, outcome.result).Figure.tolist()
    assert "Journey time" in shown and "Refused boardings" not in shown
    assert verdict(outcome.result)[0].startswith("The plan would")


def test_responses_by_hand():
    found = responses(small_line(), small_line().today)
    assert found["Run times"][-1]["ride_s"] - found["Run times"][2]["ride_s"] == pytest.approx(
        (1200 * 27 + 600 * 10) / 1800
    )
    assert [one["trips"] for one in found["Frequency"]] == [44, 46, 48, 50, 52]


def test_seeds_differ_and_none_beats_the_exact_front():
    result = across_seeds(read_line("tehran-1"), RunningSettings(search=Search(population=20, generations=5)))
    assert len(set(result.shares)) == 5 and 0.3 < min(result.shares) <= max(result.shares) < 1
