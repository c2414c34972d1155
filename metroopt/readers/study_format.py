"""The records of a study file."""

from typing import Any

from pydantic import Field

from metroopt.evaluate.power.bill import Flows
from metroopt.evaluate.power.questions import Outages, ReversibleSites
from metroopt.evaluate.simulation import Comparison
from metroopt.evaluate.simulation.weakness import Weakness
from metroopt.model import (
    NO_PROMISES,
    Case,
    Facts,
    FloatArray,
    Frozen,
    Hub,
    IntArray,
    Locks,
    MethodId,
    Pick,
    Promises,
    RunningSettings,
    Step,
    Trips,
)
from metroopt.model.front import Aside
from metroopt.model.named_plan import Amendment
from metroopt.model.plan import Phases, Unshortened
from metroopt.model.study import Notice
from metroopt.optimize.buffers.trials import BufferTrials
from metroopt.optimize.method import method_of
from metroopt.optimize.running.easing import Easing
from metroopt.optimize.running.stability import Stability
from metroopt.optimize.what_if import WhatIf

FORMAT, VERSION = "metroopt-study", 4


# The fields of these results, like those of the facts and settings, are part of the format.
RESULTS: dict[str, type[Frozen]] = {
    **{method.id: method.saved_as for method in map(method_of, MethodId) if method.saved_as},
    "simulation": Comparison,
    "buffers": BufferTrials,
    "what-if": WhatIf,
    "stability": Stability,
    "easing": Easing,
    "weakness": Weakness,
    "power": Flows,
    "power-reversible": ReversibleSites,
    "power-outages": Outages,
}

SAVED_AS_THEY_ARE = ("case", "settings", "pick", "hub", "locks", "promises", "notice")
"""The fields of a study that refer to no line or plan."""


class SavedLineRef(Frozen):
    facts: int
    window: tuple[int, int] | None = None


class SavedPlan(Frozen):
    run_s: IntArray
    buffer_s: IntArray
    dwell_s: IntArray
    trips: int
    phases: Phases | None = None
    band_edges_s: tuple[int, ...] = ()
    trains_allowed: int | None = None
    blocks: IntArray | None = None
    unshortened: Unshortened | None = None


class SavedFront(Frozen):
    line: SavedLineRef
    settings: RunningSettings
    plans: tuple[SavedPlan, ...]
    values: FloatArray
    today: FloatArray
    exact: bool
    notes: tuple[str, ...]
    history: tuple[tuple[int, float], ...]
    asides: dict[Aside, SavedPlan] = Field(default_factory=dict)
    is_finished: bool = True
    no_worse: tuple[int, ...] = ()


class SavedNamedPlan(Frozen):
    name: str
    line: SavedLineRef
    plan: SavedPlan
    steps: tuple[Step, ...]
    earlier: tuple[Amendment, ...] = ()
    later: tuple[Amendment, ...] = ()


class SavedOutcome(Frozen):
    base: SavedNamedPlan
    result: Any
    promises: Promises = NO_PROMISES


class SavedEarlier(Frozen):
    line: SavedLineRef
    adopted: tuple[SavedNamedPlan, ...]
    kept: tuple[SavedNamedPlan, ...]


class SavedStudy(Frozen):
    """Facts and trips are shared by many records, which refer to them by index.

    The cases on the `shelf` have none of their own, and refer to these too.
    """

    format: str
    version: int
    line: SavedLineRef
    settings: RunningSettings
    pick: Pick
    hub: Hub | None
    adopted: tuple[SavedNamedPlan, ...]
    kept: tuple[SavedNamedPlan, ...]
    fronts: tuple[SavedFront, ...]
    outcomes: dict[str, SavedOutcome]
    locks: Locks = Field(default_factory=Locks)
    undone: tuple[SavedNamedPlan, ...] = ()
    earlier: tuple[SavedEarlier, ...] = ()
    notice: Notice | None = None
    case: Case = Field(default_factory=Case)
    shelf: tuple["SavedStudy", ...] = ()
    facts: tuple[Facts, ...]
    trips: tuple[Trips, ...]
    promises: Promises = NO_PROMISES
