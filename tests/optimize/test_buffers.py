from datetime import date
from itertools import product

import numpy as np
import pytest

from metroopt import InfeasibleError, read_line, score
from metroopt.evaluate.operations.loop import busiest_hour, headway_for_load_s
from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.simulation.chance import primary_delays_s
from metroopt.evaluate.simulation.delays import delay_model
from metroopt.model.delays import Delays
from metroopt.model.promises import Promises
from metroopt.optimize.buffers import BufferSettings, allocate, fuzzy_for, with_buffers, with_study_fleet
from metroopt.optimize.buffers.fitting import fitted
from metroopt.optimize.buffers.fuzzy import max_min, memberships
from metroopt.optimize.buffers.least_delay import lateness_s, least_delay
from metroopt.optimize.buffers.trials import first_unseen_day, fleet_options, try_methods, unseen_lateness
from metroopt.present.buffers import wording
from metroopt.present.buffers.tables import spread_table, trial_table
from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_study
from tests.helpers import SERVICES, edited, line_of, public, reference, small_line

KARAJ, USUAL = read_line("karaj-2"), BufferSettings()


def test_the_karaj_line():
    """Jamili, Ghannadpour and Ghoreshinejad print the buffers. Satisfaction is room / (room + bounds): 448 / (448 + 540)."""
    result = fuzzy_for(KARAJ, KARAJ.today, USUAL)
    assert (result.loop_s, result.longest_loop_s) == pytest.approx((3002, 3450))
    assert result.satisfaction == pytest.approx(0.4534, abs=5e-5)
    assert result.buffer_s.sum(axis=1) == pytest.approx([122.4, 122.4], abs=0.05)
    assert np.abs(result.buffer_s[0] - reference("karaj-buffers").buffer_s).max() <= 0.03
    assert result.buffer_s[1] == pytest.approx(result.buffer_s[0, ::-1])
    assert [reached for *_, reached in memberships(result)] == pytest.approx([0.4534] * 2, abs=5e-5)
    assert result.critical == ()


def test_the_karaj_rules_of_thumb():
    """5 s/km over 13.5 km is 67.5 s."""
    assert headway_for_load_s(1200, 40_000) == 90
    assert allocate(KARAJ, KARAJ.today, "per-km", BufferSettings(total="per-km")).sum(axis=1) == pytest.approx(
        [67.5] * 2, abs=0.03
    )
    assert "a train every 1 min." in wording.load_note(KARAJ)


@pytest.mark.parametrize("seed", range(12))
def test_the_linear_program_agrees_with_the_closed_form_on_lines_like_the_papers(seed):
    random = np.random.default_rng(seed)
    run_s = random.integers(90, 111, 30)
    loop, high = run_s.sum() + 28 * 30 + 2 * 180, 0.1 * run_s + 1.645 * 3
    room = 150 * (loop // 150 + random.integers(1, 5)) - loop
    satisfaction, within, following = max_min(loop, loop + room, 0 * high, high)
    assert satisfaction == pytest.approx(room / (room + high.sum()))
    assert within == pytest.approx(satisfaction * high) == following


def test_bounds_come_from_observed_runs_at_the_confidence():
    rows = "".join(f"Ash,Birch,07:00,{90 + extra}\n" for extra in range(-50, 51))
    line = small_line(observed="from,to,time,run_s\n" + rows)
    assert [
        fuzzy_for(line, line.today, BufferSettings(confidence=c)).high_s[0, 0] for c in (0.95, 0.8)
    ] == pytest.approx([45, 30])
    assert spread_table(line, 0).Note.tolist() == ["", "No data", "No data"]
    assert "5 sections" in delay_model(line).assumption()


def test_several_patterns_need_the_sum_of_loop_over_headway():
    line = small_line(services=SERVICES + "Ash,Cedar,07:02:30,09:00,300\nCedar,Ash,07:04:10,09:00,300\n")
    assert busiest_hour(line, line.today).trains == pytest.approx(2 * (320 + 180) / 300 + 2 * (220 + 180) / 300)
    result = fuzzy_for(line, line.today, BufferSettings(fleet=7))
    share = result.high_s / result.high_s.sum()
    per_s = np.array([[2, 2, 1], [1, 2, 2]]) / 300
    assert 6 + (per_s * share).sum() * (result.longest_loop_s - result.loop_s) == pytest.approx(7)


def test_the_fleet_starts_from_the_least_with_room_and_a_smaller_one_is_told_so():
    line = edited("karaj-2", rules={"turnaround_s": 170})
    assert fuzzy_for(line, line.today, USUAL).fleet == 21
    assert "starts from 21" in wording.fleet_note(line, USUAL, fuzzy_for(line, line.today, USUAL))[0]
    with pytest.raises(InfeasibleError, match="least fleet that works is 22"):
        fuzzy_for(line, line.today, BufferSettings(fleet=20))
    fewer, now, more = fleet_options(line, line.today, USUAL).values()
    assert fewer is None and more.buffer_s > now.buffer_s and more.commercial_kmh < now.commercial_kmh
    assert more.mean_late_s < now.mean_late_s


def test_a_critical_block_is_named_with_both_remedies():
    line = line_of(
        stations="station,position_m,run_s,load_per_h\nA,0,60,9000\nB,600,200,9000\nC,3600,,\n",
        services="from,to,start,end,headway_s\nA,C,07:00,09:00,150\n",
    )
    (note,) = wording.critical_notes(line, fuzzy_for(line, line.today, USUAL))
    assert note.startswith("B → C") and "Lengthen the headway to 3 min 2" in note and "split the block in 2" in note


@pytest.mark.parametrize("seed", range(4))
def test_least_delay_is_as_good_as_brute_force(seed):
    delay_s = np.random.default_rng(seed).integers(0, 9, (30, 3)) * 1.0

    def late(buffer_s):
        total, behind = 0, np.zeros(30)
        for k in range(3):
            behind = np.maximum(0, behind + delay_s[:, k] - buffer_s[k])
            total += behind.sum()
        return total / 90

    found = least_delay(delay_s, 12)
    assert found.sum() == pytest.approx(12) and lateness_s(delay_s, found).mean() == pytest.approx(late(found))
    assert late(found) <= min(late((a, b, 12 - a - b)) for a, b in product(range(13), repeat=2) if a + b <= 12) + 1e-9


def test_on_unseen_mbta_days_least_delay_beats_five_seconds_a_kilometre_by_5_percent():
    line = read_study(public("mbta-blue-stations.csv"), Interview(), observed=public("mbta-blue-observed.csv")).line
    assert first_unseen_day(line) == (date(2016, 7, 12) - date(1970, 1, 1)).days
    late_s = unseen_lateness(line, line.today, BufferSettings(total="per-km"), first_unseen_day(line))
    assert (late_s["least-delay"] <= 0.95 * late_s["per-km"]).all()
    assert "Bowdoin" in line.warnings[0] and spread_table(line, 0).Outliers.sum() > 0


def test_adopted_buffers_are_whole_seconds_with_the_total_kept():
    buffer_s = allocate(KARAJ, KARAJ.today, "fuzzy", USUAL)
    plan = with_buffers(KARAJ, KARAJ.today, buffer_s)
    assert plan.buffer_s.sum() == 245 and np.abs(plan.buffer_s - buffer_s).max() < 1
    assert score(KARAJ, plan)["energy"] < score(KARAJ)["energy"]
    line = small_line()
    kept = with_buffers(line, line.today, np.array([[5.0, 15, 0]] * 2), keep_journey_time=True)
    assert (kept.run_s[0].tolist(), kept.scheduled_s[0].tolist()) == ([85, 90, 80], [90, 105, 80])


def late_alone_s(line, buffer_s, days):
    """By hand: the mean lateness of trains that never meet, and make up their margin and their buffer."""
    today, late = line.today, []
    spare_s = (today.run_s - limits_of(line, Promises()).band_run_bounds()[0] + buffer_s)[today.trips.direction]
    for day in range(days):
        lost_s, behind_s = sum(primary_delays_s(line, today, Delays(), 0, day)), 0
        for k in range(line.sections):
            behind_s = np.maximum(behind_s + lost_s[:, k] - spare_s[:, k], 0)
            late.append(behind_s.mean())
    return np.mean(late)


def test_all_methods_are_tried_at_the_same_total_and_save_at_least_what_a_train_alone_would():
    result = try_methods(KARAJ, KARAJ.today, BufferSettings(scenarios=200, replications=3))
    trials = dict(result.trials)
    none = trials.pop("none").simulation
    for trial in trials.values():
        assert trial.buffer_s.sum(axis=1) == pytest.approx([122.45] * 2, abs=0.01)
        alone_s = late_alone_s(KARAJ, 0, 3) - late_alone_s(KARAJ, trial.buffer_s, 3)
        assert none.mean("mean_late_s") - trial.simulation.mean("mean_late_s") > alone_s > 0
        assert trial.timetable_trains <= 23
    felt = trial_table(KARAJ, result).set_index("").loc["Journey as felt"].drop("No buffers")
    assert felt[wording.NAMES[result.best]] == felt.min() < felt.max()


def test_buffers_for_todays_trains_keep_every_promise(purple):
    promises = Promises().by_default()
    settings = with_study_fleet(purple, USUAL, promises)
    fuzzy = fuzzy_for(purple, purple.today, settings)
    assert fuzzy.fleet == score(purple)["trains"] < busiest_hour(purple, purple.today).trains
    assert wording.fleet_note(purple, settings, fuzzy, promises) == []
    fit = fitted(purple, purple.today, fuzzy.buffer_s, promises=promises)
    assert fit.from_runs and fit.plan.buffer_s.sum() > 0 and not broken(purple, fit.plan, promises)
    assert "the fleet of 33: it needs 34 trains" in wording.held_back(purple, fit)
    assert not fitted(purple, purple.today, fuzzy.buffer_s).held_by


def test_buffers_that_the_runs_cannot_hold_are_scaled_back():
    line = small_line()
    promises = Promises().with_limits({"fleet": score(line)["trains"]})
    fit = fitted(line, line.today, np.full((2, 3), 200.0), promises=promises)
    assert 0 < fit.plan.buffer_s.sum() < 1200 and not broken(line, fit.plan, promises)
    assert f"{1200 - fit.plan.buffer_s.sum()} s more buffer" in wording.held_back(line, fit)


def test_the_loop_counts_each_trips_own_times():
    line = small_line()
    trips = line.today.trips
    slower = line.today.replace(trips=trips.replace(extra_run_s=np.full((len(trips), 3), 10)))
    assert busiest_hour(line, slower).trains == pytest.approx(busiest_hour(line, line.today).trains + 2 * 30 / 300)
