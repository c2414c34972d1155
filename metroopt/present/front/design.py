"""What a design found beside its front: the worth of a train, and the cost of round headways."""

from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.score import score
from metroopt.model import Claim, Front, Line, Plan, text

_NOISE_PERCENT = 0.1  # Of today's energy. Two searches for the same plan differ by more than this.


def _energy_between(line: Line, more: Plan, less: Plan) -> str:
    """Empty if it is too little to tell."""
    kwh = score(line, more)["energy"] - score(line, less)["energy"]
    if 100 * kwh / score(line)["energy"] < _NOISE_PERCENT:
        return ""
    return f"{kwh / 1000:,.2f} MWh a day ({100 * kwh / score(line, less)['energy']:.1f}% of this plan's energy)"


def _on_trains(front: Front, best: Plan) -> list[str]:
    line, fleet = front.line, limits_of(front.line, front.settings.all_promises).fleet
    trains = int(score(line, best)["trains"])
    more, fewer = front.asides.get("one_train_more"), front.asides.get("one_train_fewer")
    if fleet is None:
        return []
    saved = more and _energy_between(line, best, more)
    if trains < fleet:
        notes = [f"One train more is worth nothing: it uses only {trains} of the {fleet} that it may."]
    else:
        notes = [
            f"One train more would save {saved}." if saved else "With one train more, no further saving was found."
        ]
    if fewer and score(line, fewer)["trains"] >= trains:
        return notes
    if fewer is None:
        return [
            *notes,
            "With one train fewer, no timetable was found that keeps the promises and is no worse than today.",
        ]
    return [*notes, f"One train fewer would cost {_energy_between(line, fewer, best) or 'no energy that shows'}."]


def clock_face_price(front: Front, best: Plan) -> str:
    line, asides = front.line, front.asides
    if front.settings.design and front.settings.design.round_headways:
        cost = "free_headways" in asides and _energy_between(line, best, asides["free_headways"])
        return f"Its clock-face headways cost {cost or 'no energy that shows'}."
    if "round_headways" not in asides:
        return "No clock-face timetable was found that keeps the promises and is no worse than today."
    cost = _energy_between(line, asides["round_headways"], best)
    return f"A clock-face timetable would cost {cost or 'no energy that shows'}."


def aside_notes(front: Front) -> list[str]:
    """About the plan with the least energy that is no worse than today. Empty unless a design has finished."""
    index = Claim.NO_WORSE.index_in(front)
    if index is None or not (front.is_finished and front.asides):
        return []
    return [*_on_trains(front, front.plans[index]), clock_face_price(front, front.plans[index])]


def bands_in_words(edges_s: tuple[int, ...]) -> str:
    return ", ".join(text.clock(edge_s) for edge_s in edges_s)
