"""The table of observed runs."""

import numpy as np

from metroopt.model import Facts, text
from metroopt.model.facts import Observed
from metroopt.readers.interview import Interview
from metroopt.readers.lines.names import Names
from metroopt.readers.tables.table import NO_ROWS, Table


def with_observed(facts: Facts, table: Table, interview: Interview) -> Facts:
    if not len(table):
        table.fault(None, "", NO_ROWS)
    table.check()
    names = table["from"] + table["to"]
    rows = Names(facts).confirmed_rows(names, interview)
    origin, destination = (np.array([rows.get(name, -9) for name in table[column]]) for column in ("from", "to"))
    if facts.ring:
        last = len(facts.stations) - 1
        origin[(origin == 0) & (destination == last - 1)] = last
        destination[(destination == 0) & (origin == last - 1)] = last
    kept = np.abs(origin - destination) == 1
    if not kept.any():
        table.refuse(0, "from", "no row is a run between neighbouring stations of this line. Check the names.")
    observed = Observed(
        origin=origin, destination=destination, time_s=[t or 0 for t in table["time"]], run_s=table["run_s"]
    )
    if not kept.all():
        unknown = text.listing(sorted(set(names) - set(rows)))
        left_out = f"{text.count((~kept).sum(), 'run')} not between neighbouring stations of this line are left out"
        interview.warn(f"{left_out} ({unknown})." if unknown else f"{left_out}.")
    return facts.replace(observed=observed.take(kept))
