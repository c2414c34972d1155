import pytest

from metroopt.errors import InputError
from metroopt.model import text
from metroopt.model.base import describe
from metroopt.model.figures import all_figures
from metroopt.model.parameters import Rules


def test_every_headway_reads_back_as_it_is_written():
    assert all(text.parse_headway(text.duration(seconds)) == seconds for seconds in range(86_401))


@pytest.mark.parametrize(
    ("typed", "seconds"), [("4:30", 270), ("4.5 min", 270), ("4MIN30S", 270), ("90 s", 90), ("59", 3540)]
)
def test_a_headway_may_be_typed_in_several_ways(typed, seconds):
    assert text.parse_headway(typed) == seconds


@pytest.mark.parametrize("typed", ["", " ", "60", "90", "min", "4 min 30", "4 s 3 min"])
def test_a_headway_that_could_be_misread_is_refused(typed):
    with pytest.raises(InputError, match="is not a headway"):
        text.parse_headway(typed)


def test_a_rule_takes_minutes_and_seconds_and_a_bare_number_is_still_seconds():
    assert [Rules(min_headway_s=given).min_headway_s for given in ("2:30", "45", 45)] == [150, 45, 45]
    with pytest.raises(InputError) as refused:
        Rules(min_headway_s="soon")
    assert str(refused.value.as_on_a_form()).startswith('Shortest headway: "soon" is not a headway.')


def test_rules_and_figures_give_headways_in_minutes_and_seconds():
    assert describe(Rules(), ["min_headway_s", "turnaround_s"]) == "shortest headway 1 min 30 s, turnaround 180 s"
    assert all_figures("")["longest_gap_s"].show(1850) == "30 min 50 s"
