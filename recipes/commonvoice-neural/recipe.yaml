extends: commonvoice
description: Common Voice with a hybrid model, beside the GMMs whose tree and alignments it takes.

sets: {three-speeds: null, fast: null}
test_sets: [test]
durations_of: []
tuning: {lm_weights: [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 24], word_penalties: [0, -1, 1, -2, -3]}

acoustic:
  perturbed: null
  hybrid:
    from: sat
    method: hybrid
    speaker_minutes: 12  # in each copy: one speaker has 54 of the 93
    training:
      epochs: 4
      copies:
        - {}
        - {speed: [0.85, 1.2], snr: [5, 30], colour: 4}

lm:
  four-gram: {text: [transcripts], order: 4}

systems:
  paired: null
  syllable: null
  skips-added: null
  skips-trained: null
  balanced: null
  perturbed: null
  mllr: null
  hybrid: {acoustic: hybrid, lm: corpus, description: a head on Whisper-base's encoder}
  hybrid-4gram: {acoustic: hybrid, lm: four-gram, description: with a four-gram of the training morae}
