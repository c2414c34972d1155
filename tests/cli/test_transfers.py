def test_transfers(run):
    result = run("transfers", "four-lines", "--counting", "hour", "--json")[1]
    assert [(one["vehicles"], round(one["wait_min_per_h"])) for one in result["front"]] == [(19, 64), (20, 60)]
    assert result["exact"]
    assert "One more train saves" in run("transfers", "bengaluru-majestic")[1]
    assert run("transfers", "nowhere")[0] == 2
