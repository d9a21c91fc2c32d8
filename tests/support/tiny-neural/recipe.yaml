extends: baseball-neural
description: The smallest whole experiment with a hybrid model, on the tiny recipe's data.

acoustic:
  mono: {gaussians: 150, iterations: 8}
  triphone: {leaves: 150, gaussians: 400, iterations: 4}
  lda-mllt: null
  sat: null
  hybrid:
    from: triphone
    encoder: {name: openai/whisper-tiny, layers: [2]}
    head: {width: 96, blocks: 1}
    training:
      epochs: 10
      learning_rate: 0.01
      copies: [{}, {speed: [0.9, 1.1], snr: [15, 30], colour: 2, excerpts: [1, 3]}]

adapted:
  fmllr: null
  mllr: null
  normal: {from: triphone}
  hybrid-normal: {training: {epochs: 10, learning_rate: 0.005}}
  hybrid-excited: {from: hybrid-normal}

decode: {beam: 11, lattice_beam: 4, max_active: 1000}

systems:
  baseline: {acoustic: hybrid-normal}
  situation: {acoustic: hybrid-normal}
  paper: null
  no-audio: null
  gmm: {excited: null, situation: null, candidate: false}
