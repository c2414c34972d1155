"""The line in a planner's words."""

from metroopt.estimate.substations import assumed_settings
from metroopt.evaluate.score import score
from metroopt.model import Line, text
from metroopt.model.figures import all_figures


def line_summary(line: Line) -> str:
    estimated = "" if line.facts.demand is not None else " (estimated)"
    return (
        f"{len(set(line.stations))} stations over {line.length_m[0].sum() / 1000:.1f} km · "
        f"{text.count(len(line.today.trips), 'trip')} · {text.count(line.passengers, 'journey')}{estimated}"
    )


def service_summary(line: Line) -> str:
    """Today's figures as the scorecard shows them."""
    today = score(line)
    journey = all_figures(line.costs.currency)["travel_time"].show(today["travel_time"])
    opening = "On the assumed timetable, a journey" if line.facts.timetable_is_assumed else "A journey"
    said = f"{opening} takes {journey} on average, and the service needs {text.count(today['trains'], 'train')}."
    refused = today["refused_boardings"]
    return f"{said} Full trains refuse {text.count(refused, 'boarding')}." if round(refused) else said


def supply_summary(line: Line) -> str:
    kind = "substation" if line.facts.substations else "estimated substation"
    reversible = sum(substation.reversible for substation in line.substations)
    assumed = "an assumed " if "no_load_v" in assumed_settings(line.facts.supply) else ""
    return (
        f"Fed by {text.count(len(line.substations), kind)}{f' ({reversible} reversible)' if reversible else ''}, "
        f"at {assumed}{line.supply.no_load_v:,g} V {line.supply.kind.upper()} without load."
    )
