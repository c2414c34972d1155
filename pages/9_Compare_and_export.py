"""Plans beside today, and the files to leave with."""

import streamlit as st

from metroopt.present.comparison.charts import energy_by_kind, section_changes
from metroopt.present.comparison.tables import comparison_table
from metroopt.present.comparison.wording import step_lines
from metroopt.present.power.summary import beside_the_headline
from metroopt.present.scorecard.headline import headline
from metroopt.ui import frame, widgets
from metroopt.ui.text import answer, bullets
from metroopt.ui.views.compare import keeping, plan_upload, sensitivity
from metroopt.ui.views.compare.exporting import export_buttons, print_buttons
from metroopt.ui.views.compare.whole_feed import whole_feed
from metroopt.ui.views.shared.scorecard import scorecard

workspace = frame.start("Compare and export")
named = workspace.study.working

answer(headline(named.line, named.plan, workspace.study.promises), beside_the_headline(workspace.study, named))
frame.plan_note(workspace)
if len(named.steps) > 1:
    st.markdown(bullets(step_lines(workspace.study, named)))
frame.caveat(named.line)
export_buttons(workspace)
print_buttons(workspace)
whole_feed(workspace)

names = ["Compare plans", plan_upload.TAB, "What if", "Sensitivity", "This study"]
compare, upload, what_if, firmness, study = st.tabs(names, key="compare-tab", on_change="rerun")

if compare.open:
    with compare:
        st.markdown("##### Plans side by side")
        keeping.keep_and_undo(workspace)
        kept = keeping.kept_plans(workspace)
        plans = kept if any((plan.line, plan.plan) == (named.line, named.plan) for plan in kept) else [named, *kept]
        widgets.chart(energy_by_kind(plans), "energy")
        scorecard(workspace, named.line, named.plan, rows=comparison_table(workspace.study, plans))
        if changed := {plan.name: plan for plan in plans if plan.plan != plan.line.today}:
            st.markdown("##### Changes by section")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                plan = changed[st.selectbox("Plan", changed, width=380)]
                direction = widgets.direction_picker(plan.line, "changes")
            widgets.chart(section_changes(plan.line, plan.plan, direction), "changes")

if upload.open:
    with upload:
        plan_upload.plan_upload_panel(workspace)

if what_if.open:
    with what_if:
        sensitivity.what_if_panel(workspace)

if firmness.open:
    with firmness:
        sensitivity.firmness_panel(workspace)

if study.open:
    with study:
        keeping.storage(workspace)

frame.finish(workspace, named.line)
