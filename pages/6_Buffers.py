"""How much slack to give, where, and what it buys."""

import streamlit as st

from metroopt.evaluate.delays import delay_model
from metroopt.model.errors import MetrooptError
from metroopt.optimize.buffers import BufferSettings, fuzzy_for, with_study_fleet
from metroopt.optimize.buffers.trials import fleet_options
from metroopt.present.buffers import wording
from metroopt.present.buffers.charts import buffer_chart, lateness_chart, membership_chart
from metroopt.present.buffers.tables import fleet_table
from metroopt.ui import frame, widgets
from metroopt.ui.text import answer, bullets, plain, show_error
from metroopt.ui.views import buffering

workspace = frame.start("Buffers")
base = workspace.study.base_for(wording.STEP)
line, promises = base.line, workspace.study.promises
opening = st.container()

try:
    settings = with_study_fleet(line, BufferSettings(**buffering.settings_form(workspace, line)), promises)
    fuzzy = fuzzy_for(line, base.plan, settings)
except MetrooptError as error:
    with opening:
        answer("These settings leave no buffers to share out")
        show_error(error)
    frame.finish(workspace, line)

with opening:
    options = fleet_options(line, base.plan, settings, promises)
    answer(*wording.decision(options, fuzzy.fleet))
    widgets.table(fleet_table(options))
    notes = wording.fleet_note(line, settings, fuzzy, promises)
    st.caption(plain(" ".join([*notes, delay_model(line).assumption()])))
    if critical := wording.critical_notes(line, fuzzy):
        st.warning(bullets(critical))
    frame.plan_note(workspace)

with st.container():
    result = buffering.trials(workspace, base, settings)
buffers = {method: trial.buffer_s for method, trial in result.trials.items()} if result else {"fuzzy": fuzzy.buffer_s}
buffering.adoption(workspace, base, fuzzy, result, settings)
direction = widgets.direction_picker(line, "buffers")

methods, balance, observed = st.tabs(
    ["Where they go", "How the balance is struck", "Observed runs"], key="buffers-tab", on_change="rerun"
)

if methods.open:
    with methods:
        widgets.chart(buffer_chart(line, direction, buffers), "buffers")
        if result:
            st.markdown("##### The delay that is left")
            widgets.chart(lateness_chart(line, direction, result), "lateness")
            buffering.trial_results(line, result)

if balance.open:
    with balance:
        st.markdown("A short loop and large buffers pull against each other. The fuzzy method satisfies both equally.")
        widgets.chart(membership_chart(fuzzy), "memberships")
        st.markdown(plain(wording.load_note(line)))

with observed:
    buffering.observed_runs(workspace, line, direction)

frame.finish(workspace, line)
