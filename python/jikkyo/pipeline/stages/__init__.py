"""The work of each numbered stage. It is here, and not in `steps/`, so that jobs can import it."""
