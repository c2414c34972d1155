"""Files out: the study, GTFS, workbooks, CSV and the report."""
