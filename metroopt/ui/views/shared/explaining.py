"""A plan explained: its service in sentences, its trains against demand, and how it does on other days."""

import streamlit as st

from metroopt.model import Line, Plan
from metroopt.present.service.charts import supply_chart, supply_note
from metroopt.present.service.other_days import other_days_note, other_days_table, other_days_verdict
from metroopt.present.service.wording import sentences_by_direction
from metroopt.ui import widgets
from metroopt.ui.text import bullets, plain


def explain(line: Line, plan: Plan, with_chart: bool = False) -> None:
    """The chart and the table are made only while unfolded. `with_chart` unfolds the chart at first."""
    by_direction = sentences_by_direction(line, plan)
    for side, (direction, sentences) in zip(st.columns(len(by_direction)), by_direction.items(), strict=True):
        side.markdown(f"##### {plain(line.towards(direction))}\n{plain(sentences[0])}\n\n{bullets(sentences[1:])}")

    trains = st.expander("**Trains against demand**", with_chart, key=f"supply-{with_chart}", on_change="rerun")
    if trains.open:
        with trains:
            widgets.chart(supply_chart(line, plan), "trains-against-demand")
            st.caption(supply_note(line))

    verdict = plain(other_days_verdict(line, plan))
    other_days = st.expander(f"**Other days:** {verdict}", key="other-days", on_change="rerun")
    if other_days.open:
        with other_days:
            widgets.text_table(other_days_table(line, plan))
            st.caption(other_days_note(line))
