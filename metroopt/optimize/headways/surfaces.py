"""Designed experiments and the quadratic surfaces fitted to them. Factors are coded from −1 to +1."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product

import numpy as np
import scipy

from metroopt.errors import InputError
from metroopt.model import FloatArray, Floats, Frozen, Numbers

MOST_FACTORS = 8
# Beyond five factors the corners are a fraction of resolution V or more: each added column multiplies these.
_GENERATORS: dict[int, list[tuple[int, ...]]] = {
    6: [(0, 1, 2, 3, 4)],
    7: [(0, 1, 2, 3, 4, 5)],
    8: [(0, 1, 2, 3), (0, 1, 4, 5)],
}
_MOST_CORRELATION = 0.99


def central_composite(factors: int) -> Floats:
    """Face-centred: the corners, the middle of each face, and the centre."""
    if factors == 1:
        return np.linspace(-1, 1, 5)[:, None]
    generators = _GENERATORS.get(factors, [])
    corners = np.array(list(product((-1.0, 1.0), repeat=factors - len(generators))))
    corners = np.column_stack([corners, *(corners[:, columns].prod(axis=1) for columns in generators)])
    return np.r_[corners, -np.eye(factors), np.eye(factors), np.zeros((1, factors))]


def terms(coded: Floats) -> Floats:
    """Intercept, linear terms, products of pairs, squares."""
    pairs = [coded[:, i] * coded[:, j] for i, j in combinations(range(coded.shape[1]), 2)]
    return np.column_stack([np.ones(len(coded)), coded, *pairs, coded**2])


def term_names(factors: tuple[str, ...]) -> list[str]:
    return ["Intercept", *factors, *(f"{a} × {b}" for a, b in combinations(factors, 2)), *(f"({a})²" for a in factors)]


class Responses(Frozen):
    """A row for each run: the factors' `settings`, and the `values` of the responses.

    Equal settings are replications.
    """

    factors: tuple[str, ...]
    responses: tuple[str, ...]
    settings: FloatArray
    values: FloatArray

    @property
    def low(self) -> Floats:
        return self.settings.min(axis=0)

    @property
    def high(self) -> Floats:
        return self.settings.max(axis=0)

    def coded(self, settings: Numbers) -> Floats:
        return (2 * np.atleast_2d(settings) - self.low - self.high) / (self.high - self.low)


@dataclass(frozen=True)
class Fit:
    """Least squares of `observed[run, response]` on `design[run, term]`."""

    design: Floats
    observed: Floats
    coefficients: Floats

    @classmethod
    def of(cls, design: Floats, observed: Floats) -> "Fit":
        return cls(design, observed, np.linalg.lstsq(design, observed)[0])

    @property
    def fitted(self) -> Floats:
        return self.design @ self.coefficients

    @property
    def r2(self) -> Floats:
        total = ((self.observed - self.observed.mean(axis=0)) ** 2).sum(axis=0)
        return 1 - ((self.observed - self.fitted) ** 2).sum(axis=0) / np.maximum(total, 1e-300)


@dataclass(frozen=True)
class Surfaces:
    """`spread` fits the log of two responses' variances and the Fisher transform of their correlation.

    Quadratics fitted straight to variances go negative; these cannot. It is None without enough replications.
    """

    data: Responses
    means: Fit
    spread: Fit | None

    def predict(self, settings: Numbers) -> Floats:
        return terms(self.data.coded(settings)) @ self.means.coefficients

    def covariance(self, settings: Numbers) -> Floats:
        """`[point, 2, 2]`, always positive definite."""
        assert self.spread is not None
        first, second, link = (terms(self.data.coded(settings)) @ self.spread.coefficients).clip(-200, 200).T
        shared = np.tanh(link).clip(-_MOST_CORRELATION, _MOST_CORRELATION) * np.exp((first + second) / 2)
        return np.moveaxis(np.array([[np.exp(first), shared], [shared, np.exp(second)]]), 2, 0)


@lru_cache(maxsize=32)
def fit(data: Responses) -> Surfaces:
    for name in np.array(data.factors)[data.low == data.high]:
        raise InputError(f"{name} is the same in every run, so its effect cannot be fitted. Leave it out.")
    design = terms(data.coded(data.settings))
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"These runs cannot fix the {design.shape[1]} terms of a quadratic in {len(data.factors)} factors. "
            "Each factor needs three levels, as in a central composite design."
        )
    return Surfaces(data, Fit.of(design, data.values), _spread(data))


def _spread(data: Responses) -> Fit | None:
    points, which, counts = np.unique(data.settings, axis=0, return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(counts > 1)
    design = terms(data.coded(points[repeated]))
    if len(data.responses) != 2 or not len(repeated) or np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    matrices = np.array([np.cov(data.values[which == point].T) for point in repeated])
    variances = np.diagonal(matrices, axis1=1, axis2=2)
    variances = np.maximum(variances, 1e-3 * variances.mean(axis=0) + 1e-12)
    correlation = (matrices[:, 0, 1] / np.sqrt(variances.prod(axis=1))).clip(-_MOST_CORRELATION, _MOST_CORRELATION)
    # The log of a variance from a few runs is too low on average, by a known amount.
    half = (counts[repeated, None] - 1) / 2
    return Fit.of(
        design, np.c_[np.log(variances) - scipy.special.digamma(half) + np.log(half), np.arctanh(correlation)]
    )
