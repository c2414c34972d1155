import numpy as np
import pytest

from metroopt import InputError, read_line
from metroopt.estimate.line import complete
from metroopt.model.line_facts import with_line_facts
from metroopt.model.text import clock
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited
from metroopt.readers.lines.new_station import with_new_station
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_facts
from metroopt.writers.line_workbook import line_workbook
from tests.helpers import STATIONS, facts_of, line_of, public, small_line, zipped


def shuttles(blocks, apart_s=600):
    """Trips of 320 s, out and back in turn, listed latest first."""
    ends = ("Ash,Dale", "Dale,Ash")
    rows = [f"{ends[k % 2]},{clock(25200 + k * apart_s, True)},{block}\n" for k, block in enumerate(blocks)]
    return "from,to,start,block\n" + "".join(reversed(rows))


def workings(line):
    """The minutes after 07:00 at which each block's trips leave."""
    plan = line.today
    leaves_s = plan.departure_s[np.arange(len(plan.trips)), plan.trips.first]
    return sorted(sorted((leaves_s[plan.block_of_trip == k] - 25200) // 60) for k in set(plan.block_of_trip))


def assert_survives_the_editor_and_the_workbook(facts):
    assert edited(facts, editable_stations(facts), table_of(facts, "services")) == facts
    assert read_facts([File.of("line.xlsx", line_workbook(facts))], "Test", Interview()) == facts


@pytest.mark.parametrize("times", [{}, {"times": "start,end,dwell_s\n07:15,08:00,60\n"}])
def test_each_trip_keeps_its_block_in_todays_plan(times):
    line = small_line(services=shuttles(["007", "007", "7", "7", "007", "007"]), **times)
    assert workings(line) == [[0, 10, 40, 50], [20, 30]]
    assert "Today's trains work the operator's 2 blocks." in line.assumptions
    assert_survives_the_editor_and_the_workbook(line.facts)


def test_the_column_is_shown_only_if_it_is_used():
    assert "block" not in table_of(small_line().facts, "services") and small_line().today.blocks is None


def test_the_few_trips_without_a_block_each_have_their_own():
    line = small_line(services=shuttles(["", *"A" * 18, ""]))
    assert workings(line) == [[0], list(range(10, 190, 10)), [190]]


@pytest.mark.parametrize(
    ("services", "why"),
    [
        (shuttles([*"A" * 8, ""]), "only 8 of 9 trips have one"),
        (shuttles("AABCDE"), "5 for 6 trips is about one a trip"),
        (shuttles("AAAAAA", apart_s=200), "5 trips would leave before"),
    ],
)
def test_blocks_that_are_no_real_workings_are_not_used(services, why):
    line = small_line(services=services)
    assert line.today.blocks is None and any(why in note for note in line.assumptions)


def test_both_parts_of_a_trip_through_a_rings_first_station_are_in_its_block():
    stations = "station,position_m,run_s,dwell_s\nAsh,0,90,30\nBirch,1000,90,30\nCedar,2000,90,30\nAsh,3000,,30\n"
    rows = "Cedar,Birch,07:00,A\nAsh,Ash,07:04,B\nBirch,Ash,07:10,A\nAsh,Cedar,07:20,B\n"
    line = line_of(stations=stations, services="from,to,start,block\n" + rows, toml="ring = true")
    assert workings(line) == [[0, 2, 10], [4, 20]]


def test_an_extension_drops_the_blocks_and_a_station_on_the_way_does_not():
    line = small_line(services=shuttles("AAAA"))
    assert complete(with_new_station(line, "Elm", 4000)).today.blocks is None
    assert workings(complete(with_new_station(line, "Elm", 500))) == [[0, 10, 20, 30]]


def test_a_feeds_blocks_are_read_but_not_those_of_frequency_bands():
    calls = [("t1", "A", "B", 0), ("t2", "B", "A", 10), ("t3", "A", "B", 20)]
    feed = {
        "agency.txt": "agency_name,agency_timezone\nMetro,UTC\n",
        "routes.txt": "route_id,route_short_name,route_type\nR,Red,1\n",
        "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\nA,Ash,50,8\nB,Birch,50.01,8\n",
        "trips.txt": "trip_id,route_id,service_id,block_id\nt1,R,S,X\nt2,R,S,X\nt3,R,S,Y\n",
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nt3,07:20:00,08:00:00,600\n",
        "stop_times.txt": "trip_id,stop_id,stop_sequence,departure_time\n"
        + "".join(f"{trip},{a},1,07:{at:02}:00\n{trip},{b},2,07:{at + 2:02}:10\n" for trip, a, b, at in calls),
    }
    assert [service.block for service in read_facts(zipped(feed), "Test", Interview()).services] == ["X", "X", ""]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("feed", "route", "blocks"),
    [("hyderabad", "RED", 26), ("hyderabad", "BLUE", 41), ("hyderabad", "GREEN", 3), ("kochi", None, 8)],
)
def test_real_feeds_give_the_operators_blocks(feed, route, blocks):
    assert read_line(public(f"gtfs-{feed}.zip"), route=route).today.blocks.max() == blocks


def with_places(platforms, stabling):
    header, first, *others = STATIONS.splitlines()
    return facts_of(stations="\n".join([f"{header},platforms,stabling", f"{first},{platforms},{stabling}", *others]))


@pytest.mark.parametrize("written", ["depot 12", "depot (12)", "Depot: 12", "12 depot", "Yard for 12 trains"])
def test_a_depot_may_have_a_size(written):
    station = with_places(3, written).stations[0]
    assert (station.platforms, station.stabling, station.depot_size) == (3, "depot", 12)


@pytest.mark.parametrize(("written", "stabling"), [("12", 12), ("depot", "depot"), ("", None)])
def test_a_bare_number_or_depot_has_no_depot_size(written, stabling):
    station = with_places("", written).stations[0]
    assert (station.platforms, station.stabling, station.depot_size) == (None, stabling, None)


@pytest.mark.parametrize(
    ("platforms", "stabling", "message"),
    [
        (1.5, "", "platforms: 1.5 is not a whole number"),
        (0, "", "platforms: .*from 1 to 99"),
        (2, "depot 1000", "stabling: .*depot 12"),
        (2, "depot -3", "stabling: .*depot 12"),
    ],
)
def test_a_bad_place_is_named_with_its_remedy(platforms, stabling, message):
    with pytest.raises(InputError, match=f"stations.csv, row 2, {message}"):
        with_places(platforms, stabling)


def test_platforms_and_depot_sizes_are_edited_saved_and_shared_between_days():
    facts = with_places(3, "depot 12")
    assert_survives_the_editor_and_the_workbook(facts)
    assert with_line_facts(facts_of(stations=STATIONS), facts) == facts
