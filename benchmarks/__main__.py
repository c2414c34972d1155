"""Print the table in docs/benchmarks.md. Name groups to run only those."""

import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.groups import GROUPS, print_group

if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| What | Measured | Target | Baseline in the same run |\n|---|---|---|---|", flush=True)
    for group in sys.argv[1:] or GROUPS:
        with ProcessPoolExecutor(1, get_context("spawn")) as own_process:
            own_process.submit(print_group, group).result()
