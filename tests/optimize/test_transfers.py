from itertools import product

import numpy as np
import pytest

from benchmarks.transfers import random_hub
from metroopt import InputError, read_line
from metroopt.evaluate.operations.timetable import timetable
from metroopt.optimize.transfers import TransferSettings, linking, optimize_transfers
from metroopt.optimize.transfers.costs import totals
from metroopt.optimize.transfers.shifting import shifted_plans
from metroopt.present.transfers import wording
from metroopt.present.transfers.tables import hub_timetable, line_table, wait_table
from metroopt.readers.files import files_at
from metroopt.readers.hubs import feed
from metroopt.readers.hubs.tables import example_hub, hub_from, hub_rows, read_hub_files
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import as_sheet
from tests.helpers import files, public, reference, slow_after, zipped
from tests.readers.feeds import tables

FOUR, MAJESTIC = example_hub("four-lines"), example_hub("bengaluru-majestic")


def front_of(hub, **settings):
    return [
        (one.vehicles, round(one.wait_min_per_h)) for one in optimize_transfers(hub, TransferSettings(**settings)).front
    ]


def test_the_papers_twelve_solutions_and_its_exact_front():
    """Printed by Weiszer, Fedorko and Čujan. The example's loops were fitted to their vehicles, so only the waits are a check."""
    rows = reference("four-lines-solutions")
    vehicles, waiting = totals(FOUR, 60 * rows.iloc[:, :4].to_numpy(), "hour")
    assert waiting == pytest.approx(rows.wait_min, abs=1e-3)
    assert vehicles.tolist() == rows.vehicles.tolist()
    assert front_of(FOUR, counting="hour") == [(19, 64), (20, 60)]


def test_counted_cyclically_the_offsets_cannot_matter():
    assert totals(FOUR, 60 * np.array(list(product(range(12), range(12), range(10), range(10)))), "cyclic")[
        1
    ] == pytest.approx(72)
    assert "Offsets cannot change the waiting" in wording.decision(optimize_transfers(FOUR, TransferSettings()))[0]


def test_majestic():
    """The front and the mean are from a separate enumeration of every offset; 29,879 - 27,835 = 2,044."""
    result = optimize_transfers(MAJESTIC, TransferSettings())
    assert result.exact and front_of(MAJESTIC) == [(36, 29_879), (37, 27_835)]
    assert result.mean_wait_min_per_h == pytest.approx(52_751, abs=0.5)
    assert wording.decision(result)[0].startswith("One more train saves 2,044 minutes")
    lines = line_table(MAJESTIC, result.front[0])
    assert ((lines.iloc[:, 4] + lines.iloc[:, 5] + [10_020, 6780]) / 480).tolist() == lines.Vehicles.tolist()
    assert wait_table(result, result.front[0])["Waiting (min an hour)"].sum() == pytest.approx(29_879, abs=4)
    assert len(hub_timetable(MAJESTIC.replace(period=(0, 4800)), result.front[0])) == 40


@pytest.mark.parametrize("seed", slow_after(2, range(10)))
def test_nsga2_reaches_the_enumerated_fronts(seed):
    assert front_of(FOUR, counting="hour", solver="nsga2", seed=seed) == [(19, 64), (20, 60)]
    assert front_of(MAJESTIC, solver="nsga2", seed=seed) == [(36, 29_879), (37, 27_835)]


@pytest.mark.parametrize("seed", range(5))
def test_the_front_equals_that_of_following_every_passenger(seed):
    hub = random_hub(2, seed, (60, 90, 100, 120, 180))
    lines, best = {line.name: (k, line) for k, line in enumerate(hub.lines)}, {}
    for offsets in product(*(range(0, line.headway_s, 30) for line in hub.lines for _ in "ob")):
        minutes = 0
        for t in hub.transfers:
            (i, a), (j, b) = lines[t.from_line], lines[t.to_line]
            leaves = np.arange(offsets[2 * j + t.to_direction], 9000, b.headway_s)
            waits = [
                leaves[leaves >= s + t.walk_s][0] - s
                for s in range(offsets[2 * i + t.from_direction], 1800, a.headway_s)
            ]
            minutes += t.passengers_per_h * np.mean(waits) / 60
        needed = 0
        for k, line in lines.values():
            back = next(
                s for s in range(offsets[2 * k + 1], 99_999, line.headway_s) if s >= offsets[2 * k] + line.loop_out_s
            )
            needed += next(n for n in range(999) if offsets[2 * k] + n * line.headway_s >= back + line.loop_back_s)
        best[needed] = min(best.get(needed, np.inf), minutes)
    expected = [(n, w) for n, w in sorted(best.items()) if all(w < other - 1e-6 for m, other in best.items() if m < n)]
    front = optimize_transfers(hub, TransferSettings()).front
    assert np.array([(one.vehicles, one.wait_min_per_h) for one in front]) == pytest.approx(np.array(expected))
    assert [totals(hub, one.offsets_s, "cyclic")[1] for one in front] == pytest.approx([w for _, w in expected])


def test_a_large_hub_is_labelled_inexact():
    result = optimize_transfers(random_hub(5, 0), TransferSettings(search={"generations": 5}))
    assert not result.exact and result.front[0].wait_min_per_h < result.lean_wait_min_per_h


def test_the_studys_line_gives_its_loops_and_takes_the_offsets(purple):
    link = linking.suggested_link(MAJESTIC, purple)
    hub = linking.linked(MAJESTIC, link, purple, purple.today)
    own, stated = hub.lines[0], MAJESTIC.lines[0]
    assert (purple.stations[link.station], own.headway_s) == ("Majestic", 480)
    assert (own.loop_out_s, own.loop_back_s) == pytest.approx((stated.loop_out_s, stated.loop_back_s), abs=60)
    offsets_s = optimize_transfers(hub, TransferSettings()).front[1].offsets_s
    plan = next(shifted_plans(hub, link, purple, purple.today, offsets_s))
    for direction in (0, 1):
        at_hub_s = timetable(purple, plan).departure_s[
            plan.trips.direction == direction, purple.rows(direction)[link.station]
        ]
        is_whole = plan.trips.going(direction).first == 0
        inside = at_hub_s[is_whole & (at_hub_s >= 12 * 3600) & (at_hub_s < 15 * 3600)]
        assert len(inside) >= 22 and set((inside - 12 * 3600) % 480) == {offsets_s[direction]}
    assert plan.trips.take(plan.trips.slot_s > 16 * 3600) == purple.today.trips.take(
        purple.today.trips.slot_s > 16 * 3600
    )
    assert linking.suggested_link(MAJESTIC, read_line("karaj-2")) is None


def test_a_hub_from_a_feed():
    bands = "trip_id,start_time,end_time,headway_secs\n" + "".join(
        f"t{k},07:0{k}:00,09:00:00,{300 + 300 * (k > 1)}\n" for k in range(4)
    )
    contents = tables("ABC", "CBA", ("XBD", "R2", "WK"), ("DBX", "R2", "WK"), frequencies=bands)
    lines, _ = feed.rail_lines(zipped({f"{name}.txt": text for name, text in contents.items()}))
    hub = feed.hub_at(lines, *next(iter(feed.interchanges(lines).items())), (27_000, 30_600))
    assert (hub.name, len(hub.transfers), [line.headway_s for line in hub.lines]) == ("Stop B", 8, [300, 600])
    assert (hub.lines[0].loop_out_s, hub.lines[0].today_out_s, hub.lines[0].today_back_s) == (100 + 180 + 120, 120, 180)
    assert optimize_transfers(hub, TransferSettings()).today.vehicles >= 3


def test_majestic_from_the_bengaluru_feed():
    lines, _ = feed.rail_lines(files_at(public("gtfs-bengaluru.zip")))
    hub = feed.hub_at(lines, *next(iter(feed.interchanges(lines).items())), linking.MIDDAY)
    assert "Majestic" in hub.name
    for ours, stated in zip(hub.lines, MAJESTIC.lines, strict=True):
        assert (ours.name, ours.headway_s) == (stated.name, 480)
        assert ours.loop_out_s + ours.loop_back_s == pytest.approx(stated.loop_out_s + stated.loop_back_s, abs=90)


def test_edited_tables_give_the_same_hub():
    sheets = [as_sheet(kind, hub_rows(FOUR, kind)) for kind in ("lines", "transfers")]
    assert hub_from(*sheets, {"name": FOUR.name, "source": FOUR.source}, Interview()) == FOUR


LINES = "line,group,headway_s,loop_out_s,loop_back_s\nRed,G,300,900,900\nBlue,G,300,900,900\n"
FLOWS = "from_line,from_direction,to_line,to_direction,passengers_per_h,walk_s\nRed,out,G,back,10,60\n"


@pytest.mark.parametrize(
    ("contents", "said"),
    [
        ({"transfers": FLOWS.replace("Red", "Pink")}, 'transfers.csv, row 2, from_line: "Pink" is no line'),
        ({"transfers": FLOWS.replace("out", "up")}, "row 2, from_direction.*out or back"),
        ({"lines": LINES.replace("Red,G,300", "Red,G,0")}, "lines.csv, row 2, headway_s.*out of range"),
        ({"lines": LINES.replace("Blue,G,300", "Blue,G,360")}, "row 3, headway_s.*one headway"),
        ({"lines": LINES.replace("Blue", "Red")}, "already in row 2"),
        ({"toml": "step_s = 0"}, "step_s"),
    ],
)
def test_a_bad_hub_is_explained(contents, said):
    with pytest.raises(InputError, match=said):
        read_hub_files(files(**{"lines": LINES, "transfers": FLOWS, **contents}), "Hub", Interview())
