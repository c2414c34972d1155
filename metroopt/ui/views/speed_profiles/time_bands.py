"""The choice of a time of day."""

from collections.abc import Sequence

import streamlit as st

from metroopt.evaluate.section_times import Span
from metroopt.present.driving.wording import span_name


def band_picker(spans: Sequence[Span]) -> Span | None:
    """None stands for all hours. Without spans there is nothing to ask."""
    if not spans:
        return None
    named = {span_name(span): span for span in (None, *spans)}
    return named[st.selectbox("Time of day", named, width=160)]
