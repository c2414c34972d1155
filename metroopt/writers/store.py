"""Where the dashboard keeps studies: one file each, named by an id that cannot be guessed."""

import os
import re
import secrets
from pathlib import Path

from platformdirs import user_data_path

from metroopt.errors import InputError
from metroopt.model import Study
from metroopt.readers.study_file import open_study
from metroopt.writers.atomic import clear_stale_drafts
from metroopt.writers.cache import Cache
from metroopt.writers.feeds.kept import KeptFeeds
from metroopt.writers.study_file import save_study


def folder() -> Path:
    return Path(os.environ.get("METROOPT_HOME") or user_data_path("metroopt", appauthor=False)) / "studies"


def feeds() -> KeptFeeds:
    return KeptFeeds(folder().parent / "feeds")


def cache() -> Cache:
    return Cache(folder().parent / "cache")


def new_id() -> str:
    return secrets.token_hex(16)


def _path(study_id: str) -> Path:
    if not re.fullmatch(r"[0-9a-f]{32}", study_id):
        raise InputError("This address does not name a study. Check that it was copied whole.")
    return folder() / f"{study_id}.json"


def load(study_id: str) -> Study:
    try:
        is_kept = _path(study_id).is_file()
    except OSError as error:
        raise InputError(f"Studies cannot be read from {folder()} ({error.strerror}). Set METROOPT_HOME.") from None
    if not is_kept:
        raise InputError("No study is kept at this address. It may have been deleted.")
    return open_study(_path(study_id))


def save(study_id: str, study: Study) -> None:
    try:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Studies cannot be kept in {folder()} ({error.strerror}). Set METROOPT_HOME.") from None
    save_study(study, _path(study_id))
    clear_stale_drafts(folder())


def delete(study_id: str) -> None:
    path = _path(study_id)
    try:
        saved = path.read_bytes() if path.is_file() else b""
        for leftover in (path, *folder().glob(f".{path.name}.*.tmp")):
            leftover.unlink(missing_ok=True)
        feeds().release(saved, folder().glob("*.json"))
        cache().clear()  # It may hold this study's plans, under facts that the study no longer names.
    except OSError as error:
        raise InputError(f"The study cannot be deleted from {folder()} ({error.strerror}).") from None
