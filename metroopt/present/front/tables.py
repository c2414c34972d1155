"""Plans of a front, as a table."""

from collections.abc import Sequence

import pandas as pd

from metroopt.evaluate.score import score
from metroopt.model.front import Front


def candidate_table(front: Front, indices: Sequence[int], labels: Sequence[str]) -> pd.DataFrame:
    """Today and some plans of the front, for people to read."""
    rows = [{"Plan": "Today", **{o.label: o.show(v) for o, v in zip(front.objectives, front.today, strict=True)}}]
    for index, label in zip(indices, labels, strict=True):
        cells = zip(front.objectives, front.values[index], front.today, strict=True)
        rows.append({"Plan": label, **{o.label: f"{o.show(v)} ({o.show_change(v, old)})" for o, v, old in cells}})
    scores = [score(front.line, plan) for plan in (front.line.today, *(front.plans[index] for index in indices))]
    return pd.DataFrame(rows).assign(Trips=[s["trips"] for s in scores], Trains=[s["fleet"] for s in scores])
