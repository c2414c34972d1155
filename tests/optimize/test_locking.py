"""Locks in a study. The small line's trips leave every five minutes from 07:00, so the times are known by hand."""

import json
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from metroopt import InputError, Locks, Promises, Study, design_around, edits, open_study, save_study
from metroopt.cli.commands import app_for
from metroopt.model.locks import trip_keys
from metroopt.model.study import Outcome
from metroopt.optimize.around_locks.locking import edited_by_hand, found_again, with_hours
from metroopt.optimize.around_locks.methods import AROUND_LOCKS
from metroopt.present.around_locks.wording import lapsed
from metroopt.present.editing.steps import with_edit
from tests.helpers import small_line

TEN_PAST = 7 * 3600 + 600


def edited(study, kind, leaves_s, **more):
    edit, base = kind(trips=edits.Trip(direction=0, station="Ash", leaves_s=leaves_s), **more), study.working
    return study.adopt(with_edit(base, edit))


@pytest.fixture
def study():
    return Study(small_line(), locks=Locks(trips=((0, 0, TEN_PAST),)))


def test_a_lock_follows_its_trip_through_edits_undo_and_redo(study):
    study = edited(edited(study, edits.Shift, TEN_PAST, by_s=420), edits.Shift, TEN_PAST + 420, by_s=30)
    stages = study, study.undo(), study.undo().undo(), study.undo().undo().redo()
    assert [one.locks.trips for one in stages] == [((0, 0, TEN_PAST + by_s),) for by_s in (450, 420, 0, 420)]


def test_the_lock_of_a_removed_trip_lapses_in_words_and_comes_back_with_an_undo(study):
    without = edited(study, edits.Remove, TEN_PAST)
    assert "07:10:00 from Ash" in lapsed(study.line, without.working.plan, without.locks)
    assert not without.locks.held(without.working.plan).any()
    assert without.undo().locks.held(study.line.today).sum() == 1


def test_edited_trips_are_those_moved_copied_or_given_other_times(study):
    study = edited(edited(study, edits.Shift, TEN_PAST, by_s=60), edits.Copy, TEN_PAST + 600, by_s=120)
    study = edited(edited(study, edits.ChangeDwell, TEN_PAST + 900, station="Birch", by_s=5), edits.Remove, 8 * 3600)
    assert edited_by_hand(study) == tuple((0, 0, TEN_PAST + after_s) for after_s in (60, 720, 900))


def test_hours_that_meet_become_one_and_hours_without_a_trip_are_refused(study):
    plan = study.line.today
    locks = with_hours(with_hours(Locks(), plan, "07:30-08:00"), plan, "07:00-07:30")
    assert locks.spans_s == ((7 * 3600, 8 * 3600),)
    with pytest.raises(InputError, match="No trip sets out in 02:00–03:00"):
        with_hours(locks, plan, "02:00-03:00")


def test_a_saved_step_is_repeated_to_the_same_plan(study, tmp_path):
    line, promises = study.line, Promises().by_default()
    result = design_around(line, line.today, study.locks.with_span(8 * 3600, 8 * 3600 + 900))
    save_study(study.with_outcome("around-locks", Outcome(study.working, result)), tmp_path / "study.json")
    opened = open_study(tmp_path / "study.json")
    assert (opened.locks, opened.outcomes["around-locks"].result) == (study.locks, result)
    saved = json.loads(json.dumps(AROUND_LOCKS.answer(line, line.today, result, promises).recommended.settings))
    assert AROUND_LOCKS.repeat(line, saved, line, line.today, promises, None).plan == result.plan


def test_a_repeated_lock_finds_a_trip_that_has_moved_a_little(study):
    moved = edited(replace(study, locks=Locks()), edits.Shift, TEN_PAST, by_s=40).working.plan
    assert found_again(moved, study.locks).trips == ((0, 0, TEN_PAST + 40),)


def test_the_command_locks_hours_besides_the_studys_own_locks(study, tmp_path):
    save_study(study, path := tmp_path / "study.json")
    done = CliRunner().invoke(
        app_for(["design"]), ["design", str(path), "--lock", "08:00-08:06", "--out", str(path), "--json"]
    )
    said = json.loads(done.stdout)
    assert said["plan"]["energy"] < said["today"]["energy"]
    assert {(0, 0, TEN_PAST), (1, 0, 8 * 3600 + 300)} <= set(trip_keys(open_study(path).chosen.plan))
