"""The bill, the energy balance and each substation's load."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from metroopt.model import Floats, Line, Objective, PowerFlow
from metroopt.model.base import sums_by
from metroopt.present.power import figures
from metroopt.present.power.names import mwh, substation_names
from metroopt.present.scorecard.tables import column


def energy_steps(flow: PowerFlow) -> dict[str, float]:
    """The kilowatt-hours that add up to those at the substations."""
    return {
        "Traction": flow.traction_kwh,
        "Cooling and lighting": flow.auxiliary_kwh,
        "Braking used on board": flow.drawn_kwh - flow.traction_kwh - flow.auxiliary_kwh,
        "Braking fed back": -flow.fed_back_kwh,
        "Lost in the supply": flow.losses_kwh,
    }


def burnt_by_station(line: Line, flow: PowerFlow) -> Floats:
    """Kilowatt-hours on both tracks, each stretch's at its nearest station. A ring's first station comes once."""
    middle_m = (flow.along.edges_m[:-1] + flow.along.edges_m[1:]) / 2
    nearest = np.abs(middle_m[:, None] - line.position_m).argmin(axis=1)
    stations = line.station_of_row.max() + 1
    return sums_by(line.station_of_row[nearest], flow.along.burnt_kwh.sum(axis=0), stations)


def balance_table(flows: Mapping[str, PowerFlow]) -> pd.DataFrame:
    rows = {
        "Drawn by trains": "drawn_kwh",
        "Less fed back in braking": "fed_back_kwh",
        "Plus lost in the supply": "losses_kwh",
        figures.ENERGY.label: "substation_kwh",
        "Burnt in braking": "burnt_kwh",
    }
    if any(flow.returned_kwh for flow in flows.values()):
        rows["Returned to the grid"] = "returned_kwh"
    columns = {name: [mwh(getattr(flow, key)) for key in rows.values()] for name, flow in flows.items()}
    return pd.DataFrame({"A day": list(rows), **columns})


def _money_figures(line: Line) -> list[Objective]:
    bill = figures.bill_figure(line)
    parts = {"yearly_energy_bill": "of which energy", "yearly_peak_bill": "of which the peak"}
    split = [replace(bill, name=name, label=label) for name, label in parts.items()]
    return [bill, *split] if line.costs.per_peak_kw_month else [bill]


def bill_table(line: Line, flows: Mapping[str, PowerFlow], compared: bool = True) -> pd.DataFrame:
    """If `compared`, each later column gives its change against the first."""
    rows = [figures.ENERGY, figures.PEAK, *_money_figures(line), figures.PEAK_SECOND, figures.LOWEST_VOLTAGE]
    rows += figures.fault_figures(list(flows.values()))
    cards = {name: figures.power_card(line, flow) for name, flow in flows.items()}
    first = next(iter(cards.values())) if compared else None
    columns = {name: column(rows, card, first) for name, card in cards.items()}
    return pd.DataFrame({"Figure": [row.label for row in rows], **columns})


def substation_json(line: Line, flow: PowerFlow) -> list[dict[str, Any]]:
    return [
        {"name": name, "position_m": substation.position_m} | {key: values[index] for key, values in flow.substations}
        for index, (name, substation) in enumerate(zip(substation_names(line), line.substations, strict=True))
    ]


def substation_table(line: Line, flow: PowerFlow) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Substation": row["name"],
            "At": f"km {row['position_m'] / 1000:.1f}",
            "Delivered": mwh(row["delivered_kwh"]),
            **({"Returned": mwh(row["returned_kwh"])} if flow.returned_kwh else {}),
            figures.PEAK.label: figures.PEAK.show(row["peak_15min_kw"]),
            figures.PEAK_SECOND.label: figures.PEAK_SECOND.show(row["peak_second_kw"]),
        }
        for row in substation_json(line, flow)
    )
