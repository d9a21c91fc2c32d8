"""The method `best` for commentary that leaves most plays uncalled, as television's does."""
