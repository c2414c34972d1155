"""The parts of the Buffers page."""

from datetime import date, timedelta
from functools import partial
from typing import Any

import streamlit as st

from metroopt.evaluate.limits import limits_of
from metroopt.model.line import Line
from metroopt.model.study import NamedPlan
from metroopt.optimize.buffers import METHODS, BufferSettings
from metroopt.optimize.buffers.fitting import fitted
from metroopt.optimize.buffers.fuzzy import Fuzzy
from metroopt.optimize.buffers.trials import DELAYS, BufferTrials, try_methods
from metroopt.present.buffers import wording
from metroopt.present.buffers.charts import spread_chart
from metroopt.present.buffers.tables import spread_table, trial_table
from metroopt.present.scorecard.headline import step_headline
from metroopt.ui import outcomes, widgets
from metroopt.ui.text import plain
from metroopt.ui.views.importing import import_panel
from metroopt.ui.views.promising import allowance_input, show_refusal
from metroopt.ui.views.scorecard import scorecard
from metroopt.ui.workspace import Workspace

_KIND = "buffers"
_TOTALS = {"fuzzy": "What the fleet allows", "per-km": "5 s/km"}


def settings_form(workspace: Workspace, line: Line) -> dict[str, Any]:
    saved, key = outcomes.saved_settings(workspace, _KIND, BufferSettings()), f"{workspace.id}-buffers"
    left, middle, right = st.columns([1, 2, 2], vertical_alignment="bottom", gap="medium")
    with left:
        fleet = limits_of(line, workspace.study.promises).fleet
        allowance_input(workspace, "fleet", str(fleet or "no limit"))
    show_refusal()
    entered: dict[str, Any] = {}
    entered["total"] = middle.segmented_control(
        "Total for the other methods",
        _TOTALS,
        default=saved.total,
        format_func=_TOTALS.__getitem__,
        required=True,
        help="By distance and least delay share out the same total, so that they can be compared.",
        **widgets.kept(f"{key}-total"),
    )
    hint = "Take the buffers out of the run times, as far as the run bounds allow, instead of adding them on top."
    entered["keep_journey_time"] = right.toggle(
        "Keep journey time", saved.keep_journey_time, help=hint, **widgets.kept(f"{key}-keep")
    )
    with st.expander("Method settings"):
        return entered | widgets.settings_inputs(saved, key, ["confidence", "scenarios", "replications", "seed"])


def trials(workspace: Workspace, base: NamedPlan, settings: BufferSettings) -> BufferTrials | None:
    work = partial(try_methods, base.line, base.plan, settings, promises=workspace.study.promises)
    return outcomes.ensured(workspace, _KIND, "Comparing the methods", base, BufferTrials, {"settings": settings}, work)


def trial_results(line: Line, result: BufferTrials) -> None:
    widgets.table(trial_table(line, result), height="content")
    st.caption(
        "Fuzzy max-min balances a short round trip against large buffers. By distance gives each kilometre the same. "
        "Least delay puts them where they absorb the most lateness."
    )
    unseen = ""
    if result.unseen_from_day:
        day = date(1970, 1, 1) + timedelta(result.unseen_from_day)
        unseen = f" For unseen days, each method is fitted to the runs before {day} and scored on those from then on."
    st.caption(
        f"± is the 95% confidence interval over {result.settings.replications} simulated days, the same for every "
        f"method. On time is within {DELAYS.on_time_s} s.{unseen}"
    )


def adoption(
    workspace: Workspace, base: NamedPlan, fuzzy: Fuzzy, result: BufferTrials | None, settings: BufferSettings
) -> None:
    """The method in view: what it changes, its scorecard, and its button. Only fuzzy is ready before the trials."""
    promises = workspace.study.promises
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = widgets.kept(f"{workspace.id}-buffers-method")
        method = st.segmented_control(
            "Method", METHODS, default="fuzzy", format_func=wording.NAMES.__getitem__, required=True, **key
        )
        tried_s = result.trials[method].wanted_s if result else None
        wanted_s = fuzzy.buffer_s if method == "fuzzy" else tried_s
        if wanted_s is None:
            return
        fit = fitted(base.line, base.plan, wanted_s, settings.keep_journey_time, promises)
        step = wording.adoption_step(method, fit, settings)
        if fit.plan.buffer_s.any():
            label = f"Adopt {wording.NAMES[method].lower()}"
            outcomes.adopt_button(workspace, label, base, fit.plan, "buffers", step, method)
    change = step_headline(base.line, base.plan, fit.plan, promises)
    st.markdown(f"**This step:** {plain(step.summary)} **On the scorecard:** {plain(change)}.")
    if note := wording.held_back(base.line, fit):
        st.info(plain(note))
    scorecard(workspace, base.line, fit.plan, before=base.plan)


def observed_runs(workspace: Workspace, line: Line, direction: int) -> None:
    if line.facts.observed is not None:
        spread = spread_table(line, direction)
        widgets.chart(spread_chart(line, direction, spread), "spread")
        widgets.table(spread)
    st.markdown("Measured runs replace the assumed delays. The table needs **from**, **to**, **time** and **run_s**.")
    import_panel(workspace, "Observed runs", "observed-upload")
