description: Your own corpus, in any known layout, with a lexicon and a language model from its text.
stages: [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 13]

lexicons:
  main: {word_position_phones: true}

# The sizes are upper limits. The frames that a state and a Gaussian need fit them to the corpus.
acoustic:
  mono: {method: mono, gaussians: 1000}
  triphone: &sized
    from: mono
    method: triphone
    leaves: 4000
    gaussians: 60000
    min_leaf_frames: 300
    frames_per_gaussian: 60
  lda-mllt: {<<: *sized, from: triphone, method: lda_mllt}
  sat: {<<: *sized, from: lda-mllt, method: sat}

lm:
  own: {arpa: corpus}  # or, if it has none, a trigram of its training transcripts
  background: {text: [background]}  # from --text, if that is given
  corpus: {mix: [own, background]}

systems:
  mono: {acoustic: mono, lm: corpus, description: monophones}
  triphone: {acoustic: triphone, lm: corpus, description: tied triphones}
  lda-mllt: {acoustic: lda-mllt, lm: corpus, description: with LDA and MLLT}
  sat: {acoustic: sat, lm: corpus, description: with SAT and fMLLR for each speaker}
