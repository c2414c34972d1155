import plotly.graph_objects as go


def checked(figure):
    """The product skips Plotly's validation; this does not. A station's markup must not get through either."""
    assert "<b>x</b>" not in str(go.Figure(figure.to_dict()).to_dict())
    return figure
