"""Headway proposals and the statistics behind them, as tables."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from metroopt.evaluate.periods import headway_in, with_headways
from metroopt.evaluate.score import score
from metroopt.model.plan import Plan
from metroopt.model.study import NamedPlan
from metroopt.optimize.headways.experiment import HeadwayResult
from metroopt.optimize.headways.goals import METHODS
from metroopt.optimize.headways.surfaces import Responses, fit, term_names
from metroopt.present.headways.wording import NAMES, verdict


def proposal_table(result: HeadwayResult, base: NamedPlan) -> pd.DataFrame:
    """A row for today, for the plan in hand and for each method."""
    line, spans, factors = base.line, [period.span for period in result.settings.periods], result.responses.factors
    rows = []

    def add(name: str, headways_s: list[float], responses: np.ndarray, plan: Plan | None, **more: str) -> None:
        row = {"": name, **{factor: f"{s:.0f} s" for factor, s in zip(factors, headways_s, strict=True)}}
        row |= {"Journey": f"{responses[0] / 60:.2f} min", "Full": f"{responses[1]:.1f}%"}
        if plan:
            figures = score(line, plan)
            row |= {"Trains": f"{figures['fleet']}", "Energy": f"{figures['energy'] / 1000:.1f} MWh"}
        rows.append(row | more)

    known = {"Today": (line.today, result.today)} | (
        {} if base.plan == line.today else {"Before": (base.plan, result.present)}
    )
    for name, (plan, responses) in known.items():
        if responses is not None:
            add(name, [headway_in(plan.trips, span) for span in spans], responses, plan)
    for method in (method for method in METHODS if method in result.proposals):
        proposal = result.proposals[method]
        headways_s = proposal.headways_s.tolist()
        if proposal.simulated is None:
            add(NAMES[method], headways_s, proposal.predicted, None)
        else:
            checked = {"Surface error": f"{proposal.error:.1%}", "Verdict": verdict(proposal)}
            add(
                NAMES[method],
                headways_s,
                proposal.simulated,
                with_headways(line, base.plan, spans, headways_s),
                **checked,
            )
    return pd.DataFrame(rows).fillna("")


@lru_cache(maxsize=16)
def anova_table(data: Responses, response: int) -> pd.DataFrame:
    """Each term's coefficient and partial sum of squares; then the residual, split into lack of fit and pure error."""
    from statsmodels.regression.linear_model import OLS  # Slow to import, and only this table needs it.

    observed = data.values[:, response]
    with np.errstate(all="ignore"):
        model = OLS(observed, fit(data).means.design).fit()
        ratio = model.tvalues**2
        terms = zip(term_names(data.factors), model.params, ratio * model.mse_resid, ratio, model.pvalues, strict=True)
        rows: list[tuple[Any, ...]] = [(name, b, squares, 1, f, p) for name, b, squares, f, p in terms]
        rows[0] = ("Intercept", model.params[0], *[np.nan] * 4)
        rows += [("Model", np.nan, model.ess, model.df_model, model.fvalue, model.f_pvalue)]
        rows += [("Residual", np.nan, model.ssr, model.df_resid, np.nan, np.nan)]
        which = np.unique(data.settings, axis=0, return_inverse=True)[1]
        pure = ((observed - (np.bincount(which, observed) / np.bincount(which))[which]) ** 2).sum()
        free = len(observed) - which.max() - 1
        if 0 < free < model.df_resid:
            lack = (model.ssr - pure) / (model.df_resid - free) / (pure / free)
            rows += [
                (
                    "Lack of fit",
                    np.nan,
                    model.ssr - pure,
                    model.df_resid - free,
                    lack,
                    fdtrc(model.df_resid - free, free, lack),
                )
            ]
            rows += [("Pure error", np.nan, pure, free, np.nan, np.nan)]
    return pd.DataFrame(
        rows, columns=["Source", "Coefficient", "Sum of squares", "Degrees of freedom", "F", "p"]
    ).round(4)
