"""The plans worth choosing between."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from metroopt.errors import InputError
from metroopt.model.base import Floats
from metroopt.model.line import Line
from metroopt.model.objectives import Objective, find_objectives
from metroopt.model.plan import Plan
from metroopt.model.running import RunningSettings

Weights = Mapping[str, float] | Sequence[float] | None
Aside = Literal["one_train_more", "one_train_fewer", "round_headways", "free_headways", "nothing_shortened"]


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Feasible, distinct, non-dominated plans. `values[plan, objective]` and `today` are in each objective's unit.

    `exact` says that the exact solver's proof covers every plan.
    `history` holds (generation, hypervolume) of a genetic search. `no_worse` lists the plans that are no worse than
    today in journey time, wait, crowding, refused boardings and trains. A design keeps the leanest of those even if
    another plan beats it on the objectives. `asides` are the leanest such plans when one thing is changed.
    """

    line: Line
    settings: RunningSettings
    plans: tuple[Plan, ...]
    values: Floats
    today: Floats
    exact: bool
    notes: tuple[str, ...] = ()
    history: tuple[tuple[int, float], ...] = ()
    asides: Mapping[Aside, Plan] = field(default_factory=dict)
    is_finished: bool = True
    no_worse: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.plans)

    def __repr__(self) -> str:
        return f"<Front of {len(self)} plans: {', '.join(self.settings.objectives)}>"

    @cached_property
    def objectives(self) -> tuple[Objective, ...]:
        return find_objectives(self.settings.model, self.settings.objectives, self.line.costs.currency)

    @cached_property
    def scaled(self) -> Floats:
        """Each objective from 0 (the front's best) to 1 (its worst)."""
        return scale(self.values * [objective.sign for objective in self.objectives])

    def preferred_index(self, weights: Weights = None) -> int:
        return least_weighted(self.scaled, weight_shares(self.settings.objectives, weights))

    def preferred(self, weights: Weights = None) -> Plan:
        """The plan with the least weighted sum of the scaled objectives. Weights are equal unless given."""
        return self.plans[self.preferred_index(weights)]


def scale(values: Floats, by: Floats | None = None) -> Floats:
    """Each column from 0 at its least to 1 at its most: in these rows, or in those of `by`."""
    by = values if by is None else by
    low, spread = by.min(axis=0), np.ptp(by, axis=0)
    return (values - low) / np.where(spread > 0, spread, 1)


def least_weighted(scaled: Floats, shares: Floats) -> int:
    # The small addition settles ties under a zero weight in favour of the otherwise better plan.
    return int(np.argmin(scaled @ (shares + 1e-12)))


def weight_shares(names: Sequence[str], weights: Weights) -> Floats:
    """One weight per objective, summing to 1."""
    if isinstance(weights, Mapping):
        for name in weights.keys() - set(names):
            raise InputError(f'There is a weight for "{name}", but the objectives are {", ".join(names)}.')
        weights = [weights.get(name, 0.0) for name in names]
    shares = np.ones(len(names)) if weights is None else np.array(weights, dtype=float)
    if shares.shape != (len(names),):
        raise InputError(f"Give {len(names)} weights, one each for {', '.join(names)}.")
    if not np.isfinite(shares).all() or shares.min() < 0 or shares.max() == 0:
        raise InputError("Weights must be numbers, none below 0 and at least one above.")
    return shares / shares.sum()
