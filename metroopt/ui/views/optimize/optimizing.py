"""Setting up and starting the search for a front."""

from dataclasses import replace
from typing import Any

import streamlit as st

from metroopt.evaluate.service.periods import proposed_band_edges_s
from metroopt.model import DesignSettings, Front, Line, RunningSettings, Search, Study, text
from metroopt.model.objectives import OBJECTIVES
from metroopt.model.running import PUBLISHED_SEARCH
from metroopt.optimize.design import can_design
from metroopt.present.front.design import bands_in_words
from metroopt.runtime.progress import Progress
from metroopt.ui import widgets
from metroopt.ui.workspace import Workspace
from metroopt.writers import kept_results

JOB = "front"
CLOCK_FACE = "Trains leave at the same minutes of every hour, in up to six periods a direction."
_MODELS = {"realistic": "Realistic driving", "three-phase": "Published three-phase"}
_EFFORTS = {"off": "Off", "quick": "Quick", "normal": "Normal", "thorough": "Thorough"}
_SOLVERS = {"exact": "Section by section", "nsga2": "NSGA-II"}


def within_promises(workspace: Workspace, settings: RunningSettings) -> RunningSettings:
    return settings.replace(promises=workspace.study.promises, limits={})


def is_up_to_date(study: Study) -> bool:
    """Whether there is a front for the line and the promises as they now are."""
    front = study.front
    return front is not None and study.is_current(front.line) and front.settings.all_promises == study.promises


def staleness_note(study: Study) -> None:
    if study.front is not None and not study.is_current(study.front.line):
        widgets.out_of_date("These plans are")
    elif not is_up_to_date(study):
        widgets.other_promises()


def start(workspace: Workspace, line: Line, settings: RunningSettings) -> None:
    settings = within_promises(workspace, settings)
    workspace.change(lambda study: replace(study, settings=settings), save=False)

    def work(progress: Progress) -> Front:
        def so_far(front: Front) -> None:
            workspace.publish(JOB, progress, lambda study: study.with_grown_front(front))

        return kept_results.solve(line, settings, progress, so_far)

    workspace.start(JOB, "Optimising", work, Study.with_grown_front)
    workspace.wait_briefly(JOB)


def _keyed(workspace: Workspace, name: str) -> dict[str, Any]:
    return widgets.kept(f"{workspace.key}-{name}")


def objectives(workspace: Workspace) -> dict[str, Any]:
    saved = workspace.study.settings
    model: Any = st.session_state.get(f"{workspace.key}-model", saved.model)
    known = {objective.name: objective for objective in OBJECTIVES[model]}
    chosen = st.pills(
        "What to weigh against each other (two or more)",
        known,
        selection_mode="multi",
        default=saved.objectives if saved.model == model else list(known)[:3],
        format_func=lambda name: known[name].label,
        help="\n".join(f"- **{objective.label}**: {objective.meaning}" for objective in known.values()),
        **_keyed(workspace, f"objectives-{model}"),
    )
    return {"model": model, "objectives": [name for name in known if name in chosen]}


def window_and_frequency(workspace: Workspace) -> tuple[tuple[int, int] | None, tuple[float, float]]:
    study = workspace.study
    slot_s = study.line.whole_day.today.trips.slot_s
    times = list(range(max(int(slot_s.min()), 0) // 1800 * 1800, max(int(slot_s.max()), 0) + 1801, 1800))
    before = study.front.line.window if study.front else None
    left, right = st.columns(2, gap="large", vertical_alignment="bottom")
    window = left.select_slider(
        "Time window",
        times,
        before if before and set(before) <= set(times) else (times[0], times[-1]),
        format_func=text.clock,
        help="Only the trips that leave the terminus in this window, and their passengers, are planned.",
        **_keyed(workspace, f"window-{times[0]}-{times[-1]}"),
    )
    least, most = study.settings.frequency
    frequency = right.slider(
        "Fewest and most trips, as a share of today's",
        min(0.5, least),
        max(2.0, most),
        (least, most),
        0.05,
        format="percent",
        disabled=study.promises.holds("todays_trips") and study.line.facts.demand_is_assumed,
        help="For the first plans, which keep today's rhythm. With the design off, set both ends to 100% to keep "
        "today's trips and change only run and dwell times.",
        **_keyed(workspace, "frequency"),
    )
    return None if tuple(window) == (times[0], times[-1]) else window, frequency


def design_options(workspace: Workspace, line: Line) -> DesignSettings | None:
    """None where the planner wants the quick front alone."""
    saved = workspace.study.settings.design
    usual, proposed_s = saved or DesignSettings(), proposed_band_edges_s(line)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        hint = "The trips in each direction, and run and dwell times by band. Off keeps today's rhythm."
        before = saved.effort if saved else "off"
        effort = widgets.choice("Design the whole day", _EFFORTS, before, f"{workspace.key}-effort", help=hint)
        is_off = effort == "off"
        edges = st.text_input(
            "Time bands change at",
            bands_in_words(proposed_s if usual.band_edges_s is None else usual.band_edges_s),
            help="Run and dwell times may change at these times. They are proposed from the demand. Blank: one band.",
            disabled=is_off,
            width=320,
            **_keyed(workspace, f"bands-{proposed_s}"),
        )
    with st.container(horizontal=True, gap="medium"):
        is_round = st.toggle(
            "Clock-face timetable",
            usual.round_headways,
            help=CLOCK_FACE,
            disabled=is_off,
            **_keyed(workspace, "round"),
        )
        headroom = st.toggle(
            "Room for 10% more demand, and peaks half an hour off",
            usual.headroom,
            disabled=is_off,
            **_keyed(workspace, "headroom"),
        )
    if is_off:
        return None
    edges_s = text.parse_clocks(edges)
    return DesignSettings(
        effort=effort,
        band_edges_s=None if edges_s == proposed_s else edges_s,
        round_headways=is_round,
        headroom=headroom,
    )


def solver(workspace: Workspace) -> dict[str, Any]:
    saved = workspace.study.settings
    hint = (
        "Realistic driving follows gradients, limits and power, and coasts. The published model has each train "
        "accelerate, hold one speed and brake, and gives a quick front only."
    )
    model = widgets.choice("Model", _MODELS, saved.model, f"{workspace.key}-model", help=hint)
    solvers = _SOLVERS if model == "realistic" else {"nsga2": _SOLVERS["nsga2"]}
    usual = saved.solver if saved.model == model else next(iter(solvers))
    hint = "Section by section takes about a second. NSGA-II is a genetic search."
    chosen = widgets.choice("Solver", solvers, usual, f"{workspace.key}-solver-{model}", help=hint)
    search = saved.search.model_dump() if chosen == "exact" else _search(workspace)
    return {"solver": chosen, "search": search, **widgets.settings_inputs(saved, workspace.key, ["seed"])}


def _search(workspace: Workspace) -> dict[str, Any]:
    saved = workspace.study.settings
    published = st.toggle(
        "Use the published settings",
        saved.search == PUBLISHED_SEARCH,
        help="Sahelgozin and Alimohammadi: 100 plans, 500 generations, crossover 0.8, mutation 0.01.",
        **_keyed(workspace, "published"),
    )
    own = Search() if saved.search == PUBLISHED_SEARCH else saved.search
    return widgets.settings_inputs(PUBLISHED_SEARCH if published else own, f"{workspace.key}-search-{published}")


def headroom_button(workspace: Workspace, front: Front) -> None:
    wanted = front.settings.design
    if wanted and not wanted.headroom and can_design(front.line, front.settings):
        roomier = front.settings.replace(design=wanted.replace(headroom=True))
        st.button(
            "Design again with room for such days",
            icon=":material/expand:",
            disabled=workspace.running(JOB) or not workspace.study.is_current(front.line),
            on_click=start,
            args=(workspace, front.line, roomier),
        )
