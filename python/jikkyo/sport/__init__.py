"""A sport as its rules file describes it: states, events, timelines and their accuracy."""
