"""The method `best`: words announce events, and the rules turn events into states."""
