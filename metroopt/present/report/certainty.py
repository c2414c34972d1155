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


def _with_delays(line: Line, plan: Plan, delays: Delays) -> str:
    def on_time(one: Plan) -> str:
        return PUNCTUALITY.show(reliability(line, one, delays).punctual_percent)

    today = f", against {on_time(line.today)} today" if is_compared(line, plan) else ""
    measured = delay_model(line).measured
    source = "borrowed from another metro, since none were observed here"
    if measured.any():
        source = "as observed on this line" + ("" if measured.all() else ", and borrowed where too few runs were seen")
    return (
        f"{on_time(plan)} of arrivals are within {text.duration(delays.on_time_s)} of their time{today}, over "
        f"{text.count(days_for(line), 'simulated day')} of {delays.level} delays. The delays are {source}."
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
