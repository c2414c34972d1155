"""The buffer decision in a planner's words."""

import math

from metroopt.evaluate.delays import peak_load_per_h
from metroopt.evaluate.loop import headway_for_load_s
from metroopt.model import text
from metroopt.model.base import Floats
from metroopt.model.line import Line
from metroopt.model.study import Step
from metroopt.optimize.buffers import BufferSettings, whole_seconds
from metroopt.optimize.buffers.fuzzy import Fuzzy
from metroopt.optimize.buffers.trials import FleetOption

STEP = "Buffers"
NAMES = {"none": "No buffers", "fuzzy": "Fuzzy max-min", "per-km": "By distance", "least-delay": "Least delay"}


def decision(options: dict[int, FleetOption | None], fleet: int) -> tuple[str, str]:
    now, more, fewer = options[fleet], options[fleet + 1], options.get(fleet - 1)
    assert now and more

    def against(other: FleetOption) -> str:
        return f"{other.buffer_s:.0f} s, {other.punctual_percent:.1f}% on time and {other.commercial_kmh:.1f} km/h"

    opening = f"{text.count(fleet, 'train')} leave {now.buffer_s:.0f} s of buffer each way"
    less = f"One fewer gives {against(fewer)}." if fewer else "One fewer cannot keep the headway."
    return (
        f"{opening}, and {now.punctual_percent:.1f}% of arrivals are on time",
        f"The commercial speed is {now.commercial_kmh:.1f} km/h. One more train gives {against(more)}. {less}",
    )


def fleet_note(line: Line, settings: BufferSettings, fuzzy: Fuzzy) -> list[str]:
    unstated = not settings.fleet and not line.rules.fleet
    return [f"No fleet is given, so this starts from {fuzzy.fleet}, the least that leaves room for buffers."] * unstated


def timetable_note(option: FleetOption | None) -> list[str]:
    if option is None or option.timetable_trains <= option.fleet:
        return []
    return [
        "The fleet here is loop over headway. At its present departure times the timetable needs "
        f"{option.timetable_trains}, "
        "because trains wait at the termini."
    ]


def critical_notes(line: Line, fuzzy: Fuzzy) -> list[str]:
    return [
        f"{line.section_name(block.direction, block.section)}: the run and the buffer to the next train do not fit in "
        f"the headway of {block.headway_s:.0f} s. Lengthen the headway to {block.headway_needed_s} s"
        + (
            f", or split the block in {block.parts_needed}."
            if block.parts_needed
            else "; splitting the block cannot help."
        )
        for block in fuzzy.critical
    ]


def load_note(line: Line, fuzzy: Fuzzy) -> str:
    peak = peak_load_per_h(line).max()
    headway_s = min(headway_for_load_s(line.train.capacity, peak), line.rules.max_headway_s)
    opening = f"By load alone: {peak:,.0f} passengers an hour in trains of {line.train.capacity:,} need"
    if not headway_s:
        return f"{opening} trains less than 30 s apart."
    trains = text.count(math.ceil((fuzzy.loop_s + fuzzy.buffer_s.sum()) / headway_s), "train")
    return f"{opening} a train every {text.duration(headway_s)}, which over the whole line takes {trains}."


def adoption_step(method: str, buffer_s: Floats, settings: BufferSettings) -> Step:
    where = "taken out of the run times where they allow" if settings.keep_journey_time else "on top of the run times"
    summary = f"{whole_seconds(buffer_s).sum()} s in all ({NAMES[method].lower()}), {where}."
    return Step(method=STEP, summary=summary, settings={"method": method, **settings.model_dump(mode="json")})
