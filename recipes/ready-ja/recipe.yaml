extends: baseball-neural
description: The ready Japanese model of conf/models/ja, from Common Voice, crowds and our own text.
stages: [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 12, 13]
text: [text]

# The games give the language model its calls, and dev the weights. No network hears them.
simulate:
  games:
    train: {games: 12, plays: 200, audio: false}
    dev: {games: 2, plays: 50}
    test: {games: 1, plays: 30}
    noise: {snr: 3}

lm:
  calls: {text: [commentary], min_counts: [1, 1, 2]}
  talk: {text: [background]}
  general: {text: [transcripts]}
  ready:
    mix: [calls, talk, general]
    weights: [4, 4, 2]  # not fitted, since dev has only the simulator's wording
    names: true
    subwords: {min_count: 2, keep: [background, commentary]}  # any other word can be spelt in kana

# No higher: these games would take 25, which on real talk makes a third more errors than 12.
tuning: {lm_weights: [12, 15, 18]}

situation:
  cues: {classifier: false}

systems:
  unadapted: {lm: ready}
  baseline: null
  paper: null
  situation: null
  gmm: null
  no-audio: {lm: ready, situation: cues}
