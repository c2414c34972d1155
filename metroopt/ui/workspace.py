"""A study in use, with its running jobs. It lives in the server, so it outlasts a rerun, a page change or a refresh."""

import logging
import os
import sys
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from threading import Event, RLock, current_thread, main_thread
from typing import TypeVar
from weakref import WeakValueDictionary

from metroopt.errors import CancelledError, MetrooptError
from metroopt.model import Case, RunningSettings, Study, cases
from metroopt.model.running import DASHBOARD_SETTINGS
from metroopt.runtime.parallel import cores
from metroopt.runtime.progress import Progress, stopping_when, taking_turns
from metroopt.runtime.scheduler import Scheduler, Worker
from metroopt.writers import kept_results, store

R = TypeVar("R")
MOST_IN_MEMORY = 16
_QUICK_S = 0.1
MOST_JOBS = 16  # Each holds memory while it is under way, so any more wait for one to end.
_NICENESS = 5  # A third of a page's weight. Far less could leave a job stalled with the interpreter's lock.


def _lower_priority() -> None:
    """Of this thread and those that it starts. On other systems it would be the whole server's."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)


_POOL = ThreadPoolExecutor(MOST_JOBS, "metroopt-job", _lower_priority)
_ROTA = Scheduler(cores())


@dataclass
class Job:
    """`news` counts what it has put into the study on the way, which stays if it is stopped."""

    title: str
    case: Case = field(default_factory=Case)
    share: float = 0.0
    doing: str = "Waiting for a turn"
    error: str = ""
    cancelled: bool = False
    news: int = 0
    finished: Event = field(default_factory=Event)

    def progress(self, share: float, doing: str) -> bool:
        self.share, self.doing = share, doing
        return not self.is_stopped()

    def is_stopped(self) -> bool:
        return self.cancelled or not main_thread().is_alive()

    def cancel(self) -> None:
        self.cancelled = True
        self.finished.set()


@dataclass(eq=False)
class Workspace:
    """`is_kept` turns true with the first change, which saves the study."""

    study: Study
    id: str = field(default_factory=store.new_id)
    is_kept: bool = False
    save_error: str = ""
    _jobs: dict[int, dict[str, Job]] = field(default_factory=dict)
    _deleted_cases: int = 0
    _lock: RLock = field(default_factory=RLock)

    def __post_init__(self) -> None:
        self.study = _for_the_dashboard(self.study)

    @property
    def key(self) -> str:
        """What a widget's key starts with, so that its value belongs to one case of one study."""
        return f"{self.id}-{self.study.case.number}-{self._deleted_cases}"

    @property
    def jobs(self) -> dict[str, Job]:
        """The latest of each kind, for the case in hand."""
        return self._jobs.setdefault(self.study.case.number, {})

    def all_jobs(self) -> list[Job]:
        return [job for jobs in list(self._jobs.values()) for job in list(jobs.values())]

    def switch(self, case: Case) -> None:
        self.change(lambda study: _for_the_dashboard(cases.switched(study, case)))

    def delete_case(self, case: Case) -> None:
        """A later case may take its number, and must inherit neither its jobs nor its widgets."""
        with self._lock:
            self.change(lambda study: _for_the_dashboard(cases.without(study, case)))
            self._deleted_cases += 1
            for number in self._jobs.keys() - {one.number for one in cases.cases(self.study)}:
                for job in self._jobs.pop(number).values():
                    job.cancel()

    def change(self, change: Callable[[Study], Study], save: bool = True) -> None:
        """Apply a change to the latest study. If the change raises, the study stays as it was."""
        with self._lock:
            self.study = change(self.study)
            if save:
                self.is_kept = True
                _remember(self)
                try:
                    store.save(self.id, self.study)
                    self.save_error = ""
                except MetrooptError as error:
                    self.save_error = str(error)

    def start(self, kind: str, title: str, work: Callable[[Progress], R], apply: Callable[[Study, R], Study]) -> None:
        """Run `work` in the background, in place of any job of its kind. The result goes to the case now in hand."""
        if kind in self.jobs:
            self.jobs[kind].cancel()
        job = self.jobs[kind] = Job(title, self.study.case)
        if not self.is_kept:
            self.change(lambda study: study)

        def run() -> None:
            try:
                if job.progress(0, "Starting"):
                    with stopping_when(job.is_stopped), taking_turns(Worker(_ROTA, self.id)):
                        result = work(job.progress)
                    with self._lock:
                        if not job.cancelled:
                            self.change(lambda study: cases.changed(study, job.case, lambda one: apply(one, result)))
            except CancelledError:
                if job.news and self.is_kept:
                    self.change(lambda study: study)
            except MetrooptError as error:
                job.error = str(error)
            except Exception:
                logging.getLogger("metroopt").exception("%s failed", title)
                job.error = (
                    "This failed through a fault in metroopt; the server's log has the details. Nothing is lost."
                )
            finally:
                job.finished.set()

        _POOL.submit(run)

    def publish(self, kind: str, progress: Progress, change: Callable[[Study], Study]) -> None:
        """From within a job, which is known by its `progress`: put a result so far into the study."""
        with self._lock:
            latest = (jobs[kind] for jobs in list(self._jobs.values()) if kind in jobs)
            job = next((job for job in latest if job.progress == progress), None)
            if job and not job.cancelled:
                self.change(lambda study: cases.changed(study, job.case, change), save=False)
                job.news += 1

    def wait_briefly(self, kind: str) -> None:
        """A quick job is done before a progress bar could be read, so its page can go straight to the result."""
        self.jobs[kind].finished.wait(_QUICK_S)

    def running(self, kind: str) -> bool:
        return kind in self.jobs and not self.jobs[kind].finished.is_set()

    def others_at_work(self) -> int:
        """How many other studies have a job under way or waiting."""
        with _REGISTRY_LOCK:
            others = [workspace for workspace in _OPEN.values() if workspace is not self]
        return sum(any(not job.finished.is_set() for job in other.all_jobs()) for other in others)

    def draw_first(self) -> None:
        """From a page's thread: the jobs of other studies pause until it has been drawn."""
        _ROTA.give_way_to(self.id, current_thread())

    def delete(self) -> None:
        with self._lock:
            for job in self.all_jobs():
                job.cancel()
            store.delete(self.id)
            self.is_kept = False
        with _REGISTRY_LOCK:
            _RECENT.pop(self.id, None)
            _OPEN.pop(self.id, None)


def _for_the_dashboard(study: Study) -> Study:
    is_untouched = study.front is None and study.settings == RunningSettings()
    return replace(study.promised(), settings=DASHBOARD_SETTINGS) if is_untouched else study.promised()


# A workspace stays in memory while a browser or a job holds it, or while it is among the latest used.
_OPEN: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
_RECENT: OrderedDict[str, Workspace] = OrderedDict()
_REGISTRY_LOCK = RLock()


def _remember(workspace: Workspace) -> Workspace:
    with _REGISTRY_LOCK:
        workspace = _RECENT[workspace.id] = _OPEN.setdefault(workspace.id, workspace)
        _RECENT.move_to_end(workspace.id)
        while len(_RECENT) > MOST_IN_MEMORY:
            _RECENT.popitem(last=False)
    return workspace


def open_workspace(study_id: str) -> Workspace:
    if not (workspace := _OPEN.get(study_id)):
        workspace = Workspace(store.load(study_id), study_id, is_kept=True)
        kept_results.recall_curves(workspace.study.working.line)
    return _remember(workspace)
