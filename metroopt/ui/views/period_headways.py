"""The tab on how often trains should run in each period."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from metroopt.evaluate.periods import headway_in
from metroopt.model.errors import InputError
from metroopt.model.study import NamedPlan, Outcome
from metroopt.optimize.headways.experiment import HeadwayResult, HeadwaySettings, from_responses, optimize_headways
from metroopt.optimize.headways.goals import METHODS, PUBLISHED_GOALS, Goals
from metroopt.optimize.headways.region import Rulebook, proposed_periods
from metroopt.optimize.headways.surfaces import MOST_FACTORS
from metroopt.present.headways import wording
from metroopt.present.headways.charts import period_chart
from metroopt.present.headways.tables import proposal_table
from metroopt.readers.examples import examples
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.periods import PERIOD_FIELDS, period_rows, read_periods
from metroopt.readers.responses import numeric_columns, read_responses, responses_file
from metroopt.ui import outcomes, widgets
from metroopt.ui.text import answer, bullets, guarded, plain
from metroopt.ui.views.editing import editor
from metroopt.ui.views.surfaces import surface_explorer
from metroopt.ui.workspace import Workspace

_KIND = "headways"
_FULLNESS = {"km": "Passenger-km over place-km", "trips": "Passengers over trips × capacity"}


def period_tab(workspace: Workspace) -> None:
    base, opening = workspace.study.base_for(wording.STEP), st.container()
    action, body = st.container(), st.container()
    is_first = _KIND not in workspace.study.outcomes
    with st.expander("Periods, bounds and source", expanded=is_first, key=f"setup-{is_first}"):
        periods = _setup(workspace, base, action if is_first else None)
    with opening:
        found = outcomes.latest(workspace, _KIND, HeadwayResult, wording.STEP)
        if found is None:
            answer("Match the trains to the demand", "Each mix of headways is tried with simulated passengers.")
            spans = [period.span for period in proposed_periods(base.line, base.plan)]
            today_s = [headway_in(base.line.today.trips, span) for span in spans]
            with body:
                widgets.chart(period_chart(base.line, spans, {"Today": today_s}), "periods")
            return
        with guarded():
            _proposals(workspace, *found, periods)
    surface_explorer(found[1])


def _setup(workspace: Workspace, base: NamedPlan, action: DeltaGenerator | None) -> pd.DataFrame:
    """Until there is a result, the button goes in `action`, at the top of the page."""
    saved, key = outcomes.saved_settings(workspace, _KIND, HeadwaySettings()), f"{workspace.id}-headways"
    left, right = st.columns([3, 2], gap="medium")
    with left:
        usual = saved.periods or proposed_periods(base.line, base.plan)
        count = st.segmented_control("Periods", range(1, MOST_FACTORS + 1), default=len(usual), required=True)
        rows = period_rows(usual if count == len(usual) else proposed_periods(base.line, base.plan, count))
        periods = editor(rows, PERIOD_FIELDS, f"{key}-periods-{hash(rows.to_csv())}")
        st.caption("Proposed from the demand. A period holds the trips that leave the terminus in it.")
    with right:
        published = st.toggle(
            "The paper's bounds",
            saved.goals.least_time,
            help="Fullness 40 to 60% by trips, and the least journey time.",
            **widgets.kept(f"{key}-paper"),
        )
        entered: dict[str, Any] = widgets.settings_inputs(saved, key, ["fleet", "replications", "seed"], across=3)
        entered["fullness"] = st.selectbox(
            "Fullness is", _FULLNESS, int(published or saved.fullness == "trips"), _FULLNESS.__getitem__
        )
    start = PUBLISHED_GOALS if published else Goals() if saved.goals.least_time else saved.goals
    goals = widgets.settings_inputs(
        start, f"{key}-{published}", [name for name, _ in start if name != "least_time"], across=5
    )
    with action or st.container(), guarded():
        if st.button("Find headways", type="primary", icon=":material/play_arrow:"):
            settings = HeadwaySettings(
                **entered, periods=read_periods(periods), goals=Goals(**goals, least_time=published)
            )
            outcomes.start(
                workspace,
                _KIND,
                "Finding headways",
                base,
                lambda p: optimize_headways(base.line, base.plan, settings, p),
            )
    with st.expander("Use another simulator's table instead"), guarded():
        upload = st.file_uploader(
            "A row for each run: the headways, the journey time in seconds, and the fullness in percent"
        )
        example = next(iter(examples("responses")))
        file = File.of(upload.name, upload.getvalue()) if upload else responses_file(example)
        columns, (first, second) = list(numeric_columns(file, Interview())), st.columns(2)
        picked = [
            first.selectbox("Journey time", columns, len(columns) - 2),
            second.selectbox("Fullness", columns, len(columns) - 1),
        ]
        if st.button(f"Fit {plain(upload.name if upload else examples('responses')[example])}"):
            if picked[0] == picked[1]:
                raise InputError("Journey time and fullness must be different columns.")
            result = from_responses(read_responses(file, picked, Interview()), Goals(**goals, least_time=published))
            workspace.change(lambda study: study.with_outcome(_KIND, Outcome(base, result)))
            st.rerun()
    return periods


def _proposals(workspace: Workspace, base: NamedPlan, result: HeadwayResult, typed: pd.DataFrame) -> None:
    opening, refusals = st.container(), list(dict.fromkeys(result.refusals.values()))
    if refusals:
        st.warning(bullets(refusals))
    if not result.proposals:
        return
    methods = [method for method in METHODS if method in result.proposals]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = st.selectbox(
            "Proposal", methods, methods.index(wording.leading_method(result)), wording.NAMES.__getitem__, width=320
        )
        periods, headways_s = result.settings.periods or read_periods(typed), result.proposals[method].headways_s
        spans = [period.span for period in periods]
        rules = Rulebook(base.line, base.plan, spans)
        obstacle = rules.obstacle(headways_s) if len(spans) == len(headways_s) else f"its {len(spans)} periods"
        if plan := None if obstacle else rules.plan_for(headways_s):
            outcomes.adopt_button(
                workspace,
                "Adopt these headways",
                base,
                plan,
                "headways",
                wording.adoption_step(result, method, periods),
            )
        else:
            st.caption(plain(f"On {base.line.name} these headways are ruled out by {obstacle}."))
    with opening:
        answer(*wording.summary(result, method, base))
    if result.settings.periods:
        today_s = [headway_in(base.line.today.trips, span) for span in spans]
        widgets.chart(period_chart(base.line, spans, {"Today": today_s, "Proposed": headways_s.tolist()}), "periods")
    widgets.table(proposal_table(result, base))
    st.caption(bullets([*wording.METHOD_NOTES, *result.notes]))
