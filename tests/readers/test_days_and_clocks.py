import pytest

from metroopt import InputError
from tests.helpers import facts_of

CLEAN = facts_of(times="Train,Ash,Birch,Cedar\n1,11:56,11:58,12:01\n2,12:56,12:58,13:01\n3,13:20,13:22,13:25\n")
MARKED = (
    "Train,Days,Ash,Birch,Cedar\n1,Mon-Fri,11:56,11:58,12:01\n7,Sun,11:56,11:58,12:01\n2,Daily,12:56,12:58,13:01\n"
    "3,Monday to Saturday,13:20,13:22,13:25\n8,Holidays,15:00,15:02,15:05\n"
)


def turned(table):
    return "\n".join(map(",".join, zip(*(row.split(",") for row in table.splitlines()), strict=True)))


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize(
    "grid",
    [
        "Train,Ash,Birch,Cedar\n1155,1156,1158,1201\n1255,1256,1258,1301\n1315,1320,1322,1325\n",
        "Train,Ash,Birch,Cedar\n1,11.56,11.58,12.01\n2,12.56,12.58,13.01\n3,13.2,13.22,13.25\n",
        "Train,Ash,Birch,Cedar\n1,11:56a,11:58a,12:01p\n2,12:56p,12:58p,1:01p\n3,1:20p,1:22p,1:25p\n",
        "Train,Ash,Birch,Cedar\n1,11:56,11:58,12:01\n2,12:56,12:58,1:01\n3,1:20,1:22,1:25\n",
        MARKED,
    ],
)
def test_a_grid_reads_like_the_clean_one(grid, turn):
    facts = facts_of(times=turn(grid))
    assert (facts.stations, facts.services) == (CLEAN.stations, CLEAN.services)


@pytest.mark.parametrize(("day", "minutes"), [("2", [776, 800]), ("3", [716, 776]), ("4", [776, 900])])
def test_saturday_sunday_and_holidays_can_be_chosen(day, minutes):
    assert [service.start_s / 60 for service in facts_of({"sheets": day}, times=MARKED).services] == minutes


def test_a_list_of_calls_may_use_a_trains_number_again_on_another_day():
    calls = "".join(
        f"{train},{day},Ash,,06:{train}0\n{train},{day},Birch,06:{train}2,\n"
        for train, day in ((1, "Sunday"), (1, "Weekday"), (2, "Weekday"))
    )
    facts = facts_of(times=f"Train,Day,Station,Arrival,Departure\n{calls}")
    assert [service.start_s for service in facts.services] == [22200, 22800]


def test_other_numbers_are_not_taken_for_times():
    with pytest.raises(InputError):
        facts_of(times="Item,Ash,Birch,Cedar\nx,1156,430,1201\ny,250,1258,310\nz,1320,120,925\n")
