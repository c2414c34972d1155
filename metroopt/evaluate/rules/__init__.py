"""The line's rules and the study's promises, and where a plan breaks them."""
