from dataclasses import replace

import pytest

from metroopt import Study, open_study, optimize_running, save_study
from metroopt.estimate.line import complete
from metroopt.model.picks import Pick
from metroopt.model.study import Outcome
from metroopt.model.supply import Substation, Supply
from tests.helpers import VERSION_1, VERSION_2, small_line

ALL_PRICES = {
    "currency": "USD",
    "per_kwh": 0.1,
    "per_train_hour": 1,
    "per_train_km": 1,
    "per_train_day": 1,
    "wait_weight": 2,
}
OF_THE_NETWORK = [{"supply": {"ohm_per_km": 0.03}}, {"substations": [Substation(position_m=500, reversible=True)]}]
OTHERS = [
    {"supply": {"metered_kwh": 900, "coasting_today": False}},
    {"costs": {"per_peak_kw_month": 12, "days_per_year": 250}},
    {"substations": [Substation(position_m=0, name="Ash"), Substation(position_m=3000, name="Dale")]},
]


@pytest.fixture(scope="module")
def study():
    line = small_line()
    front = optimize_running(line.cut("07:00-08:00"))
    study = Study(line).with_front(front).choose(front.plans[0])
    return replace(study, outcomes=dict.fromkeys(("buffers", "power retiming"), Outcome(study.working, Pick())))


def after(study, **change):
    return study.with_line(complete(study.line.facts.replace(**change)))


@pytest.mark.parametrize("change", OF_THE_NETWORK + OTHERS)
def test_plans_stand_on_the_line_that_the_new_facts_give(study, change):
    changed, fresh = after(study, **change), complete(study.line.facts.replace(**change)).cut("07:00-08:00")
    assert changed.chosen.plan == study.chosen.plan and changed.starts_from(changed.outcomes["buffers"].base)
    for line in (changed.chosen.line, changed.front.line):
        for name in ("facts", "window", "supply", "substations", "costs", "assumptions", "warnings"):
            assert getattr(line, name) == getattr(fresh, name)
    assert changed.starts_from(changed.outcomes["power retiming"].base) == (change in OTHERS)


@pytest.mark.parametrize("change", [{"costs": {"per_kwh": 1, "days_per_year": 9}}, {"train": {"mass_t": 250}}])
def test_any_other_edit_outdates_them(study, change):
    assert after(study, supply={"ohm_per_km": 0.03}, **change).chosen is None


def test_the_note_on_default_prices_comes_and_goes():
    without = Study(complete(small_line().facts.replace(costs=ALL_PRICES)))
    given = after(without, costs=ALL_PRICES | {"days_per_year": 250})
    gone = set(without.line.assumptions) - set(given.line.assumptions)
    assert gone == {"Default prices: days a year 300."}
    assert set(after(given, costs=ALL_PRICES).line.assumptions) == set(without.line.assumptions)


def test_a_study_with_a_supply_opens_as_it_was_saved(study, tmp_path):
    saved = after(replace(study, outcomes={}), **OF_THE_NETWORK[1], **OTHERS[0], **OTHERS[1])
    save_study(saved, tmp_path / "s.json")
    opened = open_study(tmp_path / "s.json")
    assert opened.chosen == saved.chosen and opened.is_current(opened.front.line)
    assert opened.line.supply == Supply(metered_kwh=900, coasting_today=False)
    assert opened.line.substations == (Substation(position_m=500, reversible=True),)


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2])
def test_an_old_study_gets_an_estimated_supply(path):
    line = open_study(path).line
    assert (line.supply, line.facts.substations, line.costs.per_peak_kw_month) == (Supply(), (), 0)
    assert line.substations[0].name == line.stations[0]
