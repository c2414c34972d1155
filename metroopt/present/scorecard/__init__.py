"""The one scorecard, with its headline and promises, for people to read."""
