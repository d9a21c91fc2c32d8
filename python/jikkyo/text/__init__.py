"""Words, their readings and lexicons, and the edit distance between word sequences."""
