"""Tables as people save them, turned into typed columns."""
