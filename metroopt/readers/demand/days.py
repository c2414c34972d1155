"""Making one day of a file's years, months, dates and kinds of day."""

import re
from datetime import date, timedelta

import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.model import text
from metroopt.readers.day_types import name_of
from metroopt.readers.demand import words
from metroopt.readers.demand.clocks import date_and_time
from metroopt.readers.demand.periods import choose_day_type, own_day_type, warn_of_other_days
from metroopt.readers.demand.records import STAMP
from metroopt.readers.demand.sifting import Sieve
from metroopt.readers.tables import cells
from metroopt.readers.tables.columns import DATE_ORDERS, DATE_PROMPT

_OTHER_DAYS = "on other days"
_NIGHT_ENDS_S = 3 * 3600
_YEAR = re.compile(r"(19|20)\d\d")
_MONTH = re.compile(r"((?:19|20)\d\d) ?[-/.年년]? ?(0?[1-9]|1[0-2])[月월]?(?:-01)?")
_SOLAR_DATE = re.compile(r"1[34]\d\d[/.-]\d\d?[/.-]\d\d?")
_MEANS = r"\b(average|avg|mean|daily|per day|typical)\b|平均|日均|평균|میانگین"
_TOTALS = {
    "month": r"\b(monthly|per month)\b|月間|월별|ماهانه",
    "year": r"\b(annual|yearly|per year)\b|年間|연간|سالانه",
}


def one_day(sieve: Sieve) -> None:
    roles = {mark: role for mark in sieve.open if (role := _role(sieve, mark))}
    for mark in roles:
        sieve.fill_down(mark)
    dated = [mark for mark, role in roles.items() if role == "date"]
    for mark in dated[:1]:
        _mean_of_dates(sieve, mark)
    chosen = {}
    for role in ("year", "month", "day_type"):
        for mark in (mark for mark in roles if roles[mark] == role):
            # Beside a date, such a column mostly repeats what the date says.
            if not dated or sieve.tells_apart(mark, sieve.repeated()):
                chosen[role] = _kind_of_day(sieve, mark) if role == "day_type" else _one_period(sieve, mark)
            sieve.settle(mark)
    if not dated:
        _per_day(sieve, chosen)


def _role(sieve: Sieve, mark: str) -> str:
    values, role = [cells.plain(value) for value in sieve.values(mark) if value], sieve.role(mark)
    if not values:
        return ""
    is_named_period = role in ("date", "month", "year") or bool(re.search(r"\D", values[0]))
    is_one_date = len(values) == 1 and date_and_time(values[0])[0] and role != "month"
    if is_named_period and not is_one_date and all(_MONTH.fullmatch(value) for value in values):
        return "month"
    if all(_YEAR.fullmatch(value) for value in values) and (role == "date" or "heading" in mark):
        return "year"
    if role == "date" or all(date_and_time(value)[0] for value in values):
        return "date"
    if role in ("year", "month", "day_type"):
        return role
    return "day_type" if len(values) < 20 and 2 * sum(map(bool, map(words.weekdays_of, values))) > len(values) else ""


def _one_period(sieve: Sieve, mark: str) -> str:
    values = sieve.values(mark)
    if len(values) == 1:
        return values[0]
    is_numbered = all(cells.plain(value)[:1].isdigit() for value in values)
    latest = max(values, key=lambda value: [int(n) for n in re.findall(r"\d+", value)]) if is_numbered else values[-1]
    options = dict(zip(values, values, strict=True)) | {"all": "All rows together"}
    if (answer := sieve.ask(cells.key(mark), f"Which {mark}?", options, latest)) == "all":
        sieve.interview.assume(f"The rows of every {mark} are added up.")
        return ""
    sieve.interview.assume(f"Only the rows of {sieve.matcher.file} whose {mark} is {answer} are used.")
    sieve.keep(sieve.marks[mark] == answer, "in other years or months")
    return answer


def _kind_of_day(sieve: Sieve, mark: str) -> str:
    kinds = [kind for kind in sieve.values(mark) if kind]
    own = own_day_type(kinds, sieve.interview)
    kind = choose_day_type(kinds, sieve.interview) if len(kinds) > 1 else own or kinds[0]
    sieve.keep(sieve.marks[mark] == kind, _OTHER_DAYS)
    return kind


def _per_day(sieve: Sieve, chosen: dict[str, str]) -> None:
    """Counts that are the totals of a month or a year are divided by its days."""
    wording = words.spoken(sieve.records.wording)
    said = next((period for period, pattern in _TOTALS.items() if re.search(pattern, wording)), "")
    period = said or next((role for role in ("month", "year") if role in chosen), "")
    if not period:
        return
    days = _days_in(period, chosen)
    is_total = bool(said or _MONTH.fullmatch(cells.plain(chosen.get("month", "")))) and not re.search(_MEANS, wording)
    options = {"day": "One day", period: f"The whole {period} ({text.count(days, 'day')})"}
    if sieve.ask("totals", "What do the counts cover?", options, period if is_total else "day") == "day":
        sieve.interview.assume(
            f"{sieve.matcher.file} is taken to count one day, and not a whole {period} (totals={period})."
        )
        return
    tell = sieve.interview.assume if "totals" in sieve.interview.answers else sieve.interview.warn
    tell(
        f"The counts are taken as the totals of a {period}, and divided by its {text.count(days, 'day')} of this kind, "
        "public holidays included. If they are one day's, answer totals=day."
    )
    sieve.divide(days, _OTHER_DAYS)


def _days_in(period: str, chosen: dict[str, str]) -> float:
    weekdays = words.weekdays_of(chosen.get("day_type", "")) or range(7)
    written = cells.plain(chosen.get("month", ""))
    year = _YEAR.match(cells.plain(chosen.get("year", "")))
    month = _MONTH.fullmatch(written) or _MONTH.fullmatch(f"{year[0] if year else ''}-{written}")
    if period == "month" and month:
        span = pd.Period(year=int(month[1]), month=int(month[2]), freq="M")
    elif period == "year" and year:
        span = pd.Period(year=int(year[0]), freq="Y")
    else:
        return round((365 if period == "year" else 30) * len(weekdays) / 7)
    return int(pd.date_range(span.start_time, span.end_time).day_of_week.isin(weekdays).sum())


def _mean_of_dates(sieve: Sieve, mark: str) -> None:
    written = sieve.values(mark)
    is_solar = all(_SOLAR_DATE.fullmatch(cells.plain(value)) for value in written)
    day, is_by_the_clock = sieve.marks[mark], mark == STAMP or sieve.records.are_taps
    if is_solar:
        day = day.map({value: _year_month_day(value) for value in written})
    elif len(written) > 1:
        day = day.map(_dates(sieve, mark, written))
        day = _service_days(day, sieve.rows.start_s) if is_by_the_clock else day
    daytime = day[sieve.rows.start_s >= _NIGHT_ENDS_S] if is_by_the_clock else day
    days = sorted(set(daytime) or set(day))
    sieve.settle(mark)
    if len(written) < 2:
        if not is_solar:
            _check_the_only_date(sieve, written)
        return
    means = {"all": ("Mean of all days", days)} if is_solar else _means_of(sieve, days)
    groups = {key: dates for key, (_, dates) in means.items()}
    options = {key: label for key, (label, _) in means.items()} | {one: one for one in days}
    if is_solar:
        options = {"all": options["all"]} | {one: one for one in sorted(written)}
        groups |= {one: [_year_month_day(one)] for one in written}
    answer = sieve.ask("days", "Which days?", options, next(iter(groups)))
    chosen = groups.get(answer, [answer])
    within = f" ({text.count(len(chosen), 'day')} from {days[0]} to {days[-1]})" if answer in means else ""
    sieve.matcher.dates, sieve.matcher.note_on_dates = chosen, f"{options[answer]}{within} is used."
    sieve.interview.assume(sieve.matcher.note_on_dates)
    sieve.rows = sieve.rows.assign(day=day)
    sieve.keep(day.isin(chosen), _OTHER_DAYS)
    sieve.divide(len(chosen), "in taking the mean of several days")


def _year_month_day(solar_date: str) -> str:
    """Still in its own calendar, but written so that dates sort."""
    return "-".join(part.zfill(2) for part in re.split("[/.-]", cells.plain(solar_date)))


def _check_the_only_date(sieve: Sieve, written: list[str]) -> None:
    """Against the service day being read, if the date means the same with its day first or its month first."""
    readings = {_date(value, day_first) for value in written for day_first in (True, False)} - {None}
    if len(readings) == 1:
        _own_dates(sieve, [str(readings.pop())])


def _means_of(sieve: Sieve, days: list[str]) -> dict[str, tuple[str, list[str]]]:
    """The groups of dates that can be averaged, with their labels. The likeliest comes first."""
    weekdays = [one for one in days if date.fromisoformat(one).weekday() < 5]
    own, means = _own_dates(sieve, days), {}
    if own and own != weekdays:
        means["own"] = f"Mean of {name_of(_weekdays_among(own))}", own
    if weekdays:
        means["weekdays"] = "Mean of Monday to Friday", weekdays
    every = {"all": ("Mean of all days", days)}
    return every | means if sieve.interview.takes_every_date and not own else means | every


def _own_dates(sieve: Sieve, dates: list[str]) -> list[str]:
    """Those of the service day being read, if one is."""
    interview = sieve.interview
    if interview.day is None:
        return []
    own = [one for one in dates if date.fromisoformat(one).weekday() in interview.day.weekdays]
    interview.demand_is_of_day = bool(own)
    if not own:
        warn_of_other_days(name_of(_weekdays_among(dates)), sieve.interview)
    return own


def _weekdays_among(dates: list[str]) -> tuple[int, ...]:
    return tuple(sorted({date.fromisoformat(one).weekday() for one in dates}))


def _service_days(day: pd.Series, start_s: pd.Series) -> pd.Series:
    """A time in the small hours belongs to the day before, in a file that runs through midnight."""
    night = start_s < _NIGHT_ENDS_S
    before = day.map({one: str(date.fromisoformat(one) - timedelta(1)) for one in set(day)})
    return day.mask(night, before) if set(before[night]) & set(day[~night]) else day


def _dates(sieve: Sieve, mark: str, written: list[str]) -> dict[str, str]:
    """As YYYY-MM-DD. Where day and month could be either way round, a run of consecutive days settles it."""
    readings = {}
    for order in DATE_ORDERS:
        days = {value: _date(value, order == "day-first") for value in written}
        if None not in days.values():
            readings[order] = {value: day for value, day in days.items() if day}
    if not readings:
        bad = next((value for value in written if not _date(value, True) and not _date(value, False)), written[0])
        message = f'"{bad[:40]}" is not a Gregorian date. Write every date like 2025-08-12.'
        raise InputError(Problem(message, sieve.matcher.file, column=mark))
    order = next(iter(readings))
    if len(readings) == 2 and readings["day-first"] != readings["month-first"]:
        runs = [o for o, days in readings.items() if (max(days.values()) - min(days.values())).days < len(days)]
        order = sieve.ask("dates", DATE_PROMPT, DATE_ORDERS, runs[0] if len(runs) == 1 else None)
        sieve.interview.assume(f"In the dates, {DATE_ORDERS[order]}.")
    return {value: str(day) for value, day in readings[order].items()}


def _date(written: str, day_first: bool) -> date | None:
    seconds = cells.or_none(cells.moment, re.sub(r"[年月년월] ?", "-", written).rstrip("日일"), day_first) or 0
    return date(1970, 1, 1) + timedelta(seconds=seconds) if seconds > 3 * 86400 else None
