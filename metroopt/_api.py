"""The public names, which `metroopt` hands out."""

from metroopt.decide.clusters import candidates
from metroopt.evaluate.score import score
from metroopt.evaluate.simulation import simulate
from metroopt.io.exports.formats import export
from metroopt.io.sources import read_line
from metroopt.io.study_file import open_study, save_study
from metroopt.model.errors import CancelledError, InfeasibleError, InputError, MetrooptError
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.running import Search
from metroopt.model.study import Study
from metroopt.optimize.running import optimize_running

__all__ = [
    "CancelledError",
    "Front",
    "InfeasibleError",
    "InputError",
    "Line",
    "MetrooptError",
    "Plan",
    "Search",
    "Study",
    "candidates",
    "export",
    "open_study",
    "optimize_running",
    "read_line",
    "save_study",
    "score",
    "simulate",
]
