"""Uploading files: what was understood, the choices that can be corrected, and one click to use it."""

from dataclasses import dataclass, field
from itertools import groupby

import streamlit as st

from metroopt.errors import InputError
from metroopt.estimate.accounts import accounts
from metroopt.estimate.line import complete
from metroopt.estimate.warnings import demand_warnings
from metroopt.model import Case, Line, Study, cases, text
from metroopt.present.cases.year import day_in_brief
from metroopt.present.line.accounts import accounts_table
from metroopt.present.line.charts import strip_diagram
from metroopt.present.line.columns import as_read
from metroopt.present.line.wording import line_summary
from metroopt.readers.files import File
from metroopt.readers.interview import Interview, Question, UnansweredError
from metroopt.readers.lines.rows import table_of
from metroopt.readers.service_days import day_of, days_of, demand_of_other_days, study_of_days
from metroopt.readers.sources import Reading, read_upload
from metroopt.readers.tables import OWN_TIMES, TABLES
from metroopt.ui import session, widgets
from metroopt.ui.text import bullets, plain, show_error
from metroopt.ui.views.compare.plan_upload import point_to_plan_upload
from metroopt.ui.views.compare.whole_feed import with_feed_kept
from metroopt.ui.views.shared.changing import propose_line
from metroopt.ui.workspace import Workspace

_PREVIEW_ROWS, _LETTERS_IN_A_BOX = 100, 26


@dataclass(frozen=True)
class _Read:
    """A new line begins a `study`. Demand that is added may also give the `other_days` new lines."""

    reading: Reading
    line: Line
    study: Study | None
    other_days: dict[Case, Line]


def _read(files: list[File], study: Study, interview: Interview) -> _Read:
    reading = read_upload(files, study.line.facts, interview, all_days=True)
    if reading.again:
        new = study_of_days(reading.facts, reading.again, interview)
        return _Read(reading, new.line, new, {one.case: one.study.line for one in new.shelf})
    line = complete(reading.facts)
    if "demand" not in reading.kinds or {"services", "times", "observed"} & set(reading.kinds):
        return _Read(reading, line, None, {})
    others = demand_of_other_days(study, line, lambda facts, own: read_upload(files, facts, own).facts, interview)
    return _Read(reading, line, None, dict(others))


@dataclass
class _Upload:
    """The files in the box, the planner's answers so far, and the latest attempt to read them."""

    ids: tuple[str, ...]
    answers: dict[str, str] = field(default_factory=dict)
    tried: tuple[object, dict[str, str]] | None = None
    interview: Interview = field(default_factory=Interview)
    outcome: _Read | InputError | None = None

    def read(self, files: list[File], study: Study) -> None:
        present = tuple((case, cases.facts_of(study, case)) for case in (study.case, *cases.year_of(study)))
        if self.tried != (present, self.answers):
            self.tried = present, dict(self.answers)
            self.interview = Interview(dict(self.answers), day=day_of(study.case), days=days_of(study))
            try:
                self.outcome = _read(files, study, self.interview)
            except InputError as error:
                self.outcome = error

    def answer(self, key: str, widget: str) -> None:
        # Later questions depend on this one: another route has other dates and patterns.
        asked = list(self.interview.questions)
        if key in ("route", "service-days", "date", "form", "sheet", "sheets", "matches") or key.startswith("holds:"):
            self.answers = {k: v for k, v in self.answers.items() if k in asked[: asked.index(key)]}
        self.answers[key] = st.session_state[widget]


def import_panel(workspace: Workspace, label: str, key: str = "upload") -> None:
    # A new key empties the box once its files have been used.
    box = f"{key}-{st.session_state.get('uploads-used', 0)}"
    if done := st.session_state.pop("upload-done", ""):
        st.success(plain(done), icon=":material/check:")
    uploads = st.file_uploader(label, accept_multiple_files=True, key=box)
    if not uploads:
        st.session_state.pop(key, None)
        return
    ids = tuple(upload.file_id for upload in uploads)
    if key not in st.session_state or st.session_state[key].ids != ids:
        st.session_state[key] = _Upload(ids)
    upload: _Upload = st.session_state[key]
    files = [File.of(one.name, one.getvalue()) for one in uploads]
    point_to_plan_upload(workspace, files)
    with st.spinner("Reading"):
        upload.read(files, workspace.study)
    verdict = st.container()
    _questions(upload)
    if isinstance(upload.outcome, UnansweredError):
        verdict.info("The file can be read in more than one way. Answer the question below.", icon=":material/help:")
    elif isinstance(upload.outcome, InputError):
        with verdict:
            show_error(upload.outcome)
            st.caption("Nothing has changed. Correct a choice below, or mend the file and upload it again.")
    elif upload.outcome:
        with verdict:
            _verdict(workspace, files, upload.outcome)
        _preview(workspace.study.line, upload.interview, upload.outcome.reading, upload.outcome.line)


def _questions(upload: _Upload) -> None:
    ordered = sorted(upload.interview.questions.values(), key=lambda question: question.group)
    for group, members in groupby(ordered, key=lambda question: question.group):
        questions = [question for question in members if len(question.options) > 1]
        if not group:
            _boxes(upload, questions, 2)
            continue
        stuck = isinstance(upload.outcome, InputError) or any(key.startswith("station:") for key in upload.answers)
        with st.expander(plain(group), expanded=stuck or any(q.key in upload.answers for q in questions)):
            _boxes(upload, questions, 4)


def _boxes(upload: _Upload, questions: list[Question], across: int) -> None:
    if any(len(answer) > _LETTERS_IN_A_BOX for question in questions for answer in question.options.values()):
        across = 1
    for index, question in enumerate(questions):
        if index % across == 0:
            columns = st.columns(across, vertical_alignment="bottom")
        options, widget = list(question.options), f"answer-{upload.ids}-{question.key}-{question.answer}"
        columns[index % across].selectbox(
            plain(question.prompt),
            options,
            None if question.answer is None else options.index(question.answer),
            question.options.__getitem__,
            key=widget,
            on_change=upload.answer,
            args=(question.key, widget),
        )


def _verdict(workspace: Workspace, files: list[File], read: _Read) -> None:
    reading, line = read.reading, read.line
    days = {(read.study or workspace.study).case: line} | read.other_days
    each_day = f"\n{bullets(day_in_brief(*day) for day in days.items())}" * bool(read.other_days)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(line.name)}**  \n{line_summary(line)}{each_day}", width="stretch")
        if not st.button(
            "Use this line" if reading.is_new else "Add to the line", type="primary", icon=":material/check:"
        ):
            return
    given = text.listing([kind.replace("_", " ") for kind in reading.kinds] or ["settings"], 9)
    done = {
        "uploads-used": st.session_state.get("uploads-used", 0) + 1,
        "upload-done": f"{line.name} now has the {given} you gave.",
    }
    if read.study:
        session.begin(with_feed_kept(read.study, files))
        st.session_state.update(done)
    else:
        propose_line(workspace, line, done, read.other_days)
    st.rerun()


def _preview(before: Line, interview: Interview, reading: Reading, line: Line) -> None:
    def fresh(topic: str) -> list[str]:
        return [
            note for note in getattr(line.facts, topic) if reading.is_new or note not in getattr(before.facts, topic)
        ]

    if warnings := [*fresh("warnings"), *(demand_warnings(line) if "demand" in reading.kinds else ())]:
        st.warning(bullets(warnings))
    if reading.is_new:
        widgets.chart(strip_diagram(line), "preview-strip")
    if len(counted := accounts_table(accounts(line))):
        st.markdown("##### What is counted")
        with st.container(width=460):
            widgets.text_table(counted)
    st.markdown("##### What was understood")
    if understood := [*(note for note in interview.notes if note not in interview.hints), *fresh("assumptions")]:
        st.markdown(bullets(understood))
    kinds = [
        k for k in TABLES if k in reading.kinds or (k in ("stations", "services") and "timetable" in reading.kinds)
    ]
    for tab, kind in zip(st.tabs([kind.capitalize() for kind in kinds]) if kinds else (), kinds, strict=True):
        rows = table_of(line.facts, kind).drop(columns=list(OWN_TIMES), errors="ignore")
        rows = rows.replace("", None).dropna(axis=1, how="all")
        with tab:
            widgets.table(as_read(rows.head(_PREVIEW_ROWS), TABLES[kind]))
            st.caption(f"The first {_PREVIEW_ROWS} of " * (len(rows) > _PREVIEW_ROWS) + text.count(len(rows), "row"))
