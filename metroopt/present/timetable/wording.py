"""The timetable in a planner's words."""

from metroopt.evaluate.breaches import breaches
from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.plan import Plan


def timetable_summary(line: Line, plan: Plan) -> tuple[str, str]:
    ours, today = score(line, plan), score(line)
    broken, before = len(breaches(line, plan)), len(breaches(line, line.today))
    summary = f"{text.count(ours['trips'], 'trip')}, worked by {text.count(ours['fleet'], 'train')}"
    kept = f"The rule check lists {text.count(broken, 'breach')}" if broken else "Every rule is kept"
    if plan == line.today:
        return f"{summary} today", f"{kept}."
    size = f"{text.count(today['trips'], 'trip')}, {text.count(today['fleet'], 'train')}"
    return summary, f"{kept}. Today has {size} and {text.count(before, 'breach')}."
