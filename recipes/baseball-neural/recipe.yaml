extends: baseball
description: Baseball with a hybrid model, which needs no audio of the announcer, beside the GMMs.

acoustic:
  hybrid:
    from: sat
    method: hybrid
    speaker_minutes: 12  # in each copy
    head: {score_scale: 2}  # a game's language model deserves more weight than one of morae
    training:
      copies:
        - {}
        - {speed: [0.85, 1.2], snr: [5, 30], colour: 4}
        - &stadium {speed: [0.85, 1.25], snr: [-5, 8], colour: 4, excerpts: [1, 5]}
        - *stadium

tuning: {lm_weights: [8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 29, 32], word_penalties: [0, -0.5, 0.5, -1, 1]}

adapted:
  hybrid-normal: {from: hybrid}
  hybrid-realigned:  # on better alignments, now that it knows the voice
    from: hybrid-normal
    training: {epochs: 4, learning_rate: 0.003, copies: [{}, {speed: [0.95, 1.05], snr: [3, 15]}]}
  hybrid-excited: {from: hybrid-realigned, emotion: excited}

systems:
  fmllr: null
  mllr: null
  map: null
  web: null
  excited: null
  unpooled: null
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
  unadapted:
    description: the hybrid, which has heard no audio of the games, with no situation pass
    acoustic: hybrid
    lm: tdlm
  baseline:
    description: the hybrid adapted to the tagged games, with no situation pass
    acoustic: hybrid-realigned
    after: unadapted
  paper: &pass {acoustic: hybrid-realigned, excited: hybrid-excited}
  situation: *pass
  no-audio:
    description: our situation pass on the hybrid that has heard no audio of the games
    acoustic: hybrid
    lm: tdlm
    situation: best
    after: unadapted
  gmm:
    description: our situation pass on the adapted GMMs, which is `situation` in recipes/baseball
    acoustic: normal
    excited: excited
    lm: tdlm
    situation: best
    after: situation
