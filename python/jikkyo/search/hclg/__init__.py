"""The steps that compile a decoding graph, each written for its own kind of input."""
