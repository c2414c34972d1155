"""`python -m metroopt` is the `metroopt` command."""

from metroopt.cli import main

main()
