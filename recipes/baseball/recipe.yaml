description: The baseball paper's experiment, from a corpus of other Japanese speech and tagged games.
stages: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13]
sport: baseball
language: ja

acoustic:
  mono: {method: mono, gaussians: 1000}
  triphone: {from: mono, method: triphone, leaves: 1000, gaussians: 6000}
  lda-mllt: {from: triphone, method: lda_mllt, leaves: 1000, gaussians: 6000, iterations: 12}
  sat: {from: lda-mllt, method: sat, leaves: 1000, gaussians: 6000, iterations: 12}

adapted:
  fmllr: {from: sat, emotion: normal, mllr: false, map: false}
  mllr: {from: fmllr, emotion: normal, map: false}
  normal: {from: mllr, emotion: normal, mllr: false, map_variances: true, map_weights: true}
  excited: {from: normal, emotion: excited}

decode: {max_active: 2500}

lm:
  web: {text: [background], vocabulary: 10000, min_counts: [1, 2]}
  dictated: {text: [commentary]}
  merged: {text: [background, commentary], vocabulary: 10000, min_counts: [1, 2]}
  weighted: {mix: [dictated, merged]}
  tdlm: {mix: [weighted], names: true, recent: {hours: 12}}

situation:
  # Both methods have the same beams, and their tuning starts from the same weights.
  paper: &paper {method: paper, weights: &start {situation_weight: 2, keyword_penalty: 1, doubt: 0.05}}
  unpooled: {<<: *paper, pooling: false}
  best: {method: best, weights: *start}
  no-excited: {excited: false}
  no-lattices: {lattices: false}
  no-counts: {situation_lm: false}
  no-pauses: {pauses: false}
  no-cycle: {cycle: false}
  no-recovery: {recovery: false}
  no-orders: {count_order: written}
  no-hindsight: {hindsight: false}
  no-cues: {vocabulary: false}
  no-phrases: {classifier: false}
  no-risk: {minimum_risk: false}

systems:
  unadapted:
    description: the speaker-independent model, and a language model interpolated with commentary
    acoustic: lda-mllt
    lm: weighted
  fmllr:
    description: the speaker-adaptive model, with one feature transform for the announcer
    acoustic: fmllr
    lm: weighted
  mllr:
    description: MLLR to the normal voice
    acoustic: mllr
    lm: weighted
  map:
    description: MAP after MLLR
    acoustic: normal
    lm: weighted
  web:
    description: as map, with a language model of the background text alone
    acoustic: normal
    lm: web
  baseline:
    description: the day's roster and manuscripts (TDLM); adapted, with no situation pass
    acoustic: normal
    lm: tdlm
    after: map
  excited:
    description: the better of the normal and excited models, word by word
    acoustic: normal
    excited: excited
    lm: tdlm
  paper: &pass
    description: the published situation pass
    acoustic: normal
    excited: excited
    lm: tdlm
    situation: paper
    after: baseline
  situation:
    <<: *pass
    description: the situation pass with tied events, the cycle of a pitch, and recovery
    situation: best

  # Ablations: each leaves one thing out, and keeps the weights of the whole.
  unpooled:
    <<: *pass
    description: paper, with nothing shared between situations
    situation: unpooled
    weights_of: paper
    after: paper
    candidate: false
  no-excited: &ablation
    <<: *pass
    description: without the excited model
    situation: no-excited
    weights_of: situation
    after: situation
    candidate: false
  no-lattices: {<<: *ablation, situation: no-lattices, description: on the best words alone}
  no-counts: {<<: *ablation, situation: no-counts, description: without called counts and pitch numbers}
  no-pauses: {<<: *ablation, situation: no-pauses, description: without long silences}
  no-cycle: {<<: *ablation, situation: no-cycle, description: without the cycle of a pitch}
  no-recovery: {<<: *ablation, situation: no-recovery, description: without unheard events}
  no-orders: {<<: *ablation, situation: no-orders, description: without the other order of the count}
  no-hindsight: {<<: *ablation, situation: no-hindsight, description: without the backward pass}
  no-cues: {<<: *ablation, situation: no-cues, description: without the rules file's cues}
  no-phrases: {<<: *ablation, situation: no-phrases, description: without learnt phrases}
  no-risk: {<<: *ablation, situation: no-risk, description: without minimum-risk decisions}

tuning: {choose_by: [keyword_acc, structure_acc, excited_f1]}
