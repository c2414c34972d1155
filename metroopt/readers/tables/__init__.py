"""Tables as people save them, turned into typed columns. The readers import the common names from here."""

from metroopt.readers.tables.fields import CALLS, OWN_TIMES, TABLES, Field
from metroopt.readers.tables.sheets import Sheet, read_sheets
from metroopt.readers.tables.table import HEADER_WITHIN, NO_ROWS, Table, body_rows, find_header, is_a, read_table
