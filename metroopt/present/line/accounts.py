"""The trips and passengers in the files, used, and left out."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from metroopt.model import Account


def accounts_table(accounts: Mapping[str, Account]) -> pd.DataFrame:
    rows = []
    for name, account in accounts.items():
        rows.append((f"{name.capitalize()} in the file", round(account.in_file)))
        rows += [(f"Left out: {why}", round(count)) for why, count in account.left_out.items() if round(count)]
        rows.append((f"{name.capitalize()} used", round(account.used)))
    return pd.DataFrame(rows, columns=["Counted", "Number"])


def accounts_json(accounts: Mapping[str, Account]) -> dict[str, Any]:
    return {
        name: {
            "in_file": round(account.in_file, 3),
            "used": round(account.used, 3),
            "left_out": {why: round(count, 3) for why, count in account.left_out.items()},
        }
        for name, account in accounts.items()
    }
