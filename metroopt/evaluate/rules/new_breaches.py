"""Which of a plan's breaches another plan does not have."""

from collections import defaultdict
from collections.abc import Sequence

from metroopt.evaluate.rules.breaches import Breach, Rule

SAME_WITHIN_S = 600


def split_by_novelty(found: Sequence[Breach], known: Sequence[Breach]) -> tuple[list[Breach], list[Breach]]:
    """Those that are new, and those that are known: of the same rule, at the same platform, at about the same time.

    A known breach accounts for one only, the nearest. A full train is the same wherever it leaves most behind.
    """

    def place(breach: Breach) -> tuple[Rule, int, int]:
        return breach.rule, int(breach.direction), -1 if breach.rule == Rule.CAPACITY else int(breach.stop)

    known_at = defaultdict(list)
    for index, breach in enumerate(known):
        known_at[place(breach)].append(index)
    pairs = [
        (apart_s, ours, theirs)
        for ours, breach in enumerate(found)
        for theirs in known_at[place(breach)]
        if (apart_s := abs(breach.time_s - known[theirs].time_s)) <= SAME_WITHIN_S
    ]
    matched, used = set(), set()
    for _, ours, theirs in sorted(pairs):
        if ours not in matched and theirs not in used:
            matched.add(ours)
            used.add(theirs)
    return [one for k, one in enumerate(found) if k not in matched], [found[k] for k in sorted(matched)]
