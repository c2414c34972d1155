"""Everything that people read: wording, tables and charts, by topic."""
