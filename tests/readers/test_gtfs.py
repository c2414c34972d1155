import pytest

from metroopt import InputError, optimize_running, read_line, score
from metroopt.estimate.line import complete
from tests.helpers import public
from tests.readers.feeds import CALENDAR, read, tables


def codes(facts):
    return "".join(station.code for station in facts.stations)


def ends(facts):
    return [codes(facts)[s.origin] + codes(facts)[s.destination] for s in facts.services]


def test_stations_times_and_short_turns():
    facts = read(tables("ABCD", "DCBA", "BCD", ("AB", "BUS", "WK")))
    assert (facts.name, facts.timezone, codes(facts), ends(facts)) == (
        "Red",
        "Europe/Paris",
        "ABCD",
        ["AD", "DA", "BD"],
    )
    birch = facts.stations[1]
    assert (birch.position_m, birch.run_s, birch.run_back_s, birch.dwell_s, birch.dwell_back_s) == (
        1112,
        100,
        100,
        20,
        20,
    )
    assert [service.start_s for service in facts.services] == [25200, 25800, 26400]


@pytest.mark.parametrize("unit", [1, 1000, 1609.344, 0.3048])
def test_the_unit_of_distance_is_inferred(unit):
    assert read(tables("ABC", unit=unit)).stations[-1].position_m == 2400


def test_distances_in_no_known_unit_give_way_to_shapes():
    shape = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,10.01,20,3\ns,10,20,1\ns,10.005,20.00508,2\n"
    feed = tables("AB", unit=40, shapes=shape, trips="trip_id,route_id,service_id,shape_id\nt0,R,WK,s\n")
    assert read(feed).stations[-1].position_m == pytest.approx(1112 * 2**0.5, abs=3)


@pytest.mark.parametrize("parents", ["ABC", ["", "", ""]])
def test_platforms_become_stations(parents):
    feed = tables("ABC", "cba")
    feed["stops"] += "".join(f"{s},Platform {s},{10.0001 + k / 100},20,{parents[k]}\n" for k, s in enumerate("abc"))
    assert ends(read(feed)) == ["AC", "CA"]


def test_one_route_for_each_direction():
    assert ends(read(tables("ABC", ("CBA", "R2", "WK")), route="R")) == ["AC", "CA"]


def test_the_date_is_a_typical_weekday_unless_chosen():
    feed = tables(
        "ABC",
        ("CBA", "R", "SU"),
        ("ABC", "R", "SU"),
        calendar_dates="service_id,date,exception_type\nWK,20190107,2\nSU,20190107,1\n",
    )
    assert "Tuesday 2019-01-08" in read(feed).assumptions[0]
    assert [len(read(feed, date=day).services) for day in ("2019-01-07", "2019-01-08", "2019-01-12")] == [2, 1, 2]
    with pytest.raises(InputError, match="no trips on 2030-01-01"):
        read(feed, date="2030-01-01")
    dates_only = tables("ABC", calendar=CALENDAR, calendar_dates="service_id,date,exception_type\nWK,20190309,1\n")
    assert "2019-03-09" in read(dates_only).assumptions[0]


def test_frequencies_past_midnight():
    facts = read(tables("ABC", frequencies="trip_id,start_time,end_time,headway_secs\nt0,23:30:00,24:30:00,1200\n"))
    assert facts.services[0].departures_s == [84600, 85800, 87000]


def test_blank_times_are_spread_and_a_dwell_is_split_out():
    feed = tables("ABC", dwell_s=0)
    feed["stop_times"] = feed["stop_times"].replace("07:02:00", "")
    facts = read(feed)
    assert [(s.run_s, s.dwell_s) for s in facts.stations[:2]] == [(90, 0), (120, 30)]
    assert "whole minutes" in facts.warnings[0]
    assert any("is assumed" in note for note in facts.assumptions)


def test_branches_are_cut_short_and_expresses_left_out_unless_picked():
    feed = tables("ABCDE", "EDCBA", "ABCDE", "ABCX", "ACE")
    facts = read(feed)
    assert ends(facts) == ["AE", "EA", "AE", "AC"]
    assert "Of 5 trips, 1 were left out" in facts.warnings[0] and "1 cut short" in facts.warnings[0]
    assert codes(read(feed, pattern="2")) == "ABCX"


def test_overlapping_trips_make_one_line():
    assert codes(read(tables("ABCD", "CDEF", "FEDC"))) == "ABCDEF"


def test_a_ring_works_as_a_ring():
    facts = read(tables("BCXB", "BCXBCXB", "CXBC", "BXCB"))
    assert (facts.ring, codes(facts)) == (True, "BCXB")
    assert [service.direction for service in facts.services] == [0, 0, 0, 0, 1]
    line = complete(facts)
    assert score(line)["train_km"] == pytest.approx(5 * line.position_m[-1] / 1000)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("07:02:00", "soon", "stop_times.txt, row 3, departure_time"),
        (",B,", ",Q,", 'row 3, stop_id: "Q" is not in stops.txt'),
        ("stop_id", "stop", "no such column"),
    ],
)
def test_faults_are_placed(old, new, said):
    feed = tables("ABC")
    with pytest.raises(InputError, match=said):
        read(feed | {"stop_times": feed["stop_times"].replace(old, new)})


@pytest.mark.parametrize(
    ("feed", "route", "stations"),
    [
        ("hyderabad", "RED", 27),
        ("hyderabad", "BLUE", 23),
        ("hyderabad", "GREEN", 9),
        ("kochi", "R001", 16),
        ("kochi-incomplete", None, 25),
        ("sao-paulo", "METRÔ L1", 23),
        ("bart-2018", "11", 18),
        ("sample-nested", None, 5),
        ("sample-dates", None, 5),
    ],
)
@pytest.mark.slow
def test_real_feeds_reach_a_front(feed, route, stations):
    line = read_line(public(f"gtfs-{feed}.zip"), route=route)
    assert (len(line.stations), line.directions) == (stations, (0, 1))
    assert 500 < line.length_m.mean() < 4000
    front = optimize_running(line, frequency=(1, 1))
    assert (front.values.min(axis=0)[:2] < front.today[:2]).all()


def test_the_bengaluru_feed_gives_the_purple_example(purple):
    line = read_line(public("gtfs-bengaluru.zip"), route="PURPLE")
    assert len(line.today.trips) == 343
    assert abs(line.today.run_s - purple.today.run_s).max() <= 1
    assert line.position_m[-1] == pytest.approx(purple.position_m[-1], rel=0.01)


def test_a_nonsense_feed_is_called_so():
    with pytest.raises(InputError, match=r"hours.*no metro timetable"):
        read_line(public("gtfs-chennai-nonsense.zip"))
