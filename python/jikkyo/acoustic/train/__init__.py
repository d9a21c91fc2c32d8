"""Training GMM-HMMs: topologies, estimation, state tying and LDA."""
