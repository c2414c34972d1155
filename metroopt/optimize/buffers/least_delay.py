"""For a given total, the buffers that leave a train least late over sampled delays."""

import numpy as np
import scipy

from metroopt.model import Floats
from metroopt.optimize.buffers.linear import require_optimum, solve


def lateness_s(delay_s: Floats, buffer_s: Floats) -> Floats:
    """`[scenario, section]`: late[k + 1] = max(0, late[k] + delay[k] − buffer[k])."""
    walk = np.cumsum(delay_s - buffer_s, axis=1)
    return walk - np.minimum(np.minimum.accumulate(walk, axis=1), 0)


def least_delay(delay_s: Floats, total_s: float) -> Floats:
    """One sparse linear program, solved in its dual form, which HiGHS takes far faster.

    The dual variable of each step of `lateness_s` counts the stations that a second of delay there goes on to reach.
    """
    scenarios, sections = delay_s.shape
    onward = scipy.sparse.identity(sections) - scipy.sparse.eye(sections, k=1)
    rows = scipy.sparse.bmat(
        [
            [scipy.sparse.kron(scipy.sparse.identity(scenarios), onward), None],
            [scipy.sparse.kron(np.ones((1, scenarios)), scipy.sparse.identity(sections)), -np.ones((sections, 1))],
        ],
        format="csc",
    )
    limits = np.r_[np.ones(delay_s.size), np.zeros(sections)]
    solved = solve(c=np.r_[-delay_s.ravel(), total_s], A_ub=rows, b_ub=limits, method="highs-ipm")
    require_optimum(solved)
    buffer_s = np.maximum(-solved.ineqlin.marginals[-sections:], 0)
    # If less than the total absorbs every delay, the rest is spread evenly.
    return buffer_s + (total_s - buffer_s.sum()) / sections if buffer_s.sum() < total_s else buffer_s
