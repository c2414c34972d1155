"""The tab on which headway and dwells hold up when running times vary."""

from typing import Any

import streamlit as st

from metroopt.evaluate.periods import peak_period
from metroopt.model import text
from metroopt.model.study import NamedPlan
from metroopt.optimize.robust import RobustResult, optimize_robust, proposed_plan
from metroopt.optimize.robust.problem import problem_of
from metroopt.optimize.robust.settings import PUBLISHED, SHAPES, RobustSettings
from metroopt.present.front.decision_charts import convergence_chart
from metroopt.present.robust import wording
from metroopt.present.robust.charts import platform_chart, queue_chart, trip_time_chart
from metroopt.present.robust.tables import robust_table
from metroopt.ui import outcomes, widgets
from metroopt.ui.text import answer, bullets, guarded
from metroopt.ui.workspace import Workspace

_KIND = "robust"
_NUMBERS = [name for name, field in RobustSettings.model_fields.items() if field.title]


def robust_tab(workspace: Workspace) -> None:
    base, opening = workspace.study.base_for(wording.STEP), st.container()
    saved, key = outcomes.saved_settings(workspace, _KIND, RobustSettings()), f"{workspace.id}-robust"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = text.span(*(saved.period or peak_period(base.line)))
        period = st.text_input("Period", usual, width=160, **widgets.kept(f"{key}-period-{usual}"))
        wanted = st.button("Find headway and dwells", type="primary", icon=":material/play_arrow:")
        hint = (
            "For Tehran Line 2. The paper does not print its dwell window, fleet rule or turnaround: "
            "those are inferred."
        )
        published = st.toggle("The paper's case (partly inferred)", help=hint, **widgets.kept(f"{key}-paper"))
    with st.expander("Variation, limits and weights"):
        entered = _settings(
            PUBLISHED if published else saved, f"{key}-{published}", base.line.facts.observed is not None
        )
    if wanted:
        with guarded():
            settings = RobustSettings(**entered, period=text.parse_window(period))
            outcomes.start(
                workspace, _KIND, "Searching", base, lambda p: optimize_robust(base.line, base.plan, settings, p)
            )
    with opening:
        found = outcomes.latest(workspace, _KIND, RobustResult, wording.STEP)
        if found is None:
            answer(
                "Plan for trains that are not on time",
                "Late and early trains make uneven gaps, and uneven gaps make queues.",
            )
            return
        answer(*wording.summary(found[1]))
    _result(workspace, *found)


def _settings(start: RobustSettings, key: str, has_runs: bool) -> dict[str, Any]:
    phases = []
    for column, name, now in zip(st.columns(3), ("Accelerating", "Holding", "Braking"), start.phases, strict=True):
        with column:
            shape = st.selectbox(f"{name} time is", SHAPES, SHAPES.index(now.shape), **widgets.kept(f"{key}-{name}"))
            phases.append(
                {"shape": shape, **widgets.settings_inputs(now, f"{key}-{name}", ["spread_percent"], across=1)}
            )
    with st.container(horizontal=True):
        observed = st.toggle(
            "Use the observed runs", has_runs, disabled=not has_runs, **widgets.kept(f"{key}-observed-{has_runs}")
        )
        riding = st.toggle("Count riding time as well as waiting", start.count_riding, **widgets.kept(f"{key}-riding"))
    numbers = widgets.settings_inputs(start, key, _NUMBERS)
    return {
        "phases": phases,
        "use_observed": observed,
        "count_riding": riding,
        **numbers,
        "search": widgets.settings_inputs(start.search, key),
    }


def _result(workspace: Workspace, base: NamedPlan, result: RobustResult) -> None:
    line = base.line
    left, right = st.columns(2, gap="medium")
    with left:
        widgets.table(robust_table(result))
    with right, guarded():
        st.markdown(bullets(wording.notes(line, result)))
        outcomes.adopt_button(
            workspace,
            "Adopt headway and dwells",
            base,
            proposed_plan(line, base.plan, result),
            "dwells",
            wording.adoption_step(result),
        )
    platforms = problem_of(line, base.plan, result.settings).platforms
    with st.container(horizontal=True, vertical_alignment="bottom"):
        direction = widgets.direction_picker(line, "robust")
        way = line.directions.index(direction)
        stop = st.selectbox(
            "Platform",
            range(line.sections),
            int(platforms.arriving[way].argmax()),
            line.stops(direction).__getitem__,
            width=320,
        )
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("##### The queue on this platform")
        widgets.chart(queue_chart(platforms, result, way, stop), "queue")
    with right:
        st.markdown("##### Trip times against their window")
        widgets.chart(trip_time_chart(result, way), "trip-times")
    st.markdown("##### Dwells, and who is left behind")
    for field in ("dwell_s", "left_behind"):
        widgets.chart(platform_chart(line, result, way, field), field)
    with st.expander("How the search converged"):
        widgets.chart(convergence_chart(result.history, "Robust cost per passenger (s)"), "robust-convergence")
