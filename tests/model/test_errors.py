import pytest

from metroopt import InputError, Search


def test_a_bad_setting_is_named_by_its_key_in_a_program_and_by_its_label_on_a_form():
    with pytest.raises(InputError) as raised:
        Search(crossover=0.9 * 1.3)
    assert str(raised.value) == "crossover: 1.17 cannot be used. It should be at most 1."
    assert str(raised.value.as_on_a_form()) == "Crossover: 1.17 cannot be used. It should be at most 1."
