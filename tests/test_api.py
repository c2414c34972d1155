"""The public methods, against arithmetic by hand on the small line, the papers, and the command line."""

import re
from pathlib import Path

import pytest

import metroopt
from metroopt import InputError, Promises, Study, save_study, score
from metroopt._api.results import proposals
from metroopt.estimate.line import complete
from metroopt.model.methods import MethodId
from metroopt.model.restrictions import Restriction
from metroopt.optimize.method import Answer, Proposal
from tests.helpers import reference, small_line

PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def line():
    return small_line()


@pytest.fixture
def saved(line, tmp_path):
    save_study(Study(line).promised(), tmp_path / "study.json")
    return tmp_path / "study.json"


@pytest.fixture
def hub(tmp_path):
    (tmp_path / "lines.csv").write_text("line,headway_s,loop_out_s,loop_back_s\nOurs,300,900,900\nOther,300,900,900\n")
    changes = "".join(f"Other,out,Ours,{way},600,60\n" for way in ("out", "back"))
    (tmp_path / "transfers.csv").write_text(
        f"from_line,from_direction,to_line,to_direction,passengers_per_h,walk_s\n{changes}"
    )
    return tmp_path


def thinned(line):
    return line.today.replace(trips=line.today.trips.take(line.today.trips.slot_s % 600 == 0))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *[(name, {}) for name in ("check_promises", "check_rules", "who_loses", "change_by_cause", "workings")],
        *[(name, {}) for name in ("speed_profiles", "punctuality", "weakest_points", "other_demand", "sensitivity")],
        ("simulate_incident", {"station": "Birch", "at": "07:30"}),
        ("optimize_buffers", {"method": "per-km"}),
    ],
)
def test_a_table_has_the_columns_that_the_manual_promises(line, name, arguments):
    found = getattr(metroopt, name)(line, thinned(line), **arguments)
    table = getattr(found, "table", found)
    promised = re.findall(r"`(\w+)`", re.search(rf"^\| `{name}\(.*\|(.+)\|$", PAGE, re.MULTILINE)[1])
    assert len(table) and promised and set(promised) <= set(table.columns)


def test_a_plan_that_breaks_a_promise_is_listed_but_never_recommended(line):
    answer = Answer(None, [Proposal(MethodId.EDIT, thinned(line), {}, None)])
    held, free = (
        proposals(line, line.today, promises, answer, [{"name": "before"}, {"name": "thin"}], [])
        for promises in (Promises().by_default(), Promises())
    )
    assert held.table.breaks.tolist() == [(), ("first_and_last",)] and held.table.trips.tolist() == [48, 24]
    assert (held.plan, held.summary, free.plan) == (line.today, "No change", thinned(line))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "arguments", "command"),
    [
        (metroopt.optimize_headways, {"periods": 1}, ["headways", "--periods", 1]),
        (metroopt.optimize_robust, {"scenarios": 20}, ["robust", "--scenarios", 20]),
        (metroopt.optimize_buffers, {"method": "least-delay"}, ["buffers", "--method", "least-delay"]),
        (metroopt.optimize_buffers, {}, ["buffers", "--method", "recommended"]),
    ],
    ids=["headways", "robust", "least-delay", "recommended"],
)
def test_a_method_recommends_the_plan_of_its_command(line, saved, run, method, arguments, command):
    found, printed = method(line, **arguments), run(command[0], saved, *command[1:], "--json")[1]["scorecard"]["plan"]
    assert found.plans[0] == line.today and len(found.plans) == len(found.table) > 1
    assert score(line, found.plan).items() <= printed.items()


def test_buffers_by_distance_are_five_seconds_a_kilometre(line):
    """Sections of 1, 1.2 and 0.8 km."""
    found = metroopt.optimize_buffers(line, method="per-km", promises=Promises())
    assert found.plan.buffer_s.tolist() == [[5, 6, 4], [4, 6, 5]]
    assert found.table.punctual_percent.is_monotonic_increasing


def test_even_headways_lay_the_trips_asked_for(line):
    """From the 07:25, every 200 s until the 08:00."""
    slot_s = metroopt.even_headways(line, line.today, {"07:30-08:00": 200}).trips.going(0).slot_s
    assert slot_s[(slot_s > 26700) & (slot_s < 28800)].tolist() == list(range(26900, 28800, 200))


def test_a_hub_alone_matches_or_beats_each_of_the_papers_solutions():
    table = metroopt.optimize_hub("four-lines", counting="hour").table
    for published in reference("four-lines-solutions").itertuples():
        assert table[table.vehicles <= published.vehicles].wait_min_per_h.min() <= published.wait_min + 1e-9


def test_moving_the_trips_at_a_hub_cuts_the_waiting(line, hub):
    found = metroopt.optimize_transfers(line, hub=hub, hub_line="Ours", station="birch", period="07:30-08:30")
    waits = found.table.wait_min_per_h
    assert found.recommended and waits[found.recommended] < waits[0]
    assert len(found.plan.trips) == 48 and found.table.breaks[found.recommended] == ()


def test_the_tables_give_seconds_and_directions_by_name(line):
    """The 07:00 from Ash takes 90 + 30 + 100 + 20 + 80 s. Thinned, the 1,200 from Ash wait 2½ minutes longer."""
    first = metroopt.workings(line).query("trip == 'out-1'").iloc[0]
    assert (first["from"], first.leaves_s, first.to, first.arrives_s) == ("Ash", 25200, "Dale", 25520)
    losing = metroopt.who_loses(line, thinned(line)).groupby(["direction", "station"]).losing.sum()
    assert losing.to_dict() == pytest.approx({("out", "Ash"): 1200, ("back", "Cedar"): 600})
    full = metroopt.check_rules(small_line(toml="[train]\ncapacity = 80\n")).query("rule == 'Capacity'").iloc[0]
    assert (full.station, full.direction, full.time_s) == ("Ash", "out", 26100)


def test_what_if_changes_only_the_facts_asked_for(line):
    table = metroopt.what_if(line, demand=50).table.query("timetable == 'plan'").set_index("facts")
    assert table.carried.to_dict() == pytest.approx({"given": 1800, "changed": 2700})


@pytest.mark.parametrize(
    ("method", "arguments", "remedy"),
    [
        (metroopt.optimize_buffers, {"method": "best"}, "Choose from recommended, fuzzy"),
        (metroopt.optimize_headways, {"periods": 0}, "Give from 1 to"),
        (metroopt.optimize_robust, {"period": "peak"}, "like 07:00-10:00"),
        (metroopt.simulate_incident, {"station": "Elm", "at": "07:30"}, "Choose from Ash, Birch"),
        (metroopt.simulate_incident, {"station": "Ash", "at": "07:30", "direction": "up"}, "Choose from out and back"),
        (metroopt.punctuality, {"level": "stormy"}, "calm"),
        (metroopt.weakest_points, {"minutes": 0}, "at least 1"),
        (metroopt.what_if, {"demand": -100}, "-90"),
        (metroopt.optimize_transfers, {"hub": "four-lines", "hub_line": "9", "station": "Ash"}, "Choose from 1, 2"),
    ],
)
def test_a_bad_argument_gets_a_remedy(line, method, arguments, remedy):
    with pytest.raises(InputError, match=remedy):
        method(line, **arguments)


def test_a_plan_for_another_line_is_refused(line, purple):
    with pytest.raises(InputError, match="another line"):
        metroopt.workings(line, purple.today)


def test_speed_profiles_follow_a_restriction_in_its_hours_only(line):
    slow = Restriction(from_m=200, to_m=400, speed_kmh=25, direction="out", start_s=8 * 3600)
    restricted = complete(line.facts.replace(restrictions=(slow,)))

    def fastest_through_it_kmh(period):
        steps = metroopt.speed_profiles(restricted, period=period)
        return steps[(steps["from"] == "Ash") & steps.distance_m.between(200, 400)].speed_kmh.max()

    assert fastest_through_it_kmh("08:10-09:00") <= 25 < fastest_through_it_kmh("07:00-07:50")
