"""What tells rows apart. The layouts are operators'; the figures are invented, and added up by hand."""

import pytest

from metroopt.errors import InputError
from metroopt.readers.interview import UnansweredError
from tests.readers.test_grids_and_demand import added

LAYOUTS = {
    "Seoul, by date": "연번,날짜,호선,역번호,역명,구분,06시 이전,06시-07시,07시-08시,24시 이후\n"
    "1,2024-03-04,1호선,150,Ash(1),승차,0,0,50,0\n2,2024-03-04,1호선,150,Ash(1),하차,0,0,9,0\n"
    "3,2024-03-04,1호선,151,Dale,승차,0,0,30,0\n4,2024-03-04,4호선,420,Dale,승차,0,0,999,0\n"
    "5,2024-03-05,1호선,150,Ash(1),승차,0,0,70,0\n6,2024-03-05,1호선,151,Dale,승차,0,0,50,0\n",
    "Seoul, by month": "사용월,호선명,지하철역,07시-08시 승차인원,07시-08시 하차인원,08시-09시 승차인원,08시-09시 하차인원,작업일자\n"
    "202404,1호선,Ash,1800,5,0,5,20240503\n202404,1호선,Dale,1200,5,0,5,20240503\n202403,1호선,Ash,7,5,0,5,20240403\n",
    "Singapore, taps": "YEAR_MONTH,DAY_TYPE,TIME_PER_HOUR,PT_TYPE,PT_CODE,TOTAL_TAP_IN_VOLUME,TOTAL_TAP_OUT_VOLUME\n"
    "2026-02,WEEKENDS/HOLIDAY,7,TRAIN,Ash,50,50\n2026-02,WEEKDAY,7,TRAIN,Ash,1200,50\n2026-02,WEEKDAY,7,TRAIN,Dale,800,9\n",
    "Singapore, pairs": "YEAR_MONTH,DAY_TYPE,TIME_PER_HOUR,PT_TYPE,ORIGIN_PT_CODE,DESTINATION_PT_CODE,TOTAL_TRIPS\n"
    "2026-02,WEEKDAY,7,TRAIN,Ash,Dale,2000\n2026-02,WEEKENDS/HOLIDAY,7,TRAIN,Ash,Dale,70\n",
    "London": "Counts\nMode,NLC,Station,day,dir,Total,AM Peak,0700-0715,0715-0730\nLU,1,Ash,FRI,IN,9,9,9,0\n"
    "LU,1,Ash,TWT,IN,60,60,60,0\nLU,1,Ash,TWT,OUT,7,7,7,0\nLU,2,Dale,TWT,IN,40,40,40,0\nDLR,3,Dale,TWT,IN,5,5,5,0\n",
    "Kobe": "駅名,曜日,乗降,券種,7時台,8時台\nAsh駅,休日,乗車,定期,1,0\nAsh駅,平日,乗車,定期,60,0\nAsh駅,平日,乗車,定期外,40,0\n"
    "Ash駅,平日,乗車,合計,100,0\nDale駅,平日,降車,定期,90,0\n",
    "Tehran": "تاریخ,ایستگاه,ساعت,تعداد ورودی,تعداد خروجی\n۱۴۰۳/۰۲/۰۱,Ash,۷,۸۰,۱\n۱۴۰۳/۰۲/۰۲,Ash,۷,۱۲۰,۱\n",
    "Shanghai": "卡号,交易日期,交易时间,站点名称,交易金额\n"
    + "".join(f"{k},2015-04-01,07:03:11,1号线Ash,0.00\n{k},2015-04-01,07:21:40,1号线Dale,3.00\n" for k in range(100)),
    "a row a journey": "entry_time,entry_station,exit_station\n" + "2026-03-02 07:03:11,Ash,Dale\n" * 100,
    "a matrix by hour": "Hour,From,Ash,Birch,Dale\n7,Ash,,30,30\n7,Birch,10,,10\n7,Dale,20,0,\n",
    "stations across, in two rows": "Hour,Ash,,Dale,\n,In,Out,In,Out\n7,60,40,40,60\n",
}
BY_SCENARIO = "station,hour,case,count\nAsh,7,A,60\nAsh,7,B,30\nDale,7,A,40\nDale,7,B,20\n"


def total(table, **answers):
    return added(answers, gates=table).demand.passengers.sum()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_has_a_hundred_passengers_at_seven(layout):
    demand = added(gates=LAYOUTS[layout]).demand
    assert (demand.passengers.sum(), set(demand.start_s)) == (pytest.approx(100, abs=0.01), {7 * 3600})


def test_a_column_that_is_not_understood_is_asked_about():
    with pytest.raises(UnansweredError, match='differ in "case"'):
        total(BY_SCENARIO)
    totals = [total(BY_SCENARIO, case=answer) for answer in ("all", "A", "entries:B")]
    assert totals == pytest.approx([150, 100, 50], abs=0.01)


def test_a_column_that_tells_no_rows_apart_is_not_asked_about():
    assert total("station,hour,zone,count\nAsh,7,A,60\nDale,7,B,40\n") == pytest.approx(100, abs=0.01)


def test_rows_that_nothing_tells_apart_are_asked_about():
    table = "station,hour,count\nAsh,7,60\nAsh,7,40\n"
    with pytest.raises(UnansweredError, match="Ash, 07:00–08:00"):
        total(table)
    assert [total(table, repeats=answer) for answer in ("add", "mean")] == pytest.approx([100, 50], abs=0.01)


def test_taps_after_midnight_are_not_a_day_of_their_own():
    taps = "time,origin,destination\n" + "2026-03-02 07:03:11,Ash,Dale\n" * 9 + "2026-03-03 00:03:11,Ash,Dale\n"
    assert total(taps) == 10


def test_a_bad_count_on_the_line_is_refused():
    with pytest.raises(InputError, match="row 3, entries"):
        total("station,hour,entries\nAsh,7,60\nDale,7,-2\n")
