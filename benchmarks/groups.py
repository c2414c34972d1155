"""The groups of benchmarks. Each is a module with a `rows` generator."""

from importlib import import_module

GROUPS = (
    "running",
    "design",
    "promise_costs",
    "reading",
    "simulation",
    "buffers",
    "headways",
    "transfers",
    "power",
    "editing",
    "widgets",
    "serving",
    "scale",
)


def print_group(name: str) -> None:
    for row in import_module(f"benchmarks.{name}").rows():
        print(row, flush=True)
