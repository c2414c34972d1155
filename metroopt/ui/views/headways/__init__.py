"""The parts of Headways."""
