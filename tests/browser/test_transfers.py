import pandas as pd
from playwright.sync_api import expect

from metroopt import open_study
from tests.browser.steps import answer, click, context, download, open_page, upload, visit, wait_for_jobs


def test_the_transfers_page(server, page, tmp_path):
    visit(page, f"{server.url}/Transfers")
    wait_for_jobs(page)
    expect(page.get_by_text("Every set of offsets was tried")).to_be_visible()
    click(page, "Adopt these offsets")
    expect(context(page)).to_contain_text("Today + transfers")
    calls = pd.read_csv(download(page, "Hub timetable"))
    assert set(calls.line) == {"Purple", "Green"} and calls.time.min() >= "12:00:00"
    open_page(page, "Compare and export")
    assert calls.time[1] in download(page, "Report").read_text(encoding="utf-8").split("<h2>Transfers")[1]

    open_page(page, "Transfers")
    click(page, "The hub, and settings", "tab")
    (tmp_path / "lines.csv").write_text("line,headway_s,loop_out_s,loop_back_s\nRed,0,900,900\n")
    (tmp_path / "transfers.csv").write_text("from_line,from_direction,to_line,to_direction,passengers_per_h,walk_s\n")
    upload(page, tmp_path / "lines.csv", tmp_path / "transfers.csv")
    expect(page.get_by_role("alert")).to_contain_text("lines.csv, row 2, headway_s")
    click(page, "Example: Four lines")
    click(page, "The timing", "tab")
    expect(answer(page)).to_contain_text("Offsets cannot change the waiting here")
    saved = server.home / "studies" / f"{page.url.split('study=')[1]}.json"
    assert open_study(saved).hub == open_study(saved).outcomes["transfers"].result.hub
