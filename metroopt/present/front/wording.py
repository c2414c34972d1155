"""A front in a planner's words."""

from metroopt.decide.picks import best_keeping, time_and_energy
from metroopt.evaluate.promises import broken
from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.promises import Promises
from metroopt.optimize.running.easing import Easing
from metroopt.present.scorecard.headline import change_in_words, headline
from metroopt.present.scorecard.promises import LABELS, outcome


def optimality(is_proven: bool) -> str:
    """The only words in which any method claims, or disclaims, an optimum."""
    return "proven optimal" if is_proven else "not proven optimal"


def front_claim(front: Front) -> str:
    found = f"{text.count(len(front), 'plan')}, {optimality(front.exact)}"
    return f"{found} among those that scale today's trips and give them one set of times" if front.exact else found


def front_summary(front: Front, promises: Promises) -> tuple[str, str]:
    pair = time_and_energy(front)
    index = best_keeping(front, *pair) if pair else None
    name = "One of them" if index is not None else "With equal weights"
    plan = front.plans[front.preferred_index() if index is None else index]
    return front_claim(front), f"{name}: {headline(front.line, plan, promises)}."


def easing_notes(line: Line, result: Easing) -> list[str]:
    notes = []
    for name, plan in result.without.items():
        taken = "; ".join(outcome(tick) for tick in broken(line, plan, result.settings.all_promises))
        if result.within:
            gain = change_in_words(score(line, plan), score(line, result.within), "the best plan within it")
            notes.append(f"{LABELS[name]}: dropping it would buy {gain}. Then {taken}.")
        else:
            notes.append(
                f"{LABELS[name]}: no plan keeps every promise, but without this one there is one. Then {taken}."
            )
    return notes or ["No single promise is in the way of saving more energy at today's journey time."]
