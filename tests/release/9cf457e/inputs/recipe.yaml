version: 1
extends: demo
description: Three minutes of one synthetic announcer, who is also the baseline's corpus.
stages: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13]
speech: games
games: games
simulate: {speech: null, games: null, text: false}

acoustic:
  mono: {gaussians: 130, iterations: 12}
  triphone: {leaves: 130, gaussians: 140, iterations: 4}
  lda-mllt: {leaves: 130, gaussians: 140, iterations: 3}
  sat: {leaves: 130, gaussians: 140, iterations: 3}

decode: {beam: 11, lattice_beam: 3, max_active: 1000}

systems: {unadapted: null, mllr: null, map: null}
