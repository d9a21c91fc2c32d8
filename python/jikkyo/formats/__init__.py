"""Readers and writers of people's files: tables, transcripts, subtitles and games folders."""
