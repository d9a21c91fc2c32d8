"""The situation pass, which finds the words and the state of the game together."""
