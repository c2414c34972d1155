"""The gaps that run at each platform, before a step and after it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from metroopt.evaluate.service.periods import Span
from metroopt.evaluate.service.platform_gaps import PlatformGaps, platform_gaps
from metroopt.model import Line, Plan, text
from metroopt.present import style
from metroopt.present.style import curve, figure


def _in_words(found: PlatformGaps, direction: int) -> tuple[str, str]:
    """The range of the platforms' typical gaps, and the longest gap at any."""
    mean_s = found.mean_s[direction]
    if np.isnan(mean_s).all():
        return "No trains", ""
    ends = dict.fromkeys(text.duration(end(mean_s)) for end in (np.nanmin, np.nanmax))
    return " to ".join(ends), text.duration(np.nanmax(found.longest_s[direction]))


def gap_table(line: Line, plans: Mapping[str, Plan], spans: Sequence[Span], direction: int) -> pd.DataFrame:
    columns = {"Period": [text.span(*span) for span in spans]}
    for name, plan in plans.items():
        typical, longest = zip(*(_in_words(platform_gaps(line, plan, span), direction) for span in spans), strict=True)
        columns |= {f"{name}: typical gap": list(typical), f"{name}: longest": list(longest)}
    return pd.DataFrame(columns)


def gap_chart(line: Line, plans: Mapping[str, Plan], span: Span, direction: int) -> go.Figure:
    """The first plan is the grey reference."""
    stop, traces = np.arange(line.sections), []
    for (name, plan), colour in zip(plans.items(), (style.TODAY, style.CHOSEN), strict=False):
        for kind, width, gap_s in zip(("typical", "longest"), (3, 1.5), platform_gaps(line, plan, span), strict=True):
            said = ["" if np.isnan(one) else text.duration(one) for one in gap_s[direction]]
            look = {
                "line": {"shape": "hvh", "dash": "solid" if kind == "typical" else "dot"},
                "hovertemplate": "%{text}",
            }
            traces.append(curve(stop, gap_s[direction], f"{name}: {kind}", colour, width, text=said, **look))
    stations = style.station_axis(stop, line.stops(direction)[:-1], tickangle=-45)
    longest_s = max(np.nan_to_num(trace["y"]).max() for trace in traces)
    return figure(traces, 380, xaxis=stations, yaxis=style.headway_axis("Gap", 0, 1.1 * longest_s or 60, most=7))
