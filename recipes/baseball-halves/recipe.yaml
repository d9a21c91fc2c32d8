extends: baseball
description: The baseball paper's own protocol, on one game that is learnt from up to half time.

# The paper's acoustic model: syllables of up to 32 Gaussians a state, on 26 features.
features:
  paper: {mfcc: {window: hamming, frame_length_ms: 20}}
lexicons:
  syllables: {units: syllables}
acoustic:
  syllable:
    {features: paper, lexicon: syllables, topology: syllable, deltas: 1, gaussians: 6000, max_mixture: 32}
adapted:
  syllable-normal: {from: syllable, emotion: normal}
  syllable-excited: {from: syllable-normal, emotion: excited}

lm:
  dictated-bigram: {text: [commentary], order: 2}
  merged-bigram: {text: [background, commentary], order: 2, vocabulary: 10000}
  bigram: {mix: [dictated-bigram, merged-bigram]}

systems:
  unadapted: null
  fmllr: null
  mllr: null
  map: null
  web: null
  no-excited: null
  no-lattices: null
  no-counts: null
  no-pauses: null
  no-cycle: null
  no-recovery: null
  no-orders: null
  no-hindsight: null
  no-cues: null
  no-phrases: null
  no-risk: null
  # As in the paper, there is no roster and no manuscript.
  baseline: {description: "adapted, with no situation pass", lm: weighted}
  excited: &weighted {lm: weighted}
  paper: *weighted
  situation: *weighted
  unpooled: *weighted
  untuned:
    description: paper, with no weight on the situation and no penalty on keywords
    acoustic: normal
    excited: excited
    lm: weighted
    situation: paper
    weights_of: excited
    after: excited
    candidate: false
  syllable:
    description: the paper's baseline, of syllable HMMs, MLLR and then MAP, and a bigram
    acoustic: syllable-normal
    lm: bigram
    after: baseline
  syllable-paper:
    description: the published pass on those models, which is the paper's whole system
    acoustic: syllable-normal
    excited: syllable-excited
    lm: bigram
    situation: paper
    after: syllable
