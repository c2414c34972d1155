"""Plans of a front, as a table."""

from collections.abc import Sequence

import pandas as pd

from metroopt.decide.clusters import Clusters
from metroopt.evaluate.score import score
from metroopt.model import Front, Plan
from metroopt.model.figures import all_figures
from metroopt.present.front.names import candidate_names
from metroopt.present.scorecard.headline import today_name
from metroopt.present.scorecard.tables import column


def shortlist_table(front: Front, radius: float, picked: int, label: str) -> pd.DataFrame:
    """The candidates by name and number, and last the picked plan."""
    centres = Clusters.of(front, radius).centres
    names = [f"{name} (plan {index + 1})" for index, name in zip(centres, candidate_names(front, centres), strict=True)]
    return candidate_table(front, [*centres, picked], [*names, label])


def candidate_table(front: Front, indices: Sequence[int], labels: Sequence[str]) -> pd.DataFrame:
    """Today and some plans of the front, for people to read."""
    line = front.line
    prices = [all_figures("")[name] for name in ("refused_boardings", "trips", "trains")]
    figures = [*front.objectives, *(one for one in prices if one.name not in front.settings.objectives)]

    def scored(plan: Plan) -> dict[str, float]:
        return score(line, plan) | score(line, plan, front.settings.model)

    reference = None if line.facts.timetable_is_assumed else scored(line.today)
    rows = [[today_name(line), *column(figures, scored(line.today), None)]]
    for index, label in zip(indices, labels, strict=True):
        rows.append([label, *column(figures, scored(front.plans[index]), reference)])
    return pd.DataFrame(rows, columns=["Plan", *(figure.label for figure in figures)])
