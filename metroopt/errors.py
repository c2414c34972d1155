"""One family of errors, each written for the planner who has to act on it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

_MOST_SHOWN = 25


class MetrooptError(Exception):
    """Base of every error that metroopt raises on purpose."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input: where it is, what it is, and what to do. A form calls `column` by `label`."""

    message: str
    file: str = ""
    row: int | None = None
    column: str = ""
    label: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"row {self.row}" if self.row else "", self.column]))
        return f"{place}: {self.message}" if place else self.message


class InputError(MetrooptError):
    """A file or setting cannot be used. `problems` lists everything found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - _MOST_SHOWN:,} more problems.")
        super().__init__("\n".join(lines))

    def as_on_a_form(self) -> "InputError":
        return InputError(replace(problem, column=problem.label or problem.column) for problem in self.problems)


class InfeasibleError(MetrooptError):
    """No plan keeps the limits. The message names those in the way."""


class SolverError(MetrooptError):
    """A solver ended without an answer that can be trusted."""


class CancelledError(MetrooptError):
    """The progress callback asked to stop."""
