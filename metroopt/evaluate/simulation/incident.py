"""One incident on an otherwise punctual day: a train is held at a station, or taken out of service there."""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.boarding import boarding
from metroopt.evaluate.score import totals
from metroopt.evaluate.simulation.reliability import consequences
from metroopt.evaluate.simulation.trains import Moves, Running, moves, run
from metroopt.evaluate.timetable import timetable
from metroopt.model import text
from metroopt.model.base import Floats, Frozen, Ints, setting
from metroopt.model.delays import Delays
from metroopt.model.errors import InputError
from metroopt.model.line import Line, per_line
from metroopt.model.plan import Plan

USUAL_HOLD_MIN, LONGEST_HOLD_MIN = 5, 120


class Incident(Frozen):
    """It strikes the first train to leave `stop` from `time_s` on. One that is `withdrawn` is not held."""

    direction: int
    stop: int
    time_s: int
    hold_min: int = setting(USUAL_HOLD_MIN, "Held for", "min", "Beyond its dwell.", ge=1, le=LONGEST_HOLD_MIN)
    withdrawn: bool = False


@dataclass(frozen=True)
class Aftermath:
    """`running` is that of the trips that are `left`, which are the plan's rows `kept`.

    `trip` is the one struck, which was to leave at `start_s`. `recovery_s` runs from then until no train is late and no
    trip is missing. `lost_min` is passenger-minutes, and leaves out the `stranded`, whom no later train takes.
    """

    trip: int
    start_s: float
    left: Plan
    kept: Ints
    running: Running
    lost_min: float
    recovery_s: float
    late_trips: int
    cancelled_trips: int
    more_refused: float
    stranded: float


def clock_on(line: Line, clock: str) -> int:
    """Seconds from midnight of HH:MM. 00:15 is at the end of the service day, if trains are running then."""
    times_s, today = text.parse_clocks(clock), timetable(line, line.today)
    if len(times_s) != 1:
        raise InputError("An incident needs one time. Write it like 08:30.")
    is_next_morning = times_s[0] < today.start_s.min() and times_s[0] + 86400 <= today.end_s.max()
    return times_s[0] + 86400 * bool(is_next_morning)


def struck_trip(line: Line, plan: Plan, incident: Incident) -> int:
    trips, stop = plan.trips, incident.stop
    calling = np.flatnonzero((trips.direction == incident.direction) & (trips.first <= stop) & (stop < trips.last))
    where = f"{line.stops(incident.direction)[stop]} ({line.towards(incident.direction)})"
    if not len(calling):
        raise InputError(f"No train leaves {where}. Choose another station or direction.")
    leaves_s = timetable(line, plan).departure_s[calling, stop]
    if leaves_s.max() < incident.time_s:
        whose = "Today's" if plan == line.today else "This plan's"
        raise InputError(f"{whose} last train leaves {where} at {text.clock(leaves_s.max())}. Choose an earlier time.")
    return int(calling[np.where(leaves_s >= incident.time_s, leaves_s, np.inf).argmin()])


def held(line: Line, plan: Plan, incident: Incident, delays: Delays) -> Running:
    """Of the `delays`, only whether there is holding matters."""
    hold_s = np.zeros((len(plan.trips), line.sections))
    hold_s[struck_trip(line, plan, incident), incident.stop] = 60 * incident.hold_min
    return run(moves(line, plan), np.zeros(hold_s.shape), hold_s, holding=delays.holding)


def _rest_of_working(line: Line, plan: Plan, trip: int) -> list[int]:
    """The trip, and all that its train runs after it."""
    next_trip, working = timetable(line, plan).next_trip, [trip]
    while next_trip[working[-1]] >= 0:
        working.append(int(next_trip[working[-1]]))
    return working


def _without(plan: Plan, working: list[int], stop: int) -> tuple[Plan, Ints]:
    """The plan with the working ended at `stop` of its first trip, and the rows of the trips that still run.

    The cut trip takes nobody for beyond the stop. They arrive with the next train, just as if they were put off there.
    """
    last = plan.trips.last.copy()
    last[working] = plan.trips.first[working]
    last[working[0]] = stop
    kept = np.flatnonzero(last > plan.trips.first)
    if not len(kept):
        raise InputError("That is the line's only train, so nothing would run. Hold it instead.")
    return plan.replace(trips=plan.trips.take(kept).replace(last=last[kept])), kept


def _moves_without(line: Line, plan: Plan, left: Plan, kept: Ints, trip: int, stop: int) -> Moves:
    """The other trains keep their workings, and need longer at the platforms for the missing train's passengers."""
    planned, thinned = moves(line, plan), moves(line, left)
    row_now = np.full(len(plan.trips), -1)
    row_now[kept] = np.arange(len(kept))
    move_of = np.zeros((len(plan.trips), line.sections), dtype=np.int64)
    move_of[planned.trip, planned.stop] = np.arange(len(planned.trip))
    same = move_of[kept[thinned.trip], thinned.stop]

    before, after = boarding(line, plan), boarding(line, left)
    more = (after.board + after.alight - (before.board + before.alight)[kept])[thinned.trip, thinned.stop]
    # Those who are put off board the next train all at once, and not where they set out.
    is_next = planned.leader[same] == trip
    on_the_way = is_next & (thinned.stop < stop)
    more[is_next & (thinned.stop == stop)] += more[on_the_way].sum()
    more[on_the_way] = 0
    return thinned._replace(
        dwell_slack_s=planned.dwell_slack_s[same] - more / planned.boarding_per_s,
        before=np.where(planned.before >= 0, row_now[planned.before], -1)[kept],
        turn_spare_s=planned.turn_spare_s[kept],
    )


def _late_until_s(plan: Plan, running: Running, on_time_s: int) -> Floats:
    """For each trip, when it last arrives or leaves late; -inf if it never does."""
    events = (plan.arrival_s, running.arrives_s), (plan.departure_s, running.leaves_s)
    return np.max([np.where(late_s > on_time_s, due_s + late_s, -np.inf) for due_s, late_s in events], axis=(0, 2))


def _journey_s(line: Line, plan: Plan) -> float:
    found = totals(line, plan)
    return float(found.each(found.waiting_s + found.riding_s))


@per_line(4)
def aftermath(line: Line, plan: Plan, incident: Incident, delays: Delays) -> Aftermath:
    trip, times = struck_trip(line, plan, incident), timetable(line, plan)
    start_s = missing_until_s = float(times.departure_s[trip, incident.stop])
    if incident.withdrawn:
        working = _rest_of_working(line, plan, trip)
        left, kept = _without(plan, working, incident.stop)
        none_s = np.zeros((len(kept), line.sections))
        thinned = _moves_without(line, plan, left, kept, trip, incident.stop)
        running, missing_until_s = run(thinned, none_s, none_s, holding=delays.holding), times.end_s[working[-1]]
    else:
        left, kept, running = plan, np.arange(len(plan.trips)), held(line, plan, incident, delays)

    met, planned = consequences(line, left, running), boarding(line, plan)
    carried = boarding(line, left).carried
    thinning_min = (_journey_s(line, left) - _journey_s(line, plan)) * carried / 60
    late_until_s = _late_until_s(left, running, delays.on_time_s)
    return Aftermath(
        trip=trip,
        start_s=start_s,
        left=left,
        kept=kept,
        running=running,
        lost_min=max(met.lost_min + thinning_min, 0.0),
        recovery_s=float(max(late_until_s.max(), missing_until_s) - start_s),
        late_trips=int(np.isfinite(late_until_s).sum()),
        cancelled_trips=len(plan.trips) - len(kept),
        more_refused=max(met.refused_boardings - float(planned.refused.sum()), 0.0),
        stranded=max(planned.carried - carried, 0.0),
    )
