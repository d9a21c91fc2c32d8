"""Transcribing with no training: a pretrained Whisper is the first pass."""
