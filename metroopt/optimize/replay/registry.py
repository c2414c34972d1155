"""How each kind of step is done again, by `Step.method`."""

from metroopt.model.named_plan import EDIT
from metroopt.optimize import rescheduling
from metroopt.optimize.design import around
from metroopt.optimize.editing import repeat_edit
from metroopt.optimize.replay import uploaded
from metroopt.optimize.replay.buffers import repeat_buffers
from metroopt.optimize.replay.choosing import repeat_choice
from metroopt.optimize.replay.headways import repeat_headways, repeat_robust
from metroopt.optimize.replay.records import Repeat
from metroopt.optimize.replay.timing import repeat_retiming, repeat_transfers

CHOICE = "Run times"
REPEATS: dict[str, Repeat] = {
    CHOICE: repeat_choice,
    "Headways": repeat_headways,
    "Headway and dwells": repeat_robust,
    "Buffers": repeat_buffers,
    "Transfers": repeat_transfers,
    "Retiming": repeat_retiming,
    EDIT: repeat_edit,
    around.STEP: around.repeat_design_around,
    rescheduling.METHOD: rescheduling.repeat_mending,
    uploaded.STEP: uploaded.repeat_upload,
}
"""To add a kind of step, add its function here."""
