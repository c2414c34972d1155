import html

from metroopt import Study, open_study, replay, save_study
from tests.helpers import small_line


def test_a_restriction_is_mended_saved_repeated_and_reported(run, tmp_path):
    study, table, report = (tmp_path / name for name in ("study.json", "works.csv", "report.html"))
    save_study(Study(small_line()), study)
    table.write_text("from,to,speed_kmh,direction,start,end\nBirch,Cedar,25,out,07:30,08:00\n")
    run("mend", study, "--restrictions", table, "--out", study)
    saved = open_study(study)
    (step,) = saved.chosen.steps
    assert step.summary.startswith("6 runs lengthened")
    assert replay(saved.chosen, saved.line, saved.promises).plan.plan == saved.chosen.plan
    run("export", study, "--format", "html", "--out", report)
    assert "25 km/h between Birch and Cedar, towards Dale, 07:30–08:00" in html.unescape(report.read_text("utf-8"))
