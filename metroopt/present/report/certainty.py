"""How sure a plan's figures are: what is assumed, and how they stand under delays, other demand and the power flow."""

from metroopt.evaluate.simulation.delays import delay_model
from metroopt.evaluate.simulation.reliability import days_for, reliability
from metroopt.model import Delays, Line, MethodId, NamedPlan, Plan, Study, text
from metroopt.present.power.figures import flows_for
from metroopt.present.power.summary import bill_sentence
from metroopt.present.scorecard.headline import assumed_in_brief, is_compared
from metroopt.present.scorecard.reliability import PUNCTUALITY
from metroopt.present.service.other_days import other_days_verdict


def how_sure_it_is(study: Study, named: NamedPlan) -> dict[str, str]:
    line, plan = named.line, named.plan
    return {
        "What is assumed": _assumed(line),
        "With delays": _with_delays(line, plan, study.promises.delays),
        "With other demand": other_days_verdict(line, plan),
        "The power supply": _by_the_power_flow(study, named),
    }


def _assumed(line: Line) -> str:
    meter = "has not been checked against meter readings"
    if line.supply.metered_kwh:
        meter = "is as modelled; only the power bill is scaled to the meter"
    listed = text.count(len(line.assumptions), "assumption")
    if line.warnings:
        listed += f" and {text.count(len(line.warnings), 'warning')} about the data"
    return f"{assumed_in_brief(line)} Energy {meter}. The appendix lists {listed}."


def has_own_delays(line: Line) -> bool:
    """Borrowed delays can compare two plans, but say nothing of how punctual this line is."""
    return bool(delay_model(line).measured.any())


def _with_delays(line: Line, plan: Plan, delays: Delays) -> str:
    ours, today = (reliability(line, one, delays).punctual_percent for one in (plan, line.today))
    days = f"{text.count(days_for(line), 'simulated day')} of {delays.level} delays"
    if not has_own_delays(line):
        borrowed = "The delays are borrowed from another metro, so they can only compare plans."
        if not is_compared(line, plan):
            return f"No runs were observed on this line, so its punctuality is not known. {borrowed}"
        change = f"{abs(ours - today):.1f} points {'higher' if ours >= today else 'lower'}"
        return f"The share of arrivals on time is {change} than today's, over {days}. {borrowed}"
    against = f", against {PUNCTUALITY.show(today)} today" if is_compared(line, plan) else ""
    borrowed = "" if delay_model(line).measured.all() else ", and borrowed where too few runs were seen"
    return (
        f"{PUNCTUALITY.show(ours)} of arrivals are within {text.duration(delays.on_time_s)} of their time{against}, "
        f"over {days}. The delays are as observed on this line{borrowed}."
    )


def _by_the_power_flow(study: Study, named: NamedPlan) -> str:
    line, plan = named.line, named.plan
    if not (flows := flows_for(study, line, plan)):
        return (
            "The power flow has not been run for this plan. The energy figures take "
            f"{line.train.regeneration_efficiency:.0%} of braking energy to be used again, however trains are timed."
        )
    sentences = [
        bill_sentence(study, line, plan, flows),
        "That bill is another estimate of the energy in the running costs, and is not to be added to them.",
    ]
    if any(step.method_id == MethodId.RETIMING for step in named.steps):
        sentences.append("It counts on trains that run to the second.")
    if flows[plan].is_sound:
        sentences.append("The voltage holds all day.")
    else:
        sentences.append("In some seconds the supply may not carry the trains: see Power at the substations.")
    return " ".join(sentences)
