"""A finished plan and the steps to it, in a planner's words."""

from itertools import pairwise

from metroopt.model import MethodId, NamedPlan, Plan, Study
from metroopt.present.editing.steps import as_lines, line_ends
from metroopt.present.scorecard.headline import step_headline, today_name


def plan_name(named: NamedPlan) -> str:
    """An assumed timetable is not called today's."""
    return today_name(named.line) if named.plan == named.line.today and not named.steps else named.name


def plan_after(study: Study, named: NamedPlan, steps: int) -> Plan | None:
    """The plan as it stood after so many of its steps, if the study still has it."""
    if not steps:
        return named.line.today
    known = (named, *reversed(study.adopted), *study.kept)
    return next((one.plan for one in known if (one.line, one.steps) == (named.line, named.steps[:steps])), None)


def step_changes(study: Study, named: NamedPlan) -> list[str]:
    """For each step, what it alone changed. Edits in a row count as one."""
    plans = [plan_after(study, named, steps) for steps in (0, *line_ends(named.steps))]
    return [
        "The study no longer holds the plans to measure this step by."
        if before is None or after is None
        else f"{step_headline(named.line, before, after, study.promises)}."
        for before, after in pairwise(plans)
    ]


def step_lines(study: Study, named: NamedPlan) -> list[str]:
    """A retiming's gain is at the substations, where the fixed share cannot see it, so its own summary comes first."""
    openings = {MethodId.RETIMING: "{summary} By the fixed share:", MethodId.EDIT: "{summary}"}
    return [
        f"{openings.get(step.method_id, '{method}:').format(method=step.method, summary=step.summary)} {change}"
        for step, change in zip(as_lines(named.steps), step_changes(study, named), strict=True)
    ]
