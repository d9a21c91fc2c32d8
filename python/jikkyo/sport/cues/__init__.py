"""Matching the cue phrases of a rules file against a commentator's words."""
