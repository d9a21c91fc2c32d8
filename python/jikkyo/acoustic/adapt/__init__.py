"""Adapting a GMM-HMM to a voice, with transcripts or without."""
