"""A front in a planner's words."""

from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.score import score
from metroopt.model import Claim, Front, Line, Promises, text
from metroopt.optimize.design import can_design
from metroopt.optimize.running.easing import Easing
from metroopt.present.front.view import FrontView
from metroopt.present.scorecard.headline import change_in_words, headline
from metroopt.present.scorecard.promises import LABELS, outcome


def optimality(is_proven: bool) -> str:
    """The only words in which any method claims, or disclaims, an optimum."""
    return "proven optimal" if is_proven else "not proven optimal"


def front_claim(front: Front) -> str:
    found = f"{text.count(len(front), 'plan')}, {optimality(front.exact)}"
    return (
        f"{found} among those that scale today's trips and give them one set of times, counting passenger trips alone"
        if front.exact
        else found
    )


def candidates_heading(candidates: int, plans: int) -> str:
    if plans <= 2:
        return "The only plan, beside today" if plans == 1 else "Both plans, beside today"
    return f"All {plans} plans" if candidates == plans else f"Candidates that stand for the {plans:,} plans"


def chart_note(plans: int, has_surface: bool) -> str:
    if plans == 1:
        return "Only one plan was found. Easing a promise on Optimise may give more."
    note = f"Each dot is one of {plans:,} timetables: click one to pick it."
    return f"{note} The surface only joins them; drag to turn it." if has_surface else note


def clusters_note(view: FrontView) -> str:
    likeness, names = view.clusters.membership[view.picked], list(view.names.values())
    nearest = ", ".join(f"{likeness[k]:.0%} {names[k]}" for k in (-likeness).argsort()[:3])
    return (
        "The candidates are the best plan on each objective, and the centres that subtractive clustering finds. "
        f"Your pick's fuzzy membership: {nearest}."
    )


def front_notes(front: Front) -> list[str]:
    notes, settings = list(front.notes), front.settings
    if not front.is_finished:
        notes.append("The design has not finished. These are the best plans so far.")
    if settings.design and settings.model == "realistic" and not can_design(front.line, settings):
        notes.append(
            "Demand is assumed, so the trips were not designed. Give demand, or drop the promise to keep them."
        )
    return notes


def front_summary(front: Front, promises: Promises) -> tuple[str, str]:
    index = Claim.NO_WORSE.index_in(front) if front.settings.design else Claim.LEANEST.index_in(front)
    name = "One of them" if index is not None else "With equal weights"
    plan = front.plans[front.preferred_index() if index is None else index]
    return front_claim(front), f"{name}: {headline(front.line, plan, promises)}."


def easing_notes(line: Line, result: Easing) -> list[str]:
    notes = []
    for name, plan in result.without.items():
        taken = "; ".join(outcome(check) for check in broken(line, plan, result.settings.all_promises))
        if result.within:
            gain = change_in_words(score(line, plan), score(line, result.within), "the best plan within it")
            notes.append(f"{LABELS[name]}: dropping it would buy {gain}. Then {taken}.")
        else:
            notes.append(
                f"{LABELS[name]}: no plan keeps every promise, but without this one there is one. Then {taken}."
            )
    return notes or ["No single promise is in the way of saving more energy at today's journey time."]
