"""The second search: runners, runs and people, over the plays that the first one found."""
