"""A study in use, with its running jobs. It lives in the server, so it outlasts a rerun, a page change or a refresh."""

import logging
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from threading import Event, RLock, main_thread
from typing import TypeVar
from weakref import WeakValueDictionary

from metroopt.model.errors import CancelledError, MetrooptError
from metroopt.model.progress import Progress, stopping_when
from metroopt.model.running import DASHBOARD_SETTINGS, RunningSettings
from metroopt.model.study import Study
from metroopt.writers import store

R = TypeVar("R")
MOST_IN_MEMORY = 16
_QUICK_S = 0.1

# More jobs at once would only take the processor from the pages.
_POOL = ThreadPoolExecutor(max_workers=2, thread_name_prefix="metroopt-job")


@dataclass
class Job:
    """`news` counts what it has put into the study on the way, which stays if it is stopped."""

    title: str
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
    """`jobs` holds the latest job of each kind. `is_kept` turns true with the first change, which saves the study."""

    study: Study
    id: str = field(default_factory=store.new_id)
    is_kept: bool = False
    save_error: str = ""
    jobs: dict[str, Job] = field(default_factory=dict)
    _lock: RLock = field(default_factory=RLock)

    def __post_init__(self) -> None:
        self.study = self.study.promised()
        if self.study.front is None and self.study.settings == RunningSettings():
            self.study = replace(self.study, settings=DASHBOARD_SETTINGS)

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
        """Run `work` in the background, in place of any job of its kind, and put its result into the study."""
        if kind in self.jobs:
            self.jobs[kind].cancel()
        job = self.jobs[kind] = Job(title)
        if not self.is_kept:
            self.change(lambda study: study)

        def run() -> None:
            try:
                if job.progress(0, "Starting"):
                    with stopping_when(job.is_stopped):
                        result = work(job.progress)
                    with self._lock:
                        if not job.cancelled:
                            self.change(lambda study: apply(study, result))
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
            job = self.jobs[kind]
            if job.progress == progress and not job.cancelled:
                self.change(change, save=False)
                job.news += 1

    def wait_briefly(self, kind: str) -> None:
        """A quick job is done before a progress bar could be read, so its page can go straight to the result."""
        self.jobs[kind].finished.wait(_QUICK_S)

    def running(self, kind: str) -> bool:
        return kind in self.jobs and not self.jobs[kind].finished.is_set()

    def delete(self) -> None:
        with self._lock:
            for job in self.jobs.values():
                job.cancel()
            store.delete(self.id)
            self.is_kept = False
        with _REGISTRY_LOCK:
            _RECENT.pop(self.id, None)
            _OPEN.pop(self.id, None)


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
    return _remember(_OPEN.get(study_id) or Workspace(store.load(study_id), study_id, is_kept=True))
