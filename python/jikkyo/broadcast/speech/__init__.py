"""Finding the speech in a broadcast, against the crowd."""
