"""A small GTFS feed to add quirks to. Its stations are 0.01° of latitude, 1,112 m, apart."""

from metroopt.model.text import clock
from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_facts
from tests.helpers import zipped

CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"


def tables(*trips, dwell_s=20, unit=None, **more):
    """Each trip is its stops, like "ABCD", or (stops, route, service). They leave ten minutes apart from 07:00."""
    listed, calls = (
        "trip_id,route_id,service_id\n",
        "trip_id,stop_sequence,stop_id,arrival_time,departure_time,shape_dist_traveled\n",
    )
    for number, trip in enumerate(trips):
        stops, route, service = (trip, "R", "WK") if isinstance(trip, str) else trip
        listed += f"t{number},{route},{service}\n"
        for k, stop in enumerate(stops):
            leaves_s = 25200 + 600 * number + 120 * k
            along = f"{1200 * k / unit:.5f}" if unit else ""
            calls += (
                f"t{number},{k},{stop},{clock(leaves_s - dwell_s * (k > 0), True)},{clock(leaves_s, True)},{along}\n"
            )
    places = {letter: (10 + k / 100, 20) for k, letter in enumerate("ABCDEF")} | {"X": (10.025, 20.01)}
    return {
        "agency": "agency_name,agency_timezone\nMetro,Europe/Paris\n",
        "routes": "route_id,route_short_name,route_type\nBUS,9,3\nR,Red,401\nR2,Red back,401\n",
        "calendar": CALENDAR + "WK,1,1,1,1,1,0,0,20190105,20191231\nSU,0,0,0,0,0,1,1,20190105,20191231\n",
        "stops": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
        + "".join(f"{s},Stop {s},{y},{x},\n" for s, (y, x) in places.items()),
        "trips": listed,
        "stop_times": calls,
    } | more


def read(feed, **answers):
    return read_facts(zipped({f"a/b/{name}.txt": text for name, text in feed.items()}), "Feed", Interview(answers))
