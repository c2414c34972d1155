"""The tables of docs/formats.md, from the code. Run this module to rewrite them."""

import re
from pathlib import Path

from metroopt.readers.tables.fields import HUB_TABLES, TABLES
from metroopt.writers.line_workbook import field_table, settings_table

PAGE = Path(__file__).parents[1] / "docs" / "formats.md"


def markdown(table):
    rows = [
        [name.capitalize() for name in table.columns],
        ["---"] * table.shape[1],
        *table.fillna("").astype(str).to_numpy(),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def current_page():
    settings = settings_table().drop(columns="value")
    tables = {
        "fields": field_table(TABLES),
        "hub": field_table(HUB_TABLES),
        "settings": settings[settings.key.str.contains(".", regex=False)],
    }
    return re.sub(
        r"<!-- (\w+) -->.*?<!-- /\1 -->",
        lambda found: f"<!-- {found[1]} -->\n{markdown(tables[found[1]])}\n<!-- /{found[1]} -->",
        PAGE.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
