"""Curves and fronts on the Purple Line."""

from collections.abc import Iterator

from benchmarks import stock_nsga2
from benchmarks.measure import Row, amount, median_seconds, peak_megabytes, seconds
from metroopt import Line, optimize_running, read_line
from metroopt.estimate.line import complete
from metroopt.evaluate.curves import curves
from metroopt.model.running import PUBLISHED_SEARCH
from metroopt.optimize.running.stability import hypervolume_share


def fresh_purple() -> Line:
    return complete(read_line("bengaluru-purple").facts)


def rows() -> Iterator[Row]:
    yield Row("All 72 curves, loaded and empty", median_seconds(curves, fresh_purple), target=1)
    front = optimize_running(fresh_purple())
    what = f"Three-objective front of {len(front)} plans, curves included"
    yield Row(what, median_seconds(optimize_running, fresh_purple), target=2)
    yield Row("Peak memory for those", peak_megabytes(), "MB", 600)

    line, problem = stock_nsga2.purple_with_the_yizhuang_train(), stock_nsga2.RUN_TIMES_ONLY
    exact, found = optimize_running(line, **problem).values, []
    stock_s = seconds(lambda: found.append(stock_nsga2.stock_front(line)))
    stock = f"stock pymoo NSGA-II, 100 × 500: {amount(stock_s)}, {hypervolume_share(found[0], exact):.0%}"
    exact_s = median_seconds(lambda _: optimize_running(line, **problem))
    yield Row("Run times only, two objectives: exact, 100% of the hypervolume", exact_s, baseline=stock)
    ours_s = seconds(
        lambda: found.append(optimize_running(line, solver="nsga2", search=PUBLISHED_SEARCH, **problem).values)
    )
    yield Row(
        f"The same by our NSGA-II, 100 × 500: {hypervolume_share(found[1], exact):.0%}",
        ours_s,
        baseline=stock,
    )
