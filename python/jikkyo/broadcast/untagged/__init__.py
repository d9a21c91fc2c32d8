"""Adapting a hybrid model to recordings that nobody has transcribed."""
