import numpy as np

from metroopt import Study, open_study, save_study
from metroopt.evaluate.simulation.incident import Incident
from metroopt.evaluate.simulation.weakness import weakness
from metroopt.model.delays import Delays
from metroopt.model.study import Outcome
from metroopt.present.incident.charts import spread_diagram, weakness_map
from metroopt.present.incident.wording import incident_headline, incident_table
from tests.helpers import awkward_stations, line_of, small_line
from tests.present.checks import checked

AT_BIRCH = Incident(direction=0, stop=1, time_s=7 * 3600 + 32 * 60, hold_min=3)


def test_today_stands_beside_the_plan():
    line = small_line(demand="start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,1200\n")
    padded = line.today.replace(buffer_s=line.today.buffer_s + 10)
    # By hand: 100 aboard lose 180 s, less the 18 s that the train makes up, and in the plan less 20 s of buffer.
    assert "costs 237 passenger-minutes (today 270)" in incident_headline(line, padded, AT_BIRCH, Delays())
    table = incident_table(line, padded, AT_BIRCH, Delays()).set_index("Figure")
    assert table.loc["Passenger-minutes lost"].to_dict() == {"Today": "270", "This plan": "237"}


def test_the_diagram_draws_late_and_missing_trains_apart():
    line = small_line()
    held, withdrawn = (
        {trace.name: trace for trace in checked(spread_diagram(line, line.today, incident, Delays())).data}
        for incident in (AT_BIRCH, AT_BIRCH.replace(withdrawn=True))
    )
    assert "Does not run" not in held and "Over 1 min late" not in withdrawn
    # The held train stands at Birch from 07:31:30 until 07:35, and the other's path goes on from there without it.
    assert list(held["Over 1 min late"].x[:2]) == [27090, 27300]
    assert list(withdrawn["Does not run"].y[:3]) == [1, 1, np.float32(2.2)]


def test_the_map_has_the_worst_place_in_its_row_and_outlasts_saving(tmp_path):
    line = line_of(stations=awkward_stations())
    found = weakness(line, line.today, 5, Delays())
    way, stop = found.worst.direction, found.worst.stop
    cells = np.array(checked(weakness_map(line, found)).data[way].z, dtype=float)
    assert np.nanmax(cells[line.rows(way)[stop]]) == found.lost_min.max().round() > 0
    checked(spread_diagram(line, line.today.replace(run_s=line.today.run_s + 1), found.worst, Delays()))
    study = Study(line)
    save_study(study.with_outcome("weakness", Outcome(study.working, found)), tmp_path / "study.json")
    assert open_study(tmp_path / "study.json").outcomes["weakness"].result == found
