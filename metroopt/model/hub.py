"""An interchange: lines with fixed headways, and the passengers who change between them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from metroopt.model.base import Frozen

MAX_HUB_LINES = 60


class HubLine(Frozen):
    """A loop is the least time from leaving the hub one way to being there again going the other, turnaround included.

    Today's offsets, if known, are when it is at the hub, in seconds after the period starts.
    """

    name: str
    headway_s: int = Field(ge=1, le=14_400)
    loop_out_s: int = Field(ge=0)
    loop_back_s: int = Field(ge=0)
    group: str = ""
    today_out_s: int | None = None
    today_back_s: int | None = None


class Transfer(Frozen):
    """Either end is a line or a group."""

    from_line: str
    from_direction: Literal[0, 1]
    to_line: str
    to_direction: Literal[0, 1]
    passengers_per_h: float = Field(ge=0)
    walk_s: int = Field(ge=0)


class Hub(Frozen):
    name: str
    source: str = ""
    step_s: int = Field(60, ge=1, le=3600)
    period: tuple[int, int] | None = None
    lines: tuple[HubLine, ...] = Field(min_length=1, max_length=MAX_HUB_LINES)
    transfers: tuple[Transfer, ...] = ()

    @property
    def headways_s(self) -> list[int]:
        return [line.headway_s for line in self.lines]

    @property
    def units(self) -> list[list[HubLine]]:
        """The lines that are timed as one: each group, evenly interleaved, and each line outside any."""
        found: dict[tuple[str, str], list[HubLine]] = {}
        for line in self.lines:
            found.setdefault((line.group, "" if line.group else line.name), []).append(line)
        return list(found.values())

    @model_validator(mode="after")
    def _ends_exist(self) -> Self:
        known = {name for line in self.lines for name in (line.name, line.group) if name}
        if any({transfer.from_line, transfer.to_line} - known for transfer in self.transfers):
            raise ValueError("a transfer names a line that the hub does not have.")
        return self


class HubLink(Frozen):
    """Which of the hub's lines is the study's, at which station row, and whether its `out` is the hub's `back`."""

    line: str
    station: int = Field(ge=0)
    period: tuple[int, int]
    reversed: bool = False
