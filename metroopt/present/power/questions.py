"""An engineer's two questions: where a reversible substation saves most, and what happens with any one out."""

from typing import Any

import pandas as pd

from metroopt.evaluate.power.bill import yearly_energy_cost
from metroopt.evaluate.power.questions import Outages, ReversibleSites
from metroopt.model import Line, PowerFlow, text
from metroopt.present.power.figures import a_year
from metroopt.present.power.names import money, mwh, near, substation_names

REVERSIBLE_NOTE = (
    "Each substation is made reversible in turn. What goes back to the grid is credited at the full energy price, "
    "and the cost of the equipment is not counted."
)
OUTAGE_NOTE = (
    "Each substation is taken out for the whole day, with the tracks still joined there and trains asking for their "
    "full power. Only the voltage is judged: check the loads against your substations' ratings."
)


def reversible_verdict(line: Line, flow: PowerFlow, sites: ReversibleSites) -> str:
    if line.supply.kind == "ac" or all(substation.reversible for substation in line.substations):
        return "Every substation passes braking power back to the grid already."
    saved_kwh = sites.saved_kwh[sites.best]
    if saved_kwh < 5:
        return "A reversible substation would save next to nothing anywhere."
    return (
        f"A reversible substation saves most at {substation_names(line)[sites.best]}: {mwh(saved_kwh)} a day "
        f"({saved_kwh / flow.substation_kwh:.1%}), or {money(line, yearly_energy_cost(line, saved_kwh))} "
        f"{a_year(line)}. With all {len(line.substations)} reversible, the saving is {mwh(sites.all_saved_kwh)} a day."
    )


def reversible_table(line: Line, sites: ReversibleSites) -> pd.DataFrame:
    """Best first."""
    ranked = sorted(zip(sites.saved_kwh, substation_names(line), strict=True), reverse=True)
    return pd.DataFrame({"Made reversible": name, "Saved a day": mwh(kwh)} for kwh, name in ranked if kwh > 0)


def reversible_json(line: Line, sites: ReversibleSites) -> dict[str, Any]:
    names = substation_names(line)
    each = [{"name": name, "saved_kwh": kwh} for name, kwh in zip(names, sites.saved_kwh, strict=True)]
    return {"best": names[sites.best], "all_saved_kwh": sites.all_saved_kwh, "sites": each}


def outage_verdict(line: Line, flow: PowerFlow, found: Outages) -> str:
    names = substation_names(line)
    failing = [name for name, holds in zip(names, found.holds, strict=True) if not holds]
    if not failing:
        worst = int(found.lowest_v.argmin())
        return (
            f"The timetable runs with any one substation out. The worst to lose is {names[worst]}, when the voltage "
            f"falls to {found.lowest_v[worst]:,.0f} V; the least allowed is {line.supply.min_v:,.0f} V."
        )
    if not flow.is_sound:
        return "Some seconds fail even with every substation in. With one out, more may."
    if len(failing) == len(names):
        return "The timetable needs every substation: with any one out, trains would lose time."
    return (
        f"The timetable needs {len(failing)} of the {len(names)} substations to keep time: "
        f"{text.listing(failing, 5)}. It runs with any one of the others out."
    )


def outage_rows(line: Line, found: Outages) -> list[dict[str, Any]]:
    names = substation_names(line)
    return [
        {
            "out": name,
            "holds": bool(found.holds[index]),
            "lowest_v": found.lowest_v[index],
            "lowest_near": near(line, found.lowest_at_m[index]),
            "undervoltage_s": found.undervoltage_s[index],
            "unsolved_s": found.unsolved_s[index],
            "most_loaded": names[found.most_loaded[index]],
            "peak_15min_kw": found.peak_15min_kw[index],
        }
        for index, name in enumerate(names)
    ]


def outage_table(line: Line, found: Outages) -> pd.DataFrame:
    """Those that fail come first."""
    rows = sorted(outage_rows(line, found), key=lambda row: (row["holds"], -row["unsolved_s"], row["lowest_v"]))
    return pd.DataFrame(
        {
            "Out": row["out"],
            "Runs": "Yes" if row["holds"] else "No",
            "Lowest voltage": f"{row['lowest_v']:,.0f} V",
            "Seconds too low": f"{row['undervoltage_s']:,}",
            "Not converged": f"{row['unsolved_s']:,}",
            "Busiest neighbour": row["most_loaded"],
            "Its peak quarter hour": f"{row['peak_15min_kw'] / 1000:,.2f} MW",
        }
        for row in rows
    )
