"""Speed profiles of a plan."""

from metroopt.evaluate.energy.curves import sections
from metroopt.evaluate.energy.restricted import run_under
from metroopt.evaluate.energy.three_phase import phases_for
from metroopt.model import Ints, Line, Plan
from metroopt.physics import three_phase
from metroopt.physics.profile import Profile
from metroopt.runtime.cache import cached


@cached(2000)
def _least_energy(line: Line, direction: int, section: int, run_s: int, regime: int) -> Profile:
    return run_under(line, direction, section, regime).profile(run_s)


def profiles(
    line: Line, plan: Plan, direction: int, in_three_phases: bool = False, regimes: Ints | None = None
) -> list[Profile]:
    """One for each section, in running order. A punctual train uses its buffer to coast.

    `regimes[direction, section]` are the restrictions with hours that it meets.
    """
    if not in_three_phases:
        met = [0] * line.sections if regimes is None else regimes[direction].tolist()
        run_s = plan.scheduled_s[direction].tolist()
        return [_least_energy(line, direction, k, run_s[k], met[k]) for k in range(line.sections)]
    phases = plan.phases or phases_for(line, plan.scheduled_s)
    rates = zip(
        phases.acceleration_ms2[direction], phases.braking_ms2[direction], phases.speed_ms[direction], strict=True
    )
    return [
        three_phase.profile(section, a, b, v, line.train.max_speed_kmh)
        for section, (a, b, v) in zip(sections(line)[direction], rates, strict=True)
    ]
